"""A user's own curves, by class."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr

from regionfrag.arrays import Floats
from regionfrag.errors import InputError, Problem, bad_input, listed
from regionfrag.files.cells import as_code, as_text, plain_name
from regionfrag.files.formats import read_table
from regionfrag.files.table import Table
from regionfrag.fragility.curves import Curves
from regionfrag.hazard.measures import im_name_or_none, peril_of
from regionfrag.states import STATES

_REQUIRED = ("class", "state", "median", "beta", "loss_ratio")
CONSEQUENCE_RANGES = {"loss_ratio": (0.0, 1.0), "down_days": (0.0, 36500.0)}
_RANGES = {"median": (1e-4, 50.0), "beta": (0.01, 3.0), **CONSEQUENCE_RANGES}
_KNOTS = np.geomspace(1e-3, 30, 208)
_LARGEST_FIRST_MEDIAN = 4.0
_SCALES = {"earthquake": 1.0, "hurricane": 22.0, "flood": 5.0}  # of the medians and knots above, which are for g
STATE_NAMES = {"minor": "slight", "major": "extensive", "extens": "extensive", "collapse": "complete"} | {
    name: state for number, state in enumerate(STATES, 1) for name in (state, str(number), f"ds{number}")
}


@dataclass(frozen=True)
class CurveFile(ABC):
    """Tables with a row for each class (in lower case) and a column for each state.

    Attributes
    ----------
    im_type : str
        The measure of the first class. Those of the others are of the same peril.
    """

    source: str
    im_type: str
    names: pd.Series
    loss_ratios: pd.DataFrame
    down_days: pd.DataFrame
    problems: tuple[Problem, ...]

    def has(self, classes: pd.Series) -> pd.Series:
        """Which of some assets' classes are in the file."""
        return classes.str.lower().isin(self.names.index)

    def measures(self, classes: pd.Series) -> pd.Series:
        """Of assets, by their classes in lower case."""
        return pd.Series(self.im_type, classes.index)

    @abstractmethod
    def curves(self, classes: pd.Series) -> Curves:
        """Of assets that share a measure, by their classes in lower case."""


@dataclass(frozen=True)
class CurveTable(CurveFile):
    """A state that a class lacks has an infinite median, so that it is never reached."""

    medians: pd.DataFrame
    betas: pd.DataFrame
    is_weibull: pd.DataFrame

    def curves(self, classes: pd.Series) -> Curves:
        rows, names = pd.factorize(classes, sort=True)
        medians, betas, is_weibull = (t.loc[names].to_numpy() for t in (self.medians, self.betas, self.is_weibull))
        if not is_weibull.any():
            return Curves.lognormal(medians, betas).shared(rows)
        shapes = (array[:, :, None] for array in (medians, betas, is_weibull))
        knots = _KNOTS * _SCALES[peril_of(self.im_type)]
        return Curves.from_chances(knots, exceedance_of(knots, *shapes)).shared(rows)


def exceedance_of(im: ArrayLike, median: ArrayLike, beta: ArrayLike, is_weibull: ArrayLike) -> Floats:
    """A lognormal curve, or a Weibull one whose shape is 1 / beta."""
    z = (np.log(im) - np.log(median)) / beta
    return np.where(is_weibull, -np.expm1(-np.log(2) * np.exp(np.minimum(z, 50))), ndtr(z))


def read_curve_file(path: Path, im_type: str) -> CurveTable:
    """Read `class,state,median,beta,loss_ratio`, and optionally `down_days` and `family`."""
    table = read_table(path)
    if missing := [name for name in _REQUIRED if not table.has(name)]:
        raise bad_input(path, f"no column {', '.join(missing)}", f"The header must have {','.join(_REQUIRED)}.")
    _check_measure(table, im_type)
    rows = _checked_rows(table, _SCALES[peril_of(im_type)])
    wide = {name: rows.pivot(index="key", columns="state", values=name).reindex(columns=STATES) for name in _RANGES}
    lacking = wide["median"].isna()
    problems = table.problems
    if lacking.any(axis=None):
        message = f"not all four states are given for {listed(lacking.index[lacking.any(axis=1)].tolist())}"
        problems += (Problem(str(path), message, "A state without a curve is never reached."),)
    return CurveTable(
        str(path),
        im_type,
        rows.groupby("key")["class"].first(),
        wide["loss_ratio"].fillna(0.0),
        wide["down_days"].mask(lacking, 0.0),
        problems,
        wide["median"].fillna(np.inf),
        wide["beta"].fillna(1.0),
        rows.pivot(index="key", columns="state", values="family").reindex(columns=STATES) == "weibull",
    )


def _check_measure(table: Table, im_type: str) -> None:
    """The measure is a setting, so a column that names another must not be passed over."""
    column = table.find("im_type", "im", "imt")
    for text in as_code(table.cells[column]).dropna().unique() if column else ():
        if im_name_or_none(text) != im_type:
            remedy = "Set it with --curves-im (`im_type` under [fragility]). One file takes one measure."
            raise bad_input(
                table.source, f"its {column} column says {text}, but the curves are taken as {im_type}", remedy
            )


def class_rows(table: Table, ranges: Mapping[str, tuple[float, float]]) -> tuple[pd.DataFrame, list[Problem]]:
    """Each row's `class`, `key`, `state` and numbers, and the faults in them. Only `down_days` may be left out."""
    if table.cells.empty:
        raise bad_input(table.source, "there are no curves below the header", "Add a row for each class and state.")
    rows = pd.DataFrame({"class": as_code(table.cells[table.column("class")])})
    rows["key"] = rows["class"].str.lower()
    rows["state"] = as_text(table.cells[table.column("state")]).map(plain_name).map(STATE_NAMES)
    faults = [
        table.ragged_problem(),
        table.problem("class is empty", "Name the class in every row.", rows["class"].isna()),
        table.problem("unknown state", f"Use {', '.join(STATES)}.", rows["state"].isna(), table.column("state")),
    ]
    for name, (low, high) in ranges.items():
        if (column := table.find(name)) is None:
            rows[name] = np.nan
            continue
        rows[name], unreadable = table.numbers(column)
        wrong = ~rows[name].between(low, high) & (rows[name].notna() | unreadable | (name != "down_days"))
        faults.append(table.problem(f"{name} is not a number from {low:g} to {high:g}", "Correct it.", wrong, column))
    return rows, [fault for fault in faults if fault.rows]


def _checked_rows(table: Table, scale: float) -> pd.DataFrame:
    rows, faults = class_rows(table, _RANGES | {"median": (_RANGES["median"][0], _RANGES["median"][1] * scale)})
    rows["family"] = "lognormal"
    if column := table.find("family"):
        rows["family"] = as_code(table.cells[column]).str.lower().fillna("lognormal")
        if (unknown := ~rows["family"].isin(["lognormal", "weibull"])).any():
            faults.append(table.problem("unknown family", "Use lognormal or weibull.", unknown, column))
    if problems := faults or _faults_of_order(table, rows, scale):
        raise InputError(*problems)
    return rows


def _faults_of_order(table: Table, rows: pd.DataFrame, scale: float) -> list[Problem]:
    by_class = rows.sort_values("state", key=lambda states: states.map(STATES.index), kind="stable").groupby("key")
    repeats = rows.duplicated(["key", "state"])
    faults = [table.problem("a class repeats a state", "Keep one row.", repeats, table.column("state"))]
    for name, what in (("median", "the curves cross: a median"), ("loss_ratio", "a loss ratio")):
        falls = (by_class[name].diff() < 0).reindex(rows.index)
        message = f"{what} is below that of a lesser state"
        faults.append(table.problem(message, "Check the order of the states.", falls, table.column(name)))
    sturdy = rows["median"] > _LARGEST_FIRST_MEDIAN * scale
    message = "not even the first state would ever be reached"
    faults.append(
        table.problem(
            message,
            "Give medians in g, m/s or m, not %g, cm/s or mph.",
            sturdy & sturdy.groupby(rows["key"]).transform("all"),
            table.column("median"),
        )
    )
    return [fault for fault in faults if fault.rows]
