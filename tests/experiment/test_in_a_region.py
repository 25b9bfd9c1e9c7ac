import json
import runpy
import shlex

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

import regionfrag
from regionfrag import InputError
from regionfrag.cli.commands import app

ASSETS = """
    id,lon,lat,structure_type,occupancy,value,Tall_m,era
    known,-90,35,S1L,RES1,100,0.6096,Old
    unknown,-90,35,S1M,RES1,100,,
    too_tall,-90,35,S1L,RES1,100,9,new
    other,-90,35,W1,RES1,100,0.6096,new
    """
ASSIGNED = 'model = "experiment/metamodel.json"\nwhere = { structure_type = "s1*" }\ncolumns = { size = "tall_m" }'


@pytest.fixture
def run_region(write, shakemap):
    def run_region(assigned=ASSIGNED, pga_pct=40):
        write("a.csv", ASSETS)
        shakemap({"PGA": ("%g", pga_pct), "STDPGA": ("", 0.5)})
        region = (
            f'[[inventory]]\npath = "a.csv"\n[[scenario]]\nhazard = "grid.xml"\n[[fragility.metamodel]]\n{assigned}'
        )
        result = regionfrag.run(write("region.toml", region))["scenario"]
        return result.layers["buildings"].set_index("asset_id"), result.summary

    return run_region


@pytest.mark.parametrize("pga_pct", [4, 40, 200])
def test_an_assigned_asset_meets_the_closed_form(experiment, fill, run_region, pga_pct):
    fill(experiment()).fit()
    known = run_region(pga_pct=pga_pct)[0].loc["known"]
    reached = stats.norm.cdf(np.log(pga_pct / 100 / 2 / np.array([0.1, 0.2, 0.6])) / np.hypot(0.3, 0.5))
    chances = [reached[0] - reached[1], reached[1] - reached[2], 0, reached[2]]
    assert known[["p_slight", "p_moderate", "p_extens", "p_complete"]].tolist() == pytest.approx(chances, abs=1e-4)
    assert known["loss_mean"] == pytest.approx(100 * np.dot(chances, [0.02, 0.1, 0.447, 1]), abs=0.01)
    assert ("im_outside_metamodel" in known["flags"]) == (pga_pct != 40)


def test_who_takes_it_and_who_falls_back(experiment, fill, run_region):
    fill(experiment()).fit()
    layer, summary = run_region()
    assert layer["model"].tolist() == ["metamodel:test", "metamodel:test", "library:S1", "library:W1.LC"]
    assert layer["flags"].str.findall("factors_drawn|outside_metamodel").tolist() == [
        [],
        ["factors_drawn"],
        ["outside_metamodel"],
        [],
    ]
    assert any("outside the size range (1 to 4 ft)" in text and "row 4: '9'" in text for text in summary["warnings"])
    assert any("used for 2 buildings" in text and "size for 1, era for 1" in text for text in summary["warnings"])
    assert any(name.endswith("metamodel.json") for name in summary["input_checksums"])
    assert summary["loss"]["mean"] == pytest.approx(
        summary["loss"]["expected"], abs=4 * summary["loss"]["standard_error"]
    )


def test_a_multiplier_on_intensity_is_a_divisor_of_the_limits(experiment, fill, run_region):
    fill(experiment()).fit()
    doubled = run_region(ASSIGNED + "\nim_factor = 2")[0]
    halved = run_region(ASSIGNED + "\nlimits = { slight = 0.05, moderate = 0.1, complete = 0.3 }")[0]
    assert doubled["loss_mean"].tolist() == pytest.approx(halved["loss_mean"].tolist(), rel=1e-3)


def test_average_sa_is_the_mean_over_its_band():
    hazard = regionfrag.hazard.rupture.RuptureHazard(regionfrag.Rupture(magnitude=6, epicenter=(-90, 35.3)))
    spectrum = [hazard.shaking(f"SA({period:.3f})", -90, 35, 400).median[0] for period in np.linspace(0.5, 2, 301)]
    assert hazard.shaking("AVGSA(0.5,2.0)", -90, 35, 400).median == pytest.approx(
        [np.trapezoid(spectrum) / 300], rel=0.01
    )


def test_a_published_metamodel_shows_its_caveats(run_region):
    layer, summary = run_region(
        'model = "ds5-steel-frame"\nwhere = { era = ["old", "new"] }\nvalues = { design = "low" }'
    )
    assert layer["model"].str.startswith("metamodel:ds5-steel-frame").tolist() == [True, False, True, True]
    said = " ".join(summary["warnings"])
    assert "2 to 3 times too high" in said
    assert "safer than 'high'" in said


@pytest.mark.parametrize(
    ("assigned", "message"),
    [
        ('model = "ds5-firehose"', "Did you mean 'ds5-firehouse'"),
        ('model = "gone.json"', "no such file"),
        ('model = "ds5-firehouse"\nwhere = { value = { min = 500 } }', "no building matches"),
        ('model = "ds5-firehouse"\nwhere = { eras = "old" }', "no column 'eras'. Did you mean 'era'"),
        ('model = "ds5-firehouse"\ncolumns = { modulus = "value" }', "Did you mean 'modulus_ksi'"),
        ('model = "ds5-firehouse"\nvalues = { modulus_ksi = 1 }', "modulus_ksi range"),
        ('model = "ds5-firehouse"\nkind = "dam"', "no inventory is of kind 'dam'"),
        ('model = "ds5-firehouse"\nlimits = { slight = 2, complete = 1 }', "limits must rise"),
    ],
)
def test_faulty_assignments_are_refused(run_region, assigned, message):
    with pytest.raises(InputError, match=message):
        run_region(assigned)


@pytest.mark.slow
def test_the_worked_example_runs_word_for_word_to_a_map(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    readme = (root / "example_regions/frames/README.md").read_text(encoding="utf-8")
    for line in (line for line in readme.splitlines() if line.startswith("regionfrag ")):
        assert CliRunner().invoke(app, shlex.split(line, comments=True)[1:], catch_exceptions=False).exit_code == 0
    validation = json.loads((tmp_path / "frames/experiment/validation.json").read_text())
    direct = pd.DataFrame(validation["direct"])
    assert direct["metamodel"].tolist() == pytest.approx(direct["direct"], abs=0.03)
    layer = gpd.read_file(tmp_path / "frames/results/new_madrid/results.gpkg", layer="buildings")
    is_frame = layer["structure_type"].isin(["S1", "C1"]) & layer["stories"].between(2, 7)
    assert ((layer["model"] == "metamodel:frames") == is_frame).all()
    facts = json.loads(CliRunner().invoke(app, ["inspect", "frames/experiment/metamodel.json", "--json"]).stdout)
    assert (facts["kind"], facts["im_type"]) == ("metamodel", "SA(1.0)")


def test_the_examples_inventory_is_what_its_script_makes(root):
    made = runpy.run_path(str(root / "example_regions/make_frames.py"))["make_buildings"]()
    assert (
        made.to_csv(index=False, lineterminator="\n")
        == (root / "example_regions/frames/synthetic_buildings.csv").read_text()
    )
