"""A scenario's loss curve."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from regionfrag.arrays import Floats
from regionfrag.export.plots.figures import BLUE, PALE_BLUE, label_amounts, label_percents, panel_figure
from regionfrag.units import short_amount


def loss_figure(title: str, losses: Floats, loss: Mapping[str, Any]) -> Figure:
    """`losses` has the total of each realization, and `loss` is the summary's."""
    figure, (axes,) = panel_figure(7.5, 4.6, title=title)
    low, high = loss["quantiles"]["0.05"], loss["quantiles"]["0.95"]
    axes.axvspan(low, high, color=PALE_BLUE, label=f"5 to 95 %: {short_amount(low)} to {short_amount(high)}")
    axes.axvline(loss["expected"], color="black", ls="--", lw=1, label=f"Mean: {short_amount(loss['expected'])}")
    axes.step(np.r_[0, np.sort(losses)], np.linspace(1, 0, len(losses) + 1), where="post", color=BLUE, lw=2)
    axes.set(xlim=(0, None), ylim=(0, 1), xlabel="Total loss", ylabel="Chance of a greater loss")
    label_amounts(axes.xaxis)
    label_percents(axes.yaxis)
    axes.legend(frameon=False)
    return figure
