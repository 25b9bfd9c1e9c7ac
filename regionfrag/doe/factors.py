"""The inputs of an experiment, with the ranges that make up a metamodel's domain."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from regionfrag.arrays import Floats
from regionfrag.doe.distributions import Distribution, Scatter
from regionfrag.errors import suggestion
from regionfrag.files.cells import as_code, as_text
from regionfrag.settings import Settings

Name = Annotated[str, Field(pattern=r"^[A-Za-z]\w*$")]


class Factor(Settings):
    """One input, varied from `low` to `high` or over ordered `levels`: -1 to +1 when coded.

    Levels are spread evenly over the coded range. In arrays, a level that is text is its position: 0, 1, 2.

    Examples
    --------
    >>> Factor(name="height_m", low=4, high=108).code([4, 56, 108]).tolist()
    [-1.0, 0.0, 1.0]
    >>> Factor(name="pga_g", low=0.1, high=1.6, scale="log").decode([0]).round(6).tolist()
    [0.4]
    """

    name: Name
    low: float = Field(default=0.0, description="Needed unless there are levels.")
    high: float = 0.0
    unit: str = ""
    scale: Literal["linear", "log"] = "linear"
    levels: tuple[float | str, ...] = Field((), description="In order: all numbers, or all names.")
    distribution: Distribution | None = Field(
        None, description="Over the region, for assets whose value is unknown. By default, even over the coded range."
    )
    scatter: Scatter | None = Field(None, description="About the value of an asset whose value is known.")
    description: str = ""

    @model_validator(mode="before")
    @classmethod
    def _range_of_levels(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        levels = given.get("levels")
        if not levels or not isinstance(levels, list | tuple):
            if not {"low", "high"} <= set(given):
                raise ValueError("give low and high, or levels")
            return given
        low, high = (0, len(levels) - 1) if isinstance(levels[0], str) else (levels[0], levels[-1])
        if (given.get("low", low), given.get("high", high)) != (low, high):
            raise ValueError("give low and high, or levels, but not both")
        return given | {"low": low, "high": high}

    @model_validator(mode="after")
    def _sound_range(self) -> Self:
        names = [level.lower() for level in self.levels if isinstance(level, str)]
        if names and (len(set(names)) < len(self.levels) or not all(name[:1].isalnum() for name in names)):
            raise ValueError("levels must be all numbers, or all different names that start with a letter or digit")
        if self.levels and (self.scale == "log" or any(a >= b for a, b in pairwise(self._level_values))):
            raise ValueError("levels must rise, and take no scale")
        if not self.low < self.high and len(self.levels) != 1:
            raise ValueError(f"low ({self.low:g}) must be less than high ({self.high:g})")
        if self.scale == "log" and self.low <= 0:
            raise ValueError("a log scale needs a positive low")
        return self

    @model_validator(mode="after")
    def _sound_distribution(self) -> Self:
        if self.scatter and self.levels:
            raise ValueError("a factor with levels takes no scatter")
        if (spread := self.distribution) is None:
            return self
        if len(spread.weights or ()) != len(self.levels):
            raise ValueError('levels go with a distribution of type "levels" that has a weight for each')
        low, high = spread.support(self.low, self.high)
        centers = [value for value in (spread.mode, spread.mean) if value is not None]
        if not self.levels and not (self.low <= low < high <= self.high and all(low <= c <= high for c in centers)):
            raise ValueError(f"the distribution must lie within {self.low:g} to {self.high:g}")
        return self

    @property
    def has_names(self) -> bool:
        """Whether its values are text."""
        return bool(self.levels) and isinstance(self.levels[0], str)

    @property
    def _level_values(self) -> Floats:
        return np.arange(len(self.levels), dtype=float) if self.has_names else np.array(self.levels, dtype=float)

    def code(self, values: ArrayLike) -> Floats:
        """Natural units to coded ones."""
        numbers = np.asarray(values, dtype=float)
        if len(self.levels) == 1:
            return numbers - self.low
        low, high = self.low, self.high
        if self.scale == "log":
            numbers, low, high = np.log(np.maximum(numbers, 1e-300)), np.log(low), np.log(high)
        coded = (2 * numbers - (high + low)) / (high - low)
        if not self.levels:
            return coded
        between = np.interp(numbers, self._level_values, np.linspace(-1, 1, len(self.levels)))
        return np.where(np.abs(coded) <= 1, between, coded)

    def decode(self, coded: ArrayLike) -> Floats:
        """Coded units to natural ones. Each level takes an equal part of the coded range."""
        share = (np.asarray(coded, dtype=float) + 1) / 2
        if self.levels:
            return self._level_values[(share * len(self.levels)).astype(int).clip(0, len(self.levels) - 1)]
        if self.scale == "log":
            return self.low ** (1 - share) * self.high**share
        return (1 - share) * self.low + share * self.high

    def quantile(self, p: Floats) -> Floats:
        """The value below which a share `p` of the population lies."""
        if self.distribution is None:
            return self.decode(2 * p - 1)
        values = self.distribution.quantile(p, self.low, self.high)
        return self._level_values[values.astype(int)] if self.levels else values

    def numbers(self, values: pd.Series) -> Floats:
        """A column as an array: NaN where it is blank, and infinite where a name is not a level.

        A level may be called "none", which otherwise means blank.
        """
        if not self.has_names:
            return values.to_numpy(dtype=float, na_value=np.nan)
        names = as_text(values).str.lower()
        positions = names.map({str(level).lower(): position for position, level in enumerate(self.levels)})
        return np.where(
            as_code(values).notna() & positions.isna(), np.inf, positions.to_numpy(dtype=float, na_value=np.nan)
        )

    def check_value(self, value: float | str) -> None:
        """Raise a ValueError unless it is one of the named levels, or a number in the range."""
        if self.has_names:
            if not np.isfinite(self.numbers(pd.Series([value]))[0]):
                raise ValueError(f"{self.name} is {value!r}. {suggestion(str(value), map(str, self.levels))}")
        elif isinstance(value, str) or not self.low <= value <= self.high:
            raise ValueError(f"{self.name} is {value!r}: it should be a number from {self.low:g} to {self.high:g}")

    def labels(self, numbers: Floats) -> np.ndarray:
        """An array as a column: the reverse of `numbers`."""
        return np.array(self.levels)[numbers.astype(int)] if self.has_names else numbers


def code_all(factors: Sequence[Factor], points: Floats) -> Floats:
    """Code points of shape (n_points, n_factors)."""
    return np.column_stack([factor.code(column) for factor, column in zip(factors, points.T, strict=True)])


def as_points(factors: Sequence[Factor], table: ArrayLike) -> Floats:
    """Shape (n_points, n_factors). A DataFrame's columns are taken by name, in any order."""
    names = [factor.name for factor in factors]
    if isinstance(table, pd.DataFrame):
        frame: pd.DataFrame = table
        if missing := [name for name in names if name not in frame.columns]:
            raise ValueError(f"no column for {', '.join(missing)}")
        return np.column_stack([factor.numbers(frame[factor.name]) for factor in factors])
    points = np.asarray(table, dtype=float)
    if points.ndim != 2 or points.shape[1] != len(names):
        raise ValueError(f"expected one column for each of {', '.join(names)}, not shape {points.shape}")
    return points


def as_table(factors: Sequence[Factor], points: Floats) -> pd.DataFrame:
    """The reverse of `as_points`."""
    return pd.DataFrame({factor.name: factor.labels(points[:, i]) for i, factor in enumerate(factors)})
