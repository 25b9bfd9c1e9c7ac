"""Layers drawn with matplotlib, in the symbols of the QGIS styles."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import NDArray

from regionfrag.export.symbols import Symbol
from regionfrag.export.themes import NOT_ASSESSED_COLOR

Shapes = NDArray[np.object_]

MARKERS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "pentagon": "p"}
INK = "#282828"

_MOST_AS_VECTORS = 20_000  # beyond, a PDF is slow to open
_POLYGONS_A_PATH = 2_000


def draw_class(axes: Axes, shapes: Shapes, symbol: Symbol, color: str, order: float, crowd: int) -> None:
    """Shapes in one color. `crowd` is the size of their whole layer."""
    common: dict[str, Any] = {"zorder": order, "rasterized": crowd > _MOST_AS_VECTORS}
    casing = common | {"zorder": int(order)}  # under every class of its layer
    if symbol.family == "Point":
        size = float(np.clip(600 / np.sqrt(crowd), 1.5, 14)) if symbol.crowded else 36
        size *= 1.5 if symbol.marker == "triangle" else 1
        edge: dict[str, Any] = {
            "edgecolors": (0.2, 0.2, 0.15, 0.5) if symbol.crowded else INK,
            "linewidths": min(size / 50, 0.7),
        }
        x, y = shapely.get_coordinates(shapes).T
        axes.scatter(x, y, size, color, marker=MARKERS[symbol.marker], **edge, **common)
    elif symbol.family == "LineString":
        width = 1.4 if symbol.crowded else 2.4
        draw_lines(axes, shapes, colors="#464646", linewidths=width + 0.9, **casing)
        draw_lines(axes, shapes, colors=color, linewidths=width, **common)
    elif symbol.of_zones:
        draw_areas(axes, shapes, facecolor=color, edgecolor="#6e6e6e", linewidth=0.4, **common)
    else:  # an outline in the fill's color keeps a footprint visible when it is smaller than a dot
        draw_areas(axes, shapes, facecolor="none", edgecolor="#464646", linewidth=1.6, **casing)
        draw_areas(axes, shapes, facecolor=color, edgecolor=color, linewidth=1.1, **common)


def draw_unassessed(axes: Axes, shapes: Shapes, symbol: Symbol, order: float) -> None:
    """Crosses, dashes or hatching, so that color is not the only sign."""
    common: dict[str, Any] = {"zorder": order, "rasterized": len(shapes) > _MOST_AS_VECTORS}
    if symbol.family == "Point":
        size, width = (10, 0.7) if symbol.crowded else (34, 1.5)
        x, y = shapely.get_coordinates(shapes).T
        axes.scatter(x, y, size, NOT_ASSESSED_COLOR, marker="x", lw=width, **common)
    elif symbol.family == "LineString":
        draw_lines(axes, shapes, colors=NOT_ASSESSED_COLOR, linewidths=1.3, linestyles="dashed", **common)
    else:
        draw_areas(axes, shapes, facecolor="none", edgecolor=NOT_ASSESSED_COLOR, hatch="////", linewidth=0.5, **common)


def draw_lines(axes: Axes, shapes: Shapes, **style: Any) -> None:
    """Lines, single or multi."""
    points, part = shapely.get_coordinates(shapely.get_parts(shapes), return_index=True)
    lines = np.split(points, np.flatnonzero(np.diff(part)) + 1)
    axes.add_collection(LineCollection(lines, capstyle="round", joinstyle="round", **style), autolim=False)


def draw_areas(axes: Axes, shapes: Shapes, **style: Any) -> None:
    """Polygons with their holes, a few thousand to a path, which is far faster than one each."""
    polygons = shapely.orient_polygons(shapely.get_parts(shapes))
    for start in range(0, len(polygons), _POLYGONS_A_PATH):
        rings = shapely.get_rings(polygons[start : start + _POLYGONS_A_PATH])
        points, ring = shapely.get_coordinates(rings, return_index=True)
        codes = np.where(np.diff(ring, prepend=-1) > 0, Path.MOVETO, Path.LINETO)
        codes[np.diff(ring, append=-1) != 0] = Path.CLOSEPOLY
        axes.add_artist(PathPatch(Path(points, codes), joinstyle="round", **style))
