"""One session of real QGIS uses the plugin. Its numbers are compared with those of the Python interface."""

import json
import os
import subprocess
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio

import regionfrag
from regionfrag import what_if
from regionfrag.cli.qgis_plugin import install
from regionfrag.export.themes import LOSS_RATIO, NOT_ASSESSED_COLOR
from tests.desktop.in_qgis import HOSTILE, TITLE

PARCELS = pd.DataFrame(
    {
        "PARCEL": [*HOSTILE, "unselected"],
        "KIND": ["URML.PC", "W1.HC", "W1.MC", "W1.MC"],
        "COST": [1e6, 2e6, 3e6, 4e6],
        "SQFT": 1000.0,
        "lon": [-90.75, -90.25, -89.5, -90.75],
        "lat": 35.0,
    }
)
DAMS = pd.DataFrame({"id": HOSTILE, "height_ft": [100, 50, 10], "lon": [-90.8, -90.7, -90.6], "lat": 35.0})
REGION = """
inventory = [{ path = "levees.csv", kind = "levee" }]
scenario = [{ name = "quake", pga_g = 0.4, magnitude = 7, realizations = 20 }]
what_if = [{ name = "flooded", set = { water_ratio = 0.9 } }]
name = "Levees"
"""


def write_raster(path, percent_g, driver="GTiff"):
    grid = rasterio.Affine(2 / len(percent_g), 0, -91, 0, -2, 36)
    layout = {"count": 1, "height": 1, "width": len(percent_g), "dtype": "float64", "transform": grid}
    with rasterio.open(path, "w", driver=driver, crs=4326, **layout) as file:
        file.write(np.array([[percent_g]], dtype=float))
        file.descriptions = ["PGA (%g)"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("qgis")
    points = gpd.points_from_xy(PARCELS.lon, PARCELS.lat, crs=4326).to_crs(2274)
    gpd.GeoDataFrame(PARCELS.drop(columns=["lon", "lat"]), geometry=points).to_file(folder / "parcels.gpkg")
    write_raster(folder / "shaking.img", [90, 2, 99, 99], "HFA")  # 99 is declared as nodata only in QGIS
    write_raster(folder / "same_shaking.tif", [90, 2, np.nan, np.nan])
    write_raster(folder / "uniform.tif", [30])
    (folder / "levees.csv").write_text('id,height_m,wkt\nL,8,"LINESTRING(-90 35, -90 35.004)"\n')
    (folder / "region.toml").write_text(REGION)
    return folder


@pytest.fixture(scope="module")
def session(folder, qgis_python):
    plugins = install(folder / "profile").parent
    done = subprocess.run(
        [qgis_python, Path(__file__).with_name("in_qgis.py"), plugins],
        cwd=folder,
        env=os.environ
        | {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": str(folder), "TMPDIR": str(folder)},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    return json.loads((folder / "seen.json").read_text(encoding="utf-8"))


def read(source):
    path, _, layer = source.partition("|layername=")
    return gpd.read_file(path, layer=layer or None).set_index("asset_id")


# Few tests, because each worker that gets one must start QGIS anew.
def test_the_plugin_in_qgis(session, folder):
    assert session["algorithms"] == ["regionfrag:assess", "regionfrag:run", "regionfrag:whatif"]
    check_assessment(session["assess"], folder)
    check_what_is_shown(session["assess"])
    check_region(session["run"], folder)
    check_model(session["model"], folder)
    check_cancel(session["cancel"], folder)
    check_refusals(session["refusals"])
    assert session["pages"] == [f"{title}: {page}" for title in (TITLE, "Levees") for page in ("report", "map")]
    assert session["unloaded"]


def check_assessment(seen, folder):
    edited = pd.concat([PARCELS[:3], PARCELS[:1].assign(PARCEL="new", KIND="W1.MC")]).assign(COST=[7e6, 2e6, 3e6, 5e5])
    edited = edited.rename(columns={"PARCEL": "id", "KIND": "class", "COST": "value", "SQFT": "floor_area_ft2"})
    tables = [edited.assign(kind="building"), DAMS.assign(kind="dam")]
    expected = regionfrag.assess(tables, folder / "same_shaking.tif", buildings="hazus", magnitude=7, realizations=20)
    for name, layer in expected["scenario"].layers.items():
        found, layer = read(seen["outputs"][name.upper()]), layer.set_index("asset_id")
        assert found["status"].to_dict() == layer["status"].to_dict()
        assert found["loss_mean"].to_dict() == pytest.approx(layer["loss_mean"].to_dict(), nan_ok=True)
    buildings = read(seen["outputs"]["BUILDINGS"])
    assert buildings.loc[HOSTILE, "status"].tolist() == ["ok", "ok", "outside_hazard"]
    assert (buildings.crs.to_epsg(), buildings.loc["new", "SQFT"]) == (2274, 1000)
    assert seen["outputs"]["MEAN_LOSS"] == pytest.approx(expected["scenario"].summary["loss"]["expected"])
    assert all(Path(seen["outputs"][name]).is_file() for name in ("REPORT", "MAP", "SUMMARY"))


def check_what_is_shown(seen):
    assert seen["tree"] == [TITLE, [["Dams", True], ["Buildings", True]]]
    assert {LOSS_RATIO.classes[0].color, LOSS_RATIO.classes[-1].color, NOT_ASSESSED_COLOR} <= set(seen["colors"])
    assert seen["name"] == "Buildings: loss ratio"
    assert sorted(seen["dam_ids"]) == sorted(HOSTILE)
    after_the_form = seen["log"].partition("Copying the buildings")[2]
    for text in (f"{TITLE}: scenario", HOSTILE[0], "Parcels <i>: 4 copied", "gives no uncertainty", "Scroll up"):
        assert text in after_the_form


def check_region(seen, folder):
    def layers(visible):
        return [["Levees", visible], ["Levee systems", False]]

    assert seen["tree"] == ["Levees", [["quake", layers(True)], ["flooded", layers(False)]]]
    expected = regionfrag.run(folder / "region.toml", seed=0)["quake"].summary
    summary = json.loads(Path(seen["outputs"]["SUMMARY"]).read_text(encoding="utf-8"))
    assert (summary["seed"], summary["loss"]) == (0, expected["loss"])
    assert len(seen["outputs"]["LAYERS"]) == 4
    assert {"Reading", "Simulating quake", "Simulating flooded", "Writing"} <= set(seen["stages"])
    assert seen["progress"][-1] == 100


def check_model(seen, folder):
    assert seen["ok"], seen["errors"]
    hazard, changes = {"hazard": folder / "uniform.tif", "magnitude": 7}, {"water_ratio": 0.9, "soil_index": 0}
    # The extent leaves out the first dam, and the condition the last.
    expected = what_if(DAMS[1:2], kind="dam", hazard=hazard, pga_g=0.6, set=changes)["what_if"].layers["dams"]
    summary = json.loads((folder / "what-if/what_if/summary.json").read_text(encoding="utf-8"))
    assert summary["region"] == 'Dam what-if, where "HT" > 20'
    found = read(str(folder / "from_model.gpkg"))
    for column in ("loss_mean", "base_loss"):
        assert found[column].to_dict() == pytest.approx(expected.set_index("asset_id")[column].to_dict())


def check_cancel(seen, folder):
    assert (len(seen["running"]), seen["left"], seen["outputs"], seen["errors"]) == (1, [], {}, [])
    assert seen["wait_s"] < 10
    assert not list(folder.glob("canceled/**/*.gpkg"))


def check_refusals(seen):
    expected = {
        "no assets": "There are no assets",
        "no hazard": "There is no hazard",
        "two hazards": "There are two hazards",
        "no unit": "The unit of 'HT' is not known",
        "picked twice": "Dams: height is picked as 'HT', and height_ft is also among the others",
        "no crs": "Nowhere has no CRS",
        "lost layer": "Levees: the layer cannot be opened",
        "none selected": "Dams has no features, or none is selected",
        "open results": "are open. Remove their layers",
        "bad condition": "cannot be used",
        "bad changes": "'height_m' is not name=value",
        "by the command": "Did you mean 'height_m'?",
    }
    for case, words in expected.items():
        errors = "".join(seen[case]["errors"])
        assert not seen[case]["ok"] and words in errors and "Traceback" not in errors, (case, errors)
