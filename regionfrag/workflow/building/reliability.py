"""A designed building's chances of damage at each PGA, and in some years at its site."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.errors import Problem, bad_input
from regionfrag.fragility.convolution import RateCurve
from regionfrag.fragility.curve_file import exceedance_of
from regionfrag.fragility.demand import limit_state_chance, resampled_chances
from regionfrag.fragility.estimation import NoEstimate
from regionfrag.fragility.levels import least_squares_curve
from regionfrag.loads import Record
from regionfrag.structures import Network
from regionfrag.structures.design.stick import story_ductilities
from regionfrag.workflow.building.design_file import DesignFile

_REPLICATES = 200
_LARGEST_UNSEEN_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class Reliability:
    """`ductility` has the shape (n_levels, n_records, n_stories). docs/code-design.md describes the tables."""

    pga_g: Floats
    ductility: Floats
    chances: pd.DataFrame
    states: pd.DataFrame
    problems: list[Problem]

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By the stem of their file's name."""
        return {"chances": self.chances, "states": self.states}


def records_of(file: DesignFile) -> list[Record]:
    """Each motion's, with a seed of its own, so that two soils do not share their phases."""
    count, first_seed = file.analysis.records, file.analysis.seed * len(file.motion)
    return [one for number, motion in enumerate(file.motion) for one in motion.records(count, first_seed + number)]


def assess_reliability(file: DesignFile, stick: Network, hazard: RateCurve | None, source: str) -> Reliability:
    """The demand of a record is its largest ductility in any story."""
    pga_g, law, beta = np.unique(file.analysis.pga_g), file.analysis.law, file.capacity.beta
    records = records_of(file)
    try:
        ductility = story_ductilities(stick, records, pga_g)
    except ValueError:
        raise bad_input(source, "a story is too stiff for its mass", "Check the weight of each floor.") from None
    demands = ductility.max(axis=2)
    mean = demands.mean(axis=1)
    chances = pd.DataFrame({"pga_g": pga_g, "mean_ductility": mean, "cov": demands.std(axis=1, ddof=1) / mean})
    chances["worst_story"] = ductility.mean(axis=1).argmax(axis=1) + 1
    rows, problems = [], []
    for state, median in file.capacity.medians.items():
        reached = limit_state_chance(demands, median, beta, law)
        replicates = resampled_chances(demands, median, beta, law, _REPLICATES, file.analysis.seed)
        chances[state] = reached
        chances[[f"{state}_q05", f"{state}_q95"]] = np.quantile(replicates, [0.05, 0.95], axis=0).T
        row = {"ductility": median} | _curve(pga_g, reached)
        if hazard is not None and file.hazard is not None:
            row |= _risk(hazard, pga_g, reached, replicates, file.hazard.years)
            row["rate_of_lognormal"] = _rate_of_fit(hazard, pga_g, row["median"], row["beta"])
        if gap := _gap_in_levels(hazard, pga_g, reached):
            problems.append(Problem(source, f"{state}: {gap}", "Widen pga_g under [analysis]."))
        rows.append({"state": state, **row})
    made_by = {"law": law, "records": demands.shape[1], "cutoff_hz": _cutoffs(file)}
    return Reliability(pga_g, ductility, chances, pd.DataFrame(rows).assign(**made_by), problems)


def _cutoffs(file: DesignFile) -> str:
    """Records are scaled by their peak, which high frequencies raise, so no result should travel without this."""
    return " and ".join(dict.fromkeys(f"{motion.highest_hz:g}" for motion in file.motion))


def _curve(pga_g: Floats, reached: Floats) -> dict[str, float]:
    try:
        curve = least_squares_curve(pga_g, reached)
    except NoEstimate:
        return {"median": np.nan, "beta": np.nan}
    return {"median": curve.medians[0], "beta": curve.beta}


def _risk(hazard: RateCurve, pga_g: Floats, reached: Floats, replicates: Floats, years: float) -> dict[str, float]:
    rate = hazard.limit_state_rate(pga_g, reached)
    low, high = np.quantile([hazard.limit_state_rate(pga_g, one) for one in replicates], [0.05, 0.95])
    return {"annual_rate": rate, "rate_q05": low, "rate_q95": high, "years": years, "chance": -np.expm1(-rate * years)}


def _rate_of_fit(hazard: RateCurve, pga_g: Floats, median: float, beta: float) -> float:
    """What a region would find from the curves file."""
    return hazard.limit_state_rate(pga_g, exceedance_of(pga_g, median, beta, False))


def _gap_in_levels(hazard: RateCurve | None, pga_g: Floats, reached: Floats) -> str:
    if hazard is not None:
        rates = hazard.at(pga_g)
        negligible = _LARGEST_UNSEEN_SHARE * hazard.limit_state_rate(pga_g, reached)
        if rates[0] * reached[0] > negligible or rates[-1] * (1 - reached[-1]) > negligible:
            return "shaking outside the levels of PGA matters, so the annual rate is understated"
    return "" if reached[0] < 0.5 < reached[-1] else "its median lies outside the levels of PGA"
