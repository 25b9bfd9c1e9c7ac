"""The factor values that make one metamodel's response best, while others stay within limits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import NonlinearConstraint, differential_evolution

from regionfrag.arrays import Floats
from regionfrag.doe.factors import Factor
from regionfrag.errors import suggestion
from regionfrag.metamodel.estimator import Estimator

_NEAR_EDGE = 0.999  # in coded units


@dataclass(frozen=True)
class Limit:
    """Bounds on the response of an estimator."""

    estimator: Estimator
    at_most: float = np.inf
    at_least: float = -np.inf


@dataclass(frozen=True)
class Optimum:
    """The best point that was found.

    Attributes
    ----------
    values : dict
        Of every factor, held ones too.
    response : float
    limited : tuple of float
        The response under each limit; of the worst record, that which lies nearest to a bound.
    at_edge : tuple of str
        The free factors that ended at an end of their range, beyond which a better point may lie.
    """

    values: dict[str, Any]
    response: float
    limited: tuple[float, ...]
    at_edge: tuple[str, ...]


def optimize(
    objective: Estimator,
    *,
    maximize: bool,
    limits: Sequence[Limit] = (),
    held: Mapping[str, float | str] | None = None,
    worst_record: bool = False,
) -> Optimum:
    """Search the objective's factors, but for those `held`, within the domain that all the estimators share.

    Responses are the central ones, or with `worst_record` the least favorable of a surface for each record.
    The search is SciPy's differential evolution, with a fixed seed.

    Raises
    ------
    ValueError
        If a factor is unknown or out of range, or no point meets the limits.

    Examples
    --------
    >>> from regionfrag.metamodel import ResponseSurface
    >>> hill = ResponseSurface.from_coefficients([Factor(name="x", low=-1, high=1)], {"x": 1, "x*x": -2})
    >>> round(optimize(hill, maximize=True).values["x"], 3)
    0.25
    """
    free = _free_factors([objective, *(limit.estimator for limit in limits)], held or {})
    space, sign = _Space(free, held or {}, worst_record), -1 if maximize else 1

    def cost(coded: Floats) -> Floats:
        return np.asarray((sign * space.extremes(objective, coded)).max(axis=0))

    def limited(coded: Floats) -> tuple[float, ...]:
        return tuple(_nearest_a_bound(limit, *space.extremes(limit.estimator, coded)[:, 0]) for limit in limits)

    start = np.zeros(len(free))
    cost(start)  # SciPy would hide the message of any error
    if space.excess(limits, start).any():
        start = _search(partial(space.excess, limits), start)
    if space.excess(limits, start).any():
        nearest = ", ".join(f"{value:.4g}" for value in limited(start))
        raise ValueError(f"no point meets the limits: the nearest gives {nearest}. Ease them, or widen the ranges")
    best = _search(cost, start, NonlinearConstraint(lambda x: space.excess(limits, x)[None, :], -np.inf, 0))
    at_edge = tuple(f.name for f, coded in zip(free, best, strict=True) if abs(coded) > _NEAR_EDGE and not f.levels)
    return Optimum(space.runs(best).to_dict("records")[0], sign * float(cost(best)[0]), limited(best), at_edge)


@dataclass(frozen=True)
class _Space:
    """Its methods take the free factors in coded units, shape (n_free,) or (n_free, n_points)."""

    free: Sequence[Factor]
    held: Mapping[str, float | str]
    worst_record: bool

    def runs(self, coded: Floats) -> pd.DataFrame:
        rows = zip(self.free, coded.reshape(len(self.free), -1), strict=True)
        return pd.DataFrame({**{factor.name: factor.labels(factor.decode(row)) for factor, row in rows}, **self.held})

    def extremes(self, estimator: Estimator, coded: Floats) -> Floats:
        """The lowest and the highest response, shape (2, n_points)."""
        runs = self.runs(coded)
        responses = estimator.predict_by_record(runs) if self.worst_record else estimator.predict(runs)[:, None]
        return np.array([responses.min(axis=1), responses.max(axis=1)])

    def excess(self, limits: Sequence[Limit], coded: Floats) -> Floats:
        """By how much each point passes the limits, in all."""
        total = np.zeros(coded.size // len(self.free))
        for limit in limits:
            lowest, highest = self.extremes(limit.estimator, coded)
            total += (limit.at_least - lowest).clip(min=0) + (highest - limit.at_most).clip(min=0)
        return total


def _search(cost: Callable[[Floats], Floats], start: Floats, *constraints: NonlinearConstraint) -> Floats:
    options = {"rng": 0, "tol": 1e-7, "maxiter": 300, "popsize": 30, "polish": False, "updating": "deferred"}
    box = [(-1, 1)] * len(start)
    return np.asarray(
        differential_evolution(cost, box, x0=start, constraints=constraints, vectorized=True, **options).x
    )


def _nearest_a_bound(limit: Limit, lowest: float, highest: float) -> float:
    return float(lowest if lowest - limit.at_least < limit.at_most - highest else highest)


def _free_factors(estimators: Sequence[Estimator], held: Mapping[str, float | str]) -> list[Factor]:
    """The first estimator's factors that are not held, each cut to the range that the others share."""
    every = [factor for estimator in estimators for factor in estimator.factors]
    for name in held.keys() - {factor.name for factor in every}:
        raise ValueError(f"{name} is not a factor. {suggestion(name, (factor.name for factor in every))}")
    free = {factor.name: factor for factor in estimators[0].factors if factor.name not in held}
    for factor in every:
        if factor.name in held:
            factor.check_value(held[factor.name])
        elif factor.name in free:
            free[factor.name] = _shared(free[factor.name], factor)
        else:
            raise ValueError(f"{factor.name} is a factor of a limit alone: hold it at a value")
    if not free:
        raise ValueError("every factor is held: leave at least one free")
    return list(free.values())


def _shared(one: Factor, other: Factor) -> Factor:
    low, high = max(one.low, other.low), min(one.high, other.high)
    if (one.levels, one.unit) != (other.levels, other.unit) or low > high:
        raise ValueError(f"the metamodels give {one.name} different levels or units, or ranges that do not overlap")
    return one.model_copy(update={"low": low, "high": high})
