"""Shapes, markers and cells as SVG path data, in whole units of a frame."""

import numpy as np
import shapely
from geopandas import GeoSeries

from regionfrag.arrays import Floats, Ints
from regionfrag.export.longitudes import in_degrees
from regionfrag.export.report.frame import Frame

# Each starts from the marker's middle, and is about as heavy as a circle of radius r.
_MARKERS = {
    "circle": "m-{r},0a{r},{r} 0 1 0 {d},0a{r},{r} 0 1 0-{d},0z",
    "square": "m-{r},-{r}h{d}v{d}h-{d}z",
    "triangle": "m0,-{w}l{w},{t}h-{ww}z",
    "diamond": "m0,-{w}l{w},{w}l-{w},{w}l-{w},-{w}z",
    "cross": "m-{r},-{r}l{d},{d}m0,-{d}l-{d},{d}",
}
_COARSEST = 2  # units: finer detail of an outline is dropped


def marker_path(points: Floats, marker: str, radius: int) -> str:
    """One marker at each point."""
    wide = round(1.3 * radius)
    shape = _MARKERS.get(marker, _MARKERS["circle"])
    shape = shape.format(r=radius, d=2 * radius, w=wide, ww=2 * wide, t=wide + radius)
    return "".join(f"M{x},{y}{shape}" for x, y in np.unique(points.round().astype(int), axis=0).tolist())


def outline_path(shapes: GeoSeries, frame: Frame) -> str:
    """Lines, and the rings of polygons."""
    parts = shapely.get_parts(np.asarray(shapes.array))
    is_area = shapely.get_dimensions(parts) == 2
    places, line = shapely.get_coordinates(np.r_[shapely.get_rings(parts[is_area]), parts[~is_area]], return_index=True)
    points = frame.place(in_degrees(places, shapes.crs))
    known = np.isfinite(points).all(axis=1)
    points, line = points[known].round().astype(int), line[known]
    starts = np.diff(line, prepend=-1) != 0
    kept = starts | np.roll(starts, -1) | np.diff(points // _COARSEST, axis=0, prepend=0).any(axis=1)
    steps = zip(starts[kept].tolist(), points[kept].tolist(), strict=True)
    return "".join(f"M{x},{y}h0" if start else f"L{x},{y}" for start, (x, y) in steps)


def cell_path(columns: Ints, rows: Ints, side: float) -> str:
    """Squares of a grid that starts at the top left."""
    corners = (np.column_stack([columns, rows, columns + 1, rows + 1]) * side).round().astype(int)
    return "".join(f"M{left},{top}H{right}V{bottom}H{left}z" for left, top, right, bottom in corners.tolist())
