"""Two-column text: time in seconds and acceleration, below any lines of heading."""

import re
from pathlib import Path

import numpy as np

from regionfrag.arrays import Floats
from regionfrag.errors import bad_input
from regionfrag.files.cells import COMMENT
from regionfrag.files.writing import write_text
from regionfrag.loads.formats.base import LONGEST_STEP_S, Cell, RecordFile, as_number
from regionfrag.loads.formats.units import unit_in
from regionfrag.loads.record import Record

_HEADING_LINES = 100
_LATEST_START_S = 30.0
# Times may stray from the even grid by this share of a step, as they do when printed with few decimals.
_ROUNDING_SHARE = 0.1
# With no unit to go by, peaks above these are more likely m/s² or cm/s² than g.
_DOUBTFUL_PEAK_G, _REFUSED_PEAK_G = 2.0, 5.0
_PLAIN_ROW = re.compile(r"\s*([\d.Ee+-]+)[\s,]+([\d.Ee+-]+)\s*")
_SEPARATORS = re.compile(r"""[\s;|"']+""")
_FAILED_NUMBER = re.compile(r"nan|inf(inity)?|null|n/?a|#.*|[\d.]+", re.IGNORECASE)
_TIME_NAME = re.compile(r"[\W_]*(t|time|sec(ond)?s?)(?![a-z])", re.IGNORECASE)
_OTHER_NAME = re.compile(r"[\W_]*(id|x|lon\w*|lat\w*|period|freq\w*|pga|im|mag\w*)(?![a-z])", re.IGNORECASE)
_VERTICAL_NAME = re.compile(r"([-_. ](up|ud|vert(ical)?)|dwn)$", re.IGNORECASE)
_AMOUNT = re.compile(r"(?<![\w^*-])[\d.]+\s*[%a-z]\S*")
# Looser than `unit_in`, since it only gives a warning: "meters/sec^2", "acc_mps2", "cm, sec".
_HINT_OF_A_UNIT = re.compile(
    r"(?<![a-z])(?:[cm]?m|[a-z]*met(?:er|re)s?|in(?:ch|ches)?|ft|feet)\s?[/\u00b7p]\s?s(?:ec|econd)?(?![a-z])"
    r"|(?<![a-z])(?:cm|c?ms2)(?![a-z])"
)
_UNIT_REMEDY = "If the file is not in g, give its unit, such as m/s2 or cm/s2."
_FORMATS_REMEDY = "Use a PEER AT2, USGS SMC or CSMIP V2 file, or two columns: time in seconds, and acceleration."


def recognizes(head: list[str]) -> bool:
    """Whether the lines hold pairs of numbers of which the first is, by its name or its steps, a time."""
    start = _first_row(head)
    if start is None:
        return False
    names = "" if (line := _names_line(head, start)) is None else head[line]
    rows = [[as_number(text) for text in row] for _, row in _rows(head, start)]
    times = np.array([row[0] for row in rows if len(row) == 2 and None not in row], dtype=float)
    if len(times) < max(2, 0.9 * len(rows)) or not np.isfinite(times).all() or _OTHER_NAME.match(names):
        return False
    steps = np.diff(times)
    usual = np.median(steps)
    is_even = np.mean(np.abs(steps - usual) <= 2 * _ROUNDING_SHARE * usual) >= 0.9 and abs(times[0]) <= _LATEST_START_S
    return bool(0 < usual <= LONGEST_STEP_S and (is_even or _TIME_NAME.match(names)))


def read(file: RecordFile) -> list[Record]:
    """The file's one record. Its first row becomes time zero."""
    start = _first_row(file.lines)
    if start is None:
        raise bad_input(file.path, "this is not a ground-motion record", _FORMATS_REMEDY)
    unit = _stated_unit(file, start) or file.unit
    rows = _rows(file.lines, start)
    for line, row in rows:
        if len(row) != 2:
            message = f"{file.lines[line].strip()[:40]!r} is not a time and an acceleration"
            raise file.fault(line, message, _FORMATS_REMEDY if line == start else "Correct or remove this line.")
    if len(rows) < 2:
        raise file.fault(start, "this is the only row", _FORMATS_REMEDY)
    times, values = ([Cell(line, row[column]) for line, row in rows] for column in (0, 1))
    dt_s = _even_step_s(file, times)
    file.refuse_cut_number(values)
    if unit is None:
        _question_heading(file, start)
        _question_peak(file, values)
    return [file.record(values, dt_s, unit or "g", _VERTICAL_NAME.search(file.stem) is not None)]


def write_record(path: str | Path, record: Record) -> None:
    """Write time in seconds and acceleration in g, with no heading. Step and accelerations read back exactly."""
    path = Path(path)
    times = [f"{index * record.dt_s:.12g}" for index in range(len(record.acceleration_g))]
    times[1] = repr(record.dt_s)  # the reader takes the step from here
    rows = (f"{time} {value!r}\n" for time, value in zip(times, record.acceleration_g.tolist(), strict=True))
    write_text(path, "".join(rows), "ascii")


def _split(line: str) -> list[str]:
    """The cells of a line. Where anything else separates them, a comma within a cell is a decimal mark."""
    if plain := _PLAIN_ROW.fullmatch(line):  # the usual row, quickly
        return list(plain.groups())
    line = COMMENT.sub("", line).strip()
    if not _SEPARATORS.search(line):
        return [text for text in line.split(",") if text]
    return [text.replace(",", ".") for part in _SEPARATORS.split(line) if (text := part.strip(","))]


def _rows(lines: list[str], start: int) -> list[tuple[int, list[str]]]:
    return [(line, row) for line in range(start, len(lines)) if (row := _split(lines[line]))]


def _first_row(lines: list[str]) -> int | None:
    """The index of the first line of data: "0.0 NaN" and "NaN 0.1" are data, but "1994 Northridge" is a title."""
    for line, row in _rows(lines[:_HEADING_LINES], 0):
        numbers = [as_number(text) for text in row]
        if numbers[0] is not None and (abs(numbers[0]) <= LONGEST_STEP_S or (len(row) > 1 and None not in numbers)):
            return line
        if len(row) == 2 and numbers[1] is not None and _FAILED_NUMBER.fullmatch(row[0]):
            return line
    return None


def _names_line(lines: list[str], start: int) -> int | None:
    """The index of the last line of words above the data."""
    return max((line for line in range(start) if re.search("[A-Za-z]", lines[line])), default=None)


def _stated_unit(file: RecordFile, start: int) -> str | None:
    """The unit in the column names, or in a line about units. A title's "PGA 0.3 g" says nothing of the columns."""
    line = _names_line(file.lines, start)
    if line is None:
        return None
    names = file.lines[line]
    file.refuse_other_quantity(line)
    if _OTHER_NAME.match(names) and not re.search(r"\d", names):
        raise file.fault(line, f"{names.strip()[:40]!r} are not the columns of a record", _FORMATS_REMEDY)
    headings = [names, *(text for text in file.lines[:line] if "unit" in text.lower())]
    without_amounts = (_AMOUNT.sub("", text.lower()) for text in headings)
    return next(filter(None, map(unit_in, without_amounts)), None)


def _even_step_s(file: RecordFile, cells: list[Cell]) -> float:
    times = file.numbers(cells).clip(-1e30, 1e30)
    steps = np.diff(times)
    usual = np.median(steps)
    if usual <= 0:
        line = cells[int((steps <= 0).argmax()) + 1].line
        raise file.fault(line, "the first column does not rise", "Put time first, with enough decimals.")
    dt_s = (times[-1] - times[0]) / len(steps)
    if np.abs(times - np.linspace(times[0], times[-1], len(times))).max() > _ROUNDING_SHARE * abs(dt_s):
        worst = int(np.abs(steps - usual).argmax())
        message = f"the time steps are uneven: {steps[worst]:.6g} s here, but mostly {usual:.6g} s"
        remedy = "Look for a missing or repeated row, or resample the record at equal steps."
        raise file.fault(cells[worst + 1].line, message, remedy)
    return file.step_s(_without_noise(dt_s, times), cells[1].line)


def _without_noise(mean_step_s: float, times: Floats) -> float:
    """The step as the file spells it, rather than the mean step with its rounding error."""
    is_spelled_out = times[0] == 0 and abs(times[1] - mean_step_s) <= 1e-9 * mean_step_s
    return float(times[1]) if is_spelled_out else float(f"{mean_step_s:.9g}")


def _question_heading(file: RecordFile, start: int) -> None:
    """Warn of a line that suggests another unit than the g that is assumed, but may not be about the columns."""
    for line, text in enumerate(file.lines[:start]):
        words = _AMOUNT.sub("", text.lower())
        if unit_in(words) not in (None, "g") or _HINT_OF_A_UNIT.search(words):
            message = f"line {line + 1}: {text.strip()[:40]!r} may name a unit, but g is assumed"
            file.doubts.append((message, _UNIT_REMEDY))
            return


def _question_peak(file: RecordFile, cells: list[Cell]) -> None:
    """Refuse, or warn of, a peak that suggests another unit than the g that is assumed."""
    sizes = np.abs(file.numbers(cells))
    line, text = cells[sizes.argmax()]
    if sizes.max() > _REFUSED_PEAK_G:
        raise file.fault(line, f"a peak of {text} g is not credible", f"{_UNIT_REMEDY} If this marks a gap, fill it.")
    if sizes.max() > _DOUBTFUL_PEAK_G:
        file.doubts.append((f"line {line + 1}: a peak of {text} g is rare", _UNIT_REMEDY))
