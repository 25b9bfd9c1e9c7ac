from copy import deepcopy
from dataclasses import replace

import pandas as pd
import pytest

import regionfrag
from regionfrag.workflow.outputs.captions import for_map

HOUSE = {"id": "a", "lon": -90.0, "lat": 35.0, "structure_type": "W1", "occupancy": "RES1", "value": 2e5}


@pytest.fixture
def assessed(raster):
    def assessed(rows, level=0.4, im="PGA", unit="g", **options):
        options |= {"kind": "building", "buildings": "hazus", "realizations": 50}
        return regionfrag.assess(pd.DataFrame(rows), raster(level), im=im, unit=unit, **options)

    return assessed


def test_one_asset_has_only_the_sections_that_apply(assessed, report_of):
    page = report_of(assessed([HOUSE]))
    assert page.headings() == [
        "The event",
        "Where the loss falls",
        "How large the loss could be",
        "What drives the loss",
        "How much is damaged",
        "The assets that lose most",
        "Deaths and injuries",
        "Warnings",
    ]
    assert "In brief" not in page.text
    for words in (
        "from the file shaking.tif. The greatest peak ground acceleration anywhere in the file is 0.4 g",
        "Deaths and injuries are not estimated",
        "weak and moderate shaking are likely to be much too high",
    ):
        assert words in page.words()


def test_a_hazard_map_is_not_headlined_as_one_earthquake(assessed, report_of):
    results = assessed([HOUSE], return_period=2475)
    part = report_of(results).parts[0]
    assert "return period of 2,475 years" in part.find("p[@class='lead']").text
    assert part.find("p[@class='caveat']").text.startswith("This is not one earthquake, so the totals are overstated")
    assert "not one earthquake" in for_map(results["scenario"]).headline


def test_no_loss_is_said_and_not_charted(assessed, report_of):
    page = report_of(assessed([HOUSE], level=0))
    assert page.tiles()["Expected loss"] == "0" and "No loss is expected" in page.words()
    assert page.headings()[:4] == ["The event", "Where the loss falls", "How much is damaged", "Deaths and injuries"]


def test_an_asset_of_no_value(assessed, report_of):
    page = report_of(assessed([HOUSE | {"value": 0}]))
    assert "The value is 0, so there is no loss" in page.words(page.parts[0])


def test_under_wind_a_kind_without_a_model_is_not_a_zero(raster, write, report_of):
    houses = write("houses.csv", pd.DataFrame([HOUSE]).to_csv(index=False))
    bridges = write("bridges.csv", "id,lon,lat,class,spans,value\nb,-90.01,35,HWB17,3,5e6\n")
    page = report_of(regionfrag.assess([houses, bridges], raster(60), im="gust", unit="m/s", realizations=50))
    row = page.table("Kind")["Bridges"]
    assert list(row.values()) == ["Bridges", "0 of 1", *["no result"] * 4]
    assert page.table("Left out")["1 bridge"]["Value, given or estimated"] == "5 million"
    assert page.parts[0].find("h2").text == "Windstorm scenario" and "earthquake" not in page.words(page.parts[0])
    assert "gust anywhere in the file is 60 m/s" in page.words() and "ShakeMap" not in page.words(page.parts[0])


def test_a_flood(write, report_of):
    write("a.csv", pd.DataFrame([HOUSE | {"depth": 2}, HOUSE | {"id": "b", "depth": None}]).to_csv(index=False))
    region = """
        format = 1
        inventory = [{ path = "a.csv", kind = "building" }]
        scenario = [{ name = "base", realizations = 50, flood = { column = "depth", unit = "m" } }]
    """
    page = report_of(regionfrag.run(write("region.toml", region)))
    assert page.parts[0].find("h2").text == "Flood scenario: base"
    assert "The figures leave out 1 asset that could not be assessed, worth about" in page.words()
    assert "for one building is not a forecast" in page.words() and "too high" not in page.words()


def test_where_nothing_is_assessed_the_loss_is_unknown(town, report_of):
    results, quake = town[0], town[0]["quake"]
    dams = quake.layers["dams"].query("status != 'ok'")
    nothing = {"mean": None, "std": None, "expected": None, "by_part": {}, "share_on_assumed_values": None}
    part = {
        "assets": quake.summary["assets"] | {"read": 1, "assessed": 0, "value": 0.0},
        "loss": nothing | {"quantiles": dict.fromkeys(quake.summary["loss"]["quantiles"])},
    }
    absent = dict.fromkeys(["casualties", "building_models", "inspection", "levee_systems", "network"])
    summary = quake.summary | absent | part | {"by_kind": {"dam": part}, "flags": {}, "warnings": []}
    page = report_of(replace(results, analyses={"quake": replace(quake, layers={"dams": dams}, summary=summary)}))
    assert page.tiles() == {"Expected loss": "no result", "Assets assessed": "0"}
    assert page.headings() == ["The event", "Where the loss falls", "What was not assessed"]


@pytest.mark.parametrize("delay", [-5.0, 5.0])
def test_only_a_negative_delay_is_explained(town, report_of, delay):
    quake = town[0]["quake"]
    network = deepcopy(quake.summary["network"])
    network["traffic"]["total_delay_hours"]["mean"] = 1.0
    curve = quake.recovery.assign(delay_hours=5.0, delay_hours_q05=delay, delay_hours_q95=9.0)
    quake = replace(quake, summary=quake.summary | {"network": network}, recovery=curve)
    page = report_of(replace(town[0], analyses={"quake": quake}))
    assert ("trips with no route leave the roads" in page.words()) == (delay < 0)


def test_a_retrofit_that_never_pays(write, report_of):
    write("a.csv", pd.DataFrame([HOUSE]).to_csv(index=False))
    region = """
        format = 1
        inventory = [{ path = "a.csv", kind = "building" }]
        fragility = { buildings = "hazus" }
        retrofit = { option = [{ name = "gold", kind = "building", cost = { per_asset = 1e9 }, capacity_factor = 2 }] }
        [lifetime]
        lives = 20
        [[lifetime.sources]]
        lon = -90.0
        lat = 35.2
        model = "BSSA14"
        magnitudes = [6.0]
        annual_rates = [1e-7]
    """
    page = report_of(regionfrag.run(write("region.toml", region), retrofit=True))
    assert "The plan strengthens nothing" in page.words() and "These come closest" in page.words()
    assert "The loss curve" not in page.words()
