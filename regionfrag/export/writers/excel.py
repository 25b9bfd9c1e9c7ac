"""An Excel workbook in which text is only ever text."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

from regionfrag.export.fields import MONEY
from regionfrag.export.writers.columns import Column
from regionfrag.export.writers.sheets import Sheet

MOST_ROWS = 1_048_575  # below the heading
_MOST_LETTERS = 32_767
_EXACT_BELOW = 10**15
_FIRST_DAY = np.datetime64("1900-03-01")
_BLOCK_ROWS = 10_000  # turned into Python objects at once
_WIDTH_LETTERS = (13, 60)


def write_workbook(path: Path, sheets: Mapping[str, Sheet]) -> list[str]:
    """A worksheet for each, with the fields' names as headings and their labels as notes on them.

    Returns a sentence for each change that the format forced.
    """
    notes = []
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
        for name, sheet in sheets.items():
            columns = {heading: _storable(column) for heading, column in sheet.columns.items()}
            starts = range(0, max(sheet.row_count, 1), MOST_ROWS)
            for part, start in enumerate(starts, 1):
                page = book.add_worksheet(name if part == 1 else f"{name}_{part}")
                _write_headings(book, page, replace(sheet, columns=columns))
                _write_rows(page, list(columns.values()), start, min(start + MOST_ROWS, sheet.row_count))
            if len(starts) > 1:
                notes.append(f"{name} has more rows than a sheet holds, so it goes on in {name}_2.")
            notes += [
                f"{heading!r} of {name} is cut to {_MOST_LETTERS:,} characters, a cell's limit."
                for heading, column in columns.items()
                if _longest(column) > _MOST_LETTERS
            ]
    return [f"{path.name}: {note}" for note in notes]


def _storable(column: Column) -> Column:
    """What Excel would round or refuse is spelled out."""
    known, kind = column.known, column.values.dtype.kind
    unfit = (
        (kind == "i" and (np.abs(known.astype(float)) >= _EXACT_BELOW).any())
        or (kind == "f" and np.isinf(known).any())
        or (kind == "M" and (column.utc or (known < _FIRST_DAY).any()))
    )
    return column.as_text() if unfit else column


def _longest(column: Column) -> int:
    return max(map(len, column.known), default=0) if column.values.dtype.kind == "O" else 0


def _write_headings(book: Any, page: Any, sheet: Sheet) -> None:
    """With each column's width and format of numbers."""
    heading = book.add_format({"bold": True, "bg_color": "#e8eef2", "bottom": 1})
    for place, (name, column) in enumerate(sheet.columns.items()):
        field = sheet.fields.get(name)
        shown = book.add_format({"num_format": _number_format(column, field.unit if field else None)})
        width = np.clip(max(len(name) + 4, _longest(column) + 2), *_WIDTH_LETTERS)
        page.set_column(place, place, int(width), shown)
        _write_text(page, 0, place, name, heading)
        if field:
            page.write_comment(0, place, field.title)
    page.freeze_panes(1, 1)


def _write_rows(page: Any, columns: list[Column], start: int, end: int) -> None:
    """A null is left as an empty cell."""
    by_kind = {"b": page.write_boolean, "i": page.write_number, "f": page.write_number, "M": page.write_datetime}
    writers = [by_kind.get(column.values.dtype.kind, partial(_write_text, page)) for column in columns]
    for first in range(start, end, _BLOCK_ROWS):
        rows = slice(first, min(first + _BLOCK_ROWS, end))
        block = [np.where(one.null[rows], np.array(None), one.values[rows].astype(object)) for one in columns]
        for row, cells in enumerate(zip(*block, strict=True), first - start + 1):
            for place, cell in enumerate(cells):
                if cell is not None:
                    writers[place](row, place, cell)
    page.autofilter(0, 0, end - start, len(columns) - 1)


def _number_format(column: Column, unit: str | None) -> str:
    if column.values.dtype.kind == "M":
        return "yyyy-mm-dd" if column.values.dtype == "datetime64[D]" else "yyyy-mm-dd hh:mm:ss"
    if unit == MONEY:
        return "#,##0" if np.abs(column.known).max(initial=0) >= 1000 else "General"
    return {"O": "@", "i": "0"}.get(column.values.dtype.kind, "General")


def _write_text(page: Any, row: int, place: int, text: str, *style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
        page.write_rich_string(row, place, text[0], text[1], text[2:_MOST_LETTERS], *style)
    else:
        page.write_string(row, place, text, *style)
