"""The DS-5 report's earth dam: its surface refitted, its worked example, and where it fails."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.special import ndtri

from regionfrag.arrays import Floats
from regionfrag.assets.dam.assumptions import DamAssumptions
from regionfrag.assets.dam.settlement import Settlement
from regionfrag.assets.dam.surface import FACTORS, PGA, settlement_surface
from regionfrag.doe.designs import sobol_points
from regionfrag.export.plots.figures import BLUE, GRAY, ORANGE, panel_figure
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.printed import DS5, printed

_SHADDAN = {"height_m": 12.9, "water_ratio": 0.5, "sand_index": 0.0, "clay_index": 0.0, "pga_g": 1.4}
_DEVIATIONS = {"water_ratio": 0.1, "sand_index": 0.2, "clay_index": 0.2}
_MAGNITUDE = 7.0


def run() -> Findings:
    """Everything here follows from the 27 printed runs."""
    surface, settlements_m = settlement_surface(), _example_m()
    terms = printed("dam_surface").assign(ours=lambda table: table["term"].map(surface.coefficients_))
    worst = terms.loc[(terms["ours"] / terms["printed"] - 1).abs().idxmax()]
    at_rest_m = surface.predict(pd.DataFrame([_SHADDAN | {"height_m": 108, "pga_g": 0}]), "extrapolate")[0]
    flaw = "Not in the report. The polynomial does not vanish with the shaking, so a region tapers it."
    return Findings(
        f"{DS5}, chapter 6",
        [
            Comparison(
                "Eq. 6.4 refitted, worst of 21 terms", worst["printed"], worst["ours"], 0.005 * abs(worst["printed"])
            ),
            Comparison("R2", 0.997, surface.statistics_.r2, 0.0005),
            Comparison(
                "Leave-one-out R2",
                None,
                surface.statistics_.loo_r2 or np.nan,
                note="Not in the report: R2 flatters it.",
            ),
            Comparison("William Shaddan Dam at 1.4 g, m", 0.2, surface.predict(pd.DataFrame([_SHADDAN]))[0], 0.05),
            Comparison("With uncertain soil and water, mean, m", 0.2, settlements_m.mean(), 0.05),
            Comparison("Its standard deviation, m", 0.025, settlements_m.std(), 0.0005),
            Comparison("A 108 m dam at rest, % of height", None, 100 * at_rest_m / 108, note=flaw),
        ],
        [
            "Its FLAC models and records, so no run can be repeated or added.",
            "Damage states: it maps settlement alone. Those of a region are assumptions.",
            "Its maps of the regional inventory.",
        ],
        {"settlement": _settlement_plot(), "william_shaddan": _example_plot(settlements_m)},
        {"coefficients": terms},
    )


def _example_m() -> Floats:
    deviations = [_DEVIATIONS.get(factor.name, 0.0) for factor in FACTORS]
    points = list(_SHADDAN.values()) + deviations * ndtri(sobol_points(len(FACTORS), 65_536, seed=1))
    return settlement_surface().predict(points, "extrapolate")  # as the report does, with the few draws outside


def _settlement_plot() -> Figure:
    heights_m, pga_g = (12.9, 50, 108), np.linspace(0, PGA.high, 141)
    figure, panels = panel_figure(12, 4.4, len(heights_m))
    for axes, height_m in zip(panels, heights_m, strict=True):
        dam = pd.DataFrame([_SHADDAN | {"height_m": height_m}])
        raw_m = settlement_surface().predict(dam.loc[[0] * len(pga_g)].assign(pga_g=pga_g), "extrapolate")
        axes.plot(pga_g, 100 * raw_m / height_m, color=GRAY, linewidth=5, label="Eq. 6.4, unguarded")
        for model, color, label in (
            (Settlement("ds5", DamAssumptions(), _MAGNITUDE), BLUE, "Eq. 6.4, guarded"),
            (Settlement("empirical", DamAssumptions(), _MAGNITUDE), ORANGE, f"Case histories at M{_MAGNITUDE:g}"),
        ):
            axes.plot(pga_g, 100 * model.ratios(dam, pga_g[None, :])[0], color=color, label=label)
        axes.set(title=f"{height_m:g} m high", xlabel="PGA (g)", xlim=(0, PGA.high), ylim=(0, None))
    panels[0].set_ylabel("Crest settlement (% of height)")
    figure.suptitle("Dams of fair soil, half full")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def _example_plot(settlements_m: Floats) -> Figure:
    figure, (axes,) = panel_figure(6.5, 4.2)
    axes.hist(settlements_m, 70, density=True, color=BLUE)
    axes.set(xlabel="Crest settlement (m)", ylabel="Probability density (1/m)")
    axes.set_title("William Shaddan Dam at 1.4 g, with uncertain soil and water")
    return figure
