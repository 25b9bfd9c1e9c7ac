"""Fitted curves, with their bands, over the observations."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regionfrag.export.plots.figures import panel_figure, rows_for
from regionfrag.export.themes import STATE_COLORS
from regionfrag.fragility.bootstrap import intensity_bins
from regionfrag.fragility.curve_file import exceedance_of
from regionfrag.fragility.estimation import Observations
from regionfrag.fragility.observed import LEVELS
from regionfrag.hazard.measures import unit_of

_MOST_PANELS, _ACROSS = 24, 3


def curve_plot(curves: pd.DataFrame, observations: Mapping[str, Observations]) -> Figure:
    """A panel for each of the first classes."""
    names = curves["class"].unique()[:_MOST_PANELS]
    width_in, height_in = max(4.6 * min(len(names), _ACROSS), 7), 3.6 * rows_for(len(names), _ACROSS) + 0.8
    figure, panels = panel_figure(width_in, height_in, len(names), _ACROSS)
    for name, axes in zip(names, panels, strict=True):
        _panel(axes, curves[curves["class"] == name], observations[name])
        axes.set_title(f"{name} ({observations[name].counts.sum():,.0f} assets)", parse_math=False)
    panels[0].legend(frameon=False, fontsize="small", loc="upper left")
    is_scattered = any(data.sigma.any() for data in observations.values())
    note = " Dashed: the curve with the intensities' scatter, which the points should follow." * is_scattered
    figure.supxlabel(f"Points: observed shares. Bands: 5 to 95 % of the median.{note}", fontsize="small", wrap=True)
    return figure


def _panel(axes: Axes, curves: pd.DataFrame, data: Observations) -> None:
    assets = data.counts.sum(axis=1)
    bins = intensity_bins(data, int(np.clip(np.sqrt(assets.sum()) / 2, 4, 20)))
    im, size = np.linspace(0, 1.3 * np.exp(data.ln_im.max()), 300)[1:], np.bincount(bins, assets)
    shifts = np.exp(np.average(data.sigma, weights=assets) * np.linspace(-4, 4, 33))
    weights = np.exp(-(np.linspace(-4, 4, 33) ** 2) / 2)
    for row in curves.itertuples():
        color, shape = STATE_COLORS[row.state], (row.beta, row.family == "weibull")
        lower, upper = (exceedance_of(im, median, *shape) for median in (row.median_q95, row.median_q05))
        axes.fill_between(im, lower, upper, color=color, alpha=0.25, linewidth=0)
        axes.plot(im, exceedance_of(im, row.median, *shape), color=color, label=row.state)
        if data.sigma.any():
            axes.plot(
                im, exceedance_of(im[:, None] * shifts, row.median, *shape) @ weights / weights.sum(), "--", c=color
            )
        reached = np.bincount(bins, data.counts[:, LEVELS.index(row.state) :].sum(axis=1))
        axes.plot(np.bincount(bins, assets * np.exp(data.ln_im)) / size, reached / size, "o", color=color, markersize=4)
    im_type = curves["im_type"].iloc[0]
    axes.set(xlim=(0, im[-1]), ylim=(0, 1), ylabel="Chance of reaching the state")
    axes.set_xlabel(f"{im_type} ({unit_of(im_type)})")
