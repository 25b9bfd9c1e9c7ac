"""The chance that a cross-section reaches each state: by sliding, by static instability or by overtopping."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy
from numba import njit

from regionfrag.arrays import Floats, Ints
from regionfrag.assets.levee.assumptions import LeveeAssumptions
from regionfrag.assets.levee.sections import Members
from regionfrag.assets.levee.sliding import SLIDING_SIGMA, ratio_to_slide

KNOTS_G = np.geomspace(0.002, 6.0, 41)

# Water over height, in intervals that narrow toward the crest, since the freeboard decides there.
_WATER_EDGES = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.86, 0.9, 0.93, 0.96, 0.98, 0.993, 1])
_WATER_LEVELS = np.r_[0.0, (_WATER_EDGES[:-1] + _WATER_EDGES[1:]) / 2, 2.0]
_SLIDING_Z = np.linspace(-3.6, 3.6, 13)
_SLIDING_WEIGHTS = np.exp(-(_SLIDING_Z**2) / 2) / np.exp(-(_SLIDING_Z**2) / 2).sum()


class SectionChances(NamedTuple):
    """For each levee. `exceedance` has shape (n_levees, n_states, n_knots); the others need no shaking."""

    exceedance: Floats
    overtopped: Floats
    unshaken: Floats


def section_chances(
    levees: pd.DataFrame, members: Members, assumed: LeveeAssumptions, magnitude: float
) -> SectionChances:
    """Over all that each section, its soil, the water and the sliding may be. No sampling is needed."""
    member, water, weight = _water_cases(levees, members)
    owner, height_m = members.owner[member], members.height_m[member]
    soil = levees["soil_index"].fillna(assumed.soil_index).to_numpy()[owner]
    spread = np.hypot(assumed.local_soil_spread, assumed.soil_spread * levees["soil_index"].isna()).to_numpy()[owner]
    ratios = _yield_ratios(height_m[:, None], water[:, None], _SLIDING_Z, assumed, magnitude)
    pga_g = np.r_[0.0, KNOTS_G]
    sums = np.zeros((len(levees), ratios.shape[1], len(pga_g)))
    for state in range(ratios.shape[1]):
        by_case = _chances(members.yield_g, member, water, soil, spread, ratios[:, state], _SLIDING_WEIGHTS, pga_g)
        np.add.at(sums[:, state], owner, weight[:, None] * by_case)
    overtopped = np.bincount(owner, weight * (water > 1), len(levees))
    return SectionChances(sums[:, :, 1:].clip(0, 1), overtopped.clip(0, 1), sums[:, -1, 0].clip(0, 1))


def failure_chances(
    members: Members,
    member: Ints,
    water: Floats,
    soil: Floats,
    pga_g: Floats,
    sliding_z: Floats,
    assumed: LeveeAssumptions,
    magnitude: float,
) -> Floats:
    """The chance of complete damage where all but the local soil is given. Arrays have one element a case."""
    height_m, needed_g = members.height_m[member][:, None], np.zeros((len(member), 1))
    if pga_g.any():
        ratios = _yield_ratios(height_m, water[:, None], sliding_z[:, None], assumed, magnitude, states=1)
        needed_g = ratios[:, 0] * pga_g[:, None]
    spread, one = np.full(len(member), assumed.local_soil_spread), np.ones(1)
    return _chances(members.yield_g, member, water, soil, spread, needed_g, one, one)[:, 0]


def _water_cases(levees: pd.DataFrame, members: Members) -> tuple[Ints, Floats, Floats]:
    """Each member at each water level that it may meet, with the weight of both."""
    mean, std, skew, in_m = (levees[f"water_{n}"].to_numpy()[members.owner] for n in ("mean", "std", "skew", "in_m"))
    scale = np.where(in_m, members.height_m, 1.0)
    is_exact = std == 0
    edges = (_WATER_EDGES * scale[:, None] - mean[:, None]) / np.where(is_exact, 1.0, std)[:, None]
    weights = np.diff(scipy.stats.pearson3.cdf(edges, skew[:, None]), prepend=0.0, append=1.0)
    weights[is_exact] = np.arange(len(_WATER_LEVELS)) == 0
    member, level = np.nonzero(weights > 1e-12)
    water = np.where(is_exact[member], (mean / scale)[member], _WATER_LEVELS[level])
    return member, water, weights[member, level] * members.weight[member]


def _yield_ratios(
    height_m: Floats, water: Floats, sliding_z: Floats, assumed: LeveeAssumptions, magnitude: float, states: int = 4
) -> Floats:
    """Yield over PGA below which each of the last `states` is reached: shape (n_cases, states, n_residuals).

    A crest that sinks to the water is breached, whatever the limits.
    """
    breach_m = height_m * (1 - water.clip(0, 1)) / assumed.crest_loss_share
    limits_m = np.minimum(np.array(assumed.sliding_limits_m[-states:]), breach_m)
    return ratio_to_slide(limits_m[:, :, None] * np.exp(-SLIDING_SIGMA * sliding_z)[..., None, :], magnitude)


@njit(cache=True, nogil=True)
def _chances(
    yield_g: Floats,
    member: Ints,
    water: Floats,
    soil: Floats,
    spread: Floats,
    ratios: Floats,
    weights: Floats,
    pga_g: Floats,
) -> Floats:
    """By case and PGA: the chance of soil so weak that the section yields below ratio x PGA, averaged over ratios."""
    chances, (_, levels, nodes) = np.ones((len(member), len(pga_g))), yield_g.shape
    by_soil = np.empty(nodes)
    for case in range(len(member)):
        if water[case] > 1:
            continue
        place = max(water[case], 0.0) * (levels - 1)
        below = min(int(place), levels - 2)
        for node in range(nodes):
            lower, upper = yield_g[member[case], below, node], yield_g[member[case], below + 1, node]
            by_soil[node] = lower + (place - below) * (upper - lower)
        for knot in range(len(pga_g)):
            chances[case, knot] = 0.0
            for index in range(len(weights)):
                needed_g = ratios[case, index] * pga_g[knot]
                chances[case, knot] += weights[index] * _weaker(by_soil, needed_g, soil[case], spread[case])
    return chances


@njit(cache=True, nogil=True, inline="always")
def _weaker(by_soil: Floats, needed_g: float, mean: float, spread: float) -> float:
    """The soil index is normal, and is held within -1 and 1."""
    if needed_g <= by_soil[0]:
        return 0.0
    if needed_g >= by_soil[-1]:
        return 1.0
    node = 1
    while by_soil[node] < needed_g:
        node += 1
    place = node - (by_soil[node] - needed_g) / (by_soil[node] - by_soil[node - 1])
    return 0.5 * math.erfc((mean - (2 * place / (len(by_soil) - 1) - 1)) / (spread * math.sqrt(2.0)))
