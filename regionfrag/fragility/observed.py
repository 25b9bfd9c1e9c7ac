"""A table of observed damage."""

import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field, NonNegativeFloat

from regionfrag.arrays import Floats
from regionfrag.errors import InputError, Problem, bad_input, counted, listed, suggestion
from regionfrag.files.archives import open_zip
from regionfrag.files.cells import as_code, plain_name, without_point_zero
from regionfrag.files.formats import read_table
from regionfrag.files.table import Table
from regionfrag.files.text import reading
from regionfrag.fragility.curve_file import STATE_NAMES
from regionfrag.hazard.measures import peril_of
from regionfrag.settings import Settings
from regionfrag.states import STATES, State

LEVELS = ("none", *STATES)

_NAMES = STATE_NAMES | dict.fromkeys(("none", "0", "ds0", "nodamage", "undamaged"), "none")
_IM_COLUMNS = ("im", "intensity", "pga", "pga_g", "sa", "pgv")
_STATE_COLUMNS = ("state", "damage_state", "damage", "ds")
_LARGEST_SIGMA = 3
_LARGEST_IM, _LARGEST_WIND_M_S = 20.0, 120.0  # beyond these, the unit is wrong


class ObservedColumns(Settings):
    """Where a table holds its observations."""

    im: str | None = Field(None, description="The intensity, in g or m/s.")
    log: bool = Field(False, description="Whether that column holds its natural logarithm.")
    state: str | None = Field(None, description="The damage state.")
    states: tuple[Literal["none"] | State, ...] = Field((), description="Our state for each grade from 0 up.")
    by: str | None = Field(None, description="Classes, each of which is fitted apart.")
    count: str | None = Field(None, description="How many assets each row stands for.")
    sigma: tuple[NonNegativeFloat | str, ...] = Field(
        (), description="Numbers or columns, which add in squares to that of ln im."
    )
    beside: Path | None = Field(None, description="A table or .npz file of further columns, row for row.")


def read_observed(table: Table, columns: ObservedColumns, im_type: str) -> tuple[pd.DataFrame, list[Problem]]:
    """`class`, `ln_im`, `sigma`, `state` (from 0) and `count`. A row with a blank is left out, and listed."""
    im, state = intensity_column(table, columns), _column(table, columns.state, _STATE_COLUMNS, "--state")
    largest = _LARGEST_WIND_M_S if peril_of(im_type) == "hurricane" else _LARGEST_IM
    values = numbers_in(table, im, *((-20.0, round(np.log(largest), 1)) if columns.log else (1e-9, largest)))
    count = columns.count or table.find("count")
    parts = [_sigma(table, given) for given in columns.sigma]
    rows = pd.DataFrame(
        {
            "ln_im": values if columns.log else np.log(values),
            "class": "fitted" if columns.by is None else as_code(table.cells[_column(table, columns.by)]),
            "sigma": np.sqrt(sum(np.square(part) for part in parts)),
            "state": states_in(table, state, columns.states),
            "count": 1.0 if count is None else numbers_in(table, count, 0, 1e9),
        }
    )
    if (split := rows["count"] % 1 > 0).any():
        raise InputError(table.problem("the count is not a whole number", "Count the assets.", split))
    is_blank = rows.isna().any(axis="columns")
    if is_blank.all():
        raise bad_input(table.source, "no row has both an intensity and a state", "Check the columns.")
    blanks = table.problem("a cell is blank", "The row is left out.", is_blank)
    return rows[~is_blank & (rows["count"] > 0)], [*table.problems, *([blanks] if blanks.rows else [])]


def _sigma(table: Table, given: float | str) -> float | pd.Series:
    if isinstance(given, str):
        return numbers_in(table, given, 0, _LARGEST_SIGMA)
    if given > _LARGEST_SIGMA:
        message = f"sigma is {given:g}, which is over {_LARGEST_SIGMA}"
        raise bad_input(table.source, message, "Give the standard deviation of ln intensity, such as 0.6.")
    return given


def intensity_column(table: Table, columns: ObservedColumns) -> str:
    """The one that was named, or else one with a usual name."""
    return _column(table, columns.im, _IM_COLUMNS, "--im")


def numbers_in(table: Table, column: str, low: float, high: float) -> pd.Series:
    """Missing where blank. Anything else out of the range is an error."""
    numbers, unreadable = table.numbers(column := _column(table, column))
    if (bad := unreadable | (numbers < low) | (numbers > high) | numbers.index.isin(table.ragged)).any():
        message = f"{column} is not a number {'above 0' if 0 < low < 1e-6 else f'from {low:g}'}, up to {high:g}"
        raise InputError(table.problem(message, "Check its unit, and correct or empty the cell.", bad, column))
    return numbers


def whole_columns(table: Table, names: list[str], low: float = -1e30, high: float = 1e30) -> Floats:
    """Columns that may have no blank, shape (n_names, n_rows)."""
    numbers = pd.DataFrame({name: numbers_in(table, name, low, high) for name in names})
    if numbers.empty or (blank := numbers.isna().any(axis="columns")).any():
        empty = Problem(table.source, "it has no rows")
        raise InputError(empty if numbers.empty else table.problem("a cell is blank", "Fill it in.", blank))
    return numbers.to_numpy().T


def states_in(table: Table, column: str, by_grade: tuple[str, ...] = ()) -> pd.Series:
    """From 0 for none; missing where blank."""
    cells = table.cells[column := _column(table, column)]
    text = without_point_zero(as_code(cells)).mask(cells.astype("str").str.strip().str.lower() == "none", "none")
    names = {f"{prefix}{n}": name for n, name in enumerate(by_grade) for prefix in ("", "ds", "d")} or _NAMES
    states = text.map(
        {word: LEVELS.index(names[key]) for word in text.dropna().unique() if (key := plain_name(word)) in names}
    )
    if (bad := text.notna() & (states.isna() | text.str.contains(r"^-|\d[.,]\d"))).any():
        remedy = f"Use 0 to 4 or {', '.join(LEVELS)}; or give our state for each of your grades with --states."
        raise InputError(table.problem(f"{column} is not a damage state", remedy, bad, column))
    return states.astype(float)


def _column(table: Table, wanted: str | None, usual: tuple[str, ...] = (), option: str = "") -> str:
    if (found := table.find(*usual) if wanted is None else table.find(wanted)) is not None:
        return found
    if wanted is not None:
        raise bad_input(table.source, f"no column {wanted!r}", suggestion(wanted, table.cells.columns))
    message = f"none of its columns ({listed(table.cells.columns.tolist())}) is called {usual[0]}"
    raise bad_input(table.source, message, f"Name the column with {option}.")


def with_columns_beside(table: Table, columns: ObservedColumns) -> Table:
    """Add the columns of the file `beside`. A name that both files have may not be one that was asked for."""
    if (path := columns.beside) is None:
        return table
    if path.suffix.lower() != ".npz":
        more = read_table(path).cells
    else:
        with reading(path), open_zip(path):
            pass  # it is a zip archive, so the limits on unpacking hold
        try:
            with reading(path), np.load(path, allow_pickle=False) as arrays:
                more = pd.DataFrame({name: arrays[name].ravel() for name in arrays})
        except (ValueError, TypeError, zipfile.BadZipFile) as error:
            raise (
                error if isinstance(error, InputError) else bad_input(path, "it is not arrays of one length")
            ) from None
    if len(more) != len(table.cells):
        message = f"it has {counted(len(more), 'row')}, and {table.source} has {len(table.cells):,}"
        raise bad_input(path, message, "The two must match row for row.")
    asked = [columns.im, columns.state, columns.by, columns.count, *columns.sigma]
    names = {plain_name(name) for name in (*asked, *(() if columns.im else _IM_COLUMNS)) if isinstance(name, str)}
    if both := [name for name in more.columns.intersection(table.cells.columns) if plain_name(name) in names]:
        raise bad_input(path, f"{table.source} also has a column {listed(both)}", "Rename one of the two.")
    more = more.set_axis(table.cells.index)
    return replace(table, cells=table.cells.join(more[more.columns.difference(table.cells.columns)]))
