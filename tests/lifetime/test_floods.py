import numpy as np
import pandas as pd
import pytest
import rasterio
from pyproj import Transformer

import regionfrag
from regionfrag import InputError

HOUSE = {
    "occupancy": "RES1",
    "stories": 1,
    "foundation": "slab",
    "first_floor_ft": 1,
    "value": 100,
    "contents_value": 50,
}
QUAKES = "sources = [{ lon = -90.2, lat = 35.3, magnitudes = [7], annual_rates = [0.2] }]\n"


@pytest.fixture
def flooded(tmp_path, write):
    def flooded(rows, flood='column = "water", unit = "ft"', kind="building"):
        pd.DataFrame([{"id": n, "lon": -90, "lat": 35} | row for n, row in enumerate(rows)]).to_csv(
            tmp_path / "a.csv", index=False
        )
        text = (
            f'[[inventory]]\npath = "a.csv"\nkind = "{kind}"\n[[scenario]]\nrealizations = 500\nflood = {{ {flood} }}'
        )
        return regionfrag.run(write("region.toml", text))["scenario"]

    return flooded


def test_a_house_follows_its_curve_from_the_first_floor(flooded):
    found = flooded([HOUSE | {"water": depth} for depth in (0, 1, 3.5, 8, None)])
    houses = found.layers["buildings"]
    # The Corps of Engineers' curve for one story: 13 % at the floor, 32 and 40 % at 2 and 3 ft, and 63 % at 7 ft.
    assert (houses["loss_mean"] - houses["loss_cont"]).tolist() == pytest.approx([0, 13, 36, 63, np.nan], nan_ok=True)
    assert houses["damage"].tolist()[:4] == ["none", "moderate", "extensive", "complete"]
    assert (houses["status"].iloc[-1], houses["im"][3]) == ("outside_hazard", pytest.approx(8 * 0.3048))
    assert found.losses == pytest.approx(houses["loss_mean"].sum())


def test_every_default_curve_is_femas(flooded, real_data):
    for zone, name in (("riverine", "Riverine"), ("coastal_a", "CoastalA"), ("coastal_v", "CoastalV")):
        tables = [
            pd.read_csv(real_data / f"hazus/flood/{part}_DDF_{name}_LUT_Hazus4p0.csv")
            for part in ("Building", "Content")
        ]
        building, contents = (table.set_index("SpecificOccupId").filter(regex=r"[^S][NB]$", axis=0) for table in tables)
        stories = {"1": 1, "2": 2, "3": 3, "5": 5, "L": 2, "M": 5, "H": 9}
        rows = [
            HOUSE
            | {
                "occupancy": use,
                "stories": stories[code[-2]],
                "foundation": "B" if code[-1] == "B" else "S",
                "water": 5,
            }
            for code, use in building["Occupancy"].items()
        ]
        found = flooded(rows, f'column = "water", unit = "ft", zone = "{zone}"').layers["buildings"]
        assert found["loss_mean"].tolist() == pytest.approx((building["p4"] + contents["p4"] / 2)[building.index])


def test_an_unknown_floor_is_flagged_and_spread(flooded):
    house = (
        flooded([HOUSE | {"first_floor_ft": None, "foundation": "Crawl space", "water": 3}]).layers["buildings"].iloc[0]
    )
    assert ("first_floor_assumed" in house["flags"], house["floor_m"]) == (True, pytest.approx(3 * 0.3048))
    assert 0 < house["p_slight"] < 1


def test_an_elevation_is_taken_from_the_ground(flooded, raster):
    raster([[110, -9999]], "water.tif", nodata=-9999), raster(104, "ground.tif")
    rows = [
        HOUSE | {"lon": -90.5, "ground_elevation_ft": 107},
        HOUSE | {"lon": -90.5},
        HOUSE | {"lon": -89.5},
        HOUSE | {"lon": -80},
    ]
    found = flooded(rows, 'raster = "water.tif", measure = "elevation", unit = "ft", ground = "ground.tif"')
    assert (found.layers["buildings"]["im"] / 0.3048).tolist() == pytest.approx([3, 6, 0, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("water", "flood", "message"),
    [
        (-9999, 'column = "water", unit = "ft"', "impossibly low in 1 row"),
        (500, 'column = "water", unit = "m"', "over 100 m deep"),
        ("deep", 'column = "water", unit = "m"', "water is not a number"),
        (1, 'column = "watter", unit = "m"', "Did you mean 'water'"),
        (1, 'column = "water"', "unit is missing"),
        (1, 'column = "water", unit = "m", measure = "elevation"', "gives no asset a depth"),
    ],
)
def test_bad_water_is_refused(flooded, water, flood, message):
    with pytest.raises(InputError, match=message):
        flooded([HOUSE | {"water": water}], flood)


def test_the_real_depth_grids(real_data, lifetime):
    paths = [real_data / f"hazard/flood_depth/muncy_depth_{chance}pct_projected_clipped.tif" for chance in ("10", "01")]
    with rasterio.open(paths[1]) as grid:
        depths_ft = grid.read(1, masked=True)
        row, column = np.argwhere((np.abs(depths_ft - 5) < 0.01).filled(False))[0]
        lon, lat = Transformer.from_crs(grid.crs, 4326, always_xy=True).transform(*grid.xy(row, column))
    house = HOUSE | {"lon": lon, "lat": lat}
    once = (
        regionfrag.assess(pd.DataFrame([house]), paths[1], im="depth", unit="ft")["scenario"]
        .layers["buildings"]
        .iloc[0]
    )
    assert once["im"] == pytest.approx(depths_ft[row, column] * 0.3048)
    floods = ", ".join(
        f"{{ raster = '{path}', unit = 'ft', return_period = {years} }}"
        for path, years in zip(paths, (10, 100), strict=True)
    )
    assert (
        0.01 < lifetime(f"floods = [{floods}]", [house], None).summary["annual_loss"]["mean"] / once["loss_mean"] < 0.1
    )


def floods(**by_column):
    return (
        "floods = ["
        + ", ".join(
            f"{{ column = '{name}', unit = 'ft', return_period = {years} }}" for name, years in by_column.items()
        )
        + "]"
    )


def test_annual_loss_is_the_integral_over_return_periods(lifetime, flooded):
    found = lifetime(f"carry_damage = false\nyears = 1000\n{floods(b=100, a=10)}", [HOUSE | {"a": 1, "b": 5}], None)
    years = np.geomspace(10, 100, 200)
    losses = flooded([HOUSE | {"water": 1 + 4 * np.log10(one / 10)} for one in years]).layers["buildings"]["loss_mean"]
    expected = losses.iloc[-1] / 100 - np.trapezoid(losses, 1 / years)
    assert found.summary["annual_loss"]["mean"] == pytest.approx(expected, rel=0.02)  # five steps a decade
    assert found.summary["loss_curves"]["event"]["250"]["loss"] == pytest.approx(losses.iloc[-1])
    with pytest.raises(InputError, match="a rarer flood is shallower"):
        lifetime(floods(a=100, b=10), [HOUSE | {"a": 1, "b": 5}], None)


LEVEE = {
    "height_m": 5,
    "riverside_h_per_v": 2,
    "landside_h_per_v": 2,
    "crest_width_m": 4,
    "soil_index": -0.3,
    "water_ratio": 0.1,
}


def test_levees_and_dams_in_a_flood(flooded, assess_rows):
    found = flooded([LEVEE | {"water": metres} for metres in (0, 4.5, 6)], 'column = "water", unit = "m"', "levee")
    unshaken = assess_rows("levee", [LEVEE | {"water_ratio": 0.9}], g=0.0)["p_complete"][0]
    assert found.layers["levees"]["p_complete"].tolist() == pytest.approx([0, unshaken, 1], abs=1e-6)
    assert found.layers["levee_systems"]["p_fail"].tolist()[::2] == [0, 1]
    dams = flooded([{"height_m": 5, "water": metres} for metres in (4, 6)], 'column = "water", unit = "m"', "dam")
    assert dams.layers["dams"]["p_complete"].tolist() == [0, 0.5]


@pytest.mark.parametrize(("kind", "row"), [("levee", LEVEE), ("dam", {"height_m": 5, "water_ratio": 0.3})])
def test_an_earthquake_during_a_flood_meets_the_floods_water(lifetime, kind, row):
    def quake_loss(more, **changes):
        found = lifetime(
            f"carry_damage = false\nlives = 20000\n{QUAKES}{more}", [row | {"a": 15.5} | changes], None, kind=kind
        )
        by_life = (
            found.events.query("hazard == 'earthquake'")
            .groupby("life")["loss"]
            .sum()
            .reindex(range(1, 20_001), fill_value=0)
            / 50
        )
        exact = found.layers[f"{kind}s"]["aal_quake"][0]
        assert by_life.mean() == pytest.approx(exact, abs=4 * by_life.sem())
        return exact

    low, high, share = quake_loss(""), quake_loss("", water_ratio=15.5 * 0.3048 / 5), -np.expm1(-100 / 365.25)
    assert high > 1.2 * low
    assert quake_loss(f"flood_days = 100\n{floods(a=1)}") == pytest.approx((1 - share) * low + share * high, rel=1e-6)


def test_a_levee_that_might_fall_unshaken_does_not_do_so_in_every_tremor(lifetime):
    tremors = "sources = [{ lon = -92, lat = 37, magnitudes = [4], annual_rates = [1] }]"
    weak = LEVEE | {"soil_index": -1, "water_ratio": 0.95, "landside_h_per_v": 1.5}
    assert lifetime(f"lives = 2\n{tremors}", [weak], None, kind="levee").summary["annual_loss"]["mean"] < 0.002


@pytest.mark.parametrize(
    ("given", "neighbor", "is_guessed"),
    [
        ({"a": -6, "b": 3}, None, False),  # as elevations
        ({"a": 0, "b": 3, "c": 12}, None, True),  # by its own rise
        ({"a": 0, "b": 3}, {"a": 1, "b": 10}, True),  # by its neighbor's
    ],
)
def test_a_house_that_is_dry_in_the_frequent_flood_stays_dry_until_the_water_reaches_it(
    lifetime, flooded, given, neighbor, is_guessed
):
    settings = floods(**{name: 10**power for power, name in enumerate(given, 1)})
    if not is_guessed:
        settings = settings.replace("column", 'measure = "elevation", column')
    houses = [HOUSE | {"ground_elevation_m": 0} | own for own in (given, neighbor) if own]
    house = lifetime(f"lives = 2\n{settings}", houses, None).layers["buildings"].iloc[0]
    # The water rises 9 ft a decade, and the classes of flood are the middles of five steps in each.
    edges = np.geomspace(10, 10 ** len(given), 5 * len(given) - 4)
    depths = 9 * np.log10(np.r_[np.sqrt(edges[1:] * edges[:-1]), edges[-1]]) - 15
    losses = flooded([HOUSE | {"water": max(depth, 0)} for depth in depths]).layers["buildings"]["loss_mean"]
    assert house["aal"] == pytest.approx(losses @ -np.diff(1 / edges, append=0), rel=1e-6)
    assert ("wetting_assumed" in house["flags"]) == is_guessed


def test_one_asset_whose_water_falls_is_flagged(lifetime):
    found = lifetime(f"lives = 2\n{floods(a=10, b=100)}", [HOUSE | {"a": 2, "b": 1}, HOUSE | {"a": 1, "b": 9}], None)
    assert found.layers["buildings"]["flags"].str.contains("flood_falls").tolist() == [True, False]


def test_a_levee_that_cannot_stand_has_no_result_under_earthquakes(lifetime):
    found = lifetime(f"lives = 20\n{QUAKES}", [LEVEE, LEVEE | {"water_ratio": 1.2}], None, kind="levee")
    assert found.layers["levees"]["status"].tolist() == ["ok", "cannot_stand"]
    assert any("1 levee reach may fail with no earthquake" in text for text in found.summary["warnings"])


def test_the_published_levee_surfaces_are_refused(lifetime):
    levee = LEVEE | {"height_m": 7.6, "riverside_h_per_v": 3, "landside_h_per_v": 4}
    with pytest.raises(InputError, match='levees = "ds5" serves only scenarios'):
        lifetime(f"lives = 2\n{QUAKES}", [levee], None, kind="levee", more='[fragility]\nlevees = "ds5"')
