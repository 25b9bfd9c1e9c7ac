import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr, ndtri

import regionfrag
from regionfrag.assets.building.assumptions import BuildingAssumptions
from regionfrag.assets.building.physical.classes import building_classes, class_of
from regionfrag.assets.building.physical.file import read_library
from regionfrag.assets.building.physical.tables import class_tables
from regionfrag.library.fitting import time_histories
from validation import stories

pytestmark = pytest.mark.filterwarnings("ignore::regionfrag.InputWarning")

STATES = ["p_none", "p_slight", "p_moderate", "p_extens", "p_complete"]
OFFICE = {"occupancy": "COM4", "value": 1e6, "contents_value": 1e6}
FRAME = OFFICE | {"structure_type": "C1", "design_level": "LC", "stories": 2, "soft_story": "no"}


@pytest.fixture
def buildings(assess_rows):
    return lambda rows, g=0.8, im="SA(0.3)", **options: assess_rows("building", rows, g=g, im=im, **options)


def reached(layer):
    return layer[STATES[:0:-1]].cumsum(axis="columns").to_numpy()[:, ::-1]


def test_a_known_building_has_the_damage_and_loss_of_direct_time_histories(buildings, library_records):
    exact = {"building": {"period_dispersion": 0, "strength_dispersion": 0}}
    found = buildings([FRAME], assumptions=exact)
    of = class_of("C1", 2)
    run = pd.DataFrame([{"stories": 2, "story_m": 3.048, "period": 1.0, "soft": 1.0}])
    peaks = time_histories(of, run, of.capacity.loc["LC", "strength_g"], np.array([0.8]), library_records)

    def passing(responses, limits, beta):
        return np.nan_to_num(ndtr(np.log(responses.T / limits) / beta), nan=1.0).mean(axis=0)

    def mean_of(chances, ratios):
        return chances @ np.diff(ratios, prepend=0)

    structure = passing(peaks["drift_pct"], [0.5, 0.8, 2, 5], 0.4)
    fittings = passing(peaks["mean_drift_pct"], [0.4, 0.8, 2.5, 5], 0.5)
    equipment = passing(peaks["mean_acceleration_g"], [0.2, 0.4, 0.8, 1.6], 0.6)
    fittings, equipment = np.maximum(fittings, structure[-1]), np.maximum(equipment, structure[-1])
    assert np.sqrt(np.mean((reached(found)[0] - structure) ** 2)) <= 0.04  # the library's target, which is an rms
    # The Hazus cost ratios of COM4.
    others = mean_of(fittings, [0.007, 0.033, 0.164, 0.329]) + mean_of(equipment, [0.009, 0.048, 0.144, 0.479])
    assert found["loss_nstr"][0] / 1e6 == pytest.approx(others, abs=0.04 * 0.808)
    assert found["loss_cont"][0] / 1e6 == pytest.approx(mean_of(equipment, [0.01, 0.05, 0.25, 0.5]), abs=0.04 * 0.5)
    assert found[["loss_str", "loss_nstr", "loss_cont"]].sum(axis="columns")[0] == pytest.approx(found["loss_mean"][0])


def test_one_bad_story_does_not_cost_the_fittings_and_equipment_of_all(library_records):
    found = stories.compare("C2", 5, 1.0, library_records)
    allowed_pct = 100 * 0.04 * 0.808  # the library's target, times these parts' share of the value
    assert (found["library"] - found["story_by_story"]).abs().max() < allowed_pct
    assert (found["worst_story"] - found["story_by_story"]).max() > 2 * allowed_pct


def test_buildings_of_one_class_differ_by_their_own_attributes(buildings):
    found = buildings([FRAME, FRAME | {"soft_story": "Y"}, FRAME | {"stories": 3}, FRAME | {"height_m": 10}])
    assert found["model"].tolist() == ["library:C1.LC"] * 4
    assert found["loss_mean"].is_unique
    assert (reached(found)[1] > reached(found)[0]).all()


def test_the_measure_follows_the_stories_and_a_building_too_tall_takes_hazus_curves(buildings):
    rows = [FRAME | {"stories": count} for count in (3, 4, 15, 16, 41)]
    found = buildings([*rows, FRAME | {"structure_type": "W1", "stories": 8}, FRAME | {"structure_type": "C1H"}])
    assert found["im_type"].tolist() == ["SA(0.3)", "SA(1.0)", "SA(1.0)", "SA(3.0)", "PGA", "PGA", "SA(1.0)"]
    assert found["flags"].str.contains("too_tall_for_library").tolist() == [False] * 4 + [True] * 2 + [False]


@pytest.mark.parametrize(
    ("unknown", "options", "weights"),
    [
        ({"soft_story": None}, [{"soft_story": "no"}, {"soft_story": "yes"}], [0.85, 0.15]),
        ({"stories": None}, [{"stories": 1}, {"stories": 2}], [0.5, 0.5]),
        (
            {"structure_type": None, "material": "concrete"},
            [{"structure_type": name} for name in ("C1", "C2", "C3", "PC2")],
            [1 / 6, 3 / 6, 1 / 6, 1 / 6],
        ),
        # With no year, 1970 ± 15 is assumed; at Memphis, design is low-code after 1975.
        ({"design_level": None}, [{"design_level": "LC"}, {"design_level": "PC"}], ndtr([-5.5 / 15, 5.5 / 15])),
    ],
)
def test_an_unknown_attribute_mixes_the_curves_of_what_it_may_be(buildings, unknown, options, weights):
    rows = [FRAME | unknown, *(FRAME | option for option in options)]
    found = reached(buildings(rows, assumptions={"building": {"type_weights": {"c2": 3}}}))
    assert found[0] == pytest.approx(np.array(weights) @ found[1:], abs=0.003)  # curves are interpolated


def test_an_exact_year_fixes_the_design_level(buildings):
    found = buildings([FRAME | {"design_level": None, "year_built": 1976}, FRAME])
    assert found["loss_mean"][0] == found["loss_mean"][1]


def test_a_poorly_known_building_has_a_wider_curve(buildings):
    vague = OFFICE | {"stories": 2, "lon": -122.0, "lat": 37.5}
    known = vague | {"structure_type": "C2", "design_level": "MC", "soft_story": "no"}
    weak, strong = (ndtri(reached(buildings([vague, known], g=g))[:, 1]) for g in (0.5, 1.5))
    assert (strong - weak)[0] < 0.9 * (strong - weak)[1]


def test_a_higher_design_level_never_has_more_structural_damage():
    library = read_library()
    for name, of in building_classes().items():
        shapes = pd.DataFrame({"stories": [of.stories[0], of.stories[-1]], "story_m": [2.4, 7], "soft": [1, 0.4]})
        structure = class_tables(of, library.classes[name], shapes, BuildingAssumptions())[:, :, 0]
        assert (np.diff(structure, axis=1) <= 0).all()
        assert (np.diff(structure, axis=2) <= 0).all()
        assert structure[..., 0].max() < 0.01, name


def test_loss_runs_from_nothing_to_at_most_the_value(buildings):
    rows = [FRAME | {"structure_type": name, "occupancy": "RES1"} for name in ("URM", "W1", "S1")]
    assert buildings(rows, g=0.0)["loss_mean"].max() == 0
    strong = buildings(rows, g=9.0)
    assert strong["loss_ratio"].between(0.5, 1).all()
    assert "im_outside_metamodel" in strong["flags"][2]


def test_an_implausible_height_is_flagged_and_unknown_contents_stay_unknown(buildings):
    found = buildings([FRAME | {"height_m": 30}, FRAME, FRAME | {"contents_value": None}])
    assert "height_ignored" in found["flags"][0]
    assert found["loss_mean"][0] == found["loss_mean"][1]
    assert np.isnan(found["loss_cont"][2])
    assert found["loss_mean"][2] == pytest.approx(found["loss_mean"][1] - found["loss_cont"][1])


@pytest.fixture
def town():
    rng = np.random.default_rng(3)
    return pd.DataFrame(
        {
            "id": range(120),
            "lon": rng.uniform(-90.2, -89.8, 120),
            "lat": rng.uniform(35, 35.3, 120),
            "material": rng.choice(["wood", "steel", "masonry", "concrete"], 120),
            "stories": rng.integers(1, 7, 120),
            "year_built": rng.integers(1920, 2020, 120),
            "value": 1e6,
            "occupants": 10,
        }
    )


def test_the_simulation_agrees_with_the_maps_in_any_row_order_and_both_models_are_reported(town, shakemap):
    grid = shakemap({"PGA": ("pctg", 30), "PSA03": ("pctg", 60), "PSA10": ("pctg", 30)})
    first, shuffled, hazus = (
        regionfrag.assess(table, grid, sigma=0.6, buildings=model)["scenario"]
        for table, model in ((town, None), (town.sample(frac=1, random_state=1), None), (town, "hazus"))
    )
    loss = first.summary["loss"]
    assert loss["mean"] == pytest.approx(loss["expected"], abs=4 * loss["standard_error"])
    assert (first.losses == shuffled.losses).all()
    both = {"metamodel": loss["expected"], "hazus": hazus.summary["loss"]["expected"]}
    assert first.summary["building_models"] == both | {"used": "metamodel"}
    assert hazus.summary["building_models"] == both | {"used": "hazus"}
    assert first.layers["buildings"]["cas_sev1"].between(0, 10, inclusive="neither").all()


def test_what_is_modeled_otherwise_than_given_is_named_and_flagged(buildings):
    rows = [
        {"structure_type": "C1M", "stories": 20},
        {"structure_type": "URM", "design_level": "HC"},
        {"structure_type": "W1", "stories": 4, "soft_story": "yes"},
        {"structure_type": "PC1", "stories": None, "height_m": 6.9},
        {"structure_type": None, "material": "steel", "design_level": "VC"},
    ]
    found = buildings([FRAME | row for row in rows])
    assert found["model"].str.removeprefix("library:").tolist() == ["C1.LC", "URM.LC", "W2.LC", "PC1.LC", "steel.VC"]
    assert found["stories"].tolist() == [7, 2, 4, 1, 2]
    for flag, flagged in {"class_conflict": [0], "class_substituted": [1, 2], "brittle": [1]}.items():
        assert found.index[found["flags"].str.contains(flag)].tolist() == flagged


def test_a_soft_story_has_a_story_above_it(buildings):
    found = buildings([FRAME | {"soft_story": "yes", "stories": count} for count in (None, 2)])
    assert found["loss_mean"][0] == found["loss_mean"][1]


def test_casualty_rates_are_mixed_as_the_types_are(buildings):
    found = buildings([FRAME | {"structure_type": None, "material": "concrete", "occupants": 1}], g=5)
    collapsing = np.mean([0.13, 0.13, 0.15, 0.15])  # C1, C2, C3 and PC2, low-rise
    rates = [1e-5, 1e-4 * (1 - collapsing) + 0.1 * collapsing]
    assert found["cas_sev4"][0] == pytest.approx(found[["p_extens", "p_complete"]].iloc[0] @ rates)


def test_a_misspelled_type_weight_is_refused(buildings):
    with pytest.raises(regionfrag.InputError, match="C9 is not a Hazus type"):
        buildings([FRAME], assumptions={"building": {"type_weights": {"C9": 2}}})
