"""Layers as plain tables, and those as CSV."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from regionfrag.errors import listed
from regionfrag.export.fields import ResultField
from regionfrag.export.roles import Role, result_fields
from regionfrag.export.writers.columns import Column, columns_of
from regionfrag.files.spreadsheet import write_spreadsheet_csv
from regionfrag.files.table import distinct_names

_OWN_COLUMN = "From your own file"

_GDAL_TYPES = {"b": "Integer(Boolean)", "i": "Integer64", "f": "Real"}


@dataclass(frozen=True)
class Sheet:
    """Columns, the meaning of those that are ours, and for a layer the two that place each row."""

    columns: Mapping[str, Column]
    fields: Mapping[str, ResultField] = field(default_factory=dict)
    position: tuple[str, ...] = ()
    crs: CRS | None = None

    @property
    def row_count(self) -> int:
        return len(next(iter(self.columns.values())).values)

    def without_position(self) -> "Sheet":
        """For a format that holds the shapes themselves."""
        return Sheet({name: one for name, one in self.columns.items() if name not in self.position}, self.fields)


def layer_sheet(layer: GeoDataFrame, role: Role) -> Sheet:
    """A layer's attributes, and then a point on each shape."""
    columns, names = columns_of(layer), distinct_names(["point_x", "point_y"], layer.columns)
    fields = result_fields(role, columns)
    points = shapely.bounds(layer.geometry.representative_point().to_numpy())[:, :2]
    system, unit = (f" in {layer.crs.name}", layer.crs.axis_info[0].unit_name) if layer.crs else ("", "")
    for name, axis, values in zip(names, ("East", "North"), points.T, strict=True):
        columns[name] = Column(values, np.isnan(values))
        fields[name] = ResultField(name, f"{axis} coordinate of a point on it{system}", unit)
    return Sheet(columns, fields, tuple(names), layer.crs)


def table_sheet(table: pd.DataFrame) -> Sheet:
    """A table without geometry."""
    return Sheet(columns_of(table))


def dictionary(sheets: Mapping[str, Sheet]) -> Sheet:
    """A row for each column of each layer, with its meaning and unit."""
    rows = []
    for layer, sheet in sheets.items():
        for name in sheet.columns:
            meaning = sheet.fields.get(name, ResultField(name, _OWN_COLUMN))
            rows.append((layer, name, meaning.label, meaning.unit))
    return table_sheet(pd.DataFrame(rows, columns=["layer", "field", "meaning", "unit"]))


def write_csv(path: Path, sheet: Sheet) -> list[str]:
    """With every digit, unlike a run's own tables, since ids and coordinates must join back.

    A layer gets a `.csvt` and a `.prj`, from which GIS programs take its types and positions.
    """
    plain = {name: one.as_text() if one.values.dtype.kind == "M" else one for name, one in sheet.columns.items()}
    table = pa.table({name: column.as_arrow() for name, column in plain.items()})
    guarded = [repr(name) for name in write_spreadsheet_csv(path, table)]
    if sheet.crs:
        types = {name: _GDAL_TYPES.get(one.values.dtype.kind, "String") for name, one in sheet.columns.items()}
        types |= dict(zip(sheet.position, ("CoordX", "CoordY"), strict=True))
        path.with_suffix(".csvt").write_text(",".join(types.values()) + "\n", encoding="utf-8")
        path.with_suffix(".prj").write_text(sheet.crs.to_wkt("WKT1_GDAL") or sheet.crs.to_wkt(), encoding="utf-8")
    if not guarded:
        return []
    return [f"{path.name}: text that a spreadsheet would run as a formula has gained a leading ' in {listed(guarded)}."]
