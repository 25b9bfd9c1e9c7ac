"""Each asset's geometry, and the point at which its shaking is taken."""

from collections.abc import Mapping
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import CRSError, ProjError

from regionfrag.errors import Problem, bad_input, listed
from regionfrag.files import limits
from regionfrag.files.cells import as_code
from regionfrag.files.offline import check_crs_text
from regionfrag.files.table import Table
from regionfrag.inventory.attributes import columns_for
from regionfrag.inventory.formats.base import Format
from regionfrag.inventory.schemas import LATITUDE, LONGITUDE, WKT

WGS84 = CRS.from_epsg(4326)
ELLIPSOID = Geod(ellps="WGS84")
_EQUAL_AREA = CRS.from_epsg(6933)
_FARTHEST = 1e12
_NAME_THE_CRS = 'name their CRS with crs = "EPSG:..." in a region file, or with --crs.'


@dataclass(frozen=True)
class Positions:
    """Geometry (None where unusable) in the file's CRS, and its middle in WGS 84."""

    geometry: gpd.GeoSeries
    lon: pd.Series
    lat: pd.Series
    problems: list[Problem]


def read_positions(table: Table, layout: Format, mapping: Mapping[str, str], crs: str | None) -> Positions:
    """Find the geometry: a layer's own, a WKT column, or two columns of coordinates."""
    shapes, shown = _shapes(table, layout, mapping)
    problems: list[Problem] = []
    shapes = mended(shapes)
    shapes = shapes.set_crs(choose_crs(table, shapes, crs, problems), allow_override=True)
    lon, lat = middles(shapes)
    present = ~shapes.isna() & ~shapes.is_empty
    at_origin = (shapely.bounds(shapes.array) == 0).all(axis=1)  # as a failed geocoding leaves it, in any CRS
    usable = lon.between(-180, 180) & lat.between(-90, 90) & ((lon != 0) | (lat != 0)) & ~at_origin
    if shapes.crs.is_geographic and present.any() and not usable.any():
        _explain_range(table.source, shapes[present])
    if not shapes.crs.is_geographic and _misfits(shapes):
        message = f"the coordinates look like degrees, but the CRS is {shapes.crs.name}"
        raise bad_input(table.source, message, "Correct the CRS: degrees are usually EPSG:4326.")
    if (missing := ~usable & ~shapes.index.isin(table.ragged)).any():
        remedy = "Give longitude and latitude in decimal degrees, such as -90.05, 35.15; 0, 0 counts as missing."
        if (missing & lon.between(-90, 90) & lat.abs().between(90, 180, "right")).any():
            remedy += " Some seem to have longitude and latitude exchanged."
        problems.append(table.problem("the position is missing or impossible", remedy, missing, *shown))
    return Positions(shapes.where(usable), lon.where(usable), lat.where(usable), problems)


def middles(shapes: gpd.GeoSeries) -> tuple[pd.Series, pd.Series]:
    """Longitude and latitude of a point, of the middle of a line, or of a polygon's centroid."""
    geometry = shapes.to_numpy()
    with np.errstate(invalid="ignore"):
        points = shapely.centroid(geometry)
    is_line = shapes.geom_type.isin(["LineString", "MultiLineString"]).to_numpy()
    points[is_line] = shapely.line_interpolate_point(geometry[is_line], 0.5, normalized=True)
    points[shapely.is_empty(points)] = None
    in_degrees = gpd.GeoSeries(points, shapes.index, crs=shapes.crs).to_crs(WGS84)
    return in_degrees.x, in_degrees.y


def footprints_m2(shapes: gpd.GeoSeries) -> pd.Series:
    """The area of each polygon; missing for other shapes."""
    polygons = shapes[shapely.get_dimensions(shapes.array) == 2]
    area_m2 = polygons.to_crs(_EQUAL_AREA).area
    return area_m2.where(area_m2 > 0).reindex(shapes.index)


def lines_in_degrees(shapes: gpd.GeoSeries) -> gpd.GeoSeries:
    """Those of the shapes that are lines, in WGS 84."""
    return shapes[shapely.get_dimensions(shapes.array) == 1].to_crs(WGS84)


def parse_wkt(cells: pd.Series) -> gpd.GeoSeries:
    """Geometry from text; None where it cannot be read, is curved, or is nested beyond the limit."""
    text = as_code(cells).str.replace("\u00a0", " ")
    text = text.str.replace(r"(?i)^SRID=4326;", "", regex=True)  # as PostGIS writes degrees
    text = text.mask(text.str.contains("(?i)CURVE|CIRCULAR|SURFACE"))
    collections = text[text.str.contains("(?i)COLLECTION")]  # only these nest
    text[collections.index[[limits.bracket_levels(one) > limits.MOST_LEVELS for one in collections]]] = None
    with np.errstate(invalid="ignore", over="ignore"):
        shapes = shapely.from_wkt(text.to_numpy(dtype=object, na_value=None), on_invalid="fix")
    return gpd.GeoSeries(shapely.force_2d(shapes), cells.index)


def mended(shapes: gpd.GeoSeries) -> gpd.GeoSeries:
    """With polygons that cross themselves made valid, since their area and centroid would be wrong.

    A shape that is empty, or has a coordinate that no CRS can hold, becomes None.
    """
    geometry = shapes.to_numpy().copy()
    coordinates, owners = shapely.get_coordinates(geometry, return_index=True)
    geometry[owners[~(np.abs(coordinates) < _FARTHEST).all(axis=1)]] = None
    geometry[shapely.is_empty(geometry)] = None
    areas = np.flatnonzero(shapely.get_dimensions(geometry) == 2)
    invalid = areas[~shapely.is_valid(geometry[areas])]
    geometry[invalid] = shapely.make_valid(geometry[invalid], method="structure")
    return gpd.GeoSeries(geometry, shapes.index, crs=shapes.crs)


def box_in_words(west: float, south: float, east: float, north: float) -> str:
    """Bounds in degrees, for a message."""
    return f"longitude {west:.2f} to {east:.2f}, latitude {south:.2f} to {north:.2f}"


def _shapes(table: Table, layout: Format, mapping: Mapping[str, str]) -> tuple[gpd.GeoSeries, list[str]]:
    """The geometry, and the columns to show for a row that has none."""
    wkt, x, y = (columns_for(field, table, layout, mapping) for field in (WKT, LONGITUDE, LATITUDE))
    user_chose_xy = any(name in mapping for name in (*LONGITUDE.names, *LATITUDE.names))
    if table.geometry is not None and not user_chose_xy:
        return table.geometry.force_2d(), []
    shown: list[str] = []
    points = gpd.GeoSeries([None] * len(table.cells), table.cells.index)
    if layout.position is not None and not user_chose_xy:
        lon, lat, shown = layout.position(table)
        points = _points(lon, lat)
    elif x and y:
        points, shown = _points(table.numbers(x[0].name)[0], table.numbers(y[0].name)[0]), [x[0].name, y[0].name]
    elif not wkt:
        raise bad_input(
            table.source,
            f"no longitude and latitude among its columns ({listed(table.cells.columns.tolist())})",
            'Name them lon and lat, or map them: columns = { lon = "...", lat = "..." }.',
        )
    if not wkt or user_chose_xy:
        return points, shown
    parsed = parse_wkt(table.cells[wkt[0].name])
    return parsed.where(~parsed.isna(), points), [wkt[0].name]


def _points(x: pd.Series, y: pd.Series) -> gpd.GeoSeries:
    return gpd.GeoSeries.from_xy(x, y, index=x.index).where(x.notna() & y.notna())


def choose_crs(table: Table, shapes: gpd.GeoSeries, stated: str | None, problems: list[Problem]) -> CRS:
    """The file's own CRS if it has a possible one, else the stated one, else WGS 84."""
    check_crs_text(stated or "", table.source)
    try:
        crs = CRS.from_user_input(stated or WGS84).to_2d()
    except CRSError:
        raise bad_input(table.source, f"{stated!r} is not a CRS", 'Give a code such as "EPSG:2274".') from None
    if shapes.crs is not None and not (stated and _misfits(shapes)):
        if stated and not crs.equals(shapes.crs.to_2d(), ignore_axis_order=True):
            problems.append(Problem(table.source, f"its own CRS ({shapes.crs.name}) is used, not {stated}"))
        crs = shapes.crs.to_2d()
    check_crs_text(crs.srs, table.source)
    if (crs.is_geographic or crs.is_projected) and _leads_to_degrees(crs):
        return crs
    raise bad_input(
        table.source, f"its CRS ({crs.name}) is not tied to the earth", f"For the positions, {_NAME_THE_CRS}"
    )


def _leads_to_degrees(crs: CRS) -> bool:
    try:
        return crs == WGS84 or bool(Transformer.from_crs(crs, WGS84))
    except ProjError:  # an unknown projection, or another planet
        return False


def _misfits(shapes: gpd.GeoSeries) -> bool:
    """Whether the coordinates cannot be in the shapes' CRS: degrees where it is projected, or the reverse."""
    return bool((np.abs(shapes.total_bounds) <= [180, 90, 180, 90]).all()) != shapes.crs.is_geographic


def _explain_range(source: str, shapes: gpd.GeoSeries) -> None:
    """Raise for a file in which no position is in range, with the likely cause."""
    x, y = shapes.bounds[["minx", "miny"]].median()
    where = f"({x:g}, {y:g}) is not a longitude and latitude"
    if abs(x) <= 90 < abs(y) <= 180:
        raise bad_input(source, where, "They seem to be exchanged: check the column order.")
    if x or y:
        raise bad_input(source, where, f"If the coordinates are projected, {_NAME_THE_CRS}")
