"""The Northridge bridges of MCEER-07-0023: its curves, how well so many bridges fix them, and its damage limits."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.assets.bridge.northridge import northridge_curves
from regionfrag.export.plots.figures import BLUE, GREEN, ORANGE, panel_figure
from regionfrag.export.themes import STATE_COLORS
from regionfrag.fragility.bootstrap import band, bootstrap
from regionfrag.fragility.calibration import limits_between_states
from regionfrag.fragility.curve_file import exceedance_of
from regionfrag.fragility.estimation import Estimate, Observations
from regionfrag.states import STATES
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.printed import printed
from regionfrag.workflow.fitting.curves import fit

_NAMES = ["minor", "moderate", "major", "collapse"]  # the report's, for the four states
_BRIDGES, _HIGHEST_G = 1998, 1.5
_SAMPLE = 512
_TRUE_MEDIANS_G, _TRUE_BETA = np.array([0.64, 0.80, 1.25, 2.55]), 0.7  # of its section 3
_PGA_G = np.linspace(0.005, 2, 200)


def run() -> Findings:
    """The inspections are not printed, so the fit is to a synthetic survey drawn from the published curves."""
    whole = _curves(np.nan, np.nan)
    survey = _synthetic_survey(Estimate("lognormal", np.log(whole[list(STATES)].to_numpy(float)), whole["beta"]))
    refit = fit(survey, replicates=60).curves
    weibull = printed("weibull")
    return Findings(
        "Shinozuka, Banerjee and Kim (2007), MCEER-07-0023, sections 2, 3 and 7",
        [*_weibull_medians(weibull), *_confidence(), *_shake_table(), *_recovered(whole, refit)],
        [
            "The 1,998 inspections, so no published curve or test of fit can be recomputed. A synthetic survey stands "
            "in, with PGA even up to 1.5 g.",
            "The sizes of its subsets, and one subset's dispersion, which is misprinted.",
            "The masses, hinges and records of its five analyzed bridges, and every gain from retrofit.",
        ],
        {"curves": _plot(whole, weibull, refit), "subsets": _subset_plot()},
        {"synthetic_survey": survey, "refit": refit},
    )


def _curves(spans: float, skew_deg: float, vs30: float = np.nan) -> pd.Series:
    return northridge_curves(pd.Series([spans]), pd.Series([skew_deg]), pd.Series([vs30]), blank_is_never=True).iloc[0]


def _even_ln_pga(count: int) -> np.ndarray:
    return np.log(_HIGHEST_G * (np.arange(count) + 0.5) / count)


def _synthetic_survey(curves: Estimate) -> pd.DataFrame:
    ln_pga = _even_ln_pga(_BRIDGES)
    states = np.random.default_rng(1).multinomial(1, curves.chances(ln_pga, 0 * ln_pga)).argmax(axis=1)
    return pd.DataFrame({"pga": np.exp(ln_pga), "state": states})


def _weibull_medians(table: pd.DataFrame) -> list[Comparison]:
    return [
        Comparison(f"Weibull median, {row.state}, g", row.median_g, curve.medians[0], 0.0002)
        for row in table.itertuples()
        for curve in [Estimate("weibull", np.log([row.scale_g]), 1 / row.shape)]
    ]


def _confidence() -> list[Comparison]:
    """Tables 3-1 and 3-2. The report's own sampling error allows 15 %, and 25 % for collapse."""
    ln_pga, published = _even_ln_pga(_SAMPLE), printed("bootstrap_sigma").set_index("n").loc[_SAMPLE].to_numpy()
    data = Observations(ln_pga, 0 * ln_pga, np.eye(5)[np.zeros(_SAMPLE, int)])
    ours = bootstrap(data, Estimate("lognormal", np.log(_TRUE_MEDIANS_G), _TRUE_BETA), 500, seed=1).ln_median_std
    note = f"Tables 3-1 and 3-2, for {_SAMPLE} bridges: the deviation of ln median, and the median at 95 % confidence."
    lowest_g = printed("confidence_band").set_index("n").loc[_SAMPLE, "median_95pct_confidence_g"]
    return [
        *(
            Comparison(f"Bootstrap spread, {name}", theirs, found, share * theirs, note)
            for name, theirs, found, share in zip(_NAMES, published, ours, (0.15, 0.15, 0.15, 0.25), strict=True)
        ),
        *(
            Comparison(f"Band from its spread, {name}, g", theirs, found, 0.008 * theirs, note)
            for name, theirs, found in zip(_NAMES, lowest_g, band(_TRUE_MEDIANS_G, published)[0], strict=True)
        ),
    ]


def _shake_table() -> list[Comparison]:
    readings = printed("shake_table").query("not (state == 'moderate' and ductility == 5.53)")
    states = readings["state"].map(["none", *_NAMES].index)
    limits = limits_between_states(readings["ductility"].to_numpy(), states.to_numpy())
    note = "Without one moderate reading of 5.53, which the report must have left out. With it, moderate is 5.66."
    return [
        Comparison(f"Shake-table ductility, {name}", published, ours, 0.005 + 1e-12, note)
        for name, published, ours in zip(_NAMES, (3.14, 5.90, 9.42), limits, strict=False)
    ]


def _recovered(whole: pd.Series, refit: pd.DataFrame) -> list[Comparison]:
    note = "Fitted to a synthetic survey drawn from the published curves: it tests the estimator, and not the curves."
    return [
        *(
            Comparison(f"Median, {name}, g", whole[row.state], row.median, note=note)
            for name, row in zip(_NAMES, refit.itertuples(), strict=True)
        ),
        Comparison("Dispersion", whole["beta"], refit["beta"][0], note=note),
        Comparison("The report's test of fit, P", 0.45, refit["report_p"][0], note=note),
    ]


def _plot(whole: pd.Series, weibull: pd.DataFrame, refit: pd.DataFrame) -> Figure:
    figure, (left, right) = panel_figure(11, 4.8, 2)
    for name, other, row in zip(_NAMES, weibull.itertuples(), refit.itertuples(), strict=True):
        color, published = STATE_COLORS[row.state], exceedance_of(_PGA_G, whole[row.state], whole["beta"], False)
        left.plot(_PGA_G, published, color=color, label=name)
        left.plot(_PGA_G, exceedance_of(_PGA_G, other.median_g, 1 / other.shape, True), "--", color=color)
        right.plot(_PGA_G, published, color=color)
        upper, lower = (exceedance_of(_PGA_G, median, row.beta, False) for median in (row.median_q05, row.median_q95))
        right.fill_between(_PGA_G, lower, upper, color=color, alpha=0.3, linewidth=0)
    left.set(title="Published: lognormal, and Weibull (dashed)", ylabel="Chance of reaching the state")
    right.set_title("Published, and the 5 to 95 % band of a synthetic survey")
    for axes in (left, right):
        axes.set(xlabel="PGA (g)", xlim=(0, _PGA_G[-1]), ylim=(0, 1))
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure


def _subset_plot() -> Figure:
    subsets = {
        "Skew": {f"{text}°": _curves(np.nan, deg) for text, deg in (("to 20", 0), ("20 to 60", 40), ("over 60", 70))},
        "Soil": {text: _curves(np.nan, np.nan, vs30) for text, vs30 in (("hard", 900), ("medium", 500), ("soft", 200))},
    }
    figure, panels = panel_figure(10, 4.4, len(subsets))
    for axes, (title, sets) in zip(panels, subsets.items(), strict=True):
        for (label, own), color in zip(sets.items(), (BLUE, GREEN, ORANGE), strict=True):
            axes.plot(_PGA_G, exceedance_of(_PGA_G, own["moderate"], own["beta"], False), color=color, label=label)
        axes.set(title=title, xlabel="PGA (g)", xlim=(0, _PGA_G[-1]), ylim=(0, 1))
        axes.legend(frameon=False)
    panels[0].set_ylabel("Chance of moderate damage or worse")
    figure.suptitle("The published curves of subsets of the bridges (Table 2-1)")
    return figure
