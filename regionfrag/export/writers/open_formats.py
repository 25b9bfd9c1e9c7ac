"""GeoJSON and GeoParquet."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet
from geopandas import GeoDataFrame

from regionfrag.errors import bad_input
from regionfrag.export.roles import Role, result_fields
from regionfrag.export.writers.columns import columns_of, reachable, write_layer

_DECIMALS = "9"  # a tenth of a millimeter, in degrees


def write_geojson(path: Path, layer: GeoDataFrame) -> None:
    """By RFC 7946 in degrees; in any other system, with the older `crs` member that GIS programs read."""
    code = layer.crs.to_epsg()
    if code is None and not layer.crs.equals(4326, ignore_axis_order=True):
        message = "GeoJSON can name only a system with an EPSG code, and readers would take this one for degrees"
        raise bad_input("--crs", message, "Choose another system, or another format.")
    options = {"RFC7946": "YES" if code in (4326, None) else "NO", "COORDINATE_PRECISION": _DECIMALS}
    with reachable(path.parent) as folder:
        write_layer(
            folder / path.name,
            layer.set_crs(code or 4326, allow_override=True),
            columns_of(layer),
            driver="GeoJSON",
            layer=path.stem,
            layer_options=options | {"AUTODETECT_JSON_STRINGS": "NO"},  # or text such as [1] would become a list
        )


def write_geoparquet(path: Path, layer: GeoDataFrame, role: Role) -> None:
    """Each result's label and unit are in its field's metadata."""
    shapes = pa.BufferOutputStream()
    layer[[layer.geometry.name]].to_parquet(shapes, index=False, compression=None)  # for geopandas' `geo` metadata
    geometry = pyarrow.parquet.read_table(shapes.getvalue())
    arrays = {name: column.as_arrow() for name, column in columns_of(layer).items()}
    notes = {name: {"label": one.label, "unit": one.unit} for name, one in result_fields(role, arrays).items()}
    fields = [pa.field(name, array.type, metadata=notes.get(name)) for name, array in arrays.items()]
    schema = pa.schema([*fields, *geometry.schema], {b"geo": geometry.schema.metadata[b"geo"]})
    with path.open("wb") as file:
        pyarrow.parquet.write_table(pa.table([*arrays.values(), *geometry.columns], schema=schema), file)
