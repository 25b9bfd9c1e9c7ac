"""Hazus's capacity spectrum method for a moderate-code wooden house that stays elastic. It uses none of our code.

The numbers are second-hand, from steva44/Rts, Extended/SimpleBuildings/Models/RHazusBuildingModel.cpp.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtr

DAMPING_PCT = 12.5
_YIELD_IN, _YIELD_G = 0.36, 0.3
# Medians, total dispersions, and the repair cost of each state as a share of a single-family home's value.
_STRUCTURE_IN = ((0.5, 1.25, 3.86, 9.45), (0.84, 0.86, 0.89, 1.04), (0.005, 0.023, 0.117, 0.234))
_FITTINGS_IN = ((0.5, 1.01, 3.15, 6.3), (0.89, 0.91, 0.9, 1.04), (0.01, 0.05, 0.25, 0.5))
_EQUIPMENT_G = ((0.25, 0.5, 1.0, 2.0), (0.73, 0.68, 0.67, 0.64), (0.005, 0.027, 0.08, 0.266))


def loss_ratio(sa_g: pd.Series, damping_pct: float = DAMPING_PCT) -> pd.Series:
    """Under a 5 % spectrum that is flat at `sa_g`. The house yields, gently, from 0.3 g."""
    response_g = sa_g * (3.21 - 0.68 * np.log(damping_pct)) / 2.12
    response_in = response_g * _YIELD_IN / _YIELD_G
    parts = (response_in, _STRUCTURE_IN), (response_in, _FITTINGS_IN), (response_g, _EQUIPMENT_G)
    return sum(_mean_cost(response, *curves) for response, curves in parts)


def _mean_cost(response: pd.Series, medians: tuple, betas: tuple, costs: tuple) -> pd.Series:
    chances = ndtr(np.log(np.divide.outer(response.to_numpy(), medians)) / betas)
    return pd.Series(chances @ np.diff(costs, prepend=0), response.index)
