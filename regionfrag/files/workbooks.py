"""Excel workbooks. A sheet becomes comma-separated text, so that every reader of text can read it."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from regionfrag.errors import InputError, bad_input
from regionfrag.files import limits
from regionfrag.files.archives import members_of, open_zip, read_member
from regionfrag.files.choice import choose

_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_ZERO_PADDED = re.compile("00+")
_NO_STORED_VALUE = re.compile(rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>')
_LAST_ROW = 1_048_576  # Excel's own


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Whether a zip archive is an .xlsx or .xlsm file."""
    return "xl/workbook.xml" in archive.namelist()


def sheet_names(path: Path) -> list[str]:
    """The sheets that are neither hidden nor empty."""
    return list(_sheets(path, _stamp(path)))


def sheet_text(path: Path, wanted: str | None = None) -> bytes:
    """The wanted sheet, or the only one, with a line for each row. Formulas give their stored values."""
    return _text(path, _stamp(path), choose(sheet_names(path), wanted, path, "sheet"))


def _stamp(path: Path) -> tuple[tuple[int, int], ...]:
    """Each format's recognizer asks for the text, so it is kept for as long as the content is the same."""
    with open_zip(path) as archive:
        return tuple((member.CRC, member.file_size) for member in archive.infolist())


@lru_cache(maxsize=1)
def _sheets(path: Path, stamp: object) -> tuple[str, ...]:
    with _opened(path) as book:
        shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return tuple(sheet.title for sheet in shown if any(_rows(path, sheet)))


@lru_cache(maxsize=1)
def _text(path: Path, stamp: object, name: str) -> bytes:
    with _opened(path) as book:
        _refuse_uncalculated(path, book[name]._worksheet_path)
        rows = list(_rows(path, book[name]))
    width, text = max(map(len, rows)), io.StringIO()
    limits.check_shape(path, len(rows), width)
    csv.writer(text, lineterminator="\n").writerows(row and row + [""] * (width - len(row)) for row in rows)
    return text.getvalue().encode(errors="replace")


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import openpyxl  # slow to import

    with open_zip(path) as archive:
        for part in members_of(archive):  # reading each also proves that it is no larger than it says
            if b"<!ENTITY" in read_member(archive, part).replace(b"\0", b""):
                raise bad_input(path, "it declares XML entities, which are not expanded", "Save it again from Excel.")
    try:
        with warnings.catch_warnings(), path.open("rb") as file:
            warnings.simplefilter("ignore")  # about styles and other things that are not read
            with closing(openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book:
                yield book
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged part
        reason = str(error).partition("\n")[0][:100]
        raise bad_input(path, f"the workbook is damaged ({reason})", "Save it again, or as CSV.") from None


def _refuse_uncalculated(path: Path, part: str) -> None:
    """A program may write formulas without their values, which would pass for blanks."""
    with open_zip(path) as archive:
        found = _NO_STORED_VALUE.search(archive.read(part))
    if found:
        message = f"the formula in cell {found[1].decode()} has no stored value"
        raise bad_input(path, message, "Open the workbook in Excel or LibreOffice, and save it.")


def _rows(path: Path, sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # the stated ones may be wrong, and would then cut the table
    cell_count = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        cell_count += len(cells)
        limits.refuse_over(path, number, _LAST_ROW, "rows")
        limits.refuse_over(path, cell_count, limits.MOST_SHEET_CELLS, "cells in a sheet", "Save it as CSV.")
        row = ["" if cell.value is None else _as_typed(cell) for cell in cells]
        while row and not row[-1].strip():
            row.pop()
        yield row


def _as_typed(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return " ".join(str(value).splitlines())  # so that a row's number is its line's
    if value % 1 == 0 and abs(value) < 1e15:
        is_padded = _ZERO_PADDED.fullmatch(cell.number_format)  # as ZIP codes and ids are, by a format such as 00000
        return str(int(value)).zfill(len(is_padded[0]) if is_padded else 0)
    # A fourth decimal shows that the point in 1.125 does not separate thousands.
    return f"{value}0" if _LIKE_THOUSANDS.fullmatch(str(value)) else str(value)
