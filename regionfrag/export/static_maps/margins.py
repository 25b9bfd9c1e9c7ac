"""What makes a drawing a map: its legend, scale bar and north arrow."""

from collections.abc import Mapping, Sequence
from textwrap import fill

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.patheffects import withStroke
from pyproj import CRS, Transformer

from regionfrag.export.analysis import layer_title
from regionfrag.export.rounding import length_in_unit, round_above
from regionfrag.export.static_maps.layers import INK, MARKERS
from regionfrag.export.symbols import Symbol
from regionfrag.export.themes import NOT_ASSESSED, NOT_ASSESSED_COLOR
from regionfrag.inventory.positions import ELLIPSOID

_ON_TOP = 1000
_ANY_CLASS = "#d8d8d8"
_HALO = [withStroke(linewidth=2.5, foreground="white")]


def swatch(color: str, label: str) -> Artist:
    """A legend's entry for one color."""
    return Patch(facecolor=color, edgecolor="#6e6e6e", linewidth=0.5, label=label)


def shape_key(name: str, symbol: Symbol) -> Artist:
    """A legend's entry for one kind of asset."""
    label = layer_title(name)
    if symbol.family == "Point":
        marker, size = MARKERS[symbol.marker], 4 if symbol.crowded else 7
        return Line2D(
            [], [], linestyle="", marker=marker, markersize=size, mfc=_ANY_CLASS, mec=INK, mew=0.7, label=label
        )
    if symbol.family == "LineString":
        return Line2D([], [], color="#777777", lw=2.6, label=label)
    return swatch(_ANY_CLASS, label)


def unassessed_key(symbol: Symbol, count: int) -> Artist:
    """A legend's entry for the features without a result."""
    label = f"{'No result' if symbol.of_zones else NOT_ASSESSED} ({count:,})"  # a zone may just be empty
    if symbol.family == "Polygon":
        return Patch(facecolor="white", edgecolor=NOT_ASSESSED_COLOR, hatch="////", linewidth=0.5, label=label)
    marker, dashes = ("x", "") if symbol.family == "Point" else ("", "--")
    return Line2D([], [], color=NOT_ASSESSED_COLOR, marker=marker, mew=1.5, ls=dashes, label=label)


def add_legends(axes: Axes, groups: Mapping[str, Sequence[Artist]]) -> None:
    """One under the other, to the right of the map."""
    top = 1.0
    for title, keys in groups.items():
        if not keys:
            continue
        legend = Legend(
            axes,
            keys,
            [str(key.get_label()) for key in keys],
            title=fill(title, 25),
            title_fontproperties={"size": 9.5, "weight": "bold"},
            fontsize=9,
            frameon=False,
            loc="upper left",
            bbox_to_anchor=(1.02, top),
            borderaxespad=0,
            alignment="left",
        )
        axes.add_artist(legend).set_clip_on(False)
        top = legend.get_window_extent().transformed(axes.transAxes.inverted()).y0 - 0.02


def add_scale_and_north(axes: Axes, crs: CRS) -> None:
    """Both are measured on the ellipsoid at the map's center, so they hold in any system."""
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    x, y, step = (west + east) / 2, (south + north) / 2, (east - west) / 1000
    to_degrees = Transformer.from_crs(crs, 4326, always_xy=True)
    lon, lat = to_degrees.transform(x, y)
    width_m = 1000 * ELLIPSOID.inv(lon, lat, *to_degrees.transform(x + step, y))[2]
    _scale_bar(axes, round_above(width_m / 8), width_m)
    ahead = to_degrees.transform(lon, min(lat + 1e-4, 90), direction="INVERSE")
    way = np.subtract(*axes.transData.transform([ahead, (x, y)]))
    axes.annotate(
        "N",
        xy=(0.96, 0.965),
        xycoords="axes fraction",
        xytext=tuple(-34 * way / np.hypot(*way)),
        textcoords="offset points",
        arrowprops={"arrowstyle": "-|>", "color": INK, "linewidth": 1.2},
        ha="center",
        va="center",
        weight="bold",
        path_effects=_HALO,
        zorder=_ON_TOP,
    )


def _scale_bar(axes: Axes, length_m: float, width_m: float) -> None:
    half, common = length_m / width_m / 2, {"transform": axes.transAxes, "zorder": _ON_TOP}
    panel = Rectangle((0.012, 0.012), 2 * half + 0.056, 0.06, facecolor="white", alpha=0.85, linewidth=0)
    axes.add_artist(panel).set(**common)
    for place, color in enumerate((INK, "white")):
        bar = Rectangle((0.03 + place * half, 0.025), half, 0.01, facecolor=color, edgecolor=INK, linewidth=0.7)
        axes.add_artist(bar).set(gid="scale bar", **common)
    size, unit = length_in_unit(length_m / 1000)
    for place, label in enumerate(("0", f"{size / 2:,g}", f"{size:,g} {unit}")):
        axes.text(0.03 + place * half, 0.043, label, common, ha="center", fontsize=8.5)
