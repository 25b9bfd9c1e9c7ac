"""Fragility surfaces in place of curves."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

from regionfrag import InputError
from regionfrag.fragility.surface_file import read_surface_file

# Right below the assets, so that the distances are the depths.
SOURCES = """sources = [
    { lon = -90.05, lat = 35.15, depth_km = 10, magnitudes = [6.2], annual_rates = [0.05] },
    { lon = -90.05, lat = 35.15, depth_km = 25, magnitudes = [7.4], annual_rates = [0.02] },
]
surfaces = "surface.csv"
"""
PUMP = [{"class": "Pump", "value": 100}]


def chance(state, magnitude, distance_km):
    return ndtr(magnitude - distance_km / 20 - {"slight": 6, "complete": 7}[state])


@pytest.fixture
def surface(write):
    def surface(edit=lambda table: table, magnitudes=(5, 7, 8)):
        points = product(("slight", "complete"), magnitudes, (0, 20, 100))
        table = pd.DataFrame(
            [(*one, chance(*one)) for one in points], columns=["state", "magnitude", "distance_km", "chance"]
        )
        table = table.assign(**{"class": "pump"}, loss_ratio=table["state"].map({"slight": 0.1, "complete": 0.9}))
        write("surface.csv", edit(table).to_csv(index=False))

    return surface


def test_an_asset_loses_what_its_surface_says(lifetime, surface):
    surface()
    found = lifetime(f"{SOURCES}carry_damage = false\nlives = 20000", [*PUMP, {"value": 0}])
    events = ((0.05, 6.2, 10), (0.02, 7.4, 25))
    slight, complete = (sum(rate * chance(state, *at) for rate, *at in events) for state in ("slight", "complete"))
    pump, annual = found.layers["buildings"].iloc[0], found.summary["annual_loss"]
    assert (pump["model"], pump["flags"]) == ("surface:pump", "repair_assumed")
    assert pump["aal"] == pytest.approx(10 * slight + 80 * complete, rel=1e-6)
    assert (pump["p_complete"], pump["p_moderate"]) == pytest.approx((1 - np.exp(-50 * complete), 0), abs=1e-6)
    assert annual["simulated"] == pytest.approx(pump["aal"], abs=4 * annual["standard_error"])


def test_age_raises_the_chances_in_the_lives_as_in_the_integral(lifetime, surface):
    surface()
    new, old = (lifetime(f"{SOURCES}carry_damage = false\nageing = {rate}", PUMP, None) for rate in (0, 0.01))
    cost, lives = old.layers["buildings"]["life_cost"][0], old.summary["life_cost"]
    assert cost > 1.2 * new.layers["buildings"]["life_cost"][0]
    assert lives["mean"] == pytest.approx(cost, abs=4 * lives["standard_error"])


def test_events_beyond_the_grid_are_flagged(lifetime, surface):
    surface(magnitudes=(5, 7))
    assert "outside_surface" in lifetime(f"{SOURCES}lives = 2", PUMP, None).layers["buildings"]["flags"][0]


def test_a_hurricane_surface_takes_the_one_minute_speed_and_the_direction(lifetime, milepost, write):
    milepost([100], rate=0.1)  # from the east, in the bin of 41.5 m/s hourly
    rows = [f"mast,complete,{v},{d},{ndtr((v - 50) / 10 - (d != 90))},1" for v in (20, 70) for d in (0, 90, 180, 270)]
    write("wind.csv", "\n".join(["class,state,speed_m_s,direction_deg,chance,loss_ratio", *rows]))
    settings = 'lives = 2\nmileposts = [{ path = "post.dat", lon = -90.05, lat = 35.15 }]\nsurfaces = "wind.csv"\n'
    found = lifetime(settings + SOURCES.replace('surfaces = "surface.csv"', ""), [{"class": "mast"}], None)
    mast = found.layers["buildings"].iloc[0]
    assert mast["aal_wind"] == pytest.approx(0.1 * ndtr((41.5 * 1.24 - 50) / 10), rel=1e-6)
    assert np.isnan(mast["aal_quake"]) and "partial" in mast["flags"]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda table: table[1:], "pump has no chance of slight damage at magnitude 5, distance_km 0"),
        (lambda table: table.assign(chance=100 * table["chance"]), "chance is not a number from 0 to 1"),
        (lambda table: table.assign(chance=1 - table["chance"]), "likelier or cheaper than a lesser one"),
        (lambda table: pd.concat([table, table[:1]]), "given twice"),
        (lambda table: table.drop(columns="distance_km"), "no column distance_km"),
        (lambda table: table.assign(**{"class": "tank"}), r"no asset has any of its classes \(tank\)"),
    ],
)
def test_a_faulty_surface_is_refused(lifetime, surface, edit, message):
    surface(edit)
    with pytest.raises(InputError, match=message):
        lifetime(SOURCES, [*PUMP, {}])


def test_an_option_keeps_an_asset_on_its_surface_or_moves_it_to_one(lifetime, surface):
    surface()
    option = '[[retrofit.option]]\nname = "a"\ncost.per_asset = 1\nset.'
    house = {"class": "W1.LC", "value": 100}
    kept, moved = (
        lifetime(f"{SOURCES}lives = 2\n{option}{change}", assets, None, retrofit=True, analysis="retrofit")
        for change, assets in (('design_level = "high"', PUMP), ('class = "pump"', [house]))
    )
    kept, moved = (one.layers["buildings"].iloc[0] for one in (kept, moved))
    assert "no_effect" in kept["flags"] and "model_changed" in moved["flags"]
    assert moved["aal"] - moved["aal_saved"] == pytest.approx(kept["aal"])


def test_north_may_be_given_twice_only_with_one_chance(write):
    def read(at_360):
        rows = [f"a,slight,{speed},{north}" for speed in (20, 40) for north in ("0,0.1,1", f"360,{at_360},1")]
        header = "class,state,speed_m_s,direction_deg,chance,loss_ratio"
        return read_surface_file(write("wind.csv", "\n".join([header, *rows])))

    assert read(0.1)[0].axes[1].tolist() == [0]
    with pytest.raises(InputError, match="the chances at 0 and 360 degrees differ in 2 rows"):
        read(0.9)
