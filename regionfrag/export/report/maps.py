"""A map with its legend and scale. A crowded layer is drawn as cells, so the page's size does not follow the assets."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame, GeoSeries

from regionfrag.arrays import Floats
from regionfrag.errors import counted
from regionfrag.export.analysis import layer_title
from regionfrag.export.longitudes import in_degrees
from regionfrag.export.report.blocks import Block
from regionfrag.export.report.frame import WIDTH, Frame, centers_of, length_in_words
from regionfrag.export.report.paths import cell_path, marker_path, outline_path
from regionfrag.export.rounding import round_above
from regionfrag.export.symbols import Symbol, symbol_of
from regionfrag.export.themes import NOT_ASSESSED, NOT_ASSESSED_COLOR, Theme

MOST_SHAPES = 5_000  # of one layer
_LEAST_CELL = 10  # units
_RADIUS, _CROWDED_RADIUS = 9, 6


@dataclass(frozen=True)
class Ink:
    """One SVG path. `style` is a class of report.css."""

    style: str
    color: str
    path: str


_SOURCE_KEYS = {"source": Ink("source", "none", "M-16,0H16"), "mark": Ink("mark", "#fff", "M0,-14l14,14-14,14-14-14z")}


@dataclass(frozen=True)
class Map(Block):
    """`colors` and `symbols` are the two rows of the legend, by label."""

    macro = "map"
    title: str
    frame: Frame
    inks: Sequence[Ink]
    colors: Mapping[str, str]
    symbols: Mapping[str, Ink]
    notes: Sequence[str]
    width: int = WIDTH


def draw_map(
    title: str,
    layers: Mapping[str, GeoDataFrame],
    theme: Theme,
    beneath: GeoDataFrame | None = None,
    source: shapely.Geometry | None = None,
) -> Map | None:
    """Color `layers` by the theme, over the outlines of `beneath`. None if nothing has a place."""
    centers = {name: centers_of(layer.geometry) for name, layer in layers.items()}
    places = np.vstack([np.empty((0, 2)), *(_extent(layers[name], own) for name, own in centers.items())])
    places = places[~np.isnan(places).any(axis=1)]
    if not len(places):
        return None
    frame, inks, notes = Frame.around(places), [], []
    keys: dict[str, Ink] = {}
    if beneath is not None and len(beneath) <= MOST_SHAPES:
        inks.append(Ink("beneath", "none", outline_path(beneath.geometry, frame)))
    # Sparse layers go on top.
    for name in sorted(layers, key=lambda name: -len(layers[name])):
        points = frame.place(centers[name])
        shown, layer = frame.holds(points), layers[name]
        if missing := int((~shown).sum()):
            notes.append(f"Not shown, being far off or without a position: {counted(missing, name.removesuffix('s'))}.")
        if shown.sum() > MOST_SHAPES:
            side_km = round_above(_LEAST_CELL * frame.km_a_unit)
            inks += _cells(layer, shown, points, theme, side_km / frame.km_a_unit)
            notes.append(f"The {name} are merged into squares of {length_in_words(side_km)}, {_merged(layer, theme)}.")
        elif shown.any():
            layer = layer[[theme.field, layer.geometry.name]][shown]
            symbol = symbol_of(name, layer)
            inks += _shapes(layer, points[shown], theme, symbol, frame)
            if not symbol.of_zones:
                keys[layer_title(name)] = _key(symbol)
    if source is not None and (outline := _source(source, frame)):
        inks.append(outline)
        keys["Fault or storm track" if outline.style == "source" else "Epicenter"] = _SOURCE_KEYS[outline.style]
    colors = {entry.label: entry.color for entry in theme.classes}
    unknown = {ink.style for ink in inks if ink.color == NOT_ASSESSED_COLOR}
    if "cross" in unknown:
        keys[NOT_ASSESSED] = Ink("cross", NOT_ASSESSED_COLOR, marker_path(np.zeros((1, 2)), "cross", _RADIUS))
    if unknown - {"cross"}:
        colors[NOT_ASSESSED] = NOT_ASSESSED_COLOR
    return Map(title, frame, inks, colors, keys, notes)


def _extent(layer: GeoDataFrame, centers: Floats) -> Floats:
    """The places that the frame should hold: a few long lines or wide zones reach far beyond their middles."""
    if len(layer) > MOST_SHAPES:
        return centers
    return in_degrees(shapely.bounds(np.asarray(layer.geometry.array)).reshape(-1, 2), layer.crs)


def _by_class(theme: Theme, table: pd.DataFrame) -> Iterator[tuple[str, np.ndarray]]:
    """Each color with its rows, from the least harm to the most, and then the rows without a result."""
    classes = theme.classify(table)
    for place, color in (*enumerate(entry.color for entry in theme.classes), (-1, NOT_ASSESSED_COLOR)):
        if (rows := classes == place).any():
            yield color, rows


def _is_marked(symbol: Symbol) -> bool:
    """At a region's scale a building's footprint is too small to see."""
    return symbol.family != "LineString" and not symbol.of_zones


def _shapes(layer: GeoDataFrame, points: Floats, theme: Theme, symbol: Symbol, frame: Frame) -> Iterator[Ink]:
    radius = _CROWDED_RADIUS if symbol.crowded else _RADIUS
    for color, rows in _by_class(theme, layer):
        is_unknown = color == NOT_ASSESSED_COLOR
        if not _is_marked(symbol):
            style = "area" if symbol.of_zones else "line"
            yield Ink(f"{style} unknown" if is_unknown else style, color, outline_path(layer.geometry[rows], frame))
        elif is_unknown:
            yield Ink("cross", color, marker_path(points[rows], "cross", radius))
        else:
            style = "mark crowded" if symbol.crowded else "mark"
            yield Ink(style, color, marker_path(points[rows], symbol.marker, radius))


def _key(symbol: Symbol) -> Ink:
    if _is_marked(symbol):
        return Ink("mark", "#ccc", marker_path(np.zeros((1, 2)), symbol.marker, _RADIUS + 1))
    return Ink("line", "#ccc", "M-13,0H13")


def _is_averaged(layer: GeoDataFrame, theme: Theme) -> bool:
    return "value" in layer and theme.field.endswith("_ratio")


def _merged(layer: GeoDataFrame, theme: Theme) -> str:
    rule = "its total loss over its total value" if _is_averaged(layer, theme) else "the highest class in it"
    return f"each colored by {rule}"


def _cells(layer: GeoDataFrame, shown: np.ndarray, points: Floats, theme: Theme, side: float) -> Iterator[Ink]:
    """A cell has no result only if nothing in it has one."""
    across = int(WIDTH / side) + 1
    column, row = (points[shown] / side).astype(int).T
    cell = row * across + column
    used = np.flatnonzero(np.bincount(cell))
    if _is_averaged(layer, theme):
        ratio, value = (layer[name].to_numpy(float, na_value=np.nan)[shown] for name in (theme.field, "value"))
        weight = np.where(np.isnan(ratio), 0, np.fmax(value, 1e-9))  # assets of no value still have a ratio
        lost, held = (np.bincount(cell, amounts)[used] for amounts in (weight * np.nan_to_num(ratio), weight))
        merged = pd.Series(lost) / pd.Series(held)
    else:
        merged = layer[theme.field][shown].groupby(cell).max()
    for color, rows in _by_class(theme, merged.to_frame(theme.field)):
        yield Ink("cells", color, cell_path(used[rows] % across, used[rows] // across, side))


def _source(source: shapely.Geometry, frame: Frame) -> Ink | None:
    """None if it lies off the map."""
    placed = shapely.transform(source, frame.place)
    if not placed.intersects(shapely.box(0, 0, WIDTH, frame.height)):
        return None
    if placed.geom_type == "Point":
        return Ink("mark", "#fff", marker_path(shapely.get_coordinates(placed), "diamond", _RADIUS + 4))
    return Ink("source", "none", outline_path(GeoSeries([source]), frame))
