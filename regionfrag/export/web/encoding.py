"""Layers in the compact form that the page's script reads: a list for each field."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from regionfrag.export.fields import COMMON_ZONE_FIELDS, ResultField
from regionfrag.export.roles import Role, result_fields
from regionfrag.export.themes import Theme
from regionfrag.export.web.facts import encode_facts

STEPS_PER_DEGREE = 1_000_000  # about 0.1 m
_SIMPLIFY_DEGREES = (5e-6, 5e-5, 5e-4)  # about 0.5, 5 and 50 m
_MAX_VERTICES = 300_000  # of a layer, about 2.5 MB

_CELL_COUNTS = (
    *(field for field in COMMON_ZONE_FIELDS if field.name.startswith("n_")),
    ResultField("n_chosen", "Assets in the plan"),
)


def encode_layer(layer: GeoDataFrame, role: Role) -> dict[str, Any]:
    """What the page needs to draw and describe a layer, all of whose rows have a place."""
    shapes = layer.geometry if layer.empty else layer.geometry.to_crs(4326)
    results = result_fields(role, layer.columns.drop(layer.geometry.name))
    return {
        "ids": layer[role.fields[0].name].astype(str).fillna("").tolist(),
        "shapes": encode_shapes(shapes.to_numpy()),
        "classes": _classes(layer, role.themes),
        **encode_facts(layer, [field for field in role.fields if field.name in results]),
    }


def encode_cells(cells: pd.DataFrame, role: Role) -> dict[str, Any]:
    """As `encode_layer`. By theme, `unknown` counts the assets that a cell's color says nothing of."""
    unknown = {theme.field: cells["n_assets"] - cells[f"known_{theme.field}"] for theme in role.themes}
    return {
        "grid": {name: cells[name].astype(int).tolist() for name in ("depth", "x", "y", "n_assets")},
        "classes": _classes(cells, role.themes),
        "unknown": {name: counts.astype(int).tolist() for name, counts in unknown.items() if counts.any()},
        **encode_facts(cells, (*_CELL_COUNTS, *(field for field in role.fields if not field.is_text))),
    }


def encode_themes(themes: Iterable[Theme]) -> list[dict[str, Any]]:
    """What the page needs for legends."""
    return [
        {"field": theme.field, "title": theme.title, "classes": [(one.label, one.color) for one in theme.classes]}
        for theme in themes
    ]


def encode_outline(outline: BaseGeometry | None) -> dict[str, Any] | None:
    """What the page needs to draw a rupture."""
    if outline is None or outline.is_empty:
        return None
    return {"dimension": int(shapely.get_dimensions(outline)), "shapes": encode_shapes(np.array([outline]))}


def encode_shapes(shapes: NDArray[np.object_]) -> dict[str, list[int]]:
    """Flatten geometries into paths: single points, lines, or the rings of polygons.

    Returns
    -------
    dict
        `paths` counts the paths of each geometry, and `vertices` the vertices of each path. `steps`
        holds the move east and north from each vertex to the next, in millionths of a degree.

    Examples
    --------
    >>> encode_shapes(np.array([shapely.LineString([(1, 2), (1.001, 2)])]))
    {'paths': [1], 'vertices': [2], 'steps': [1000000, 2000000, 1000, 0]}
    """
    outlines = _simplified(shapes)
    areas = shapely.get_dimensions(outlines) == 2
    outlines[areas] = shapely.boundary(outlines[areas])
    counts = shapely.get_num_geometries(outlines)
    paths = outlines if (counts == 1).all() else shapely.get_parts(outlines)
    positions = np.rint(shapely.get_coordinates(paths) * STEPS_PER_DEGREE).astype(np.int64)
    return {
        "paths": counts.tolist(),
        "vertices": shapely.get_num_coordinates(paths).tolist(),
        "steps": np.diff(positions, axis=0, prepend=0).ravel().tolist(),
    }


def _simplified(shapes: NDArray[np.object_]) -> NDArray[np.object_]:
    """As finely as the page can afford. No shape or hole vanishes."""
    shapes = shapes.copy()
    for tolerance in _SIMPLIFY_DEGREES:
        detailed = shapely.get_num_coordinates(shapes) > 2
        shapes[detailed] = shapely.simplify(shapes[detailed], tolerance)
        if shapely.get_num_coordinates(shapes).sum() <= _MAX_VERTICES:
            break
    return shapes


def _classes(table: pd.DataFrame, themes: Iterable[Theme]) -> dict[str, list[int]]:
    return {theme.field: theme.classify(table).tolist() for theme in themes if theme.field in table}
