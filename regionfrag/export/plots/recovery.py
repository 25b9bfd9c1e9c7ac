"""The recovery curve of a road network."""

import pandas as pd
from matplotlib.figure import Figure

from regionfrag.export.plots.figures import BLUE, PALE_BLUE, panel_figure

_TITLES = {
    "closed_roads": "Roads closed",
    "delay_hours": "Drivers' delay (vehicle-hours a day)",
    "stranded_trips": "Trips with no route (a day)",
}


def recovery_figure(title: str, curve: pd.DataFrame) -> Figure:
    """A panel for each amount that the curve has."""
    names = [name for name in _TITLES if name in curve]
    figure, panels = panel_figure(7.5, 1 + 2.2 * len(names), len(names), 1, title)
    for name, axes in zip(names, panels, strict=True):
        band = (curve[f"{name}_q05"], curve[f"{name}_q95"])
        axes.fill_between(curve["day"], *band, step="post", color=PALE_BLUE, label="5 to 95 %")
        axes.step(curve["day"], curve[name], where="post", color=BLUE, label="Mean")
        note = ": below 0 where trips with no route leave the roads" if (band[0] < 0).any() else ""
        axes.set_title(_TITLES[name] + note, loc="left", fontsize="medium")
        axes.yaxis.set_major_formatter("{x:,g}" if curve[f"{name}_q95"].max() < 1000 else "{x:,.0f}")
        axes.margins(x=0)
        axes.label_outer()
    panels[0].legend(frameon=False)
    panels[-1].set_xlabel("Days after the event")
    return figure
