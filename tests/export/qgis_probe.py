"""Run by the Python that QGIS uses: open a project and some layers, draw them to PNGs, and print what it found."""

import json
import os
import sys

if __name__ == "__main__":  # pytest imports this file too, without QGIS
    from qgis import core
    from qgis.PyQt.QtCore import QSize


def draw(path, settings, layers):
    settings.setLayers(layers)
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(path)


def describe_node(node):
    layer = node.layer()
    facts = {"name": node.name(), "valid": layer.isValid(), "shown": node.isVisible(), "source": layer.source()}
    if node.name() == "Buildings":
        facts |= {"aliases": layer.attributeAliases(), "ids": [row["asset_id"] for row in layer.getFeatures()]}
    return facts


def open_project(path, exported, sld):
    """Draw its first view, that again by damage, and in the same view an exported layer with its SLD."""
    project = core.QgsProject.instance()
    assert project.read(path), project.error()
    root = project.layerTreeRoot()
    groups = {group.name(): [describe_node(node) for node in group.findLayers()] for group in root.children()}

    view = core.QgsMapSettings()
    view.setDestinationCrs(project.crs())
    view.setOutputSize(QSize(1100, 800))
    view.setExtent(project.viewSettings().defaultViewExtent())
    draw("view.png", view, root.checkedLayers())
    for layer in root.checkedLayers():
        layer.styleManager().setCurrentStyle("Median damage state")
    draw("damage.png", view, root.checkedLayers())
    layer = core.QgsVectorLayer(exported, "exported", "ogr")
    assert layer.loadSldStyle(sld)[1], sld
    draw("sld.png", view, [layer])
    return {"title": project.title(), "groups": groups}


def open_layer(source, image):
    layer = core.QgsVectorLayer(source, "layer", "ogr")
    view = core.QgsMapSettings()
    view.setExtent(layer.extent().buffered(0.01))
    view.setOutputSize(QSize(200, 200))
    view.setOutputDpi(300)  # so that thin strokes have pixels of their pure color
    draw(image, view, [layer])
    own_styles, _, style_names = layer.listStylesInDatabase()[:3]
    return {"image": image, "aliases": layer.attributeAliases(), "styles": style_names[:own_styles]}


def main(project, exported, sld, *sources):
    layers = {source: open_layer(source, f"layer_{number}.png") for number, source in enumerate(sources)}
    print(json.dumps({"layers": layers, **open_project(project, exported, sld)}), flush=True)


if __name__ == "__main__":
    application = core.QgsApplication([], False)
    application.initQgis()
    main(*sys.argv[1:])
    os._exit(0)  # PyQGIS may crash while Python takes it down
