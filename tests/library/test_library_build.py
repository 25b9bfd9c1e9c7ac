import json

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import fsolve
from scipy.special import ndtri
from typer.testing import CliRunner

from regionfrag.assets.building.physical.capacity import capacities
from regionfrag.assets.building.physical.classes import building_classes, class_of, drift_limits_pct
from regionfrag.assets.building.physical.file import RESPONSES, read_library
from regionfrag.cli.commands import app
from regionfrag.errors import InputError
from regionfrag.hazard.gmm import Bssa14, Predictors
from regionfrag.inventory.codes import STRUCTURE_TYPES
from regionfrag.library.buildings import check_library, error_table
from regionfrag.library.fitting import central_moments, time_histories
from regionfrag.library.motions import matched
from regionfrag.library.records import load_records
from regionfrag.loads import response_spectrum, write_record
from regionfrag.structures import MODELS, modes


def command(*words):
    return CliRunner().invoke(app, ["library", *map(str, words)])


def test_the_bilinear_curve_has_the_area_of_the_hazus_ellipse():
    dy, ay, du, au = 0.48, 0.4, 11.51, 1.2  # W1, high code

    def conditions(unknowns):  # through the yield point, at the elastic slope
        a, b = unknowns
        x, y = dy - du, ay - au + b
        return x**2 / a**2 + y**2 / b**2 - 1, -x * b**2 / (y * a**2) - ay / dy

    a, b = fsolve(conditions, (11.04, 0.84))
    d = np.linspace(dy, du, 200_001)
    area = ay * dy / 2 + np.trapezoid(au - b + b * np.sqrt(1 - ((d - du) / a) ** 2), d)
    found = capacities().loc[("W1", "HC")]
    yield_in = found["strength_g"] * dy / ay
    assert np.trapezoid([0, found["strength_g"], au], [0, yield_in, du]) == pytest.approx(area, rel=1e-6)
    assert found["strength_g"] + found["hardening"] * ay / dy * (du - yield_in) == pytest.approx(au)
    assert found["strength_g"] * found["ultimate_ratio"] == pytest.approx(au)
    assert found["period_s"] == pytest.approx(0.35, abs=0.005)


def test_a_typical_building_has_the_period_of_its_capacity_curve():
    of = class_of("C2", 5)
    run = pd.DataFrame([{"stories": 5, "story_m": of.typical_story_m, "period": 1.0, "soft": 1.0}])
    network = MODELS["shear-building"].network(**of.parameters(run).assign(p_delta=0).iloc[0])
    assert modes(network).periods_s[0, 0] == pytest.approx(2 * np.pi * np.sqrt(1.038 / 386.09 / 0.333), rel=0.003)


def test_tall_buildings_take_the_low_rise_drift_limits():
    assert drift_limits_pct("C1").loc["HC"].tolist() == pytest.approx([0.5, 1, 3, 8])
    assert list(drift_limits_pct("URM").index) == ["PC", "LC"]


@pytest.mark.parametrize("name", ["URM:1-2", "S1:4-7"])
def test_response_is_in_proportion_to_strength_at_one_demand(name, library_records):
    of = building_classes()[name]
    runs = pd.DataFrame([{"stories": of.stories[-1], "story_m": 3.5, "period": 1.0, "soft": 0.7}] * 2)
    strength_g = np.array([1.0, 0.25])
    for strong, weak in time_histories(of, runs, strength_g, 3 * strength_g, library_records[:4]).values():
        assert weak == pytest.approx(strong / 4, rel=1e-3, nan_ok=True)  # both collapse, or neither
        assert np.isfinite(weak).any()


def test_central_moments_recover_a_lognormal_and_resist_a_few_wild_values():
    responses = np.exp(0.3 + 0.5 * ndtri((np.arange(2000) + 0.5) / 2000))
    responses[-30:] *= 100
    assert np.ravel(central_moments(responses[None])) == pytest.approx([0.3, 0.5], abs=0.001)


def test_a_record_is_matched_to_its_target_spectrum(library_records):
    periods_s, target_g = np.array([0.1, 0.3, 1.0, 3.0]), np.array([0.5, 0.9, 0.2, 0.1])
    assert response_spectrum(matched(library_records[0], periods_s, target_g), periods_s) == pytest.approx(
        target_g, rel=0.1
    )


def test_synthetic_spectra_have_the_shape_and_scatter_of_the_ground_motion_model(library_records):
    from pygmm.baker_jayaram_2008 import calc_correls

    site = Predictors(6.625, 0.0, np.array([13.2]), np.array([13.2]), np.array([268.0]))  # the middle of the events
    short, long = (Bssa14().shaking(name, site) for name in ("SA(0.3)", "SA(1.0)"))
    a, b = short.sigma[0], long.sigma[0]
    scatter = np.sqrt(a**2 + b**2 - 2 * calc_correls(0.3, 1.0) * a * b)
    ln_ratios = np.log([np.divide(*response_spectrum(record, [1.0, 0.3])) for record in library_records])
    assert ln_ratios.mean() == pytest.approx(np.log(long.median / short.median)[0], abs=2 * scatter / np.sqrt(80))
    assert ln_ratios.std() == pytest.approx(scatter, rel=3 / np.sqrt(2 * 40))  # 40 independent pairs


def test_the_shipped_library_has_every_type_and_the_errors_that_the_manual_gives(root):
    classes = read_library().classes
    assert list(classes) == list(building_classes())
    assert {name.partition(":")[0] for name in classes} == set(STRUCTURE_TYPES)
    pooled = error_table({name: fit.errors for name, fit in classes.items()}).loc["pooled"]
    assert pooled["all_known"] <= min(0.04, 0.6 * pooled["class_curve"])
    row = " | ".join(f"{pooled[name]:.3f}" for name in ("all_known", "inventory_known", "class_curve"))
    assert row in (root / "docs" / "buildings.md").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_shipped_library_is_what_the_command_builds_today(tmp_path):
    result = command("build", "--only", "w1", "--only", "URM:1-2", "--out", tmp_path / "new.json", "--workers", 1)
    assert result.exit_code == 0
    assert "pooled" in result.stdout
    new, shipped = read_library(tmp_path / "new.json").classes, read_library().classes
    assert list(json.loads((tmp_path / "new.json").read_text())["classes"]) == ["W1:1-3", "URM:1-2"]
    for name in ("W1:1-3", "URM:1-2"):
        for response in RESPONSES:
            built, stored = (getattr(fits[name], response).means[0].coefficients for fits in (new, shipped))
            assert built == pytest.approx(stored, abs=0.005)  # single precision differs between processors


def test_recorded_motions_that_the_fit_never_saw(real_data):
    recorded = load_records(sorted((real_data / "hazard" / "records_p695").glob("[NR]*.txt")), None, 1)
    fits = {building_classes()[name]: read_library().classes[name] for name in ("W1:1-3", "URM:1-2", "C2:4-7")}
    assert len(recorded) == 44
    assert error_table(check_library(fits, recorded, 1, 1, lambda *_: None)).loc["pooled", "all_known"] <= 0.07


@pytest.mark.slow
def test_a_library_from_own_records_can_be_checked(library_records, tmp_path):
    paths = [tmp_path / f"station {number}.txt" for number in range(10)]
    for path, record in zip(paths, library_records, strict=False):
        write_record(path, record)
    own = tmp_path / "own.json"
    assert command("build", *paths, "--only", "MH", "--out", own).exit_code == 0
    assert "under 10 records" in read_library(own).source
    checked = command("check", *paths, "--only", "MH", "--library", own)
    assert f"{read_library(own).classes['MH:1-3'].errors.all_known:.3f}" in checked.stdout
    too_few = command("build", *paths[:3], "--out", own)
    assert too_few.exit_code == 2
    assert "Give 10 or more" in too_few.stderr


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[]", "not a building library"),
        ('{"format": 2}', "Upgrade regionfrag"),
        ('{"format": 1, "source": ""}', "classes is missing. Make it again"),
    ],
)
def test_a_bad_library_is_named(write, content, message):
    result = command("check", "--library", write("bad.json", content))
    assert result.exit_code == 2
    assert "bad.json" in result.stderr
    assert message in result.stderr


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"std": None}, "one mean surface and a deviation"),
        ({"means": [{"family": "polynomial", "coefficients": {}}]}, "lacks its constant"),
        (
            {"means": [{"family": "polynomial", "coefficients": {"1": 0, "demand": 1, "age": 1}}]},
            "not a product of factors",
        ),
    ],
)
def test_a_damaged_surface_is_refused(write, change, message):
    fit = read_library().classes["W1:1-3"].model_dump(mode="json")
    fit["drift_pct"] |= change
    path = write("bad.json", json.dumps({"format": 1, "source": "", "classes": {"W1:1-3": fit}}))
    with pytest.raises(InputError, match=f"W1:1-3.*{message}"):
        read_library(path)


def test_a_misspelled_class_gets_a_suggestion():
    result = command("build", "--only", "C2:4-8")
    assert result.exit_code == 2
    assert "C2:4-7" in result.stderr
