"""The project and the styles. One session of real QGIS opens them all."""

import json
import os
import subprocess
import zipfile
from pathlib import Path

import pytest
import shapely
from defusedxml import ElementTree
from PIL import Image

from regionfrag import export_results
from regionfrag.export import write_geopackage, write_shapefiles
from regionfrag.export.grid_classes import intensity_classes
from regionfrag.export.themes import DAMAGE, LOSS_RATIO, NOT_ASSESSED_COLOR
from tests.export.stored_run import IDS, TITLE

WEST = [0, 0.01, 0.02]
SHAPES = {
    "dams": shapely.points(WEST, 0),
    "levees": [shapely.LineString([(x, 0), (x, 0.01)]) for x in WEST],
    "buildings": [shapely.box(x, 0, x + 0.007, 0.007) for x in WEST],
}
SOURCES = [f"results.gpkg|layername={name}" for name in SHAPES] + [f"{name}.shp" for name in SHAPES]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("qgis")


@pytest.fixture(scope="module")
def seen(folder, run, results, qgis_python):
    layers = {name: results(shapes, loss_ratio=[0.0, 1.0, 0.5], skipped=[2]) for name, shapes in SHAPES.items()}
    write_geopackage(folder / "results.gpkg", layers)
    write_shapefiles(folder, layers)
    gdb, sld = export_results(run[1] / "quake 1", "filegdb,sld", folder / "export", crs=2274)
    exported = [f"{gdb}/results.gdb|layername=buildings", sld / "buildings_loss_ratio.sld"]
    probe = subprocess.run(
        [qgis_python, Path(__file__).with_name("qgis_probe.py"), run[1] / "project.qgz", *exported, *SOURCES],
        cwd=folder,
        env=os.environ | {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": str(folder)},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert probe.returncode == 0, probe.stderr
    return json.loads(probe.stdout)


def colors_in(path):
    return {"#{:02x}{:02x}{:02x}".format(*color) for _, color in Image.open(path).convert("RGB").getcolors(10**6)}


def palette_of(theme):
    return [*(entry.color for entry in theme.classes), NOT_ASSESSED_COLOR]


def test_every_path_in_the_project_is_relative_and_there(run):
    with zipfile.ZipFile(run[1] / "project.qgz") as archive:
        project = ElementTree.fromstring(archive.read("project.qgs"))
    sources = [one.text.partition("|")[0] for one in project.iter("datasource")]
    assert len(sources) == 7 and all(one.startswith("./") and (run[1] / one).is_file() for one in sources)
    assert project.findtext("title") == TITLE[:-1] + " " and not list(project.iter("script"))


def test_qgis_opens_every_layer_styled(seen, folder):
    palette = palette_of(LOSS_RATIO)
    for source in SOURCES:
        layer = seen["layers"][source]
        drawn = colors_in(folder / layer["image"]) & set(palette)
        assert drawn == {palette[0], palette[-2], NOT_ASSESSED_COLOR}, source
        assert layer["aliases"]["p_extens"] == "Chance of extensive damage", source
    assert sorted(seen["layers"][SOURCES[0]]["styles"]) == ["Loss ratio", "Mean downtime", "Median damage state"]


def test_qgis_opens_the_moved_project_and_the_exported_styles_in_their_colors(seen, folder, run):
    quake = run[0]["quake 1"]
    assert seen["title"].strip() == TITLE[:-1] and list(seen["groups"]) == ["quake 1", "lifetime", "retrofit"]
    layers = [layer for group in seen["groups"].values() for layer in group]
    assert all(layer["valid"] and layer["source"].startswith(str(run[1])) for layer in layers)
    assert [layer["name"] for layer in layers if layer["shown"]] == ["Buildings", "Source", "Median PGA (g)"]
    assert layers[0]["ids"] == IDS
    assert layers[0]["aliases"]["down_days"] == "Mean downtime (days)" and not layers[0]["aliases"].get("p_overtop")
    for image, theme in (("view", LOSS_RATIO), ("damage", DAMAGE), ("sld", LOSS_RATIO)):
        palette = palette_of(theme)
        expected = {palette[place] for place in theme.classify(quake.layers["buildings"])}
        assert colors_in(folder / f"{image}.png") & set(palette) == expected and len(expected) > 3, image
    assert {entry.color for entry in intensity_classes(quake.intensity)} <= colors_in(folder / "view.png")
