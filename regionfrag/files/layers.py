"""GIS layers: shapefile, GeoPackage and GeoJSON."""

import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj.exceptions import CRSError
from shapely.errors import ShapelyError

from regionfrag.errors import InputError, Problem, bad_input
from regionfrag.files import limits
from regionfrag.files.choice import choose
from regionfrag.files.nested import parse_json
from regionfrag.files.offline import check_crs_text
from regionfrag.files.table import Table, distinct_names
from regionfrag.files.text import decode, encoding_problems

# GDAL's remarks on things that are dropped or mended here anyway: heights, measures and feature numbers.
_HARMLESS = re.compile("too many members in array|Several features with id|Measured \\(M\\) geometry")
# The last is what pyogrio raises for a CRS that is not UTF-8.
_FAILURES = (DataSourceError, DataLayerError, CRSError, ShapelyError, ValueError, LookupError, UnboundLocalError)
_FLAT_AND_CLOSED = {"force_2d": True, "on_invalid": "fix"}


def read_layer(dataset: str, source: str, layer: str | None = None, encoding: str | None = None) -> Table:
    """Read one layer of a shapefile or GeoPackage, given as a path that GDAL opens."""
    with _gdal(source) as problems:
        spatial = [name for name, shape in pyogrio.list_layers(dataset) if shape is not None]
        layer = choose(spatial, layer, source)
        about = pyogrio.read_info(dataset, layer=layer, encoding=encoding)
        limits.check_shape(source, about["features"], len(about["fields"]))
        frame = pyogrio.read_dataframe(dataset, layer=layer, encoding=encoding, fid_as_index=True, **_FLAT_AND_CLOSED)
    key = about["fid_column"]
    own_key = None if key.lower() in ("", "fid") else key  # a GeoPackage's primary key is often the user's id
    return frame_as_table(frame.rename_axis(own_key), source, tuple(problems))


def parse_geojson(content: bytes, source: str) -> Table:
    """Read GeoJSON in any encoding."""
    text, encoding = decode(content)
    ids = _feature_ids(text, source)
    with tempfile.TemporaryDirectory() as scratch, _gdal(source) as problems:
        (copy := Path(scratch, "layer")).write_bytes(text.strip().encode())
        # The prefix names the driver. Without it GDAL goes by content, and some of its JSON formats are pointers.
        frame = pyogrio.read_dataframe(f"GeoJSON:{copy}", **_FLAT_AND_CLOSED)
    if len(frame) != len(ids):  # GDAL passes over a malformed feature without a word
        message = f"only {len(frame):,} of its {len(ids):,} features can be read"
        raise bad_input(source, message, 'Each needs "type": "Feature". Export the layer again.')
    if "id" not in frame.columns and any(name is not None for name in ids):
        frame.insert(0, "id", pd.Series(ids, dtype=object).astype("str"))  # GDAL keeps only ids that are text
    return frame_as_table(frame, source, (*encoding_problems(source, encoding), *problems))


def _feature_ids(text: str, source: str) -> list[object]:
    def outline(members: list[tuple[str, Any]]) -> dict[str, Any]:  # keeps a large file from filling memory
        kept = {}
        for key, value in members:
            if key in ("type", "id", "features"):
                kept[key] = value
            elif key[:3].lower() == "crs" and isinstance(value, dict) and value.get("is_link"):
                raise bad_input(source, "its CRS is a link, which is never opened", "Remove it, and set `crs`.")
            if isinstance(value, str):
                if key[:4].lower() == "type" and value.lower().startswith(("link", "url")):
                    kept["is_link"] = True
                elif "://" in value and key[:4].lower() == "name":
                    check_crs_text(value, source)
        return kept

    try:
        root = parse_json(text, source, object_pairs_hook=outline, strict=False)
        features = [root] if root["type"] == "Feature" else root["features"]
        return [feature.get("id") for feature in features]
    except InputError:
        raise
    except ValueError as error:
        raise bad_input(source, f"the JSON is damaged or cut short ({error})", "Export the layer again.") from None
    except (KeyError, TypeError, AttributeError):
        raise bad_input(source, "this is not GeoJSON with features", "Export the layer as GeoJSON.") from None


@contextmanager
def _gdal(source: str) -> Iterator[list[Problem]]:
    """Turn GDAL's errors into input errors, and its warnings into the problems of the given list."""
    problems: list[Problem] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RuntimeWarning)
            yield problems
    except InputError:
        raise
    except _FAILURES as error:
        remedy = "Check that it is whole, or export it again."
        raise bad_input(source, f"cannot be read as a GIS layer ({str(error).rstrip('.')})", remedy) from None
    remarks = {str(item.message) for item in caught if issubclass(item.category, RuntimeWarning)}
    problems += [Problem(source, text.rstrip(".")) for text in sorted(remarks) if not _HARMLESS.search(text)]


def frame_as_table(frame: pd.DataFrame, source: str, problems: tuple[Problem, ...] = ()) -> Table:
    """A DataFrame or GeoDataFrame as a table, its rows numbered from 1."""
    if frame.index.name is not None and frame.index.name not in frame.columns:
        frame = frame.reset_index()  # a named index is often the id
    frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
    geometry = None
    if isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name is not None:
        geometry = frame.geometry
        frame = pd.DataFrame(frame.drop(columns=geometry.name))
    cells = frame.set_axis(distinct_names(map(str, frame.columns)), axis="columns")
    return Table(source, cells, geometry, problems=problems)
