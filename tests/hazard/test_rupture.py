import json
import pickle

import numpy as np
import pandas as pd
import pytest

from regionfrag import InputError, Rupture
from regionfrag.hazard import rupture as rupture_module
from regionfrag.hazard.gmm import MODELS
from regionfrag.hazard.rupture import RuptureHazard

KM = 180 / np.pi / 6371  # in degrees, at the equator


def distances(east_km, north_km, **rupture):
    hazard = RuptureHazard(Rupture(**{"magnitude": 7} | rupture))
    lon, lat = np.array(east_km) * KM, np.array(north_km) * KM
    return hazard.predictors(lon, lat, np.nan).rjb_km, hazard.distance_km(lon, lat)


def test_distances_to_corners_match_another_program(reference):
    folder = reference / "scenario"
    corners = json.loads((folder / "case.json").read_text())["rupture"]["corners"]
    ordered = [corners[name] for name in ("top_start", "top_end", "bottom_end", "bottom_start")]
    hazard = RuptureHazard(Rupture(magnitude=6.9, corners=ordered))
    sites, expected = pd.read_csv(folder / "assets.csv"), pd.read_csv(folder / "expected_assets_exact.csv")
    lon, lat = sites["lon"].to_numpy(), sites["lat"].to_numpy()
    assert hazard.predictors(lon, lat, np.nan).rjb_km == pytest.approx(expected["rjb_km"], abs=0.1)
    assert hazard.distance_km(lon, lat) == pytest.approx(expected["rrup_km"], abs=0.1)


def test_a_trace_dips_to_its_right():
    rjb, rrup = distances([6, -6, 16], [20] * 3, trace=[[0, 0], [0, 40 * KM]], dip=45, bottom_km=10)
    assert rjb == pytest.approx([0, 6, 6], abs=0.01)
    assert rrup == pytest.approx([6 / np.sqrt(2), 6, 16 / np.sqrt(2)], abs=0.01)


def test_a_bent_trace_is_followed():
    trace = [[0, 0], [0, 30 * KM], [30 * KM, 30 * KM]]
    rjb, rrup = distances([15, 25], [15, 34], trace=trace, top_km=3, bottom_km=15)
    assert rjb == pytest.approx([15, 4], abs=0.01)
    assert rrup[1] == pytest.approx(5, abs=0.01)


def test_an_epicenter_is_a_point_and_says_so_when_large():
    rjb, rrup = distances([30], [40], epicenter=[0, 0], depth_km=120)
    assert [*rjb, *rrup] == pytest.approx([50, 130], abs=0.01)
    assert "taken as a point" in str(RuptureHazard(Rupture(magnitude=7, epicenter=[0, 0])).problems[0])


def test_an_epicenter_with_a_strike_is_a_plane_of_typical_size():
    # Wells and Coppersmith give M7 a length of 49 km and a width of 17 km.
    rjb, rrup = distances([50, 0], [0, 0], epicenter=[0, 0], strike=90, depth_km=12)
    assert [rjb[0], rrup[1]] == pytest.approx([50 - 49 / 2, 12 - 17 / 2], abs=0.05)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "exactly one of corners, trace and epicenter"),
        ({"trace": [[0, 0], [0, 1]]}, "a trace needs bottom_km"),
        ({"trace": [[-90.6, 35.4], [89.5, 36.2]], "bottom_km": 15}, "far too long for M7"),
        ({"epicenter": [0, 0], "top_km": 2}, "top_km has no effect"),
        ({"epicenter": [35, -120]}, r"epicenter\[2\] is '-120'"),
        ({"epicenter": [0, 0], "model": "BSA14"}, "Did you mean 'BSSA14'"),
        ({"epicenter": [0, 0], "model": {"ASK14": 0.5, "CB14": 0.4}}, "model: the weights sum to 0.9: make them"),
        ({"epicenter": [0, 0], "model": {}}, "the weights sum to 0"),
        ({"epicenter": [0, 0], "model": {"ASK14": 1.5, "CB14": -0.5}}, "weight of CB14 is -0.5: give a number above"),
        ({"epicenter": [0, 0], "model": {"ASK14": "half"}}, "weight of ASK14 is 'half'"),
        ({"epicenter": [0, 0], "model": {"CB14": 0.5, "cb14": 0.5}}, "CB14 is named twice"),
        ({"epicenter": [0, 0], "model": {"ASK41": 1}}, "'ASK41': no such ground-motion model. Did you mean 'ASK14'"),
        ({"epicenter": [0, 0], "model": ["ASK14", "CB14"]}, "give a name, or names with weights"),
        ({"corners": [[0, 0, 1], [0, 1, 1], [0, 0, 9], [0, 1, 9]]}, "top start, top end, bottom end, bottom start"),
    ],
)
def test_unsound_ruptures_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        Rupture.checked({"magnitude": 7} | settings, "region.toml")


def predictors(east_km, north_km, **rupture):
    hazard = RuptureHazard(Rupture(**{"magnitude": 7, "model": "NGA-West2"} | rupture))
    return hazard.predictors(np.array(east_km) * KM, np.array(north_km) * KM, np.full(len(east_km), 400.0))


NORTHWARD = [[0, 0, 2], [0, 40 * KM, 2], [10 * KM, 40 * KM, 12], [10 * KM, 0, 12]]


@pytest.mark.parametrize(
    "form",
    [
        {"corners": NORTHWARD},
        {"corners": [NORTHWARD[corner] for corner in (1, 0, 3, 2)]},  # dips to its left
        {"trace": [[0, 0], [0, 40 * KM]], "dip": 45, "top_km": 2, "bottom_km": 12},
        {"trace": [[0, 0], [0, 9 * KM], [0, 9 * KM], [0, 40 * KM]], "dip": 45, "top_km": 2, "bottom_km": 12},
    ],
)
def test_one_plane_gives_the_same_predictors_in_any_form(form):
    at = predictors([6, -6, 16, 0, 0, 0], [20, 45, -3, 20, 50, 0], **form)
    assert at.rx_km == pytest.approx([6, -6, 16, 0, 0, 0], abs=0.01)
    assert at.ry0_km == pytest.approx([0, 5, 3, 0, 10, 0], abs=0.01)
    assert [at.dip_deg, at.width_km, at.top_km] == pytest.approx([45, 10 * np.sqrt(2), 2], abs=0.01)
    assert at.hypocenter_km is None


def test_rx_follows_a_bent_trace_without_a_jump():
    bent = {"trace": [[0, 0], [0, 30 * KM], [20 * KM, 50 * KM]], "dip": 40, "bottom_km": 15}
    assert predictors([0.5, -0.5, 10], [10, 10, 40.5], **bent).rx_km == pytest.approx([0.5, -0.5, -0.35], abs=0.08)
    assert np.abs(np.diff(predictors([8] * 601, np.linspace(0, 60, 601), **bent).rx_km)).max() < 0.11


def test_an_epicenter_gives_the_depths_of_a_typical_rupture():
    dipping = predictors([0], [0], epicenter=[0, 0], strike=0, dip=30, depth_km=12)
    assert [dipping.top_km, *dipping.rx_km] == pytest.approx([12 - 17 / 4, 17 / 2 * np.sqrt(0.75)], abs=0.02)
    point = predictors([0], [0], epicenter=[0, 0], depth_km=12)
    assert [point.top_km, point.dip_deg] == pytest.approx([12 - 17 / 2, 90], abs=0.02)
    assert (point.rx_km, point.hypocenter_km, dipping.hypocenter_km) == (None, 12, 12)


@pytest.mark.parametrize("model", ["ASK14", "CB14", "CY14"])
def test_the_hanging_wall_shakes_more_at_the_same_distance(model):
    hazard = RuptureHazard(Rupture(magnitude=7, rake=90, corners=NORTHWARD, model=model))
    lon, lat = np.array([10, -np.sqrt(72 - 4)]) * KM, np.full(2, 20 * KM)
    assert hazard.distance_km(lon, lat) == pytest.approx([np.sqrt(72)] * 2, abs=0.01)
    hanging, foot = hazard.shaking("PGA", lon, lat, 760).median
    assert hanging > 1.4 * foot


@pytest.mark.parametrize("model", [model.name for model in MODELS])
@pytest.mark.parametrize(
    "form", [{"epicenter": [0, 0]}, {"trace": [[0, 0], [0, 0.3]], "bottom_km": 15}, {"corners": NORTHWARD}]
)
def test_a_model_is_given_every_distance_that_it_reads(model, form):
    hazard = RuptureHazard(Rupture(magnitude=7, model=model, **form))
    shaking = hazard.shaking("SA(0.3)", [0, 0.05, 1, np.nan], 0, 500)
    assert np.isfinite(shaking.median + shaking.sigma).tolist() == [True, True, True, False]
    assert hazard.shaking("PGA", [], [], 500).median.size == 0


def test_distances_are_found_once_for_the_same_sites(monkeypatch):
    calls, distance = [], rupture_module.distance_to_panels_km
    monkeypatch.setattr(rupture_module, "distance_to_panels_km", lambda *given: calls.append(1) or distance(*given))
    hazard, lon = RuptureHazard(Rupture(magnitude=7, corners=NORTHWARD)), np.array([0.5, 0.6])
    near = hazard.shaking("PGA", lon, 0, 400).median
    hazard.shaking("AVGSA(0.5,2.0)", lon, 0, 300)
    assert len(calls) == 1
    lon += 1
    assert (hazard.shaking("PGA", lon, 0, 400).median < near).all()
    assert pickle.loads(pickle.dumps(hazard)).shaking("PGA", lon - 1, 0, 400).median == pytest.approx(near)


@pytest.mark.parametrize(
    ("model", "place", "words"),
    [
        ("BSSA14", (-90, 35.5), ["BSSA14 is for active crust", 'Set `model = "NGA-East"`']),
        ({"CY14": 0.25, "CB14": 0.25, "AB06": 0.5}, (-70.2, 47.5), ["CY14, CB14 are for active crust"]),
        ("NGA-East", (-111.9, 40.7), ["NGA-East is for central and eastern North America", '"NGA-West2"']),
        ("AB06", (90, 35.5), ["but the earthquake is elsewhere. Check its coordinates"]),
        ("NGA-East", (-80, 32.9), []),
        ("NGA-West2", (-118, 34), []),
        ("NGA-West2", (-66.9, 18), []),
        ("NGA-West2", (-105, 39.7), []),
        ("C03", (-105, 39.7), []),
    ],
)
def test_a_model_outside_its_region_says_so(model, place, words):
    problems = RuptureHazard(Rupture(magnitude=6, epicenter=place, model=model)).problems
    assert len(problems) == bool(words)
    assert all(part in str(problems[0]) for part in words)


def test_weights_are_described_in_their_standard_spelling():
    rupture = Rupture(magnitude=6, epicenter=(-90, 35), model={"nga east": 0.333, "ab06": 0.333, "c03": 0.333})
    assert RuptureHazard(rupture).describe()["model"] == {"NGA-East": 0.333, "AB06": 0.333, "C03": 0.333}
