"""A levee's section with its critical circles."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from regionfrag.errors import bad_input
from regionfrag.export.plots.figures import BLUE, PALE_BLUE, panel_figure
from regionfrag.files.writing import staged_result
from regionfrag.structures.slope import Embankment, Face, Slip

_COLORS = {"riverside": "#57106e", "landside": "#c73e4c"}


def save_slope_plot(path: Path, section: Embankment, slips: Mapping[Face, tuple[Slip, Slip]]) -> None:
    """With the river on the left. Each face has the circles of least safety and of least yield coefficient."""
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise bad_input(path, "a plot is a .png, .pdf or .svg file", "Give it one of those endings.")
    figure, (axes,) = panel_figure(10, 4.2)
    slope = section.slope("riverside")
    width_m = slope.ground_m[-1][0]
    ends_m = [0.0, width_m]
    for face, pair in slips.items():
        for slip, style, name in zip(pair, ("-", "--"), ("factor of safety", "yield coefficient"), strict=True):
            x, y = slip.arc_m.T
            x = x if face == "riverside" else width_m - x
            axes.plot(x, y, style, color=_COLORS[face], label=f"{face.capitalize()} {name}: {slip.value:.2f}")
            ends_m += [x.min(), x.max()]
    x = np.linspace(min(ends_m) - section.height_m, max(ends_m) + section.height_m, 2000)
    ground, water = (np.interp(x, *np.transpose(line)) for line in (slope.ground_m, slope.water_m or ()))
    axes.fill_between(x, slope.base_m, ground, color="#e4d8bf")
    axes.fill_between(x, ground, np.maximum(water, ground), color=PALE_BLUE)
    axes.plot(x, water, color=BLUE, linewidth=1, label="Water")
    axes.set(aspect="equal", xlabel="m", ylabel="m", xlim=(x[0], x[-1]))
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    with staged_result(path) as draft:
        figure.savefig(draft, bbox_inches="tight")
