"""Benefit against budget, and the options side by side."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regionfrag.export.plots.budgets import budget_points
from regionfrag.export.plots.figures import BLUE, GRAY, ORANGE, label_amounts, panel_figure


def retrofit_figure(title: str, options: pd.DataFrame, curve: pd.DataFrame, summary: Mapping[str, Any]) -> Figure:
    """Two panels."""
    figure, (left, right) = panel_figure(11, 4.6, 2, title=title)
    _budget_curve(left, curve, options.set_index("option").loc["plan"], summary["plan"]["budget"])
    _options(right, options[options["cost"] > 0])
    return figure


def _budget_curve(axes: Axes, curve: pd.DataFrame, plan: pd.Series, budget: float | None) -> None:
    budgets, benefits = budget_points(curve, plan["cost"], budget)
    end, top = budgets[-1] or 1.0, max(benefits[-1], plan["benefit"]) or 1.0
    axes.plot(budgets, benefits, color=BLUE, linewidth=2, label="The most that a budget buys")
    axes.plot([0, end], [0, end], color="black", linestyle="--", linewidth=1, label="Benefit equals cost")
    axes.plot(plan["cost"], plan["benefit"], "o", color=ORANGE, label="The plan", clip_on=False)
    axes.set(xlim=(0, end), ylim=(0, 1.1 * top), xlabel="Budget", ylabel="Benefit (present value)")
    axes.set_title("Benefit against budget")
    label_amounts(axes.xaxis, axes.yaxis)
    axes.legend(frameon=False, fontsize="small", loc="lower right")


def _options(axes: Axes, options: pd.DataFrame) -> None:
    places = np.arange(len(options))
    axes.barh(places - 0.2, options["cost"], 0.4, color=GRAY, label="Cost")
    bars = axes.barh(places + 0.2, options["benefit"], 0.4, color=BLUE, label="Benefit")
    axes.bar_label(bars, [f"ratio {ratio:.2f}" for ratio in options["bcr"]], padding=3, fontsize="small")
    axes.set_yticks(places, options["option"], parse_math=False)
    axes.set_title("Each option on all its assets, in order of rank")
    axes.invert_yaxis()
    axes.margins(x=0.2)
    axes.grid(False, axis="y")
    label_amounts(axes.xaxis)
    axes.legend(frameon=False, fontsize="small")
