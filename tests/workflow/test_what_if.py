import re

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from typer.testing import CliRunner

import regionfrag
from regionfrag import InputError
from regionfrag.cli.commands import app

DAMS = """
    id,lon,lat,dam_type,height_m,state,owner,storage
    a,-90.5,35,earth,10,TN,"Smith, J.",100
    b,-90.0,35,earth,20,MS,Federal,900
    c,-89.5,35,earth,25,TN,Federal,5000
"""


@pytest.fixture
def region(write, raster):
    write("dams.csv", DAMS)
    write("west.csv", f'name,geometry\nwest,"{shapely.box(-91, 34, -89.8, 36)}"')
    raster(0.3, labels=["PGA"], units=["g"])
    return write("region.toml", '[[inventory]]\npath = "dams.csv"\n[[scenario]]\nhazard = "shaking.tif"\n')


def command(*words):
    return CliRunner().invoke(app, ["what-if", *map(str, words)])


@pytest.mark.parametrize(
    ("options", "ids"),
    [
        (["--box", "-90.2,34,-89,36"], "bc"),
        (["--polygon", "west.csv"], "ab"),
        (["--where", "state=tn", "--where", "height_m=15.."], "c"),
        (["--where", "owner=Smith, J."], "a"),
        (["--where", "storage=100,5000"], "ac"),
        (["--polygon", "west.csv", "--where", "storage=..500"], "a"),
    ],
)
def test_the_command_selects_and_writes_a_new_layer(region, monkeypatch, options, ids):
    monkeypatch.chdir(region.parent)
    assert "as they are" in command(region, *options, "--set", "water_ratio=0.9", "--name", "full").stdout
    layer = gpd.read_file("what-if/full/results.gpkg", layer="dams")
    assert "".join(layer["asset_id"]) == ids
    assert (layer["loss_mean"] > layer["base_loss"]).all()


def test_it_equals_a_run_of_the_edited_file(region, assess_rows):
    text = region.read_text() + "[[what_if]]\nname = 'x'\nset = { water_ratio = 0.8, soil_index = -1 }\npga_g = 0.6"
    region.write_text(text)
    results = regionfrag.run(region)
    edited = [{"height_m": h, "water_ratio": 0.8, "sand_index": -1, "clay_index": -1} for h in (10, 20, 25)]
    layer = results["x"].layers["dams"]
    assert layer["loss_mean"].tolist() == assess_rows("dam", edited, g=0.6)["loss_mean"].tolist()
    assert layer["base_loss"].tolist() == results["scenario"].layers["dams"]["loss_mean"].tolist()
    assert results["x"].summary["what_if"]["after"] == pytest.approx(layer["loss_mean"].sum())


def test_inventories_need_no_region(region, tmp_path):
    found = command(tmp_path / "dams.csv", "--pga", 1.4, "--set", "height_m=12.9", "--out", tmp_path / "out")
    layer = gpd.read_file(tmp_path / "out/what_if/results.gpkg", layer="dams")
    assert (found.exit_code, layer["settle_m"].round(1).tolist()) == (0, [0.2] * 3)


def test_every_kind_can_be_changed(tmp_path, short_memphis):
    path = short_memphis(tmp_path)
    path.write_text(re.sub(r"\[network\][^\[]*", "", path.read_text(encoding="utf-8")), encoding="utf-8")
    downtown = {"box": (-90.12, 35.09, -90.0, 35.2)}
    changes = {"building": {"design_level": "HC"}, "bridge": {"year_built": 2010}, "levee": {"soil_index": 1}}
    for kind, values in changes.items():
        summary = regionfrag.what_if(tmp_path, kind=kind, set=values, **downtown)["what_if"].summary
        assert list(summary["by_kind"]) == [kind]
        assert summary["what_if"]["after"] < 0.9 * summary["what_if"]["before"]


def test_a_new_design_level_is_not_overruled_by_the_class():
    houses = pd.DataFrame({"id": [1, 2], "lon": -90, "lat": 35, "class": ["C1L.PC", "C1L.HC"], "value": 1})
    layer = regionfrag.what_if(houses, set={"design_level": "high code"}, pga_g=0.4)["what_if"].layers["buildings"]
    assert layer["loss_mean"].tolist() == [layer["base_loss"][1]] * 2


def test_a_change_that_no_model_uses_is_said_aloud(region):
    warnings = regionfrag.what_if(region, set={"owner": "State"})["what_if"].summary["warnings"]
    assert any("leave the loss of 3 of 3 assets as it was" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"where": {"state": "CA"}}, "it selects no asset"),
        ({"where": {"stat": "TN"}}, "Did you mean 'state'"),
        ({"set": {"water_ration": 1}}, "Did you mean 'water_ratio'"),
        ({"set": {"water_ratio": 90}}, r"water_ratio is not a number from 0 to 1 \('90'\)"),
        ({"box": (35, -91, 36, -89)}, "west, south, east, north"),
        ({"kind": "levee"}, "no inventory is of kind 'levee'"),
        ({"scenario": "big"}, "'big', which is no scenario"),
        ({"water": {"level": 0.5, "measure": "ratio"}}, "For dams, set water_ratio"),
    ],
)
def test_mistakes_are_named(region, settings, message):
    with pytest.raises(InputError, match=message):
        regionfrag.what_if(region, **settings)


def test_no_freeboard_is_a_full_reservoir_but_no_height_is_refused(region, monkeypatch):
    monkeypatch.chdir(region.parent)
    command(region, "--where", "id=a", "--set", "freeboard_m=0", "--name", "brim", "--out", "out")
    dams = gpd.read_file(next(region.parent.glob("out/**/results.gpkg")), layer="dams")
    assert (dams["freebrd_m"][0], dams["p_complete"][0]) == pytest.approx((0, 1), abs=0.001)
    assert "height_m cannot be 0" in command(region, "--set", "height_m=0").output


def test_a_code_is_matched_as_the_file_has_it(region, write, monkeypatch):
    monkeypatch.chdir(region.parent)
    write("dams.csv", DAMS.replace("earth,20", "RE,20").replace("earth,25", "ER,25").replace("earth,10", "ER,10"))
    assert "of 1 selected asset" in command(region, "--where", "dam_type=RE", "--set", "water_ratio=0.9").stdout


def test_a_selection_of_bad_rows_is_not_blamed_on_vs30(region, write):
    write("dams.csv", DAMS.replace("earth,10", "earth,-10"))
    with pytest.raises(InputError, match=r"none of its assets can be assessed\. bad_value"):
        regionfrag.what_if(region, where={"owner": "Smith, J."}, set={"water_ratio": 0.9})


def test_no_source_is_an_input_error():
    with pytest.raises(InputError, match="inventory is"):
        regionfrag.what_if([], pga_g=0.3)


def test_the_command_takes_every_option_of_a_hazard_file(region, monkeypatch):
    monkeypatch.chdir(region.parent)
    assert command("dams.csv", "--hazard", "shaking.tif", "--sigma", 0.4).exit_code == 0
    assert gpd.read_file("what-if/what_if/results.gpkg", layer="dams")["im_sigma"].round(6).tolist() == [0.4] * 3
