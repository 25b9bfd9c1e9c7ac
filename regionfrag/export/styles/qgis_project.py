"""A QGIS project over a folder of results, written without QGIS."""

import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import shapely
from markupsafe import Markup
from pyproj import CRS

from regionfrag.export.analysis import GEOPACKAGE_FILE, INTENSITY_FILE, SOURCE_FILE, AnalysisFiles, layer_title
from regionfrag.export.fields import SYSTEMS_LAYER, ZONES_LAYER
from regionfrag.export.frames import frame_of
from regionfrag.export.grid_classes import intensity_classes
from regionfrag.export.roles import role_of, themes_of
from regionfrag.export.styles.qml import raster_style, vector_style
from regionfrag.export.symbols import FAMILIES, symbol_of
from regionfrag.export.templating import printable, render

_UNTICKED = (ZONES_LAYER, SYSTEMS_LAYER)  # they would hide the hazard and the levees


@dataclass(frozen=True)
class _Layer:
    """The first of `styles` is the current one."""

    id: str
    name: str
    source: str
    crs: CRS | None
    styles: Mapping[str, Markup]
    provider: str = "ogr"
    shown: bool = True
    expanded: bool = False
    note: str = ""


def write_project(path: Path, title: str, analyses: Sequence[AnalysisFiles]) -> None:
    """Write a `.qgz` with a group for each analysis, whose files are in the folder of its name beside it."""
    text = render(
        "project.qgs",
        title=printable(title),
        frame=frame_of(analyses[0].assets.values()) if analyses else None,
        groups={one.name: [*_results(one, n), *_hazard(one, n)] for n, one in enumerate(analyses)},
        authority=_authority,
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(zipfile.ZipInfo(f"{path.stem}.qgs"), text, zipfile.ZIP_DEFLATED)  # undated, so repeatable


def _results(analysis: AnalysisFiles, number: int) -> list[_Layer]:
    layers = []
    largest = max(analysis.assets, key=lambda name: len(analysis.layers[name]), default=None)
    for name in analysis.from_the_top:
        layer, role = analysis.layers[name], role_of(name, analysis.kind)
        symbol, columns = symbol_of(name, layer), {column: column for column in layer.columns}
        styles = {
            theme.title: vector_style(role, theme, symbol, columns, heading=theme.title)
            for theme in themes_of(role, columns)
        }
        source = f"./{analysis.name}/{GEOPACKAGE_FILE}|layername={name}"
        key, shown = f"analysis_{number}_{name}", name not in _UNTICKED
        layers.append(_Layer(key, layer_title(name), source, layer.crs, styles, shown=shown, expanded=name == largest))
    return layers


def _hazard(analysis: AnalysisFiles, number: int) -> list[_Layer]:
    layers, folder, prefix = [], f"./{analysis.name}", f"analysis_{number}"
    if analysis.source is not None:
        style = Markup(render("source_style.xml", family=FAMILIES[shapely.get_dimensions(analysis.source)]))
        layers.append(_Layer(f"{prefix}_source", "Source", f"{folder}/{SOURCE_FILE}", CRS(4326), {"default": style}))
    if (grid := analysis.intensity) is not None:
        styles, source = {"default": raster_style(intensity_classes(grid))}, f"{folder}/{INTENSITY_FILE}"
        key = f"{prefix}_intensity"
        layers.append(_Layer(key, grid.title, source, CRS(grid.crs), styles, "gdal", expanded=True, note=grid.note))
    return layers


def _authority(crs: CRS) -> str:
    """Only the code that the system itself states: a search for one is slow."""
    stated = crs.to_json_dict().get("id")
    return f"{stated['authority']}:{stated['code']}" if stated else ""
