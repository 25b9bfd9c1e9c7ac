"""Columns in the few types that GIS formats store, and the call that writes them."""

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyogrio.raw
import shapely
from geopandas import GeoDataFrame
from numpy.typing import NDArray

from regionfrag.export.roles import ROLES
from regionfrag.export.symbols import family_of, has_shape
from regionfrag.files.table import distinct_names

_RESULT_IS_TEXT = {field.name: field.is_text for role in ROLES for field in role.fields}
_MULTI = {
    shapely.GeometryType.POINT: shapely.multipoints,
    shapely.GeometryType.LINESTRING: shapely.multilinestrings,
    shapely.GeometryType.POLYGON: shapely.multipolygons,
}


@dataclass(frozen=True)
class Column:
    """Booleans, integers, floats, dates, times or text. Where `null` is set, the value means nothing."""

    values: NDArray[Any]
    null: NDArray[np.bool_]
    utc: bool = False

    @property
    def known(self) -> NDArray[Any]:
        """The values that are not null."""
        return self.values[~self.null]

    def as_arrow(self) -> pa.Array:
        """In the form that GDAL writes fastest."""
        if self.values.dtype.kind in "OU":
            return pa.array(self.values, pa.string(), mask=self.null)
        return pa.array(self.values, pa.timestamp("ms", "UTC") if self.utc else None, mask=self.null)

    def as_text(self) -> "Column":
        """The same column, spelled out. Times follow ISO 8601."""
        if self.values.dtype.kind == "M":
            zone = "Z" if self.utc else ""
            texts = [text.removesuffix(".000") + zone for text in self.values.astype(str).tolist()]
        else:
            texts = [str(value) for value in self.values.tolist()]
        return Column(np.array(texts, dtype=object), self.null)


def columns_of(layer: pd.DataFrame) -> dict[str, Column]:
    """A layer's attributes. Left to itself, pyogrio writes dates, and booleans with gaps, as text."""
    shapes = layer.geometry.name if isinstance(layer, GeoDataFrame) else None
    return {str(name): _column(layer[name]) for name in layer.columns if name != shapes}


@contextmanager
def reachable(folder: Path) -> Iterator[Path]:
    """Give a folder that pyogrio can write to, and whose files end up in `folder`.

    pyogrio takes a "!" in a path for the end of an archive's name, and drops all before it.
    """
    if "!" not in str(folder):
        yield folder
        return
    with tempfile.TemporaryDirectory() as detour:
        yield Path(detour)
        for written in Path(detour).iterdir():
            shutil.move(written, folder / written.name)


def write_layer(
    path: Path,
    layer: GeoDataFrame,
    columns: Mapping[str, Column],
    /,
    aliases: Mapping[str, str] | None = None,
    **options: Any,
) -> None:
    """Write a layer's geometry with the given columns, and `aliases` for some. `options` go to pyogrio."""
    shapes, geometry_type = _of_one_type(layer)
    # With no geometry any system is true, and having none draws warnings from pyogrio and QGIS.
    fallback_crs = None if has_shape(layer).any() else "EPSG:4326"
    arrays = {name: column.as_arrow() for name, column in columns.items()}
    (shapes_name,) = distinct_names(["geometry"], arrays, prefix="_")
    arrays[shapes_name] = pa.array(shapely.to_wkb(shapes), pa.binary())
    notes = {name: {"GDAL:OGR:alternative_name": alias} for name, alias in (aliases or {}).items()}
    schema = pa.schema(pa.field(name, array.type, metadata=notes.get(name)) for name, array in arrays.items())
    pyogrio.raw.write_arrow(
        pa.table(arrays, schema),
        str(path),
        geometry_name=shapes_name,
        geometry_type=geometry_type,
        crs=layer.crs.to_wkt() if layer.crs else fallback_crs,
        **options,
    )


def read_layer(source: str, name: str) -> GeoDataFrame:
    """A layer that `write_layer` wrote. Integers and booleans with gaps keep their type, and so all their digits."""
    facts, table = pyogrio.raw.read_arrow(source, layer=name)
    shapes = shapely.from_wkb(table[facts["geometry_name"]].to_numpy())
    table = table.drop_columns(facts["geometry_name"])
    with_gaps = {
        pa.int64(): pd.Int64Dtype(),
        pa.bool_(): pd.BooleanDtype(),
        pa.string(): pd.api.types.pandas_dtype("str"),
    }
    columns = {
        name: column.to_pandas(date_as_object=False, types_mapper=with_gaps.get if column.null_count else None)
        for name, column in zip(table.column_names, table.columns, strict=True)
    }
    return GeoDataFrame(columns, geometry=shapes, crs=facts["crs"])


def _of_one_type(layer: GeoDataFrame) -> tuple[NDArray[np.object_], str]:
    """The shapes, all single or all multi, and the name of their type.

    QGIS splits a layer of mixed types, and cannot style one of an unknown type.
    """
    shapes = np.where(has_shape(layer), layer.geometry.to_numpy(), np.array(None))
    types = shapely.get_type_id(shapes)
    if (types < shapely.GeometryType.MULTIPOINT).all():
        return shapes, family_of(layer)
    for single, gather in _MULTI.items():
        shapes[types == single] = gather(shapes[types == single, None])
    return shapes, f"Multi{family_of(layer)}"


def _column(series: pd.Series) -> Column:
    null = series.isna().to_numpy()
    if isinstance(series.dtype, pd.CategoricalDtype):
        series = series.astype(object)
    holds = pd.api.types.infer_dtype(series[~null])
    # Only an empty column goes by its name: a user's own may share that of another layer's result.
    if null.all() and series.name in _RESULT_IS_TEXT:
        holds = "string" if _RESULT_IS_TEXT[series.name] else "floating"
    if holds == "boolean":
        return Column(series.to_numpy(dtype=bool, na_value=False), null)
    if holds == "integer" and _fits_64_bits(series[~null]):
        return Column(series.to_numpy(dtype=np.int64, na_value=0), null)
    if holds in ("floating", "mixed-integer-float", "decimal"):
        return Column(series.to_numpy(dtype=np.float64, na_value=np.nan), null)
    if holds in ("date", "datetime", "datetime64"):
        return _time_column(series, null)
    cells = Column(series.to_numpy(dtype=object, na_value=""), null)
    return cells if holds == "string" else cells.as_text()


def _fits_64_bits(integers: pd.Series) -> bool:
    limits = np.iinfo(np.int64)
    return integers.empty or (int(integers.min()) >= limits.min and int(integers.max()) <= limits.max)


def _time_column(series: pd.Series, null: NDArray[np.bool_]) -> Column:
    zoned = any(getattr(time, "tzinfo", None) for time in series[~null].head(1))
    times = pd.to_datetime(series, utc=True).dt.tz_localize(None).to_numpy(dtype="datetime64[ms]")
    days = times.astype("datetime64[D]")
    # pandas has no date type: a column of dates arrives as midnights.
    if not zoned and (days == times)[~null].all():
        return Column(days, null)
    return Column(times, null, utc=zoned)
