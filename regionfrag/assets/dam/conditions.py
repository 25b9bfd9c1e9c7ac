"""Each dam's height, water and soil: as known, or as the values that they may have."""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd
from numpy.polynomial.hermite_e import hermegauss

from regionfrag.arrays import Floats
from regionfrag.assets.base import HEIGHT_ASSUMED, OUTSIDE_DOMAIN, filled
from regionfrag.assets.dam.assumptions import DamAssumptions
from regionfrag.assets.dam.surface import HEIGHT, SECTION, WATER
from regionfrag.flags import Flag, Marks

CONDITION_ASSUMED = Flag("condition_assumed", "Water level or soil quality is unknown, so a range was assumed.")
WATER_FROM_STORAGE = Flag(
    "water_from_storage",
    "The mean water level is the cube root of normal over largest storage, as in a V-shaped valley.",
)

_UNCERTAIN = SECTION[1:]
_NODES = (5, 3, 3)  # of water, sand and clay


def typical_conditions(dams: pd.DataFrame, assumed: DamAssumptions, marks: Marks) -> pd.DataFrame:
    """The mean of each of the surface's factors, the `_spread` of each that is unknown, and the `highest_water`."""
    height_m = filled(dams["height_m"], assumed.height_m, HEIGHT_ASSUMED, marks)
    given = dams[_UNCERTAIN].fillna({"water_ratio": (1 - dams["freeboard_m"] / height_m).clip(lower=0)})
    from_storage = np.cbrt(dams["normal_storage_m3"] / dams["storage_m3"])
    marks.flag(WATER_FROM_STORAGE, given["water_ratio"].isna() & from_storage.notna())
    marks.flag(CONDITION_ASSUMED, given.isna().any(axis="columns"))
    highest = (1 - assumed.least_freeboard_m / height_m).clip(lower=0).where(given["water_ratio"].isna(), 1.0)
    means = given.fillna({"water_ratio": from_storage.fillna(assumed.water_ratio).clip(upper=highest)})
    spreads = given.isna() * np.array([assumed.water_spread, assumed.soil_spread, assumed.soil_spread])
    table = means.fillna(assumed.soil_index).assign(height_m=height_m, highest_water=highest)
    for factor in (HEIGHT, WATER):
        marks.flag(OUTSIDE_DOMAIN, ~table[factor.name].between(factor.low, factor.high))
    return table.join(spreads.add_suffix("_spread"))


def possible_conditions(typical: pd.DataFrame) -> pd.DataFrame:
    """Gauss-Hermite nodes over water and soil, with their `weight`, under the index of each dam."""
    z, weights = _quadrature()
    table = typical.loc[typical.index.repeat(len(weights))]
    spreads = table[[f"{name}_spread" for name in _UNCERTAIN]].to_numpy()
    values = table[_UNCERTAIN].to_numpy() + np.tile(z, (len(typical), 1)) * spreads
    values[:, 0] = values[:, 0].clip(0, table["highest_water"].to_numpy())
    table = table[["height_m"]].assign(**dict(zip(_UNCERTAIN, values.T, strict=True)))
    return table.assign(weight=np.tile(weights, len(typical)))


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Standard normal values of the `_UNCERTAIN` factors, shape (n_nodes, 3), and the weight of each node."""
    by_factor = [np.transpose(hermegauss(count)) for count in _NODES]
    nodes = np.array(list(product(*by_factor)))
    weights = nodes[:, :, 1].prod(axis=1)
    return nodes[:, :, 0], weights / weights.sum()
