"""The layers that the web map shows for one analysis, and what it must say about those it cannot show whole."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from geopandas import GeoDataFrame

from regionfrag.errors import counted
from regionfrag.export.analysis import layer_title
from regionfrag.export.fields import ROADS_LAYER, ZONES_LAYER
from regionfrag.export.roles import OTHER_LAYERS, AnalysisKind, Role, role_of, themes_of
from regionfrag.export.symbols import symbol_of
from regionfrag.export.web import selection
from regionfrag.export.web.cells import cells_of
from regionfrag.export.web.encoding import encode_cells, encode_layer, encode_themes
from regionfrag.export.web.selection import RANKING_FIELDS, Placed, place, too_large, worst
from regionfrag.export.web.totals import FROM_ASSETS, with_states_and_downtime
from regionfrag.export.web.view import central_meridian, first_view

_ASSETS_A_CELL = 8  # at least, on average: finer cells would say little more than the assets do
_FEWEST_CELLS = 2_000
_SPARSE = 5_000  # a crowd this small has room for larger dots


def encode_analysis(
    layers: Mapping[str, GeoDataFrame], kind: AnalysisKind, most_cells: int
) -> tuple[dict[str, Any], list[str]]:
    """The data that the page's script draws, and notes for the reader."""
    role = role_of("buildings", kind)
    assets = {name: place(layer) for name, layer in layers.items() if name not in OTHER_LAYERS}
    meridian = central_meridian(assets.values())
    encoded, notes = _assets(assets, role, meridian, most_cells)
    for name in (name for name in layers if name in OTHER_LAYERS):
        layer, said = _other(name, layers, kind, role)
        encoded.append(layer)
        notes += said
    for name, placed in assets.items():
        notes += _unplaced(name, len(layers[name]) - len(placed), "asset")
    view = first_view(assets.values(), meridian)
    return {"layers": encoded, "themes": encode_themes(role.themes), "meridian": meridian, "view": view}, notes


def _assets(
    layers: Mapping[str, Placed], role: Role, meridian: float, most_cells: int
) -> tuple[list[dict[str, Any]], list[str]]:
    crowds = too_large(layers)
    fields = [field.name for field in role.fields]
    encoded = []
    for name, layer in layers.items():
        if name in crowds:
            ranked_by = [field for field in RANKING_FIELDS if field in fields and field in layer.rows]
            rows = worst(layer, ranked_by, selection.WORST_COUNT)
            encoded.append(_layer(name, rows, role, over_cells=True) | {"title": f"Worst {name}"})
        else:
            encoded.append(_layer(name, layer.rows, role))
    if not crowds:
        return encoded, []
    count = sum(len(layers[name]) for name in crowds)
    most = min(most_cells, max(count // _ASSETS_A_CELL, _FEWEST_CELLS))
    cells = cells_of([layers[name] for name in crowds], fields, meridian, most)
    kinds = " and ".join(crowds)
    note = f"The {count:,} {kinds} are too many to draw. Cells total them all, and only the worst are drawn singly."
    heading = {"name": "cells", "title": f"{kinds.capitalize()}, by cell", "count": count}
    return [heading | encode_cells(cells, role), *encoded], [note]


def _other(
    name: str, layers: Mapping[str, GeoDataFrame], kind: AnalysisKind, asset_role: Role
) -> tuple[dict[str, Any], list[str]]:
    """Zones, roads or levee systems. They have colors of their own, and zones can take the assets' too."""
    rows, role = layers[name], role_of(name, kind)
    own = themes_of(role, rows)
    if name == ZONES_LAYER:
        assets = [layer for other, layer in layers.items() if other not in OTHER_LAYERS]
        # A national file of zones would otherwise swell the map of one county.
        rows = with_states_and_downtime(rows[rows["n_assets"] > 0], assets)
        own = [theme for theme in own if theme not in asset_role.themes]
        borrowed = [field for field in asset_role.fields if field.name in FROM_ASSETS]
        role = replace(role, fields=(*role.fields, *borrowed), themes=(*asset_role.themes, *own))
    placed = place(rows)
    notes = _unplaced(name, len(rows) - len(placed), "feature")
    rows = placed.rows
    if len(rows) > (most := selection.MAX_FEATURES):
        by, kinds = role.themes[0], layer_title(name).lower()
        notes.append(f"Of {len(rows):,} {kinds}, the worst {most:,} are drawn ({by.title.lower()}).")
        rows = rows.sort_values(by.field, ascending=False).head(most)
    layer = _layer(name, rows, role, beneath=name in (ZONES_LAYER, ROADS_LAYER))
    # They start hidden: they have the assets' colors, and would be taken for them.
    return layer | {"own": encode_themes(own), "hidden": True}, notes


def _unplaced(name: str, count: int, noun: str) -> list[str]:
    note = f"Not drawn, for lack of a location: {counted(count, noun)} among the {layer_title(name).lower()}."
    return [note] if count else []


def _layer(name: str, rows: GeoDataFrame, role: Role, **looks: bool) -> dict[str, Any]:
    symbol = asdict(symbol_of(name, rows)) | looks
    symbol["sparse"] = len(rows) <= _SPARSE and not looks
    return {"name": name, "title": layer_title(name), "count": len(rows), "symbol": symbol, **encode_layer(rows, role)}
