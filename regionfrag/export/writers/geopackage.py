"""A GeoPackage that opens in QGIS already styled."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import pyogrio
from geopandas import GeoDataFrame

from regionfrag.export.roles import AnalysisKind, Role, role_of, themes_of
from regionfrag.export.styles.qml import as_qml, vector_style
from regionfrag.export.symbols import Symbol, symbol_of
from regionfrag.export.themes import Theme
from regionfrag.export.writers.columns import columns_of, reachable, write_layer

# GDAL now writes 1.4 by default, about which the GDAL in older QGIS releases warns.
_DATASET_OPTIONS = {"VERSION": "1.3"}
_GEOMETRY_COLUMN = "geom"


def write_geopackage(path: Path, layers: Mapping[str, GeoDataFrame], *, kind: AnalysisKind = "scenario") -> None:
    """Write result layers, and their QGIS styles, to a new GeoPackage 1.3.

    Each layer opens in its main coloring, such as loss ratio, and carries the others as further styles. Every
    row is kept, with or without geometry, in the layer's own coordinate system.

    Parameters
    ----------
    path : Path
        A file that does not exist yet.
    layers : mapping of str to GeoDataFrame
        Results by layer name. Where single and multi geometries are mixed, all become multi.
    kind : {"scenario", "lifetime", "retrofit"}
        That of the analysis, which decides the colors.
    """
    with reachable(path.parent) as folder:
        _write_styled_layers(folder / path.name, layers, kind)


def _write_styled_layers(path: Path, layers: Mapping[str, GeoDataFrame], kind: AnalysisKind) -> None:
    styles = []
    for name, layer in layers.items():
        columns = columns_of(layer)
        write_layer(
            path,
            layer,
            columns,
            layer=name,
            driver="GPKG",
            dataset_options=_DATASET_OPTIONS,
            layer_options={"GEOMETRY_NAME": _GEOMETRY_COLUMN},
        )
        role, symbol = role_of(name, kind), symbol_of(name, layer)
        styles += [_style_row(name, role, theme, symbol, list(columns)) for theme in themes_of(role, columns)]
    pyogrio.write_dataframe(
        pd.DataFrame(styles),
        path,
        layer="layer_styles",
        driver="GPKG",
        dataset_options=_DATASET_OPTIONS,
        layer_options={"FID": "id"},
    )


def _style_row(layer: str, role: Role, theme: Theme, symbol: Symbol, columns: list[str]) -> dict[str, object]:
    """A row of the table in which QGIS looks for styles."""
    return {
        # QGIS silently ignores the row if these two are null rather than empty.
        "f_table_catalog": "",
        "f_table_schema": "",
        "f_table_name": layer,
        "f_geometry_column": _GEOMETRY_COLUMN,
        "styleName": theme.title,
        "styleQML": as_qml(vector_style(role, theme, symbol, {name: name for name in columns})),
        "styleSLD": "",
        "useAsDefault": theme is role.themes[0],
        "description": f"{theme.title} of {layer}",
        "owner": "",
        "ui": "",
        "update_time": pd.Timestamp.now("UTC").floor("s"),
    }
