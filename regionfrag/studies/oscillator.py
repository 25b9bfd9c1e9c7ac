"""The DS-5 report's oscillator: its printed surfaces, and its three approaches against direct simulation.

Its records are lost, so 60 synthetic ones stand in. Its hardening ratio and Rayleigh coefficients are not printed,
so there is no hardening, and the damping is 3 % throughout.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.experiment import Experiment
from regionfrag.export.plots.figures import BLUE, GREEN, ORANGE, panel_figure
from regionfrag.metamodel import DualSurface, ResponseSurface
from regionfrag.studies.ds5 import SA_DOUBT, coded, direct_simulation, fitted, worst_term
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.printed import DS5, printed, printed_coefficients
from regionfrag.units import INCH_M, KIP_N

LIMITS_IN = {"slight": 8, "moderate": 12, "extensive": 16, "complete": 20}  # the report uses only the first

_DRAWS = 4096
_PRINTED_CHANCES = {"1": 0.1724, "2": 0.1706, "3": 0.1823, "direct": 0.1603}  # of 8 in at 0.4 g

_EXPERIMENT = """
name = "oscillator"
factor = [
    {{ name = "mass_kg", low = {mass[0]}, high = {mass[1]}, {scale}, distribution = {{ type = "uniform" }} }},
    {{ name = "stiffness_n_m", low = {k[0]}, high = {k[1]}, {scale}, distribution = {{ type = "uniform" }} }},
]
intensity = {{ im_type = "SA(2.0)", {intensity} }}
response = {{ name = "displacement_m", transform = "{transform}", limits = {{ {limits} }} }}
analysis = {{ model = "oscillator", parameters = {{ yield_force_n = {yield_n}, damping = 0.03 }} }}
metamodel = {{ scatter = "{scatter}", degree = {degree} }}
design = {{ {design} }}
validation = {{ points = 0, direct_draws = {draws}, intensities = {levels} }}
[records]
count = 60
synthetic = {{ model = "point-source", magnitude = 7.5, distance_km = 55, dt_s = 0.01, crust.region = "eastern" }}
"""


def run() -> Findings:
    """Refit the printed runs, then repeat the experiment."""
    with tempfile.TemporaryDirectory() as folder:
        chances = compare(Path(folder), [0.2, 0.4, 0.6], _DRAWS, forms=(False,))
    return Findings(
        f"{DS5}, section 3.5",
        [*_refits(), *_printed_chances(), *_repeated(chances)],
        [
            "Its 60 records. Synthetic ones of an M7.5 at 55 km stand in.",
            "The hardening ratio and the Rayleigh coefficients. Here there is no hardening, and 3 % damping.",
            "59 of Approach 1's 60 surfaces, and 8 of Approach 3's 15 runs.",
            SA_DOUBT,
        ],
        {"approaches": _plot(chances)},
        {"approaches": chances.reset_index()},
    )


def experiment(
    folder: Path, approach: int, in_logs: bool, draws: int, levels_g: list[float], degree: int = 2
) -> Experiment:
    """Write and run one variant."""
    scale = 'scale = "log"' if in_logs else 'scale = "linear"'
    path = folder / f"approach_{approach}_{in_logs}_{degree}.toml"
    text = _EXPERIMENT.format(
        mass=np.array([4, 12]) * KIP_N / INCH_M,
        k=np.array([50, 110]) * KIP_N / INCH_M,
        yield_n=500 * KIP_N,
        scale=scale,
        intensity=f"low = 0.1, high = 0.7, {scale}" if approach == 3 else f"levels = {levels_g}",
        transform="ln" if in_logs else "none",
        limits=", ".join(f"{state} = {inches * INCH_M}" for state, inches in LIMITS_IN.items()),
        scatter="by-record" if approach == 1 else "dual",
        degree=degree,
        design='type = "central-composite"' if degree == 2 else 'type = "full-factorial", levels = 4',
        draws=draws,
        levels=levels_g,
    )
    path.write_text(text, encoding="utf-8")
    made = Experiment(path)
    made.run()
    return made


def compare(folder: Path, levels_g: list[float], draws: int, forms: tuple[bool, ...] = (False, True)) -> pd.DataFrame:
    """The chance of passing each limit at each intensity: directly, and by each approach in each form."""
    simulated = experiment(folder, 1, forms[0], draws, levels_g)
    simulated.fit()
    direct = direct_simulation(simulated)
    table = direct[["im", "direct", "standard_error"]].assign(limit_in=direct["state"].map(LIMITS_IN))
    for in_logs in forms:
        for approach in (1, 2, 3):
            model = experiment(folder, approach, in_logs, 0, levels_g).fit()
            name = f"{approach}{' in logs' * in_logs}"
            table[name] = model.exceedance(pd.DataFrame(index=[0]), levels_g, draws=_DRAWS).ravel()
    return table.set_index(["im", "limit_in"])


def printed_dual(model: str, names: list[str]) -> DualSurface:
    """The report's own mean and deviation surfaces."""
    dual = DualSurface(coded(names))
    dual.mean_, dual.std_ = (
        ResponseSurface.from_coefficients(dual.factors, printed_coefficients(model, of)) for of in ("mean", "std")
    )
    return dual


def _refits() -> list[Comparison]:
    one, all_records, rows = printed("sdof_doe_approach1"), printed("sdof_doe_approach2"), []
    for title, runs, column, published, tolerance, r2 in (
        ("Eq. 3.28", one, "disp_in", printed_coefficients("sdof_a1", "mean"), 0.0005, 0.965),
        ("Eq. 3.29", all_records, "mean_in", printed_coefficients("sdof_a2", "mean"), 0.0006, 0.984),
        ("Eq. 3.30", all_records, "std_in", printed_coefficients("sdof_a2", "std"), 0.0006, 0.951),
    ):
        surface = fitted(ResponseSurface(coded(["x1", "x3"])), runs, column)
        rows.append(worst_term(f"{title} refitted", published, surface.coefficients_, tolerance))
        rows.append(Comparison(f"{title}, R2", r2, surface.statistics_.r2, 0.001))
    return rows


def _printed_chances() -> list[Comparison]:
    note = "P is the chance of 8 in or more at 0.4 g. The printed one does not follow from the printed surfaces."
    duals = {"2": printed_dual("sdof_a2", ["x1", "x3"]), "3": printed_dual("sdof_a3", ["x1", "x3", "xEQ"])}
    chances = {name: one.population_exceedance(pd.DataFrame({"xEQ": [0]}), 8, 65_536) for name, one in duals.items()}
    return [
        Comparison(f"P by its Approach {name} surfaces", _PRINTED_CHANCES[name], chance.item(), note=note)
        for name, chance in chances.items()
    ]


def _repeated(chances: pd.DataFrame) -> list[Comparison]:
    ours, theirs = chances.loc[(0.4, 8)], _PRINTED_CHANCES
    scale = "Our records. An elastic oscillator moves 15 in here, so the report's Sa may be misscaled."
    skew = "Our records. Approaches 2 and 3 take the skewed peak as normal; fitting its logarithm mends most of that."
    return [
        Comparison("P by direct simulation", theirs["direct"], ours["direct"], note=scale),
        *(
            Comparison(f"Approach {n} less direct", theirs[n] - theirs["direct"], ours[n] - ours["direct"], note=skew)
            for n in "123"
        ),
    ]


def _plot(chances: pd.DataFrame) -> Figure:
    figure, panels = panel_figure(12, 4, len(LIMITS_IN))
    for axes, (limit_in, table) in zip(panels, chances.reset_index().groupby("limit_in"), strict=True):
        for name, style, color in (("1", ".-", BLUE), ("2", ".--", ORANGE), ("3", ".:", GREEN)):
            axes.plot(table["im"], table[name], style, color=color, label=f"Approach {name}")
        axes.plot(table["im"], table["direct"], "o", color="0.15", fillstyle="none", label="Direct simulation")
        axes.set(title=f"{limit_in} in or more", xlabel="SA(2.0) (g)", ylim=(-0.02, 1.02))
    panels[0].set_ylabel("Chance")
    figure.suptitle("The oscillator's peak displacement under 60 synthetic records")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    return figure
