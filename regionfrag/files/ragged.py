"""Rows of delimited text with more or fewer cells than the header: which of them can still be trusted."""

import re
from collections import Counter

from regionfrag.errors import Problem

# Neighboring cells that may be one amount without quotes, as 47,037 may; and those that can hardly be anything else.
_POSSIBLE_AMOUNT = re.compile(r"(?:^|,)\s*(?:[$\u20ac\u00a3]\s*)?([1-9]\d{0,2},\d{3})\s*(?:[.,]|$)")
_SURE_AMOUNT = re.compile(r"(?:^|,)\s*(?:[$\u20ac\u00a3]\s*\d{1,3},\d{3}|[1-9]\d{0,2},000)\s*(?:[.,]|$)")
_MILLIONS = re.compile(r"(?:^|,)\s*[1-9]\d{0,2},\d{3},\d{3}\s*(?:[.,]|$)")

Rows = dict[int, list[str]]  # the cells of each row, by the line on which it starts


def fit_to_header(rows: Rows, header: list[str], delimiter: str, source: str) -> tuple[list[int], list[Problem]]:
    """Bring every row to the header's width, in place. Gives the lines that cannot be trusted, and any warning."""
    width = len(header)
    misfits = [line for line, cells in rows.items() if len(cells) != width]
    for line in misfits:
        if len(rows[line]) > width:
            rows[line] = _rejoin_single_quoted(rows[line], delimiter)
    shifted, problems = _split_amounts(rows, width, source) if misfits and delimiter == "," else (set(), [])
    ragged = []
    for line in misfits:
        cells = rows[line]
        has_too_many, has_too_few = any(cell.strip() for cell in cells[width:]), any(header[len(cells) :])
        if has_too_many or has_too_few or line in shifted:
            ragged.append(line)
        rows[line] = (cells + [""] * width)[:width]
    return ragged, problems


def _split_amounts(rows: Rows, width: int, source: str) -> tuple[set[int], list[Problem]]:
    """The rows in which an amount such as 250,000 has shifted the later cells.

    If the last cell is empty, such a row looks like one that only ends in a comma. So it is held against the rows
    that can hold no such amount: they show how long a row of this file is.
    """
    long_rows = {line: _as_line(cells) for line, cells in rows.items() if len(cells) > width}
    possible = {line: found[1] for line, text in long_rows.items() if (found := _POSSIBLE_AMOUNT.search(text))}
    sure = {line for line in possible if _SURE_AMOUNT.search(long_rows[line])}
    lengths = Counter(len(cells) for line, cells in rows.items() if line not in possible and len(cells) >= width)
    if lengths:
        usual = max(sorted(lengths), key=lengths.__getitem__)  # of two that are as common, the shorter
        return sure | {line for line in possible if len(rows[line]) > usual}, []
    overflows = any(cell.strip() for line in possible for cell in rows[line][width:])  # so it is no trailing comma
    if sure or overflows or not possible or any(_MILLIONS.search(text) for text in long_rows.values()):
        return set(possible), []
    shortest = min(possible, key=lambda line: len(rows[line]))
    shifted = {line for line in possible if len(rows[line]) > len(rows[shortest])}
    message = f"its rows end in a comma, so cells such as {possible[shortest]} are read as two"
    return shifted, [Problem(source, message, "If that is one amount, put it in quotes or remove its comma.")]


def _as_line(cells: list[str]) -> str:
    """With commas only between the cells."""
    return ",".join(cell.replace(",", "_") for cell in cells)


def _rejoin_single_quoted(cells: list[str], delimiter: str) -> list[str]:
    """Mend 'text, like this', which the National Bridge Inventory quotes with bare apostrophes."""
    joined: list[str] = []
    unclosed: list[str] = []
    for cell in cells:
        if not (unclosed or cell.startswith("'")):
            joined.append(cell)
            continue
        unclosed.append(cell)
        is_only_the_opening = len(unclosed) == 1 and cell.rstrip() == "'"
        if cell.rstrip().endswith("'") and not is_only_the_opening:
            joined.append(delimiter.join(unclosed))
            unclosed = []
    return joined + unclosed
