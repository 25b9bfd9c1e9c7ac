"""Maps for print: one for each way of coloring an analysis."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from textwrap import fill, shorten

import numpy as np
import shapely
from geopandas import GeoDataFrame, GeoSeries
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, NoNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from pyproj import CRS, Transformer

from regionfrag.arrays import Floats
from regionfrag.errors import counted
from regionfrag.export.analysis import AnalysisFiles
from regionfrag.export.density import density_grids
from regionfrag.export.fields import ROADS_LAYER, ZONES_LAYER
from regionfrag.export.frames import Frame, frame_of, in_crs
from regionfrag.export.grid_classes import GridClass, amount_classes, intensity_classes
from regionfrag.export.grids import Grid
from regionfrag.export.roles import OTHER_LAYERS, role_of, themes_of
from regionfrag.export.static_maps.layers import INK, Shapes, draw_areas, draw_class, draw_lines, draw_unassessed
from regionfrag.export.static_maps.margins import add_legends, add_scale_and_north, shape_key, swatch, unassessed_key
from regionfrag.export.symbols import family_of, symbol_of
from regionfrag.export.templating import printable
from regionfrag.export.themes import Theme

_PAGE_IN = (11, 8.27)  # fits both Letter and A4
_MAP = (0.035, 0.125, 0.735, 0.76)  # left, bottom, width and height, as shares of the page
_SMALLEST_SHOWN = 1 / 200  # of the view
_CONTEXT, _CONTEXT_OVER_GRID, _NO_VALUE = "#c9c9c9", "#8f8f8f", "#dedede"
# The order of drawing, from the bottom. Each layer of assets takes a whole number, and each class a hundredth more.
_ZONES_ORDER, _BORDERS_ORDER, _ROADS_ORDER, _ASSETS_ORDER, _SOURCE_ORDER = 1, 2, 3, 10, 50


def map_figures(
    analysis: AnalysisFiles, crs: CRS | None = None, cell_m: float | None = None
) -> Iterator[tuple[str, Figure]]:
    """Each map with a name for its file: the assets by every theme, the hazard, loss density, then other layers."""
    if (frame := frame_of(analysis.assets.values(), crs)) is None:
        return
    layers = {name: _visible(name, layer, frame) for name, layer in in_crs(analysis.layers, frame.crs).items()}
    atlas = _Atlas(replace(analysis, layers=layers), frame)
    yield from atlas.of_layers("assets", list(analysis.assets))
    if (grid := analysis.intensity) is not None:
        yield "intensity", atlas.of_grid(grid, intensity_classes(grid))
    measured = frame_of(analysis.assets.values(), crs, to_measure=True) or frame  # the cells of the GeoTIFF
    density, _ = density_grids(analysis.assets.values(), analysis.kind, measured, cell_m)
    yield "loss_density", atlas.of_grid(density, amount_classes(density))
    for name in (name for name in analysis.layers if name in OTHER_LAYERS):
        yield from atlas.of_layers(name, [name])


@dataclass(frozen=True)
class _Atlas:
    """The maps of one analysis, which share a view. Its layers are in the view's system."""

    analysis: AnalysisFiles
    frame: Frame

    def of_layers(self, subject: str, names: Sequence[str]) -> Iterator[tuple[str, Figure]]:
        layers = self.analysis.layers
        for theme in themes_of(role_of(names[0], self.analysis.kind), layers[names[0]]):
            figure, axes = self._page()
            keys = self._draw(axes, names, theme)
            kinds = [shape_key(name, symbol_of(name, layers[name])) for name in names]
            add_legends(axes, {theme.title: keys, "Shown": kinds + self._context(axes, names)})
            title = f"{theme.title}, by zone" if subject == ZONES_LAYER else theme.title
            yield f"{subject}_{theme.field}", self._finished(figure, axes, title, self._unseen(axes, names))

    def of_grid(self, grid: Grid, classes: Sequence[GridClass]) -> Figure:
        figure, axes = self._page()
        places = np.searchsorted([entry.high for entry in classes], grid.values)
        cells = np.ma.array(places, mask=np.isnan(grid.values))
        colors = ListedColormap([entry.color for entry in classes])
        axes.pcolormesh(*_corners(grid, self.frame.crs), cells, cmap=colors, norm=NoNorm(), rasterized=True)
        axes.set_facecolor(_NO_VALUE)
        keys = [*(swatch(entry.color, entry.label) for entry in classes), swatch(_NO_VALUE, "No value")]
        add_legends(axes, {grid.title: keys, "Shown": self._context(axes, (), _CONTEXT_OVER_GRID)})
        return self._finished(figure, axes, grid.name, grid.note)

    def _shapes(self, name: str) -> Shapes:
        return self.analysis.layers[name].geometry.to_numpy()

    def _page(self) -> tuple[Figure, Axes]:
        """The view is widened to fill the map, at one scale both ways."""
        figure = Figure(_PAGE_IN, dpi=200)
        axes = figure.add_axes(_MAP, xticks=[], yticks=[], autoscale_on=False)
        low, high = np.reshape(self.frame.bounds, (2, 2))
        center, room = (low + high) / 2, np.multiply(_MAP[2:], _PAGE_IN)
        if self.frame.crs.is_geographic:
            room[0] /= np.cos(np.radians(center[1]))
        half = room * ((high - low) / room).max() / 2
        axes.set(xlim=center[0] + half[0] * np.array([-1, 1]), ylim=center[1] + half[1] * np.array([-1, 1]))
        return figure, axes

    def _draw(self, axes: Axes, names: Sequence[str], theme: Theme) -> list[Artist]:
        """The worst on top. Returns the legend, with the count in each class."""
        layers, counts = self.analysis.layers, Counter[int]()
        from_the_bottom = [name for name in reversed(self.analysis.from_the_top) if name in names]
        for order, name in enumerate(from_the_bottom, _ZONES_ORDER if ZONES_LAYER in names else _ASSETS_ORDER):
            places, shapes, symbol = theme.classify(layers[name]), self._shapes(name), symbol_of(name, layers[name])
            for place in np.unique(places).tolist():
                some = shapes[places == place]
                counts[place] += len(some)
                if place < 0:
                    draw_unassessed(axes, some, symbol, order)
                else:
                    draw_class(axes, some, symbol, theme.classes[place].color, order + (place + 1) / 100, len(shapes))
        keys = [swatch(entry.color, f"{entry.label} ({counts[place]:,})") for place, entry in enumerate(theme.classes)]
        return [*keys, unassessed_key(symbol_of(names[0], layers[names[0]]), counts[-1])]

    def _context(self, axes: Axes, drawn: Sequence[str], color: str = _CONTEXT) -> list[Artist]:
        """Zones, roads and the source, to find one's way by. Returns their legend."""
        keys: list[Artist] = []
        others = self.analysis.layers.keys() - drawn
        if ZONES_LAYER in others:
            zones = self._shapes(ZONES_LAYER)
            draw_areas(axes, zones, facecolor="none", edgecolor=color, lw=0.3, alpha=0.7, zorder=_BORDERS_ORDER)
            keys.append(Line2D([], [], color=color, lw=0.4, label="Zone borders"))
        if ROADS_LAYER in others:
            draw_lines(axes, self._shapes(ROADS_LAYER), colors=color, linewidths=1, zorder=_ROADS_ORDER)
            keys.append(Line2D([], [], color=color, lw=1.2, label="Roads"))
        source = GeoSeries([self.analysis.source], crs=4326).to_crs(self.frame.crs).iloc[0]
        if source is not None and np.isfinite(source.bounds).all() and source.intersects(_view(axes)):
            style = {"marker": "*", "ms": 15, "mfc": "white", "ls": ""} if source.geom_type == "Point" else {"ls": "-."}
            for part in shapely.get_parts(source):
                (key,) = axes.plot(*shapely.get_coordinates(part).T, color=INK, lw=1.1, label="Source")
                key.set(zorder=_SOURCE_ORDER, **style)
            keys.append(key)
        return keys

    def _unseen(self, axes: Axes, names: Sequence[str]) -> str:
        count = sum(int((~shapely.intersects(_view(axes), self._shapes(name))).sum()) for name in names)
        return f"Counted, but off the map or with no position: {counted(count, 'feature')}." if count else ""

    def _finished(self, figure: Figure, axes: Axes, title: str, note: str) -> Figure:
        add_scale_and_north(axes, self.frame.crs)
        subtitle = f"{shorten(printable(self.analysis.region), 90, placeholder='...')}: {self.analysis.name}"
        footer = f"{self.analysis.caption} {note} Drawn in {self.frame.crs.name}; the scale holds at the center."
        figure.text(_MAP[0], 0.94, title, fontsize=17, weight="bold", color=INK)
        figure.text(_MAP[0], 0.905, subtitle, fontsize=11.5, color="#555555", parse_math=False)
        figure.text(_MAP[0], _MAP[1] - 0.02, fill(" ".join(footer.split()), 155), size=8.5, va="top", parse_math=False)
        return figure


def _visible(name: str, layer: GeoDataFrame, frame: Frame) -> GeoDataFrame:
    """Footprints become points if nearly all are too small to show their color."""
    if name in OTHER_LAYERS or family_of(layer) != "Polygon":
        return layer
    west, south, east, north = shapely.bounds(layer.geometry.to_numpy()).T
    size = np.nanquantile(np.maximum(east - west, north - south), 0.9)
    is_small = size < _SMALLEST_SHOWN * np.ptp(np.reshape(frame.bounds, (2, 2)), axis=0).max()
    return layer.set_geometry(layer.geometry.representative_point()) if is_small else layer


def _corners(grid: Grid, crs: CRS) -> tuple[Floats, Floats]:
    """Of every cell, so that it is drawn in its true shape without resampling."""
    (west, south, east, north), (rows, columns) = grid.bounds, grid.values.shape
    corners = np.meshgrid(np.linspace(west, east, columns + 1), np.linspace(north, south, rows + 1))
    return Transformer.from_crs(grid.crs, crs, always_xy=True).transform(*corners)


def _view(axes: Axes) -> shapely.Polygon:
    return shapely.box(*axes.viewLim.extents)
