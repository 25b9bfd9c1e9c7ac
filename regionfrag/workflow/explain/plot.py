"""One asset's curves, over the intensity that it meets."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regionfrag.assets.base import Component, Vulnerability
from regionfrag.export.plots.figures import BLUE, GRAY, panel_figure
from regionfrag.export.themes import STATE_COLORS
from regionfrag.hazard import Shaking
from regionfrag.hazard.measures import unit_of
from regionfrag.states import STATES


def explanation_plot(title: str, vulnerability: Vulnerability) -> Figure:
    """A panel for each component: curves above, and the resulting chance of each state below."""
    components, shaking = vulnerability.components, vulnerability.shaking
    count, title = len(components), f"{title} ({vulnerability.details['model'].iloc[0]})"
    figure, panels = panel_figure(max(4.6 * count, 7), 7, 2 * count, count, title)
    panels[0].get_gridspec().set_height_ratios((2, 1))  # type: ignore[union-attr]
    for component, above, below in zip(components, panels[:count], panels[count:], strict=True):
        _curves(above, component, shaking)
        chances = component.curves.state_probabilities(shaking.median, shaking.sigma)[0]
        bars = below.bar(["none", *STATES], chances, color=[GRAY, *map(STATE_COLORS.__getitem__, STATES)])
        below.grid(False, axis="x")
        below.bar_label(bars, fmt="%.2f")
        below.set(ylim=(0, 1.12), ylabel="Chance of being in the state")
    panels[0].legend(frameon=False, fontsize="small", loc="upper left")
    return figure


def _curves(axes: Axes, component: Component, shaking: Shaking) -> None:
    median = max(shaking.median[0], 1e-3)
    im = np.geomspace(min(15 if shaking.im_type == "gust" else 0.01, median / 3), max(5, 3 * median), 200)
    for state, curve in zip(STATES, component.curves.along(im), strict=True):
        axes.plot(im, curve, color=STATE_COLORS[state], linewidth=2, label=state)
    axes.axvline(shaking.median[0], color=BLUE, label="median intensity")
    if sigma := shaking.sigma[0]:
        axes.axvspan(median * np.exp(-sigma), median * np.exp(sigma), color=BLUE, alpha=0.12, label="16 to 84 %")
    unit = unit_of(shaking.im_type)
    axes.set(xscale="log", xlim=im[[0, -1]], ylim=(0, 1), title=component.name.capitalize())
    axes.set(xlabel=f"{shaking.im_type} ({unit})", ylabel="Chance of reaching the state")
    axes.xaxis.set_major_formatter("{x:g}")
