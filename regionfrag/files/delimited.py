"""CSV and other delimited text."""

import csv
import io
import re
from contextlib import suppress
from itertools import islice, pairwise

import pandas as pd

from regionfrag.errors import Problem, bad_input
from regionfrag.files import limits
from regionfrag.files.cells import uses_decimal_comma
from regionfrag.files.ragged import Rows, fit_to_header
from regionfrag.files.table import Table, distinct_names
from regionfrag.files.text import decode, encoding_problems

_DELIMITERS = ",;\t|"
_ROWS_SAMPLED = 50
_ROWS_FOR_THE_DECIMAL_MARK = 1000
_TITLE_ROWS = 6
_FULLEST_TITLE = 0.7  # as a share of the cells that a typical row fills
_NUMBER = re.compile(r"\s*[-+$]?\d[\d.,]*\s*")
_LONGEST_CELL = 50_000_000  # a long line as WKT runs to megabytes


def parse_delimited(content: bytes, source: str, delimiter: str | None = None) -> Table:
    """Read delimited text. Cells stay text, so that ids keep their leading zeros.

    The delimiter, a title above the header and the decimal mark are detected.
    """
    text, encoding = decode(content)
    if "\0" in text[:4096] or text.startswith("PK\x03\x04"):
        raise bad_input(source, "this is not a text table", "Save it as CSV, GeoPackage or GeoJSON.")
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    limits.check_shape(source, text.count("\n"), 1)
    delimiter, records, header_line, header = _split(text, delimiter, source)
    if not any(header[1:]) and set(header[0]) & set(_DELIMITERS):
        delimiter, records, header_line, header = _split(_unwrapped(text, header[0]), None, source)
    rows = {line: cells for line, cells in records.items() if line > header_line}
    limits.check_shape(source, len(rows), len(header))
    if '"' in text:
        _refuse_swallowed(rows, len(header), delimiter, source)
    ragged, doubts = fit_to_header(rows, header, delimiter, source)
    frame = _frame(rows, header)
    sample = pd.Series(frame.head(_ROWS_FOR_THE_DECIMAL_MARK).to_numpy().ravel(), dtype="str")
    decimal_comma = _has_decimal_comma(sample, delimiter)
    problems = (*encoding_problems(source, encoding), *doubts)
    if decimal_comma is None:
        message = "its numbers do not show their decimal mark, so 1,234 is read as 1234"
        problems += (Problem(source, message, "If that comma is a decimal mark, save it with semicolons."),)
    return Table(source, frame, None, pd.Index(ragged, dtype=int), bool(decimal_comma), problems)


def _split(text: str, delimiter: str | None, source: str) -> tuple[str, Rows, int, list[str]]:
    """The delimiter, the rows, and the header with its line."""
    delimiter = delimiter or max(_DELIMITERS, key=lambda mark: _header_width(text, mark))
    if not (records := _records(text, delimiter, source)):
        raise bad_input(source, "the file is empty", "It needs a header and at least one row.")
    return delimiter, records, *_header(records)


def _unwrapped(text: str, header: str) -> str:
    """A spreadsheet that expected another delimiter saves each row as one quoted cell, cut wherever that one stood."""
    expected = ";" if "," in header else ","

    def unwrap(line: str) -> str:
        if not line.startswith('"'):
            return line
        for mark in _DELIMITERS:
            with suppress(csv.Error):
                return expected.join(next(csv.reader([line], delimiter=mark, strict=True))).rstrip(expected)
        return line

    return "\n".join(map(unwrap, text.split("\n")))


def _has_decimal_comma(cells: pd.Series, delimiter: str) -> bool | None:
    """None where it matters, and nothing tells.

    Where only "1,125" and its like show a mark, semicolons tell: they are used because the comma is taken.
    So does a minus sign, since longitudes are common and negative thousands are not.
    """
    if (shown := uses_decimal_comma(cells)) is not None:
        return shown
    in_doubt = cells[cells.str.fullmatch(r"\s*-?\d+,\d+\s*")]
    if in_doubt.empty or delimiter == ",":
        return False
    return True if delimiter == ";" or in_doubt.str.contains("-").any() else None


def _header_width(text: str, delimiter: str) -> tuple[int, int]:
    """The most cells that start with a letter in any early line: the header's, under the right delimiter.

    That line's other cells settle a tie, as in a matrix whose columns are numbers.
    """
    lines = islice(filter(str.strip, io.StringIO(text[:1_000_000])), _ROWS_SAMPLED)
    widths = [(0, 0)]
    for line in lines:
        cells = [cell.strip().strip('"') for cell in next(csv.reader([line], delimiter=delimiter), [])]
        named = sum(cell[:1].isalpha() for cell in cells)
        widths.append((named, len(cells) if named else 0))
    return max(widths)


def _records(text: str, delimiter: str, source: str) -> Rows:
    """The rows that are not empty, by the line on which each starts."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    records, line = {}, 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                records[line] = cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise bad_input(source, f"row {line} cannot be read ({error})", "Check its quotes.") from None
    return records


def _header(records: Rows) -> tuple[int, list[str]]:
    """The first row that is not a title: titles fill far fewer cells than the table does."""
    filled = {line: sum(bool(c.strip()) for c in records[line]) for line in islice(records, _ROWS_SAMPLED)}
    typical = sorted(filled.values())[len(filled) // 2]
    lines = [line for line, count in filled.items() if count >= _FULLEST_TITLE * typical]
    line = next((line for line in lines if not records[line][0].startswith("# ")), lines[0])
    # A title of many cells is told by a fuller row of names below it, which is right above the numbers.
    for names, below in pairwise([one for one in lines if one >= line][:_TITLE_ROWS]):
        if filled[names] > filled[line] and not _has_numbers(records[names]) and _has_numbers(records[below]):
            line = names
            break
    return line, [name.strip() for name in records[line]]


def _has_numbers(cells: list[str]) -> bool:
    return any(map(_NUMBER.fullmatch, cells))


def _refuse_swallowed(rows: Rows, width: int, delimiter: str, source: str) -> None:
    """A stray quote, such as a ditto mark, joins rows into one, which may even have the right number of cells."""
    for line, cells in rows.items():
        if "\n" not in "".join(cells):
            continue
        are_rows = all(part.count(delimiter) == width - 1 for part in delimiter.join(cells).split("\n"))
        is_misfit = len(cells) != width or "\n" in cells[-1]
        later = (part for cell in cells for part in cell.split("\n")[1:])
        if are_rows or (is_misfit and any(part.count(delimiter) >= width - 1 for part in later)):
            raise bad_input(source, f"a quote that opens in row {line} swallows later rows", "Close or remove it.")


def _frame(rows: Rows, header: list[str]) -> pd.DataFrame:
    names = distinct_names(name or f"column_{number}" for number, name in enumerate(header, 1))
    frame = pd.DataFrame(list(rows.values()), pd.Index(list(rows), dtype=int), names, dtype="str")
    unnamed = (name for name, given in zip(names, header, strict=True) if not given)
    return frame.drop(columns=[name for name in unnamed if (frame[name].str.strip() == "").all()])
