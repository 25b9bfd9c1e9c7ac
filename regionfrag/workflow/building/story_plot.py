"""A panel for each damage state, with a curve for each story."""

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from regionfrag.export.plots.figures import ORANGE, panel_figure, rows_for
from regionfrag.fragility.curve_file import exceedance_of
from regionfrag.hazard.measures import unit_of
from regionfrag.workflow.building.stories import ANY, WORST, StoryCurves

_MOST_IN_LEGEND = 12


def story_plot(found: StoryCurves, im_type: str | None, title: str = "") -> Figure:
    """Points are the chances at each level, and lines the curves fitted to them."""
    states = found.fits["state"].unique()
    stories = [story for story in found.fits["story"].unique() if story not in (WORST, ANY)]
    colors = colormaps["viridis"](np.linspace(0, 0.9, len(stories)))
    every = -(-len(stories) // _MOST_IN_LEGEND)
    styles = {
        story: {"color": colors[number], "label": f"{'_' * bool(number % every)}story {story}".replace("$", "")}
        for number, story in enumerate(stories)
    } | {found.building: {"color": ORANGE, "linestyle": "--", "label": found.building}}
    across, down = min(len(states), 2), rows_for(len(states), 2)
    figure, panels = panel_figure(4.6 * across + 1.6, 3.3 * down + 0.7, len(states), across, title)
    im = np.linspace(0, 1.15 * found.chances[found.axis].max(), 300)[1:]
    label = f"{im_type} ({unit_of(im_type)})" if im_type else "Intensity"
    for axes, state in zip(panels, states, strict=True):
        fits, points = found.fits[found.fits["state"] == state], found.chances[found.chances["state"] == state]
        for fit in fits[fits["story"].isin(list(styles))].itertuples():
            axes.plot(im, exceedance_of(im, fit.median, fit.beta, False), **styles[fit.story])
            own = points[points["story"] == fit.story]
            axes.plot(own[found.axis], own["chance"], "o", color=styles[fit.story]["color"], markersize=3)
        axes.set(xlim=(0, im[-1]), ylim=(-0.02, 1.02), title=state.capitalize(), ylabel="Chance of reaching the state")
        axes.set_xlabel("Return period (years)" if found.axis == "return_period" else label)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure
