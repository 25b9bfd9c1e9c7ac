"""Files of polygons: zones, leveed areas and selections."""

from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from regionfrag.arrays import Floats, Ints
from regionfrag.errors import InputError, Problem, bad_input
from regionfrag.files.formats import read_table
from regionfrag.files.table import Table
from regionfrag.inventory.positions import WGS84, choose_crs, mended, parse_wkt
from regionfrag.inventory.schemas import WKT


def read_polygons(path: Path, layer: str | None = None, crs: str | None = None, *, or_lines: bool = False) -> Table:
    """A table whose geometry is checked, and has a CRS. Any bad row is an error, since it would leave a hole."""
    table = read_table(path, layer)
    if table.cells.index.empty:
        raise bad_input(table.source, "there are no polygons in it", "Check the file.")
    shapes, wkt_columns = _shapes(table)
    shapes = mended(shapes)
    if faults := _shape_faults(table, shapes, or_lines):
        raise InputError(*faults)
    problems = list(table.problems)
    shapes = shapes.set_crs(choose_crs(table, shapes, crs, problems), allow_override=True)
    return replace(table, cells=table.cells.drop(columns=wkt_columns), geometry=shapes, problems=tuple(problems))


def points_in(polygons: gpd.GeoSeries, lon: Floats, lat: Floats) -> tuple[Ints, Ints]:
    """Each pair of a polygon and a position that it holds, as their two places. A polygon includes its border."""
    points = gpd.GeoSeries.from_xy(lon, lat, crs=WGS84).to_crs(polygons.crs)
    placed = points.where(np.isfinite(points.x) & np.isfinite(points.y)).to_numpy()
    holders, held = shapely.STRtree(placed).query(shapely.make_valid(polygons.to_numpy()), predicate="intersects")
    return holders, held


def _shapes(table: Table) -> tuple[gpd.GeoSeries, list[str]]:
    """The geometry, and the column that it was read from, if any."""
    if table.geometry is not None:
        return table.geometry, []
    if column := table.find(*WKT.names):
        return parse_wkt(table.cells[column]), [column]
    raise bad_input(table.source, "it has no polygons", "Use a GIS layer, or give WKT in a `geometry` column.")


def _shape_faults(table: Table, shapes: gpd.GeoSeries, or_lines: bool) -> list[Problem]:
    types = shapes.geom_type.mask(shapes.is_empty).fillna("no geometry")
    allowed, wanted = ["Polygon", "MultiPolygon"], "a polygon"
    if or_lines:
        allowed, wanted = [*allowed, "LineString", "MultiLineString"], "a polygon or a line"
    wrong = types[~types.isin(allowed)]
    remedy = "Remove those rows, or choose a file or `layer` of polygons."
    problems = (
        Problem(table.source, f"a shape is not {wanted}", remedy, tuple(wrong.index), tuple(wrong)),
        table.ragged_problem("Quote the WKT."),
    )
    return [problem for problem in problems if problem.rows]
