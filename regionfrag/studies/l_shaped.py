"""The DS-5 report's L-shaped frames: its screening, and then a surface fitted to a model of our own."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.arrays import Floats
from regionfrag.experiment import Experiment
from regionfrag.experiment.plots import fragility_plot, pareto_plot, profiler_plot
from regionfrag.export.plots.figures import panel_figure
from regionfrag.metamodel import Metamodel, ResponseSurface
from regionfrag.structures.plan import LPlan
from regionfrag.studies.ds5 import (
    LIMIT_LEGEND,
    LIMIT_STATES,
    coded,
    direct_simulation,
    draw_limit_curves,
    fitted,
    screened,
)
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.printed import DS5, printed
from regionfrag.units import FOOT_M

_CANDIDATES = ("direction", "steel_yield", "damping", "first_story", "code", "eccentricity", "modulus")  # Table 5.3
# By Sa in g: the column of Table 5.5, the leaders that the text names, in order, and their rounded share.
_SCREENINGS = {
    0.1: ("drift_pct_0p1g", ["direction", "first_story"], 0.75),
    0.55: ("drift_pct_0p55g", ["eccentricity", "direction", "code"], 0.70),
    1.0: ("drift_pct_1p0g", ["direction", "eccentricity", "code"], 0.70),
}
_SA_G = np.linspace(0, 1, 51)


def run() -> Findings:
    """The second part runs `l_shaped.toml`, an ordinary experiment file."""
    shares, screening = _screening()
    with tempfile.TemporaryDirectory() as folder:
        experiment = Experiment(Path(__file__).with_name("l_shaped.toml"), folder)
        experiment.run()
        model, direct = experiment.fit(), direct_simulation(experiment)
    assert model.file.intensity is not None
    cases = printed("lsmf_portfolio").set_index("case").rename(columns={"bottom_height_m": "first_story_m"})
    curves = model.exceedance(cases.assign(yield_g=_strengths_g(model, cases["year_built"])), _SA_G)
    index = pd.MultiIndex.from_product([cases.index, LIMIT_STATES, _SA_G], names=["case", "limit", "sa_g"])
    profiler = profiler_plot(model)
    profiler.suptitle("Our own model: each factor swept, the others at their centers")
    return Findings(
        f"{DS5}, chapter 5",
        [*screening, *_eccentricities(), *_errors(model, direct)],
        [
            "Its surface: no coefficient is printed, and only 14 of its 43 runs. The surface and all curves here are "
            "OURS, from the built-in l-shaped-building, and are not the report's.",
            "Its frames and records. A period of 1.08 s and three strengths from Hazus stand for the design codes, "
            "and ten synthetic records for its own.",
            "The bay, and the meaning of eccentricity. Bays of 30 ft with frames along the edges give both its values.",
            "The regional distributions of eccentricity and code. Here both are even.",
        ],
        {
            "published_screening": pareto_plot(shares),
            "our_profiler": profiler,
            "our_population": fragility_plot(model, model.file.intensity, direct),
            "our_cases": _plot(cases, curves),
        },
        {"published_screening": shares, "our_cases": pd.DataFrame({"chance": curves.ravel()}, index).reset_index()},
    )


def _screening() -> tuple[pd.DataFrame, list[Comparison]]:
    runs, tables, rows = printed("lsmf_screening"), [], []
    for sa_g, (column, leaders, share) in _SCREENINGS.items():
        shares = screened(runs, _CANDIDATES, column)
        tables.append(shares.assign(im=sa_g, keep=shares.index < len(leaders)))
        first = shares[: len(leaders)]
        rows.append(Comparison(f"At {sa_g:g} g, leaders in order", len(leaders), sum(first["factor"] == leaders), 0))
        rows.append(
            Comparison(f"At {sa_g:g} g, their share", share, first["share"].sum(), 0.09, "Given roughly, in words.")
        )
    plane = fitted(ResponseSurface(coded(runs.filter(like="X")), degree=1), runs, "drift_pct_0p1g")
    return pd.concat(tables), [*rows, Comparison("At 0.1 g, R2", 0.95, plane.statistics_.r2, 0.01)]


def _eccentricities() -> list[Comparison]:
    plans = {"1/2 by 1/2": (1 / 2, 2.75), "1/2 by 2/3": (2 / 3, 4.82)}
    return [
        Comparison(f"Eccentricity, notch {name}, m", printed_m, float(plan.eccentricity_m), 0.005)
        for name, (ratio, printed_m) in plans.items()
        for plan in [LPlan(120 * FOOT_M, 180 * FOOT_M, 1 / 2, ratio)]
    ]


def _errors(model: Metamodel, direct: pd.DataFrame) -> list[Comparison]:
    errors = model.file.errors
    assert errors is not None
    note = "Our surface against our own model, at 43 fresh points. The published errors are of another surface."
    note = " ".join([note, *model.file.caveats])
    gap, noise = ((direct["metamodel"] - direct["direct"]).abs().max(), direct["standard_error"].max())
    return [
        Comparison("Average error, %", 13.4, errors.average_pct, note=note),
        Comparison("Largest error, %", 55.2, errors.maximum_pct, note=note),
        Comparison("Rms error, %", 17.2, errors.rms_pct, note=note),
        Comparison(
            "Largest gap from direct simulation", None, gap, note=f"In chance; standard error up to {noise:.2f}."
        ),
    ]


def _strengths_g(model: Metamodel, years: pd.Series) -> Floats:
    """By the report's eras: wind design before 1988, low-seismic to 2001, and then high."""
    levels = next(factor.levels for factor in model.factors if factor.name == "yield_g")
    return np.select([years < 1988, years <= 2001, years > 2001], levels, np.nan)


def _plot(cases: pd.DataFrame, curves: Floats) -> Figure:
    figure, panels = panel_figure(12, 6.4, len(cases))
    for axes, (case, known), own in zip(panels, cases.iterrows(), curves, strict=True):
        draw_limit_curves(axes, _SA_G, own)
        axes.set_title(f"{case}: {known.first_valid_index()} = {known.max():g}", fontsize="medium")
    figure.suptitle(f"The report's eight cases on OUR model, each with one attribute known\n{LIMIT_LEGEND}")
    figure.supxlabel("SA(1.08) (g)", fontsize="medium")
    figure.supylabel("Chance of passing the limit", fontsize="medium")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure
