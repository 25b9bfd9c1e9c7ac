"""A file geodatabase, as ArcGIS Pro and ArcMap read it."""

import re
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from geopandas import GeoDataFrame

from regionfrag.errors import listed
from regionfrag.export.roles import AnalysisKind, result_fields, role_of
from regionfrag.export.templating import printable
from regionfrag.export.writers.columns import Column, columns_of, write_layer
from regionfrag.files.table import distinct_names

_STEM_LETTERS = 56  # of 64, leaving room to tell two apart
_ALIAS_LETTERS = 255
# The geodatabase's own columns, and the words of SQL that it refuses as names.
_RESERVED = re.findall(
    r"\w+",
    "OBJECTID SHAPE SHAPE_LENGTH SHAPE_AREA ADD ALTER AND AS ASC BETWEEN BY COLUMN CREATE DATE DELETE DESC DROP "
    "EXISTS FOR FROM GROUP IN INSERT INTO IS LIKE NOT NULL OR ORDER SELECT SET TABLE UPDATE VALUES WHERE",
)


def write_geodatabase(path: Path, layers: Mapping[str, GeoDataFrame], kind: AnalysisKind) -> list[str]:
    """A feature class for each layer, with aliases. Returns a sentence for each change that the format forced."""
    notes = []
    with tempfile.TemporaryDirectory() as detour:  # pyogrio misreads some paths
        for name, layer in layers.items():
            columns = columns_of(layer)
            names = _names(list(columns))
            labels = {old: field.title for old, field in result_fields(role_of(name, kind), columns).items()}
            if renamed := [f"{old!r} is {new!r}" for old, new in names.items() if old != new]:
                notes.append(f"{path.name}, {name}: to suit a geodatabase, {listed(renamed, most=6)}.")
            write_layer(
                Path(detour, path.name),
                layer,
                {names[old]: _storable(column) for old, column in columns.items()},
                {new: printable(labels.get(old, old))[:_ALIAS_LETTERS] for old, new in names.items()},
                layer=name,
                driver="OpenFileGDB",
            )
        shutil.move(Path(detour, path.name), path)
    return notes


def _names(names: Sequence[str]) -> dict[str, str]:
    """Letters, digits and underscores, with a letter first. A name that is fit as it stands is kept."""
    plain = {name: re.sub(r"\W", "_", name)[:_STEM_LETTERS] for name in names}
    plain = {name: text if text[:1].isalpha() else f"in_{text}" for name, text in plain.items()}
    fit_first = sorted(names, key=lambda name: plain[name] != name)
    found = dict(zip(fit_first, distinct_names((plain[name] for name in fit_first), _RESERVED, "in_"), strict=True))
    return {name: found[name] for name in names}


def _storable(column: Column) -> Column:
    """Only the newest ArcGIS has 64-bit integers and dates without a time, so other types hold them, exactly."""
    if column.values.dtype == "datetime64[D]":
        return Column(column.values.astype("datetime64[ms]"), column.null, utc=True)
    if column.values.dtype.kind != "i":
        return column
    largest = np.abs(column.known.astype(float)).max(initial=0)
    if largest >= 2**53:
        return column.as_text()
    return Column(column.values.astype(np.int32 if largest < 2**31 else float), column.null)
