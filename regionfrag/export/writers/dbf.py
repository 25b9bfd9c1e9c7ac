"""Fit names and values to a shapefile's attribute table, and say what that changed."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from regionfrag.errors import counted
from regionfrag.export.fields import RESULT_FIELDS
from regionfrag.export.writers.columns import Column

MAX_COLUMNS = 255
_NAME_BYTES = 10
_TEXT_BYTES = 254
# GDAL gives an integer 18 characters, and a float 24 with up to 15 decimals; a sign takes one.
_INTEGER_LIMIT = 10**17
_FLOAT_LIMIT = 1e22
_SMALLEST_PRECISE_FLOAT = 1e-9

_RESULT_NAMES = frozenset(field.name for field in RESULT_FIELDS)


def short_names(names: Sequence[str]) -> dict[str, str]:
    """Give each column a name of at most ten bytes, unique without regard to case.

    A name that fits is kept, and no other column takes the name of a result field.

    Examples
    --------
    >>> list(short_names(["year built 1", "year built 2", "loss_ratio_1994", "owner"]).values())
    ['year_built', 'year_bui_2', 'loss_rat_2', 'owner']
    """
    fitting = {name for name in names if name == next(_candidates(name))}
    taken = {name.casefold() for name in fitting | _RESULT_NAMES}
    short = {}
    for name in names:
        free = (candidate for candidate in _candidates(name) if candidate.casefold() not in taken)
        short[name] = name if name in fitting else next(free)
        taken.add(short[name].casefold())
    return short


def fit_values(name: str, column: Column, is_result: bool) -> tuple[Column, str | None]:
    """Make a column storable. The second item is a sentence on what that took, if anything."""
    if column.values.dtype.kind == "O":
        return _fit_text(name, column)
    obstacle = _obstacle(column, is_result)
    if obstacle:
        return column.as_text(), f"{name!r} is written as text, since a shapefile cannot hold {obstacle}."
    return column, None


def _candidates(name: str) -> Iterator[str]:
    plain = re.sub(r"\W", "_", name) or "field"
    yield _cut(plain, _NAME_BYTES)
    for number in count(2):
        suffix = f"_{number}"
        yield _cut(plain, _NAME_BYTES - len(suffix)) + suffix


def _cut(text: str, size: int) -> str:
    """The most whole characters that fit in `size` bytes."""
    return text.encode()[:size].decode(errors="ignore")


def _fit_text(name: str, column: Column) -> tuple[Column, str | None]:
    sizes = np.array([len(text.encode()) for text in column.known], dtype=int)
    too_long = int((sizes > _TEXT_BYTES).sum())
    texts = [_cut(text, _TEXT_BYTES) for text in column.values] if too_long else column.values
    # Given no width, GDAL pads every text to 80 bytes, which doubles the file.
    fitted = Column(np.array(texts, dtype=f"U{min(sizes.max(initial=1), _TEXT_BYTES)}"), column.null)
    if too_long:
        rows = counted(too_long, "row")
        return fitted, f"{name!r} is cut to {_TEXT_BYTES} bytes, a shapefile's limit, in {rows}."
    return fitted, None


def _obstacle(column: Column, is_result: bool) -> str | None:
    """What keeps a column from being stored in its own type."""
    known = column.known
    if known.dtype == "datetime64[ms]":
        return "a time of day"
    if known.dtype.kind == "i" and ((known >= _INTEGER_LIMIT) | (known <= -_INTEGER_LIMIT)).any():
        return "integers this long"
    if known.dtype.kind == "f":
        size = np.abs(known[known != 0])
        if (size >= _FLOAT_LIMIT).any():
            return "numbers this large"
        # A computed chance of 1e-20 is as good as zero; the user's own numbers may not be.
        if not is_result and (size < _SMALLEST_PRECISE_FLOAT).any():
            return "numbers this small"
    return None
