"""A table of rows, with or without geometry, and where each row came from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import geopandas as gpd
import pandas as pd

from regionfrag.errors import Problem
from regionfrag.files.cells import as_numbers, as_text, plain_name


@dataclass(frozen=True)
class Table:
    """Cells as the file holds them, indexed by line number (text) or feature number (GIS layer).

    Attributes
    ----------
    ragged : Index
        Rows with too few or too many fields, whose cells cannot be matched to columns.
    full_names : mapping
        The column that stands for a longer name, which is given in its plain form.
    """

    source: str
    cells: pd.DataFrame
    geometry: gpd.GeoSeries | None = None
    ragged: pd.Index = field(default_factory=lambda: pd.Index([], dtype=int))
    decimal_comma: bool = False
    problems: tuple[Problem, ...] = ()
    full_names: Mapping[str, str] = field(default_factory=dict)

    @property
    def shapes(self) -> gpd.GeoSeries:
        """As `geometry`, for a table that is known to have it."""
        if self.geometry is None:
            raise ValueError(f"{self.source} has no geometry")
        return self.geometry

    def find(self, *names: str) -> str | None:
        """The column for the first of `names` that is there, ignoring case, spaces and punctuation."""
        columns = self.cells.columns.tolist()
        by_plain_name = {**self.full_names, **{plain_name(column): column for column in reversed(columns)}}
        for name in names:
            if name in columns:
                return name
            if plain_name(name) in by_plain_name:
                return by_plain_name[plain_name(name)]
        return None

    def column(self, name: str) -> str:
        """As `find`, for a column that is known to be there."""
        return self.find(name) or name

    def has(self, *names: str) -> bool:
        """Whether all the named columns are there."""
        return all(self.find(name) is not None for name in names)

    def numbers(self, column: str) -> tuple[pd.Series, pd.Series]:
        """A column as numbers, and which of its cells are unreadable."""
        return as_numbers(self.cells[column], self.decimal_comma)

    def problem(self, message: str, remedy: str, where: pd.Series, *columns: str) -> Problem:
        """A problem with some rows, showing their cells in `columns`."""
        rows = where.index[where]
        cells = (as_text(self.cells.loc[rows, column]).fillna("") for column in columns)
        values = tuple(", ".join(row).strip(", ") for row in zip(*cells, strict=True))
        return Problem(self.source, message, remedy, tuple(rows.tolist()), values)

    def ragged_problem(self, remedy: str = "Look for a missing or extra delimiter.") -> Problem:
        """The problem with the `ragged` rows. It has no rows if there are none."""
        where = pd.Series(self.cells.index.isin(self.ragged), self.cells.index)
        return self.problem("the number of fields differs from the header's", remedy, where)


def distinct_names(names: Iterable[str], taken: Iterable[str] = (), prefix: str = "") -> list[str]:
    """Make names differ from each other and from `taken`, without regard to case.

    Examples
    --------
    >>> distinct_names(["Value", "a", "A"], taken=["value"], prefix="in_")
    ['in_Value', 'a', 'in_A']
    """
    used, distinct, last_number = {name.lower() for name in taken}, [], dict[str, int]()
    for name in names:
        stem = prefix + name if name.lower() in used else name
        candidate, number = stem, last_number.get(stem, 1)
        while candidate.lower() in used:
            number += 1
            candidate = f"{stem}_{number}"
        last_number[stem] = number
        used.add(candidate.lower())
        distinct.append(candidate)
    return distinct
