"""A class's surfaces against direct time histories of buildings that the fit never saw."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtri

from regionfrag.arrays import Floats
from regionfrag.assets.building.assumptions import BuildingAssumptions
from regionfrag.assets.building.physical.classes import PERIOD_RATIOS, BuildingClass, drift_limits_pct
from regionfrag.assets.building.physical.file import ClassFit, Errors, ResponseName
from regionfrag.assets.building.physical.surfaces import ClassResponse
from regionfrag.assets.building.physical.tables import acceleration_limits_g, fitting_limits_pct, hidden_variation
from regionfrag.doe.designs import sobol_points
from regionfrag.library.fitting import time_histories
from regionfrag.loads import Record

_BUILDINGS = 8  # at each design level
_LEVELS = ("PC", "LC", "MC", "HC")
# From the start of damage to about the strongest shaking that a scenario gives.
_INTENSITIES_G = {"SA(0.3)": (0.2, 3.0), "SA(1.0)": (0.1, 1.5), "SA(3.0)": (0.03, 0.45)}
_STEPS = 5
_RARE = 0.15
_ASSUMED = BuildingAssumptions()


def fresh_buildings(of: BuildingClass, seed: int) -> pd.DataFrame:
    """Members of the class under the default assumptions, each at several intensities."""
    levels = [level for level in of.capacity.index if level in _LEVELS]
    stories, height, period, strength, soft = sobol_points(5, _BUILDINGS * len(levels), seed + 1).T
    counts = of.stories if len(of.stories) <= 4 else of.stories[1 :: len(of.stories) // 4]  # each is a batch
    table = pd.DataFrame(
        {
            "level": np.repeat(levels, _BUILDINGS),
            "stories": np.array(counts)[(stories * len(counts)).astype(int)],
            "story_m": of.typical_story_m * 1.25 ** (2 * height - 1),
            "period": np.exp(_ASSUMED.period_dispersion * ndtri(period)).clip(*PERIOD_RATIOS),
        }
    )
    is_soft = (soft < _ASSUMED.soft_story_share) & (table["stories"] > 1)
    typical_g = table["level"].map(of.capacity["strength_g"])
    table = table.assign(
        story_m=table["story_m"].clip(lower=of.factors[1].low),
        soft=np.where(is_soft, _ASSUMED.soft_story_stiffness, 1.0),
        strength_g=typical_g * np.exp(_ASSUMED.strength_dispersion * ndtri(strength)),
        typical_g=typical_g,
    )
    return table.merge(pd.DataFrame({"im_g": np.geomspace(*_INTENSITIES_G[of.im_type], _STEPS)}), how="cross")


def check_class(of: BuildingClass, fit: ClassFit, records: Sequence[Record], seed: int) -> Errors:
    """The limits are taken as exact: their own scatter would smooth the errors away."""
    runs = fresh_buildings(of, seed)
    responses = time_histories(of, runs, runs["strength_g"], runs["im_g"].to_numpy(), records)
    limits_pct = drift_limits_pct(of.structure_type).loc[runs["level"]].to_numpy()
    direct = _share_passing(responses["drift_pct"], limits_pct)
    predicted = _predicted(of, fit, runs, "drift_pct", limits_pct)
    gaps, is_rare = predicted - direct, predicted + direct < 2 * _RARE
    of_inventory = sum(
        weight
        * _predicted(
            of, fit, runs.assign(period=period, strength_g=runs["typical_g"] * strength), "drift_pct", limits_pct
        )
        for period, strength, weight in hidden_variation(_ASSUMED).T
    )
    within_class = pd.DataFrame(direct).groupby([runs["level"], runs["im_g"]]).var()

    def error_of(name: ResponseName, limits: pd.DataFrame) -> float:
        values = limits.to_numpy()
        return _rms(_predicted(of, fit, runs, name, values) - _share_passing(responses[name], values))

    return Errors(
        all_known=_rms(gaps),
        inventory_known=_rms(of_inventory - direct),
        class_curve=np.sqrt(within_class.to_numpy().mean()),
        bias=gaps.mean(),
        rare=predicted[is_rare].sum() / direct[is_rare].sum() if direct[is_rare].any() else None,
        fittings=error_of("mean_drift_pct", fitting_limits_pct()),
        equipment=error_of("mean_acceleration_g", acceleration_limits_g().loc[runs["level"]]),
    )


def _predicted(of: BuildingClass, fit: ClassFit, runs: pd.DataFrame, name: ResponseName, limits: Floats) -> Floats:
    names = ("stories", "story_m", "period", "soft", "strength_g", "im_g")
    *columns, strength_g, im_g = (runs[[column]].to_numpy(dtype=float) for column in names)
    response = ClassResponse(of, fit, columns, strength_g, im_g)
    return response.exceedance(response.moments(name), limits)


def _share_passing(responses: Floats, limits: Floats) -> Floats:
    return np.asarray(1 - (responses[:, None, :] < limits[:, :, None]).mean(axis=2))  # a collapse is NaN, and passes


def _rms(gaps: Floats) -> float:
    return float(np.sqrt(np.mean(gaps**2)))
