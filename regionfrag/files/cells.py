"""Text and numbers from cells, as people and spreadsheets type them."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_BLANKS = ["", "na", "n/a", "#n/a", "nan", "null", "<null>", "none", "unknown", "-", "--", "\u2013", "\u2014"]
_CURRENCY = "[$\u20ac\u00a3]"
_NOT_PART_OF_A_NUMBER = _CURRENCY + "|(?<=\\d)[ \u00a0\u202f'\u2019](?=\\d{3}(?!\\d))"
_COMMA_GROUPS = r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"
_POINT_GROUPS = r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"
_FORTRAN_EXPONENT = r"(?<=[0-9])[dD](?=[+-][0-9]+$)"
_EITHER_WAY = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"  # 1,234 or 1.234
COMMENT = re.compile(r"#(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?).*")  # a spreadsheet's error is no comment


def plain_name(name: object) -> str:
    """A header or code without case, spaces or punctuation.

    Examples
    --------
    >>> plain_name(" NID Height (Ft)")
    'nidheightft'
    """
    return re.sub(r"[\W_]", "", str(name)).lower()


def as_text(cells: pd.Series) -> pd.Series:
    """Trimmed text, missing where a cell is empty. Whole numbers have no ".0"."""
    if pd.api.types.is_float_dtype(cells):
        cells = cells.map(
            lambda number: f"{number:.15g}" if abs(number) < 1e15 else f"{number:.0f}", na_action="ignore"
        )
    text = cells.astype("str").str.strip()
    return text.mask(text == "")


def as_code(cells: pd.Series) -> pd.Series:
    """As `as_text`, with "N/A", "<Null>" and their like missing too."""
    text = as_text(cells)
    return text.mask(text.str.lower().isin(_BLANKS))


def parsed(text: pd.Series, parse: Callable[[str], object]) -> pd.Series:
    """What `parse` makes of each cell that is not blank. It is called once for each distinct text."""
    return text.map({cell: parse(cell) for cell in text.dropna().unique()})


def without_point_zero(text: pd.Series) -> pd.Series:
    """Ids and grades such as "2.0", which pandas writes for a column of whole numbers that has a blank."""
    return text.str.replace(r"^(-?\d+)\.0$", r"\1", regex=True)


def may_be_thousands(cells: pd.Series, marks: str = ".") -> pd.Series:
    """The cells such as "1.130", if no other cell of the column shows what that mark means."""
    text = as_text(cells)
    is_open = not pd.api.types.is_numeric_dtype(cells) and uses_decimal_comma(text) is None
    return text.str.fullmatch(rf"[1-9]\d{{0,2}}[{marks}]\d{{3}}") & is_open


def as_numbers(cells: pd.Series, decimal_comma: bool = False) -> tuple[pd.Series, pd.Series]:
    """Numbers (NaN where blank or unreadable), and which cells were unreadable.

    A column shows its own decimal mark where it can. `decimal_comma` settles only "1,234" and "1.234".

    Examples
    --------
    >>> numbers, unreadable = as_numbers(pd.Series(["$1,200,000", "N/A", "ten"]))
    >>> numbers.tolist(), unreadable.tolist()
    ([1200000.0, nan, nan], [False, False, True])
    """
    if pd.api.types.is_numeric_dtype(cells):
        numbers = cells.astype(float)
        return numbers.mask(np.isinf(numbers)), np.isinf(numbers)
    if not decimal_comma and (numbers := _plain_numbers(cells)) is not None:
        return numbers, pd.Series(False, index=cells.index)
    given = as_code(cells)
    text = _bare(given).str.replace(_FORTRAN_EXPONENT, "E", regex=True)
    is_money = given.str.contains(_CURRENCY) & text.str.fullmatch(_EITHER_WAY)  # which has no third decimal
    text = text.mask(is_money, text[is_money].str.replace("[.,]", "", regex=True))
    shown = uses_decimal_comma(text)
    if decimal_comma if shown is None else shown:
        digits = text.mask(text.str.fullmatch(_POINT_GROUPS), text.str.replace(".", ""))
        digits = digits.str.replace(",", ".")
    else:
        digits = text.mask(text.str.fullmatch(_COMMA_GROUPS), text.str.replace(",", ""))
    is_number = digits.str.fullmatch(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
    numbers = digits.where(is_number).astype(float)
    numbers = numbers.mask(np.isinf(numbers))
    return numbers, text.notna() & numbers.isna()


def with_plain_exponent(text: str) -> str:
    """Fortran's 1.2D+00 as 1.2E+00."""
    return re.sub(_FORTRAN_EXPONENT, "E", text)


def uses_decimal_comma(cells: pd.Series) -> bool | None:
    """Whether most of the cells that show a decimal mark use a comma; None if none shows one."""
    text = _bare(cells.dropna())
    text = text[~text.str.fullmatch(_EITHER_WAY)]
    exponent = r"(?:[eE][+-]?\d+)?"
    commas = text.str.fullmatch(rf"[+-]?\d*,\d+{exponent}|{_POINT_GROUPS}").sum()
    points = text.str.fullmatch(rf"[+-]?\d*\.\d+{exponent}|{_COMMA_GROUPS}").sum()
    return bool(commas > points) if commas + points else None


def _plain_numbers(cells: pd.Series) -> pd.Series | None:
    """The quick way, for the usual column in which every cell is a finite number or empty."""
    try:
        text = pa.array(cells, pa.large_string())
        found = pc.if_else(pc.equal(text, ""), None, text).cast(pa.float64())
    except (TypeError, ValueError):
        return None
    numbers = pd.Series(found.to_numpy(zero_copy_only=False), cells.index, name=cells.name, copy=True)
    return numbers if np.isfinite(numbers).sum() + found.null_count == len(numbers) else None


def _bare(text: pd.Series) -> pd.Series:
    return text.str.replace(_NOT_PART_OF_A_NUMBER, "", regex=True).str.replace("\u2212", "-").str.strip()
