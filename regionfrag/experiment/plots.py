"""The four plots by which a metamodel is judged."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from regionfrag.doe import Factor
from regionfrag.doe.factors import as_table
from regionfrag.export.plots.figures import BLUE, GRAY, ORANGE, panel_figure, plain_log_axis, rows_for
from regionfrag.export.themes import STATE_COLORS
from regionfrag.metamodel import Metamodel
from regionfrag.metamodel.file import Intensity, Response

_PANELS_ACROSS = 3


def pareto_plot(shares: pd.DataFrame) -> Figure:
    """Each factor's share, and their running total; a panel for each intensity."""
    groups = list(shares.groupby("im", dropna=False))
    figure, panels = _in_rows(len(groups), 5.5, 1.6 + 0.35 * len(groups[0][1]))
    for axes, (im_g, table) in zip(panels, groups, strict=True):
        axes.barh(table["factor"], 100 * table["share"], color=np.where(table["keep"], BLUE, GRAY))
        axes.plot(100 * table["cumulative"], table["factor"], "o-", color=ORANGE, label="Running total")
        axes.set(xlim=(0, 103), xlabel="Share of the linear effects (%)" + "; blue is kept" * (not table["keep"].all()))
        axes.set_title("Pareto shares" + ("" if np.isnan(im_g) else f" at {im_g:.3g} g"))
        axes.invert_yaxis()
        axes.legend(loc="lower center", frameon=False)
    return figure


def prediction_plot(response: Response, points: Mapping[str, pd.DataFrame]) -> Figure:
    """Actual against predicted, for each named set of runs."""
    figure, (axes,) = panel_figure(5.6, 5.4)
    for (name, table), color, marker in zip(points.items(), (BLUE, ORANGE), "o^", strict=False):
        axes.scatter(table["predicted"], table["actual"], 22, color, marker=marker, alpha=0.75, label=name)
    ends = pd.concat(points.values()).stack().agg(["min", "max"])
    axes.plot(ends, ends, color="0.3", linewidth=1, zorder=0)
    if response.transform != "none":
        plain_log_axis(axes, "xy")
    axes.set_title("Actual against predicted")
    axes.set_xlabel(f"Predicted {_label(response)}", parse_math=False)
    axes.set_ylabel(f"Actual {_label(response)}", parse_math=False)
    axes.legend(frameon=False)
    return figure


def profiler_plot(model: Metamodel) -> Figure:
    """The response as each factor is swept, with the others at their centers."""
    factors, response = model.factors, model.file.response
    figure, panels = _in_rows(len(factors), 2.8, 2.8, margin_in=1.0)
    for number, (axes, factor) in enumerate(zip(panels, factors, strict=True)):
        coded = np.zeros((len(factor.levels) or 60, len(factors)))
        coded[:, number] = np.linspace(-1, 1, len(coded))
        runs = as_table(
            factors, np.column_stack([f.decode(column) for f, column in zip(factors, coded.T, strict=True)])
        )
        axes.plot(runs[factor.name], model.predict(runs), "o-" if factor.levels else "-", color=BLUE)
        axes.set_xlabel(_label(factor), parse_math=False)
        if factor.scale == "log":
            plain_log_axis(axes, "x")
        elif factor.levels:
            axes.set_xticks(runs[factor.name])
        else:
            axes.xaxis.set_major_locator(MaxNLocator(4))
        if number:
            axes.sharey(panels[0])
        if number % _PANELS_ACROSS == 0:
            axes.set_ylabel(_label(response), parse_math=False)
    if response.transform != "none":
        plain_log_axis(panels[0], "y")
    figure.suptitle("Profiler: each factor swept, the others at their centers")
    return figure


def fragility_plot(model: Metamodel, intensity: Intensity, direct: pd.DataFrame | None) -> Figure:
    """The curves of an asset about which nothing is known, beside direct simulation where there is any."""
    response = model.file.response
    figure, (axes,) = panel_figure(7.5, 5)
    im_g = np.linspace(0, 1.15 * intensity.high, 120)
    curves = np.maximum.accumulate(model.exceedance(pd.DataFrame(index=[0]), im_g)[0], axis=1)
    for state, curve in zip(response.states, curves, strict=True):
        color = STATE_COLORS[state]
        axes.plot(
            im_g, curve, color=color, label=f"{state}: {response.limits[state]:g} {response.unit}".replace("$", r"\$")
        )
        if direct is not None:
            at = direct[direct["state"] == state]
            axes.errorbar(at["im"], at["direct"], 2 * at["standard_error"], fmt="o", color=color, markersize=4)
    if direct is not None:
        axes.plot([], [], "o", color="0.4", markersize=4, label="direct simulation, with 2 standard errors")
    axes.axvspan(0, intensity.low, color="0.93", zorder=0, label="outside the fitted range")
    axes.axvspan(intensity.high, im_g[-1], color="0.93", zorder=0)
    axes.set(xlim=(0, im_g[-1]), ylim=(-0.01, 1.01), xlabel=_label(intensity), ylabel="Chance of reaching the state")
    axes.set_title(f"{model.file.name}: the regional population", parse_math=False)
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small")
    return figure


def _in_rows(count: int, width_in: float, height_in: float, margin_in: float = 0.0) -> tuple[Figure, list[Axes]]:
    """Panels that each have this size."""
    across, down = min(count, _PANELS_ACROSS), rows_for(count, _PANELS_ACROSS)
    return panel_figure(margin_in + width_in * across, margin_in / 2 + height_in * down, count, across)


def _label(item: Factor | Response) -> str:
    name = item.im_type if isinstance(item, Intensity) else item.name
    return f"{name} ({item.unit})" if item.unit else name
