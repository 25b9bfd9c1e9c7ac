import pytest

import regionfrag
from regionfrag.units import short_amount
from regionfrag.workflow.outputs.captions import for_map
from regionfrag.workflow.report.scenario import headline
from regionfrag.workflow.report.what_ifs import settings_of
from regionfrag.workflow.report.words import amount

HOUSES = """id,lon,lat,structure_type,occupancy,value,qgis_match
a,-90,35,W1,RES1,2e5,1
b,-90.1,35,W1,RES1,2e5,0
"""
REGION = """
format = 1
inventory = [{ path = "a.csv", kind = "building" }]
fragility = { buildings = "hazus" }
scenario = [{ pga_g = 0.5, realizations = 20 }]
what_if = [{ name = "same", where = { qgis_match = ["1", 1] } }, { name = "harder", pga_g = 0.9 }]
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("what_ifs")
    (folder / "a.csv").write_text(HOUSES)
    (folder / "region.toml").write_text(REGION)
    return regionfrag.run(folder)


def test_a_selection_alone_has_no_before_and_after(results):
    summary, caption = results["same"].summary, for_map(results["same"]).headline
    loss = amount(summary["loss"]["expected"])
    assert f"Under uniform shaking of 0.5 g, the expected loss of 1 selected asset is {loss}." in headline(summary).lead
    assert settings_of(summary["what_if"]) == ["This covers only the assets that meet the condition given in QGIS."]
    assert "selected assets only" in caption and "changes" not in caption


def test_other_shaking_is_stated_beside_both_losses(results):
    before, after = (results[name].summary["loss"]["expected"] for name in ("scenario", "harder"))
    lead, caption = headline(results["harder"].summary).lead, for_map(results["harder"]).headline
    assert f"2 assets is {amount(before)} under the scenario, and {amount(after)} under uniform shaking of 0.9" in lead
    assert f"without the changes {short_amount(before)}, and with them {short_amount(after)}" in caption
    assert "selected" not in caption


def test_settings_are_put_in_words():
    settings = {
        "kind": "levee",
        "polygon": "C:\\Users\\me\\ward.shp",
        "where": {"owner": {"values": ["city", "1", 1.0]}, "height_m": {"min": 3.0}},
        "set": {"crest_width_ft": 12.0},
        "water": {"level": 4.0, "measure": "depth", "unit": "m"},
    }
    assert settings_of({"scenario": "big", "settings": settings}) == [
        "This covers only the levee reaches that lie in the areas of ward.shp, whose owner is city or 1 and whose "
        "height is at least 3 m.",
        "What is changed from the scenario “big”: the crest width is 12 ft; the water at levees, above their toe, "
        "is 4 m.",
    ]


def test_a_loss_before_that_comes_from_a_hazard_map_keeps_its_caveat(write, raster):
    hazard = {"hazard": raster(0.5), "im": "PGA", "unit": "g", "return_period": 2475, "realizations": 20}
    result = regionfrag.what_if(write("a.csv", HOUSES), hazard=hazard, pga_g=0.9)["what_if"]
    caveat = "The loss without the changes is overstated, as it is not that of one earthquake: every site is given"
    assert any(caveat in one and "2,475-year shaking" in one for one in headline(result.summary).caveats)
    assert caveat in for_map(result).headline
    assert any("is not one earthquake" in warning for warning in result.summary["warnings"])


def test_a_loss_before_that_is_of_one_event_has_no_such_caveat(results):
    assert "overstated" not in for_map(results["harder"]).headline + " ".join(results["harder"].summary["warnings"])
