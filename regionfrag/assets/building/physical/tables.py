"""Fragility curves of buildings whose type, stories, height and first story are known, at every design level."""

from itertools import product

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.assets import hazus_tables
from regionfrag.assets.building.assumptions import BuildingAssumptions
from regionfrag.assets.building.interaction import Interaction
from regionfrag.assets.building.physical.classes import PERIOD_RATIOS, BuildingClass, drift_limits_pct
from regionfrag.assets.building.physical.file import ClassFit
from regionfrag.assets.building.physical.surfaces import ClassResponse
from regionfrag.fragility.interaction import Lognormal
from regionfrag.states import STATES

COMPONENTS = ("structure", "drift-sensitive", "acceleration-sensitive")
KNOTS_G = np.geomspace(0.002, 16.0, 27)

# Three-point Gauss-Hermite quadrature on a standard normal.
_NODES = ((-np.sqrt(3), 1 / 6), (0.0, 2 / 3), (np.sqrt(3), 1 / 6))


def _limits(prefix: str) -> tuple[pd.DataFrame, float]:
    medians, betas = hazus_tables.curves(hazus_tables.BUILDINGS, prefix)
    return medians, float(betas.iloc[0, 0])  # Hazus 6.1 has one dispersion for each component


def acceleration_limits_g() -> pd.DataFrame:
    """By design level."""
    return _limits("NSA.")[0]


def fitting_limits_pct() -> pd.DataFrame:
    """One row: the drift limits of partitions, cladding and the like."""
    return 100 * _limits("NSD")[0]


def hidden_variation(assumed: BuildingAssumptions) -> Floats:
    """What no inventory holds, as nodes for quadrature: rows of period ratios, strength ratios and weights."""
    nodes = [
        (np.exp(assumed.period_dispersion * a).clip(*PERIOD_RATIOS), np.exp(assumed.strength_dispersion * b), v * w)
        for (a, v), (b, w) in product(_NODES, _NODES)
    ]
    return np.transpose(nodes)


def class_tables(of: BuildingClass, fit: ClassFit, shapes: pd.DataFrame, assumed: BuildingAssumptions) -> Floats:
    """Chances of exceedance, shape (n_shapes, n_levels, n_components, n_states, n_knots).

    `shapes` has `stories`, `story_m` and `soft`. The levels are those of the class's `capacity`.
    """
    # Axes: shape, level, node, knot.
    stories, story_m, soft = (
        shapes[name].to_numpy(float)[:, None, None, None] for name in ("stories", "story_m", "soft")
    )
    period, strength, weights = hidden_variation(assumed)[:, None, None, :, None]
    strength_g = of.capacity["strength_g"].to_numpy()[None, :, None, None] * strength
    response = ClassResponse(of, fit, [stories, story_m, period, soft], strength_g, KNOTS_G[None, None, None, :])
    # The worst story decides whether the structure stands; the other parts are spread over all stories.
    components = (
        (response.moments("drift_pct"), drift_limits_pct(of.structure_type), _limits("STR.")[1]),
        (response.moments("mean_drift_pct"), fitting_limits_pct(), _limits("NSD")[1]),
        (response.moments("mean_acceleration_g"), acceleration_limits_g().loc[of.capacity.index], _limits("NSA.")[1]),
    )
    tables = np.empty((len(shapes), len(of.capacity), len(COMPONENTS), len(STATES), len(KNOTS_G)))
    for number, (moments, limits, beta) in enumerate(components):
        for state, limit in enumerate(limits.to_numpy().T):
            chances = response.exceedance(moments, limit[None, :, None, None], beta)
            tables[:, :, number, state] = (weights * chances).sum(axis=2)
    if (how := assumed.interaction) is not None:
        parts = slice(0, 1) if how.parts == "structure" else slice(1, None)
        joint = response.joint_exceedance(_joint_limits(of, how, *components[parts.start][1:]), how)
        tables[:, :, parts] = np.moveaxis((weights * joint).sum(axis=3), 0, 2)[:, :, None]
    tables = np.maximum.accumulate(tables, axis=-1)
    # A stronger building can drift a little more than a weaker one, but is not let have more structural damage.
    tables[:, :, 0] = np.minimum.accumulate(tables[:, :, 0], axis=1)
    # A building that is past repair loses all that it holds.
    tables[:, :, 1:] = np.maximum(tables[:, :, 1:], tables[:, :, :1, -1:])
    return tables


def _joint_limits(of: BuildingClass, how: Interaction, drift_pct: pd.DataFrame, drift_beta: float) -> list[Lognormal]:
    """Of drift and acceleration. Axes: state, shape, level, node, knot."""
    own_g = how.acceleration_limits_g
    limits_g = acceleration_limits_g().loc[of.capacity.index] if own_g is None else [own_g]
    pairs = (drift_pct, drift_beta), (limits_g, how.acceleration_dispersion or _limits("NSA.")[1])
    return [Lognormal.of_median(np.asarray(medians).T[:, None, :, None, None], beta) for medians, beta in pairs]
