"""A designed building's demands and its chances of damage."""

import numpy as np
from matplotlib.figure import Figure

from regionfrag.export.plots.figures import panel_figure, plain_log_axis
from regionfrag.export.themes import STATE_COLORS
from regionfrag.fragility.curve_file import exceedance_of
from regionfrag.workflow.building.reliability import Reliability

_LEAST_CHANCE = 1e-8


def design_plot(found: Reliability, title: str) -> Figure:
    """Ductility against PGA; the curves; and their lower tails."""
    figure, (demand, curves, tails) = panel_figure(13, 4.4, 3, title=title)
    peaks, table = found.ductility.max(axis=2), found.chances
    demand.plot(found.pga_g, peaks, ".", color="0.6", markersize=2)
    demand.plot(found.pga_g, table["mean_ductility"], color="black", label="mean of the records")
    fine_g = np.geomspace(found.pga_g[0], found.pga_g[-1], 300)
    for row in found.states.itertuples():
        color = STATE_COLORS[row.state]
        demand.axhline(row.ductility, color=color, label=f"median capacity, {row.state}")
        for axes in (curves, tails):
            band = table[f"{row.state}_q05"], table[f"{row.state}_q95"]
            axes.fill_between(found.pga_g, *band, color=color, alpha=0.25, linewidth=0)
            axes.plot(found.pga_g, table[row.state], "o-", color=color, markersize=3, label=row.state)
            axes.plot(fine_g, exceedance_of(fine_g, row.median, row.beta, False), "--", color=color, linewidth=1)
    seen = table[found.states["state"]]
    rising_g = found.pga_g[(seen.max(axis="columns") > _LEAST_CHANCE) & (seen.min(axis="columns") < 0.998)]
    low_g, high_g = (rising_g if len(rising_g) > 1 else found.pga_g)[[0, -1]]
    demand.set(yscale="log", xlabel="PGA (g)", ylabel="Largest story ductility", title="Demand")
    demand.yaxis.set_major_formatter("{x:g}")
    curves.set(xlim=(0, high_g), ylim=(0, 1), xlabel="PGA (g)", ylabel="Chance of reaching the state", title="Curves")
    tails.set(yscale="log", ylim=(_LEAST_CHANCE, 1.5), xlabel="PGA (g)", title="Lower tails")
    for axes in (demand, tails):
        plain_log_axis(axes, "x")
    tails.set_xlim(low_g, high_g)
    demand.legend(frameon=False, fontsize="small", loc="lower right")
    curves.legend(frameon=False, fontsize="small", loc="lower right")
    note = "Synthetic records. Bands: 5 to 95 % over resampled records. Dashed: the nearest lognormal curve."
    figure.supxlabel(note, fontsize="small")
    return figure
