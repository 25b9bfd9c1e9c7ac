"""Sizing the firehouse's dampers: the most energy in the worst record, within a ductility demand of 10."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.arrays import Floats
from regionfrag.doe import Factor, full_factorial
from regionfrag.export.plots.figures import ORANGE, panel_figure
from regionfrag.loads import PointSource, Record, intensity
from regionfrag.metamodel import FitWarning, Limit, RecordSurfaces, optimize
from regionfrag.structures import MODELS
from regionfrag.structures.dampers import design_records
from regionfrag.studies.findings import Comparison
from regionfrag.units import INCH_M, KIP_N

_PERIOD_S = 0.52
_MEAN_SA_G = 1.2  # the report's BSE-2 at Memphis
_MOST_DUCTILITY = 10.0
_SIZES = ("yield_kip", "stiffness_kip_in")
_STEPS, _NEAR = 12, 1.2
# By type: the ranges of yield force and stiffness (the report's for Type 1, and ours for Type 2), and the published
# design with its reduction of drift at BSE-2.
_RANGES = {1: ((1, 15), (10, 120)), 2: ((2, 30), (10, 200))}
_PUBLISHED = {1: (6, 19, 29.0), 2: (13, 86, 58.4)}


@dataclass(frozen=True, eq=False)
class Sizing:
    """One type of damper. `grid` has every design, and `checked` our optimum and the published design, by analysis."""

    number: int
    grid: pd.DataFrame
    checked: pd.DataFrame

    def comparisons(self) -> list[Comparison]:
        """None of which has a tolerance, since the records differ."""
        kip, kip_in, reduction_pct = _PUBLISHED[self.number]
        ours, theirs = self.checked.itertuples()
        note = f"Under synthetic records with a mean SA({_PERIOD_S}) of {_MEAN_SA_G} g, so it cannot match."
        if np.isclose(ours.yield_kip, _RANGES[self.number][0][1], rtol=0.001):
            note += " The optimum is at the edge of the grid."
        rows = (
            ("optimum, kip", kip, ours.yield_kip),
            ("optimum, kip/in", kip_in, ours.stiffness_kip_in),
            ("optimum, energy ratio", None, ours.energy_ratio),
            ("optimum, ductility", _MOST_DUCTILITY, ours.ductility),
            ("as published, ductility", _MOST_DUCTILITY, theirs.ductility),
            ("as published, drift cut, %", reduction_pct, theirs.reduction_pct),
        )
        return [
            Comparison(f"Type {self.number} {name}", published, found, note=note) for name, published, found in rows
        ]


def size_dampers(number: int) -> Sizing:
    """Optimize over the whole grid, again over a fine one about that point, and analyze the optimum."""
    dampers, ranges = f"type-{number}", dict(zip(_SIZES, _RANGES[number], strict=True))
    grid, rough = _optimized(dampers, ranges, _STEPS, degree=5)
    near = {n: (max(a, rough[n] / _NEAR), min(b, rough[n] * _NEAR)) for n, (a, b) in ranges.items()}
    best = _optimized(dampers, near, steps=4, degree=2)[1]
    chosen = pd.DataFrame([best, dict(zip(_SIZES, _PUBLISHED[number], strict=False))])
    results, existing_pct = _analyzed(chosen, dampers), _analyzed(chosen[:1], "none")["drift_pct"]
    checked = _worst(chosen, results).assign(reduction_pct=100 * (1 - results["drift_pct"] / existing_pct).mean(axis=1))
    return Sizing(number, grid.assign(type=number), checked)


def _optimized(
    dampers: str, ranges: Mapping[str, tuple[float, float]], steps: int, degree: int
) -> tuple[pd.DataFrame, dict[str, float]]:
    """A grid of designs, and the optimum of a surface fitted to it for each record."""
    factors = [Factor(name=name, low=low, high=high, scale="log") for name, (low, high) in ranges.items()]
    designs = full_factorial(factors, steps)
    results = _analyzed(designs, dampers)
    with warnings.catch_warnings(action="ignore", category=FitWarning):  # the optimum is checked by analysis
        energy = RecordSurfaces(factors, degree=degree).fit(designs, results["damper_energy_ratio"])
        # A damper that stays elastic has no demand, and so no logarithm.
        demand = RecordSurfaces(factors, "ln", degree=degree).fit(designs, 1 + results["damper_cyclic_ductility"])
    best = optimize(energy, maximize=True, limits=[Limit(demand, at_most=1 + _MOST_DUCTILITY)], worst_record=True)
    return _worst(designs, results), best.values


def damper_plot(sizings: Sequence[Sizing]) -> Figure:
    """The report's contour plot, for the worst record."""
    figure, panels = panel_figure(11, 5, len(sizings))
    for axes, sizing in zip(panels, sizings, strict=True):
        kip, kip_in, ratio, ductility = (
            sizing.grid[name].to_numpy().reshape(_STEPS, _STEPS)
            for name in ("yield_kip", "stiffness_kip_in", "energy_ratio", "ductility")
        )
        filled = axes.contourf(kip_in, kip, ratio, np.arange(0, 0.71, 0.05), cmap="Blues")
        axes.contour(kip_in, kip, ductility, [_MOST_DUCTILITY], colors=ORANGE, linewidths=2)
        axes.plot([], [], color=ORANGE, linewidth=2, label="Ductility demand of 10, and less above the line")
        for row, marker, label in zip(sizing.checked.itertuples(), "*o", ("Our optimum", "Published"), strict=True):
            size = 17 if marker == "*" else 9
            axes.plot(
                row.stiffness_kip_in,
                row.yield_kip,
                f"k{marker}",
                label=label,
                ms=size,
                mec="w",
                clip_on=False,
                zorder=5,
            )
        axes.set(title=f"Type {sizing.number}", xlabel="Stiffness (kip/in)", ylabel="Yield force (kip)")
    figure.colorbar(filled, ax=panels, label="Dampers' share of the input energy")
    figure.suptitle("Damper designs under the worst of our synthetic records")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


@cache
def _records() -> tuple[list[Record], float]:
    """The design records of a suite of ten, and the scale that they share."""
    source = PointSource(magnitude=7.5, distance_km=30, dt_s=0.01, crust={"region": "eastern"})
    suite = source.records(10, seed=1)
    mean_g = np.mean([intensity(record, f"SA({_PERIOD_S})") for record in suite])
    return design_records(suite, _PERIOD_S), float(_MEAN_SA_G / mean_g)


def _analyzed(designs: pd.DataFrame, dampers: str) -> dict[str, Floats]:
    records, scale = _records()
    sizes = {
        "damper_yield_force_n": designs["yield_kip"] * KIP_N,
        "damper_stiffness_n_m": designs["stiffness_kip_in"] * KIP_N / INCH_M,
    }
    runs = pd.DataFrame(sizes).assign(dampers=dampers, accuracy="fast")
    return MODELS["firehouse"].analyze_each(runs, records, [np.array(scale)] * len(records))


def _worst(designs: pd.DataFrame, results: dict[str, Floats]) -> pd.DataFrame:
    return designs.assign(
        energy_ratio=results["damper_energy_ratio"].min(axis=1),
        ductility=results["damper_cyclic_ductility"].max(axis=1),
    )
