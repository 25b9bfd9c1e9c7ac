"""The DS-5 report's masonry firehouse: its periods, its published curves, and the sizing of its dampers."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.arrays import Floats
from regionfrag.export.plots.figures import panel_figure
from regionfrag.metamodel import Metamodel, ResponseSurface
from regionfrag.structures import MODELS, modes
from regionfrag.studies.ds5 import (
    LIMIT_COLORS,
    LIMIT_LEGEND,
    SA_DOUBT,
    draw_limit_curves,
    fitted,
    worst_term,
)
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.firehouse_dampers import damper_plot, size_dampers
from regionfrag.studies.printed import DS5, printed, printed_coefficients

_DRAWS = 16_384
_PERIODS: dict[str, tuple[dict[str, float | str], float]] = {
    "as tested": ({"modulus_mpa": 4137}, 0.304),
    "degraded": ({}, 0.52),
    "with Type 1": ({"dampers": "type-1"}, 0.4),
    "with Type 2": ({"dampers": "type-2"}, 0.27),
}
# Each variant's metamodel, and the Sa in g of BSE-1 and BSE-2 at Memphis, at its own period.
_VARIANTS = {
    "Existing": ("ds5-firehouse", (0.4, 1.2)),
    "Type 1 dampers": ("ds5-firehouse-dampers-1", (0.55, 1.4)),
    "Type 2 dampers": ("ds5-firehouse-dampers-2", (0.57, 1.4)),
}


def run() -> Findings:
    """The printed model and surfaces, then the dampers under our own records."""
    periods = [
        Comparison(f"Period {name}, s", period_s, modes(MODELS["firehouse"].network(**given)).periods_s[0, 0], 0.01)
        for name, (given, period_s) in _PERIODS.items()
    ]
    sizings = [size_dampers(1), size_dampers(2)]
    return Findings(
        f"{DS5}, sections 4.1 and 4.2",
        [*periods, *_surfaces(), *_chances(), *(row for sizing in sizings for row in sizing.comparisons())],
        [
            "Its 20 Memphis records, and so every time history and the dampers' optima. Synthetic records stand in.",
            "The dampers' hardening (here none), the Type 2 grid, and how reversals are counted (here two in each "
            "first period of strong shaking).",
            "The model's layout, which is only drawn, and the strengths of the degraded masonry.",
            "18 of the existing building's 27 runs, so its surfaces cannot be refitted.",
            SA_DOUBT,
        ],
        {"fragility": _plot(), "dampers": damper_plot(sizings)},
        {"damper_designs": pd.concat(sizing.grid for sizing in sizings)},
    )


def _curves(name: str, sa_g: Floats) -> Floats:
    return np.asarray(Metamodel.load(name).exceedance(pd.DataFrame(index=[0]), sa_g, _DRAWS)[0])


def _surfaces() -> list[Comparison]:
    existing = Metamodel.load("ds5-firehouse").estimator
    rows = [
        worst_term(title, printed_coefficients("urm_at_0p9g", of), surface.holding(im=0.9).coefficients_, 0.0005)
        for title, of, surface in (("Eq. 4.11", "mean", existing.mean_), ("Eq. 4.12", "std", existing.std_))
    ]
    for number, tolerance, equations in ((1, 0.0012, ("4.15", "4.16")), (2, 0.0015, ("4.17", "4.18"))):
        dual, runs = Metamodel.load(f"ds5-firehouse-dampers-{number}").estimator, printed(f"urm_ped{number}_doe")
        runs = runs.assign(**{f.name: f.decode(runs[f"x{place}"]) for place, f in enumerate(dual.factors, 1)})
        for equation, of, published in zip(equations, ("mean", "std"), (dual.mean_, dual.std_), strict=True):
            ours = fitted(ResponseSurface(dual.factors), runs, f"{of}_drift_pct")
            rows.append(worst_term(f"Eq. {equation} refitted", published.coefficients_, ours.coefficients_, tolerance))
    return rows


def _chances() -> list[Comparison]:
    table = printed("urm_exceedance").set_index("sa_g")[list(LIMIT_COLORS)]
    published = table.stack()
    ours = pd.Series(_curves("ds5-firehouse", table.index.to_numpy()).T.ravel(), published.index)
    cells = [
        ((0.4, "IO"), 0.013),
        *(((0.9, name), 0.013) for name in table),
        ((ours - published).abs().idxmax(), 0.025),
    ]
    rows = [Comparison(f"P({at[1]}) at {at[0]} g", published[at], ours[at], tolerance) for at, tolerance in cells]
    rows[-1] = replace(rows[-1], note=f"The worst of the {len(published)} cells of Table 4.13 that are compared.")
    note = "The report says in words that the chance is next to nothing."
    for title, (name, sa_g) in list(_VARIANTS.items())[1:]:
        rows.append(Comparison(f"{title}, P(IO) at BSE-1", None, _curves(name, np.array(sa_g))[0, 0], note=note))
    return rows


def _plot() -> Figure:
    figure, panels = panel_figure(12, 4.4, len(_VARIANTS))
    for axes, (title, (name, hazards_g)) in zip(panels, _VARIANTS.items(), strict=True):
        intensity = Metamodel.load(name).file.intensity
        assert intensity is not None
        sa_g = np.linspace(0, intensity.high, 80)
        draw_limit_curves(axes, sa_g, _curves(name, sa_g))
        axes.set(title=title, xlabel=f"{intensity.im_type} (g)")
        axes.vlines(hazards_g, 0, 1, "0.5", ":", label="BSE-1 and BSE-2 at Memphis")
    table = printed("urm_exceedance")
    for name, color in LIMIT_COLORS.items():
        panels[0].plot(table["sa_g"], table[name], "o", color=color, markersize=4)
    panels[0].plot([], [], "o", color="0.4", markersize=4, label="Table 4.13")
    panels[0].set_ylabel("Chance of passing the limit")
    figure.suptitle(f"The firehouse's published surfaces. {LIMIT_LEGEND}")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    return figure
