"""The lines of a text grid as a table. Unlike other tables, a grid may lack a header, and be lined up with spaces."""

import re
from dataclasses import replace

from regionfrag.errors import bad_input
from regionfrag.files.cells import COMMENT
from regionfrag.files.delimited import parse_delimited
from regionfrag.files.table import Table
from regionfrag.hazard.measures import im_name_or_none

_AXES = {
    "lon": re.compile(r"(lon\w*|lng|x)\.?(\s*[(\[].*[)\]])?", re.IGNORECASE),
    "lat": re.compile(r"(lat\w*|y)\.?(\s*[(\[].*[)\]])?", re.IGNORECASE),
}
_USUAL_NAMES = ["lon", "lat", "value"]
_TITLE_LINES = 10
_DELIMITERS = ";|\t,"  # the comma comes last, since beside any other it is a decimal mark
_ANY_SEPARATOR = re.compile(r"[\s,;]+")
_QUOTED_DECIMAL_COMMA = re.compile(r'"[^",]*\d,\d[^",]*"')
_STARTS_WITH_A_NUMBER = re.compile(r'[\s"]*[-+\u2212]?\d')


def parse_grid(text: str, source: str) -> Table:
    """A table with the columns `lon` and `lat`, and the file's others; without a header, the third is `value`.

    Examples
    --------
    >>> parse_grid("-90.0  35.0  0.3", "map.txt").cells.to_dict("index")
    {1: {'lon': '-90.0', 'lat': '35.0', 'value': '0.3'}}
    """
    names, lines = _names_and_rows(text.split("\n"))
    first = next(filter(None, map(_bare, lines)), "")
    delimiter = next((mark for mark in _DELIMITERS if mark in first), ",")
    if len(names) == len(_USUAL_NAMES) or delimiter not in first:
        lines = [_delimited(line, delimiter, len(names)) for line in lines]
    header = delimiter.join(f'"{name}"' for name in names)
    table = parse_delimited("\n".join([header, *lines]).encode(), source, delimiter)
    if not set(_AXES) <= set(table.cells.columns):  # it was passed over as a title
        raise bad_input(source, f"its rows have more than {len(names)} cells", "Give it a header that names each.")
    # The added header is no line of the file.
    return replace(table, cells=table.cells.set_axis(table.cells.index - 1), ragged=table.ragged - 1)


def _names_and_rows(lines: list[str]) -> tuple[list[str], list[str]]:
    """Comments, the header and any title above it are emptied, not removed, so that rows keep their line numbers."""
    names, header, start = _USUAL_NAMES, None, 0
    titles = 0
    for number, line in enumerate(lines):
        if found := _column_names(line):
            names, header, start = found, line, number
            break
        titles += not _is_comment(line)
        if titles == _TITLE_LINES or all(map(_STARTS_WITH_A_NUMBER.match, _ANY_SEPARATOR.split(line.strip(), 2))):
            break
    rows = ["" if line == header or _is_comment(line) else line for line in lines[start:]]
    return names, [""] * start + rows


def _is_comment(line: str) -> bool:
    return COMMENT.match(line.lstrip('" \t')) is not None


def _column_names(line: str) -> list[str] | None:
    """None for a line that is no header. A comment may be one, if it is just three names."""
    text = _bare(line).lstrip("#% ")
    names = re.split(rf" *[{_DELIMITERS}]+ *", text)
    if len(names) < len(_USUAL_NAMES):
        names = _ANY_SEPARATOR.split(text)
        # The last of three names may hold spaces, as "PGA (g)" does. In a comment, more words make a sentence.
        if not _is_comment(line) and not all(map(im_name_or_none, names[len(_AXES) :])):
            names = _ANY_SEPARATOR.split(text, len(_AXES))
    names = [next((axis for axis, spelling in _AXES.items() if spelling.fullmatch(name)), name) for name in names]
    has_values = len(names) == len(_USUAL_NAMES) if _is_comment(line) else len(names) > len(_AXES)
    return names if has_values and set(_AXES) <= set(names) else None


def _delimited(line: str, delimiter: str, width: int) -> str:
    """`width` cells that are parted in any way, such as by runs of spaces, with the delimiter between them."""
    bare = _bare(line)
    commas_are_decimal = (";" in bare or "\t" in bare) and "." not in bare
    if not commas_are_decimal and _QUOTED_DECIMAL_COMMA.search(line):
        return line
    cells = (bare if commas_are_decimal else bare.replace(",", " ")).replace(";", " ").split()
    return delimiter.join(cells) if len(cells) == width else line


def _bare(line: str) -> str:
    """Without quotes, or the empty cells that a spreadsheet adds at the end."""
    return line.replace('"', "").strip().rstrip(",;\t ")
