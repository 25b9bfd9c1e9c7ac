"""Run by QGIS's Python among the test's files: use the plugin as an analyst would, and note what happens."""

import json
import os
import sys
import time
from pathlib import Path
from unittest.mock import Mock

if __name__ == "__main__":  # pytest imports this file too, without QGIS
    from qgis import core, gui, utils
    from qgis.PyQt.QtCore import QSize
    from qgis.PyQt.QtWidgets import QMainWindow, QTextEdit
    from qgis.testing import start_app

HOSTILE = ["<script>alert(1)</script>", "=1+1", 'O\'Brien "Dam" & Söhne']
TITLE = '<b>Söhne</b> & "Co" \\ 東'


def load_plugin(plugins):
    start_app()
    utils.iface = Mock(spec=gui.QgisInterface)  # the main window is not in the libraries
    utils.iface.mainWindow.return_value, utils.iface.mapCanvas.return_value = QMainWindow(), gui.QgsMapCanvas()
    utils.iface.activeLayer.return_value = utils.iface.browserModel.return_value = None
    sys.path += [plugins, str(Path(core.QgsApplication.pkgDataPath(), "python", "plugins"))]
    from processing.core.ProcessingConfig import ProcessingConfig

    ProcessingConfig.initialize()
    utils.plugin_paths = [plugins]
    utils.updateAvailablePlugins()
    assert utils.loadPlugin("regionfrag_qgis")
    assert utils.startPlugin("regionfrag_qgis")
    # As QGIS sets them on Windows and macOS. Any one of them would break the command.
    os.environ.update(dict.fromkeys(("PYTHONHOME", "PROJ_DATA", "PROJ_LIB"), plugins))


def algorithm(name):
    return core.QgsApplication.processingRegistry().createAlgorithmById(f"regionfrag:{name}")


def run(work, parameters, cancel_at=None):
    from processing.gui.Postprocessing import handleAlgorithmResults

    class Feedback(core.QgsProcessingFeedback):
        def setProgressText(self, text):
            seen["stages"].append(text)
            if text == cancel_at:
                seen["running"], seen["canceled_at"] = children(), time.monotonic()
                self.cancel()

        def reportError(self, text, fatalError=False):
            seen["errors"].append(text)

    seen = {"stages": [], "errors": [], "progress": []}
    context, feedback = core.QgsProcessingContext(), Feedback()
    context.setProject(core.QgsProject.instance())
    feedback.progressChanged.connect(seen["progress"].append)
    seen["outputs"], seen["ok"] = work.run({"OUTPUT": "TEMPORARY_OUTPUT", **parameters}, context, feedback)
    if cancel_at:
        seen["wait_s"], seen["left"] = time.monotonic() - seen["canceled_at"], children()
    elif seen["ok"]:
        handleAlgorithmResults(work, context, core.QgsProcessingFeedback())
    return seen


def children():
    return [pid for path in Path("/proc/self/task").glob("*/children") for pid in path.read_text().split()]


def tree(node):
    if core.QgsLayerTree.isLayer(node):
        return [node.name().partition(":")[0], node.isVisible()]
    return [node.name(), [tree(child) for child in node.children()]]


def newest_group():
    return core.QgsProject.instance().layerTreeRoot().children()[0]


def colors(layer):
    settings = core.QgsMapSettings()
    settings.setLayers([layer])
    settings.setExtent(layer.extent().buffered(layer.extent().width() / 5))
    settings.setOutputSize(QSize(200, 200))
    settings.setOutputDpi(300)  # so that thin strokes have pixels of their pure color
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    return sorted({image.pixelColor(x, y).name() for x in range(200) for y in range(200)})


def add(layer):
    assert layer.isValid(), layer.source()
    return core.QgsProject.instance().addMapLayer(layer)


def edited_buildings():
    """In state-plane feet, with one value changed, one feature added and one left out of the selection; none saved."""
    layer = add(core.QgsVectorLayer("parcels.gpkg", "Parcels <i>"))
    layer.startEditing()
    layer.changeAttributeValue(1, layer.fields().indexOf("COST"), 7e6)
    new = core.QgsVectorLayerUtils.createFeature(layer, layer.getFeature(1).geometry())
    new.setAttributes(["Autogenerate", "new", "W1.MC", 5e5, 1000.0])
    layer.addFeature(new)
    layer.selectByExpression("PARCEL != 'unselected'")
    return core.QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)


def scratch_dams():
    layer = add(core.QgsVectorLayer("Point?crs=EPSG:4326&field=fid:string&field=HT:double", "Dams", "memory"))
    for name, height_ft, lon in zip(HOSTILE, (100.0, 50.0, 10.0), (-90.8, -90.7, -90.6)):  # noqa: B905
        feature = core.QgsFeature(layer.fields())
        feature.setAttributes([name, height_ft])
        feature.setGeometry(core.QgsGeometry.fromWkt(f"Point({lon} 35)"))
        layer.dataProvider().addFeature(feature)
    return layer


def assess_in_the_dialog(dams):
    """Fill in the real form and press Run, so that the work is done in another thread."""
    from processing.gui.AlgorithmDialog import AlgorithmDialog

    raster = add(core.QgsRasterLayer("shaking.img", "Shaking"))
    raster.dataProvider().setUserNoDataValue(1, [core.QgsRasterRange(99, 99)])
    dialog = AlgorithmDialog(algorithm("assess"), parent=utils.iface.mainWindow())
    buildings = {"ASSET_ID": "PARCEL", "CLASS": "KIND", "VALUE": "COST", "FLOOR_AREA": "SQFT", "MODEL": 1}
    dialog.setParameters(
        {"BUILDINGS": edited_buildings(), **{f"BUILDINGS_{name}": value for name, value in buildings.items()}}
        | {"DAMS": dams.id(), "DAMS_ASSET_ID": "fid", "DAMS_HEIGHT": "HT", "SIZE_UNIT": 2, "MAGNITUDE": 7}
        | {"HAZARD_RASTER": raster.id(), "TITLE": TITLE, "REALIZATIONS": 20}
        | {"OUTPUT": str(Path("the résults").resolve())}
    )
    finished = []
    dialog.algorithmFinished.connect(lambda ok, outputs: finished.append(outputs))
    dialog.runAlgorithm()
    while not dialog.runButton().isEnabled():
        core.QgsApplication.processEvents()
        time.sleep(0.05)
    log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
    assert finished, log
    layer = newest_group().findLayers()[-1].layer()
    ids = [feature["asset_id"] for feature in newest_group().findLayers()[0].layer().getFeatures()]
    return {
        "name": layer.name(),
        "outputs": finished[0],
        "log": log,
        "tree": tree(newest_group()),
        "colors": colors(layer),
        "dam_ids": ids,
    }


def what_if_in_a_model(dams):
    """Its layer goes on to one of QGIS's own algorithms."""
    from qgis.analysis import QgsNativeAlgorithms

    core.QgsApplication.processingRegistry().addProvider(QgsNativeAlgorithms(core.QgsApplication.instance()))
    source, model = core.QgsProcessingModelChildParameterSource, core.QgsProcessingModelAlgorithm()
    given = {"ASSETS": dams.id(), "ASSETS_ASSET_ID": "fid", "ASSETS_HEIGHT": "HT", "SIZE_UNIT": 2, "MAGNITUDE": 7}
    given |= {"HAZARD_FILE": "uniform.tif", "PGA": 0.6, "WATER": 0.9, "SOIL": 0, "CONDITION": '"HT" > 20'}
    given |= {"EXTENT": "-10102000,-10000000,4100000,4200000 [EPSG:3857]", "OUTPUT": "what-if", "LOAD": False}
    given |= {"REALIZATIONS": 20}
    steps = {
        "regionfrag:whatif": {name: source.fromStaticValue(value) for name, value in given.items()},
        "native:savefeatures": {
            "INPUT": source.fromChildOutput("whatif", "DAMS"),
            "OUTPUT": source.fromStaticValue(str(Path("from_model.gpkg").resolve())),
        },
    }
    for name, sources in steps.items():
        child = core.QgsProcessingModelChildAlgorithm(name)
        child.setChildId(name.partition(":")[2])
        for parameter, value in sources.items():
            child.addParameterSources(parameter, [value])
        model.addChildAlgorithm(child)
    return run(model, {})


def refusals(dams):
    given = {"DAMS": dams.id(), "HAZARD_FILE": "uniform.tif"}
    no_crs = add(core.QgsVectorLayer("Point", "Nowhere", "memory"))
    no_crs.setCrs(core.QgsCoordinateReferenceSystem())
    cases = {
        "no assets": ("assess", {"HAZARD_FILE": "uniform.tif"}),
        "no hazard": ("assess", {"DAMS": dams.id()}),
        "two hazards": ("assess", given | {"HAZARD_RASTER": "uniform.tif"}),
        "no unit": ("assess", given | {"DAMS_HEIGHT": "HT"}),
        "picked twice": ("assess", given | {"DAMS_HEIGHT": "HT", "SIZE_UNIT": 2, "DAMS_COLUMNS": "height_ft=fid"}),
        "no crs": ("assess", given | {"LEVEES": no_crs.id()}),
        "lost layer": ("assess", given | {"LEVEES": "gone.shp"}),
        "none selected": ("assess", given | {"DAMS": core.QgsProcessingFeatureSourceDefinition(dams.id(), True)}),
        "open results": ("assess", given | {"OUTPUT": "the résults"}),
        "bad condition": ("whatif", {"ASSETS": dams.id(), "PGA": 0.3, "CONDITION": '"lost" > 1'}),
        "bad changes": ("whatif", {"ASSETS": dams.id(), "PGA": 0.3, "CHANGES": "height_m"}),
        "by the command": ("assess", given | {"DAMS_COLUMNS": "hieght_m=HT"}),
    }
    return {case: run(algorithm(name), parameters) for case, (name, parameters) in cases.items()}


def main():
    load_plugin(sys.argv[1])
    from processing.core.ProcessingResults import resultsList

    dams, registry = scratch_dams(), core.QgsApplication.processingRegistry()
    seen = {"algorithms": sorted(one.id() for one in registry.providerById("regionfrag").algorithms())}
    seen["assess"] = assess_in_the_dialog(dams)
    seen["run"] = run(algorithm("run"), {"REGION": "region.toml", "OUTPUT": "region results", "SEED": 0})
    seen["run"]["tree"] = tree(newest_group())
    seen["pages"] = [page.name for page in resultsList.getResults()]
    seen["model"] = what_if_in_a_model(dams)
    seen["cancel"] = run(algorithm("run"), {"REGION": "region.toml", "OUTPUT": "canceled"}, cancel_at="Reading")
    seen["refusals"] = refusals(dams)
    seen["unloaded"] = utils.unloadPlugin("regionfrag_qgis") and registry.providerById("regionfrag") is None
    Path("seen.json").write_text(json.dumps(seen, default=lambda value: None), encoding="utf-8")
    os._exit(0)  # QGIS 3.22 can crash while Python takes it apart


if __name__ == "__main__":
    main()
