"""The DS-5 report's levee: its Monte Carlo example, and its surfaces beside our own slope model."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.assets.levee.published import safety_surface
from regionfrag.assets.levee.stability import shipped_stability
from regionfrag.doe import Factor, sobol
from regionfrag.export.plots.figures import BLUE, ORANGE, panel_figure
from regionfrag.structures.slope.embankment import FACES
from regionfrag.studies.findings import Comparison, Findings
from regionfrag.studies.printed import DS5
from regionfrag.units import FOOT_M

# Section 7.7: each is uniform. The riverside slope leaves the domain a little.
_EXAMPLE = {
    "H": (24, 26),
    "w": (0.6, 0.9),
    "RS": (1 / 9, 1 / 6),
    "LS": (1 / 8, 1 / 5),
    "S": (-0.8, -0.4),
    "M": (7.3, 7.5),
    "R": (25, 35),
}
_PRINTED = {"riverside": (2.08, 0.21), "landside": (1.48, 0.21)}
_CENTER = {"H": 25, "w": 0.5, "RS": 1 / 4, "LS": 1 / 6, "S": 0, "M": 6.5, "R": 60}
_CREST_M = 35 * FOOT_M
_COLORS = dict(zip(FACES, (BLUE, ORANGE), strict=True))


def run() -> Findings:
    """The surfaces are as printed, to three digits, which moves a mean by up to 0.03."""
    draws = sobol([Factor(name=name, low=low, high=high) for name, (low, high) in _EXAMPLE.items()], 65_536)
    safety = pd.DataFrame({face: safety_surface(face).predict(draws, "extrapolate") for face in FACES})
    rows = []
    for face, (mean, std) in _PRINTED.items():
        rows.append(Comparison(f"Factor of safety, {face}, mean", mean, safety[face].mean(), 0.03))
        rows.append(Comparison("Its standard deviation", std, safety[face].std(), 0.01))
    water = _against_water()
    return Findings(
        f"{DS5}, chapter 7",
        [*rows, *_flaws(water)],
        [
            "Its 62 runs and their models, so the surfaces cannot be refitted.",
            "The range of magnitude. 5.5 to 7.5 is our inference.",
            "Any levee outside 23 to 27 ft, and overtopping and piping. A region uses our own slope model by default.",
        ],
        {"monte_carlo": _example_plot(safety), "water": _water_plot(water)},
        {"water": water.reset_index()},
    )


def _against_water() -> pd.DataFrame:
    """The central levee's factors of safety: published, under its central earthquake, and ours, without one."""
    runs = pd.DataFrame(_CENTER | {"w": np.linspace(0.1, 0.9, 9)})
    shape = {"height_m": runs["H"] * FOOT_M, "riverside_h_per_v": 1 / runs["RS"], "landside_h_per_v": 1 / runs["LS"]}
    sections = pd.DataFrame(shape).assign(crest_width_m=_CREST_M, water_ratio=runs["w"], soil_index=runs["S"])
    published = {f"published_{face}": safety_surface(face).predict(runs) for face in FACES}
    ours = {f"our_static_{face}": shipped_stability().at(sections, face)[0] for face in FACES}
    return pd.DataFrame(published | ours, pd.Index(runs["w"], name="water_ratio"))


def _flaws(water: pd.DataFrame) -> list[Comparison]:
    gain = water.iloc[-1] / water.iloc[0]
    seepage = "The landside factor with water at 0.9 of the height, over that at 0.1. Seepage should lower it."
    low = safety_surface("landside").predict(pd.DataFrame([_CENTER | {"H": 10}]), "extrapolate")[0]
    return [
        Comparison("Effect of high water, by Eq. 7.2", None, gain["published_landside"], note=seepage),
        Comparison("The same, by our slope model", None, gain["our_static_landside"], note=seepage),
        Comparison("Eq. 7.2 for a 10 ft levee", None, low, note="Outside its domain, where a region refuses it."),
    ]


def _example_plot(safety: pd.DataFrame) -> Figure:
    figure, (axes,) = panel_figure(7, 4.4)
    for face, color in _COLORS.items():
        axes.hist(safety[face], np.arange(0.9, 2.9, 0.025).tolist(), density=True, color=color, alpha=0.7, label=face)
    axes.vlines([mean for mean, _ in _PRINTED.values()], 0, 2, "0.2", "--", label="published means")
    axes.set(xlabel="Factor of safety", ylabel="Probability density", title="The report's Monte Carlo example")
    axes.legend(frameon=False)
    return figure


def _water_plot(water: pd.DataFrame) -> Figure:
    figure, (axes,) = panel_figure(7, 4.8)
    for face, color in _COLORS.items():
        axes.plot(water[f"published_{face}"], color=color, label=f"{face}: published, M6.5 at 60 km")
        axes.plot(water[f"our_static_{face}"], "--", color=color, label=f"{face}: our model, no earthquake")
    axes.set(xlabel="Water over the levee's height", ylabel="Factor of safety", title="A 25 ft levee of fair soil")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure
