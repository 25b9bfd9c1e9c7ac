import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from regionfrag.loads import Record
from regionfrag.structures import MODELS, Spring, modes, shear_building, time_history
from regionfrag.units import G_M_S2, INCH_M

OSCILLATOR, BUILDING, FIREHOUSE = (MODELS[name] for name in ("oscillator", "shear-building", "firehouse"))
KIP_N = 4448.2216


def analyze(model, record, *rows, scale=1.0):
    return model.analyze(pd.DataFrame(rows), record, np.full(len(rows), scale))


def mixed_runs(model, count):
    random = np.random.default_rng(3)
    runs = {"damping": random.uniform(0.01, 0.1, count), "accuracy": random.choice(["fast", "accurate"], count)}
    if model is FIREHOUSE:
        runs |= {"modulus_mpa": random.uniform(700, 1500, count), "collapse_drift_pct": 0.5}
        return pd.DataFrame(runs | {"dampers": random.choice(model.parameters["dampers"].choices, count)})
    dampers = random.choice([0.0, 0.5], count)
    runs |= {
        "period_s": random.uniform(0.5, 0.8, count),
        "yield_g": random.uniform(0.02, 0.3, count),
        "spring": random.choice(model.parameters["spring"].choices, count),
        "cubic_per_m2": random.uniform(-300, 100, count),
        "bouc_wen_exponent": random.choice([1, 2, 2.5], count),
        "viscous_damping": random.choice([0, 0.1], count),
        "damper_stiffness_ratio": dampers,
        "damper_strength_ratio": dampers / 2,
    }
    own = {"stability": 0.1} if model is OSCILLATOR else {"stories": random.choice([1, 9], count), "p_delta": True}
    return pd.DataFrame(runs | own)


@pytest.mark.parametrize(("model", "count"), [(OSCILLATOR, 1500), (BUILDING, 400), (FIREHOUSE, 60)])
def test_a_run_is_the_same_in_any_company_and_any_thread(record, model, count):
    short = Record("short", record.dt_s, record.acceleration_g[:1200])
    runs = mixed_runs(model, count).set_axis([f"run {number}" for number in range(count)])
    scales = np.linspace(0.2, 3, count)
    whole = model.analyze(runs, short, scales)
    assert list(whole) == [*model.outputs, "collapsed"]
    assert 0 < whole["collapsed"].sum() < count
    assert whole[list(model.outputs)].isna().eq(whole["collapsed"], axis=0).all(axis=None)
    parts = np.split(np.random.default_rng(4).permutation(count), [*range(1, 16), 40])
    with ThreadPoolExecutor(3) as pool:
        apart = pd.concat(pool.map(lambda rows: model.analyze(runs.iloc[rows], short, scales[rows]), parts))
    pd.testing.assert_frame_equal(apart.loc[runs.index], whole, check_exact=True)


@pytest.mark.parametrize("model", MODELS.values())
def test_no_runs_give_an_empty_table(record, model):
    assert list(analyze(model, record)) == [*model.outputs, "collapsed"]


def test_the_oscillator_matches_opensees_in_both_its_forms(record):
    physical = {"mass_kg": 2e5, "stiffness_n_m": 7895680, "yield_force_n": 235360, "hardening": 0.03}
    results = analyze(OSCILLATOR, record, physical, {"period_s": 1, "yield_g": 0.12, "hardening": 0.03})
    assert results["displacement_m"].tolist() == pytest.approx([0.09330348] * 2, rel=0.005)
    assert results["ductility"].tolist() == pytest.approx([0.09330348 * 7895680 / 235360] * 2, rel=0.005)
    pd.testing.assert_series_equal(results.iloc[0], results.iloc[1], rtol=1e-4, check_names=False)


def test_a_one_story_building_is_an_oscillator(record):
    shared = {"period_s": 0.8, "yield_g": 0.15, "damper_stiffness_ratio": 0.5, "damper_strength_ratio": 0.2}
    building = analyze(BUILDING, record, shared | {"stories": 1.4, "story_height_m": 4, "p_delta": 1})
    single = analyze(OSCILLATOR, record, shared | {"stability": G_M_S2 / 4 / (2 * np.pi / 0.8) ** 2})
    both = building.columns.intersection(single.columns)
    pd.testing.assert_frame_equal(building[both], single[both])
    assert building.at[0, "drift_pct"] == pytest.approx(100 * single.at[0, "displacement_m"] / 4)
    assert building.at[0, "residual_drift_pct"] == pytest.approx(100 * single.at[0, "residual_m"] / 4)


def test_viscous_dampers_add_their_ratio_of_damping(record):
    rows = [
        {"period_s": 1, "spring": "elastic", "damping": 0.2 - added, "viscous_damping": added} for added in (0, 0.15)
    ]
    plain, damped = analyze(OSCILLATOR, record, *rows).to_dict("records")
    assert damped["displacement_m"] == pytest.approx(plain["displacement_m"], rel=1e-3)
    assert damped["damper_energy_j_kg"] == pytest.approx(0.75 * plain["damping_energy_j_kg"], rel=1e-3)


@pytest.mark.parametrize("taper", [0, 0.5, 1])
def test_a_building_has_the_period_and_strength_that_it_was_given(taper):
    building = BUILDING.network(stories=4.5, period_s=0.9, yield_g=0.2, taper=taper)
    assert len(building.masses_kg) == 5
    assert modes(building).periods_s[0, 0] == pytest.approx(0.9)
    assert building.links[0].spring.yield_force_n == pytest.approx(0.2 * G_M_S2 * sum(building.masses_kg))


def test_a_fully_tapered_building_has_a_straight_first_mode():
    found = modes(BUILDING.network(stories=4, period_s=0.9, spring="elastic"))
    assert found.shapes[0, 0] == pytest.approx([0.25, 0.5, 0.75, 1])


def test_the_first_story_ratios_change_that_story_alone(record):
    ratios = {"first_story_height_ratio": 1.5, "first_story_stiffness_ratio": 0.6, "first_story_strength_ratio": 0.8}
    row = {"stories": 2, "story_height_m": 3, "period_s": 0.5, "yield_g": 0.25, "p_delta": 1} | ratios
    base_n_m, base_n = 3 * (2 * np.pi / 0.5) ** 2, 0.25 * 2 * G_M_S2
    springs = [Spring("bilinear", 0.6 * base_n_m, 0.8 * base_n), Spring("bilinear", base_n_m * 2 / 3, base_n * 2 / 3)]
    expected = time_history(shear_building([1, 1], springs, 0.05, heights_m=[4.5, 3], p_delta=True), record)
    result = analyze(BUILDING, record, row).iloc[0]
    assert result["drift_pct"] == result["first_story_drift_pct"] == pytest.approx(expected.drift_m[0, 0] / 0.045)
    assert result["mean_drift_pct"] == pytest.approx(np.mean(expected.drift_m[0] / [0.045, 0.03]))
    assert result["mean_acceleration_g"] == pytest.approx(expected.acceleration_g[0].mean())
    assert result["roof_drift_pct"] == pytest.approx(expected.displacement_m[0, 1] / 0.075)


def test_a_building_collapses_just_past_its_stated_drift(record):
    row = {"stories": 3, "period_s": 0.6, "yield_g": 0.2, "first_story_height_ratio": 1.3}
    drift_pct = analyze(BUILDING, record, row).at[0, "drift_pct"]
    rows = [row | {"collapse_drift_pct": share * drift_pct} for share in (0.99, 1.01, np.nan)]
    assert analyze(BUILDING, record, *rows)["collapsed"].tolist() == [True, False, False]


@pytest.mark.parametrize(("ends", "kip_per_inch", "kip"), [((-1, 0), 2877, 36.66), ((0, 1), 2929, 14.34)])
def test_a_firehouse_wall_has_the_stiffness_and_strength_of_its_segments(ends, kip_per_inch, kip):
    springs = [link.spring for link in FIREHOUSE.network(modulus_mpa=4136.854).links if (link.start, link.end) == ends]
    small_n, large_n = sum(spring.trace([1e-4 * INCH_M, INCH_M]) for spring in springs)
    assert small_n / 1e-4 / KIP_N == pytest.approx(kip_per_inch, abs=1)
    assert large_n / KIP_N == pytest.approx(kip, abs=0.005)


def test_each_damper_type_cuts_the_firehouse_drift_further(record):
    results = analyze(FIREHOUSE, record, *({"dampers": kind} for kind in ("none", "type-1", "type-2")))
    assert results["drift_pct"].is_monotonic_decreasing
    assert (results["damper_energy_j_kg"] > 0).tolist() == [False, True, True]
    assert (results["in_plane_drift_pct"] < results["out_of_plane_drift_pct"]).all()


GOOD = {"period_s": 1, "yield_g": 0.2}


@pytest.mark.parametrize(
    ("model", "row", "message"),
    [
        (OSCILLATOR, GOOD | {"dampin": 0.1}, "dampin is not a parameter of oscillator. Did you mean 'damping'"),
        (OSCILLATOR, {"yield_g": 0.2}, "period_s is missing: give either"),
        (OSCILLATOR, {"mass_kg": 5}, "stiffness_n_m is missing"),
        (OSCILLATOR, {"period_s": 1}, "yield_g is missing: a bilinear spring needs it"),
        (OSCILLATOR, {"mass_kg": 5, "stiffness_n_m": 50}, "yield_force_n is missing"),
        (OSCILLATOR, GOOD | {"mass_kg": 5}, "period_s is 1 and mass_kg is 5: give either"),
        (OSCILLATOR, {"mass_kg": 1, "stiffness_n_m": 1e9, "spring": "elastic"}, "the period in s of mass_kg"),
        (OSCILLATOR, GOOD | {"damping": 5}, "damping is 5: it should be at least 0 and less than 1"),
        (OSCILLATOR, GOOD | {"damping": np.nan}, "damping is nan"),
        (OSCILLATOR, GOOD | {"yield_g": np.inf}, "yield_g is inf: it should be finite"),
        (OSCILLATOR, GOOD | {"damping": "low"}, "damping is 'low': it should be a number"),
        (OSCILLATOR, GOOD | {"spring": "boucwen"}, "spring is 'boucwen'. Did you mean 'bouc-wen'"),
        (OSCILLATOR, GOOD | {"spring": 2}, "spring is 2. Choose from"),
        (OSCILLATOR, GOOD | {"spring": "duffing"}, "cubic_per_m2 is missing"),
        (OSCILLATOR, GOOD | {"spring": "takeda", "hardening": -0.1}, "hardening is -0.1: takeda needs"),
        (OSCILLATOR, GOOD | {"damper_strength_ratio": 0.3}, "is 0.3 but damper_stiffness_ratio is 0"),
        (BUILDING, GOOD, "stories is missing"),
        (BUILDING, GOOD | {"stories": 0.2}, "stories is 0.2: it should be at least 0.5"),
        (FIREHOUSE, {"damper_yield_force_n": 100}, "damper_yield_force_n is 100 but dampers is missing"),
    ],
)
def test_faulty_parameters_are_named(model, row, message):
    with pytest.raises(ValueError, match=message):
        model.check(pd.DataFrame([row]))


def test_the_manual_names_every_parameter_and_output_and_its_example_runs(root):
    page = (root / "docs/analysis-models.md").read_text(encoding="utf-8")
    names = {name for model in MODELS.values() for name in (model.name, *model.parameters, *model.outputs)}
    assert names - set(re.findall(r"`([\w-]+)`", page)) == set()
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], {})
