"""Fragility surfaces, the responses to scaled records, and plans of inspection."""

from collections.abc import Mapping, Sequence
from math import ceil

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from regionfrag.arrays import Floats
from regionfrag.export.plots.figures import BLUE, COLORS, GRAY, ORANGE, panel_figure

_AXES = {
    "magnitude": "Magnitude",
    "distance_km": "Distance (km)",
    "speed_m_s": "1-minute speed (m/s)",
    "direction_deg": "Wind from (degrees)",
}
_DEMANDS = {
    "drift_pct": "drift (%)",
    "displacement_m": "displacement (m)",
    "velocity_m_s": "velocity (m/s)",
    "acceleration_g": "acceleration (g)",
}
_MOST_TICKS = 9


def surface_figure(surface: pd.DataFrame, title: str, least: float) -> Figure:
    """A panel for each class and state. A cell is a point of the grid, and is gray below `least`."""
    size, place = (name for name in _AXES if name in surface)
    classes = surface.groupby("class", sort=False)
    figure, grid = _grid(classes.ngroups, classes["state"].nunique().max(), title)
    scale = ScalarMappable(LogNorm(least, 1), colormaps["YlOrRd"].with_extremes(under="0.93", bad="0.93"))
    for row, (name, own) in zip(grid, classes, strict=True):
        for axes, (state, cells) in zip(row, own.groupby("state", sort=False), strict=False):
            chances = cells.pivot(index=size, columns=place, values="chance")
            # Nudged, so that a chance of just `least` is not rounded into the gray.
            axes.imshow(chances * (1 + 1e-9), scale.cmap, scale.norm, origin="lower", aspect="auto")
            for axis, values in ((axes.xaxis, chances.columns), (axes.yaxis, chances.index)):
                shown = range(0, len(values), ceil(len(values) / _MOST_TICKS))
                axis.set_ticks(shown, [f"{values[at]:.4g}" for at in shown], fontsize="small")
            axes.grid(False)
            axes.set(xlabel=_AXES[place], ylabel=_AXES[size])
            axes.set_title(f"{name}: {state}", parse_math=False)
        for axes in row[own["state"].nunique() :]:
            axes.remove()
    figure.colorbar(scale, ax=figure.axes, extend="min", aspect=15 * classes.ngroups, label="Chance")
    return figure


def adequacy_figure(responses: pd.DataFrame, demands: Mapping[str, str]) -> Figure:
    """A panel for each component and measure, with a line for each event."""
    measures = list(responses["measure"].unique())
    figure, grid = _grid(len(demands), len(measures), "Scaled records: mean peak, ± one standard deviation")
    for (name, measure), own in responses.groupby(["component", "measure"]):
        axes = grid[list(demands).index(name), measures.index(measure)]
        for number, ((magnitude, km), line) in enumerate(own.groupby(["magnitude", "distance_km"])):
            color, sigma = COLORS[number % len(COLORS)], line["mean"] * line["cov"]
            axes.fill_between(
                line["level_g"], line["mean"] - sigma, line["mean"] + sigma, color=color, alpha=0.15, lw=0
            )
            axes.plot(line["level_g"], line["mean"], "o-", color=color, ms=4, label=f"M {magnitude:g} at {km:g} km")
        axes.set(xlabel=f"{measure} (g)", ylabel=f"Peak {_DEMANDS[demands[name]]}", ylim=(0, None))
        axes.set_title(name, parse_math=False)
    grid[0, 0].legend(frameon=False, fontsize="small")
    return figure


def inspection_figure(plans: pd.DataFrame, years: Sequence[Floats], cost_limit: float) -> Figure:
    """Each plan's times, and its chance of passing the cost limit."""
    figure, (times, chances) = panel_figure(8.8, 3.9, 2, title="The best plan with each number of inspections")
    colors = np.select([plans["chosen"], plans["feasible"]], [ORANGE, BLUE], GRAY)
    for count, own, color in zip(plans["inspections"], years, colors, strict=True):
        times.plot([0, *own], [count] * (len(own) + 1), "o-", markevery=slice(1, None), color=color, linewidth=0.8)
    times.set(xlabel="Year", ylabel="Inspections before the last", xlim=(0, None), yticks=plans["inspections"])
    _verdict_bars(chances, plans, list(colors))
    chances.set(xlabel=f"Chance of costing over {cost_limit:,g}", yticks=plans["inspections"])
    times.set_ylim(chances.get_ylim())
    return figure


def _grid(rows: int, columns: int, title: str) -> tuple[Figure, np.ndarray]:
    figure, panels = panel_figure(max(4.1 * columns, 6) + 0.6, 3 * rows + 0.5, rows * columns, columns, title)
    return figure, np.array(panels, dtype=object).reshape(rows, columns)


def _verdict_bars(axes: Axes, plans: pd.DataFrame, colors: list[str]) -> None:
    verdicts = np.select([plans["chosen"], plans["feasible"]], [", chosen", ""], ", too likely to fail")
    labels = [f"{chance:.2g}{verdict}" for chance, verdict in zip(plans["chance_over_limit"], verdicts, strict=True)]
    axes.bar_label(axes.barh(plans["inspections"], plans["chance_over_limit"], 0.5, color=colors), labels, padding=3)
    axes.set_xlim(0, 2.1 * plans["chance_over_limit"].max() or 1)
    axes.set_xticks([tick for tick in axes.get_xticks() if tick <= min(1, axes.get_xlim()[1])])
