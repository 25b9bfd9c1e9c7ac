"""Shapefiles, each with a QGIS style beside it."""

import warnings
from collections.abc import Mapping
from pathlib import Path

from geopandas import GeoDataFrame

from regionfrag.errors import counted, listed
from regionfrag.export.roles import AnalysisKind, Role, result_fields, role_of
from regionfrag.export.styles.qml import as_qml, vector_style
from regionfrag.export.symbols import Symbol, symbol_of
from regionfrag.export.writers.columns import Column, columns_of, reachable, write_layer
from regionfrag.export.writers.dbf import MAX_COLUMNS, fit_values, short_names


def write_shapefiles(folder: Path, layers: Mapping[str, GeoDataFrame], *, kind: AnalysisKind = "scenario") -> list[str]:
    """Write `<layer>.shp` for each layer, in UTF-8, with a `.qml` of its main coloring, such as loss ratio.

    Parameters
    ----------
    folder : Path
        Made if it is missing.
    layers : mapping of str to GeoDataFrame
        Results by layer name. Result fields keep their names; other columns may be renamed.
    kind : {"scenario", "lifetime", "retrofit"}
        That of the analysis, which decides the colors.

    Returns
    -------
    list of str
        A sentence for each change that the format forced, such as a renamed column or cut text.
    """
    folder.mkdir(parents=True, exist_ok=True)
    notes = []
    with reachable(folder) as target:
        for name, layer in layers.items():
            path = target / f"{name}.shp"
            forced = _write_shapefile(path, layer, role_of(name, kind), symbol_of(name, layer))
            notes += [f"{path.name}: {note}" for note in forced]
    return notes


def _write_shapefile(path: Path, layer: GeoDataFrame, role: Role, symbol: Symbol) -> list[str]:
    columns = columns_of(layer)
    names = short_names(list(columns)[:MAX_COLUMNS])
    notes = _notes_on_names(names, left_out=list(columns)[MAX_COLUMNS:])
    stored, results = {}, result_fields(role, columns)
    for name, short in names.items():
        stored[short], note = fit_values(name, columns[name], name in results)
        if note:
            notes.append(note)
    _write_files(path, layer, stored)
    style = vector_style(role, role.themes[0], symbol, names)
    path.with_suffix(".qml").write_text(as_qml(style), encoding="utf-8")
    return notes


def _notes_on_names(names: Mapping[str, str], left_out: list[str]) -> list[str]:
    notes = []
    renamed = [f"{name!r} is {short!r}" for name, short in names.items() if name != short]
    if renamed:
        notes.append(f"A column name holds ten letters, digits or underscores, so {listed(renamed, most=6)}.")
    if left_out:
        notes.append(
            f"A shapefile holds {MAX_COLUMNS} columns, which leaves out {counted(len(left_out), 'column')}: "
            f"{listed([repr(name) for name in left_out])}."
        )
    return notes


def _write_files(path: Path, layer: GeoDataFrame, columns: Mapping[str, Column]) -> None:
    with warnings.catch_warnings():
        # GDAL can say this of any float from 1e8 up, when only surplus decimals were dropped.
        # Numbers that really do not fit have become text by now.
        warnings.filterwarnings("ignore", "Value .* not successfully written", RuntimeWarning)
        write_layer(path, layer, columns, driver="ESRI Shapefile", encoding="UTF-8")
