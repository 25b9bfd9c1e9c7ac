import re
import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

import regionfrag
from regionfrag.cli.commands import app
from regionfrag.hazard import read_hazard
from regionfrag.structures import modes
from regionfrag.workflow.building.design import design_building
from regionfrag.workflow.building.design_file import DesignFile, SiteHazard, read_design
from regionfrag.workflow.building.reliability import assess_reliability
from regionfrag.workflow.building.site_curve import site_curve


@pytest.fixture(scope="module")
def example(root):
    return re.search(r"```toml\n(.*?)```", (root / "docs/code-design.md").read_text(encoding="utf-8"), re.DOTALL)[1]


def changed(example, **tables):
    settings = tomllib.loads(example)
    return DesignFile.checked(settings | {name: settings.get(name, {}) | new for name, new in tables.items()}, "b.toml")


def summary(file):
    return design_building(file, "b.toml").summary.set_index("quantity")["value"]


def test_the_manual_s_building_is_the_study_s_and_a_region_takes_its_curves(example, root, write, raster, monkeypatch):
    path = write("b.toml", example)
    monkeypatch.chdir(path.parent)
    assert read_design(path) == read_design(root / "regionfrag/studies/shear_wall.toml")
    result = CliRunner().invoke(app, ["building", "design", "b.toml", "--curves", "c.csv"], catch_exceptions=False)
    assert (result.exit_code, result.stderr, "cut at 25 Hz" in result.stdout) == (0, "", True)
    states, chances = pd.read_csv("design/states.csv"), pd.read_csv("design/chances.csv", index_col="pga_g")
    closed_form = (states["median"] / 0.18) ** -2.797 / 474.6 * np.exp((2.797 * states["beta"]) ** 2 / 2)
    assert states["rate_of_lognormal"].tolist() == pytest.approx(closed_form.tolist(), rel=0.003)
    assert states["annual_rate"].tolist() == pytest.approx(closed_form.tolist(), rel=0.05)  # it is nearly lognormal
    assert states["chance"].tolist() == pytest.approx(stats.poisson(50 * states["annual_rate"]).sf(0), rel=1e-4)
    assert states["annual_rate"].between(states["rate_q05"], states["rate_q95"]).all()
    office = write("a.csv", "id,lon,lat,class,value\n1,-90,35,memphis_wall,1\n")
    layer = regionfrag.assess(office, raster(0.62), curves="c.csv", realizations=2)["scenario"].layers["buildings"]
    assert layer["p_complete"].item() == pytest.approx(chances["complete"][0.62], abs=0.02)


def test_si_units_give_the_same_building(example):
    settings, kn = tomllib.loads(example), 4.4482216
    factors = dict.fromkeys(("length", "thickness", "column_length", "column_width"), 25.4) | {"bar_area": 645.16}
    factors |= dict.fromkeys(("concrete", "modulus", "steel"), 0.0068947573) | {"dead_load": kn, "live_load": kn}
    settings["wall"] |= {name: settings["wall"][name] * factor for name, factor in factors.items()}
    settings["floor"] = [{"height": one["height"] * 0.3048, "weight": one["weight"] * kn} for one in settings["floor"]]
    si = summary(DesignFile(**settings | {"units": "SI", "plan_length": 24.384, "ground_weight": 103.9 * kn}))
    us = summary(changed(example))
    for name, factor in {"Base shear": kn, "Steel needed in each column": 645.16, "Stick's period": 1}.items():
        assert si[name] == pytest.approx(us[name] * factor, rel=1e-6)
    assert si["Spacing of web bars"] == pytest.approx(220)


def test_the_zone_changes_the_stick_only_through_an_overstrength(example):
    def strength(zone, **stick):
        return summary(changed(example, code={"zone": zone}, stick=stick))["Stick's yield strength"]

    assert strength(0.75) == strength(0.375) == pytest.approx(486)
    assert strength(0.375, overstrength=3) == pytest.approx(3 * 0.375 * 0.14 * 2608.9 / 2)


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        ({"code": {"zone": 2}}, "too weak in shear"),
        ({"wall": {"spacing": 9}}, "too far apart. Keep to 8.8 in"),
        ({"wall": {"end_steel": 5}}, "too little steel"),
    ],
)
def test_a_wall_that_fails_the_code_is_analyzed_with_a_warning(example, tables, fault):
    design = design_building(changed(example, **tables), "b.toml")
    assert [fault in str(problem) for problem in design.problems] == [True]
    assert modes(design.stick).periods_s[0, 0] == pytest.approx(0.424, abs=0.001)


def test_too_few_levels_are_pointed_out(example, tmp_path):
    file = changed(example, analysis={"pga_g": [0.18, 0.32], "records": 5})
    found = assess_reliability(file, design_building(file, "").stick, site_curve(file.hazard, tmp_path)[0], "b.toml")
    assert ["the annual rate is understated" in str(problem) for problem in found.problems] == [True, True]


def test_a_usgs_curve_is_read_at_the_site(root):
    path, site = root / "example_regions/memphis/computed_PGA_curves.csv", (-90.05, 35.15)
    pga_g = read_hazard(path, return_period=2475).shaking("PGA", *np.array(site)[:, None]).median
    curve, caveats = site_curve(SiteHazard(curves=path.name, site=site), path)
    assert (1 / curve.at(pga_g), "site_factor" in str(caveats[0])) == (pytest.approx(2475), True)
    on_soil, _ = site_curve(SiteHazard(curves=path.name, site=site, site_factor=1.5), path)
    assert 1 / on_soil.at(1.5 * pga_g) == pytest.approx(2475)
    with pytest.raises(regionfrag.InputError, match="no curve within 25 km"):
        site_curve(SiteHazard(curves=path.name, site=site[::-1]), path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "newer than this version"),
        ("zone = 0.75", "zone = 3", "code.zone is '3'"),
        ("thickness", "thikness", "Did you mean 'thickness'"),
        ("concrete = 4000", "concrete = 4", "stresses are in psi"),
        ("concrete = 4000", "concrete = 6000", "wall.stress_block"),
        ("length = 240", "length = 20", "leave no web"),
        ("height = 35", "height = 15", "height above the base"),
        ("weight = 926.3", "weight = 926300", "weights are in kip or kN"),
        ("weight = 678.4", "weight = 0.0001", "too stiff for its mass"),
        ("bar_area = 0.11", "bar_area = 71", "bar_area does not fit in the web"),
        ("bar_area = 0.11", "bar_area = 0.11\nend_steel = 5000", "end_steel does not fit in a column"),
        ("plan_length = 80", "plan_length = 10", "needs top_force_share"),
        ("complete = 7.5", "complete = 3", "must rise"),
        ("0.32,", "0.1,", "in which both rise"),
        ("points =", 'curves = "none.csv" #', "none.csv"),
    ],
)
def test_bad_input(example, write, old, new, message):
    path = write("b.toml", example.replace(old, new))
    result = CliRunner().invoke(app, ["building", "design", str(path), "--out", str(path.parent / "design")])
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
