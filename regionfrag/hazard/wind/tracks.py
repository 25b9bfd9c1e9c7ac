"""HURDAT2 best tracks."""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pandas as pd

from regionfrag.errors import InputError, Problem, bad_input, listed, suggestion
from regionfrag.files.cells import plain_name
from regionfrag.files.text import decode, read_bytes, read_text
from regionfrag.hazard.wind.speeds import KNOT_M_S

_HEADER = re.compile(r"(?m)^\s*([A-Z]{2}\d{6})\s*,\s*([^,\n]*?)\s*,\s*(\d{1,9})\b")
_EPOCH = datetime(1800, 1, 1)
_FASTEST_M_S = 110.0


@dataclass(frozen=True)
class Storm:
    """One storm's lines of the file, by their numbers."""

    path: Path
    id: str
    name: str
    count: int
    lines: dict[int, str]

    @property
    def title(self) -> str:
        """Such as "Hugo 1989"."""
        return f"{self.name.title()} {self.id[-4:]}"

    def track(self) -> pd.DataFrame:
        """`hours`, `lon`, `lat` and `peak_m_s`, the greatest 1-minute wind. Rows without a wind are left out."""
        rows = []
        for number, line in self.lines.items():
            try:
                rows.append(_track_point(line))
            except ValueError:
                problem = Problem(str(self.path), "not a line of a track", "Fetch it again.", (number,), (line,))
                raise InputError(problem) from None
        track = pd.DataFrame(rows, columns=["hours", "lon", "lat", "peak_m_s"])
        track = track[track["peak_m_s"].between(0, _FASTEST_M_S, inclusive="neither")]
        if len(rows) != self.count or len(track) < 2 or (track["hours"].diff() <= 0).any():
            raise bad_input(self.path, f"the track of {self.id} is cut short, or out of order", "Fetch it again.")
        return track


def _track_point(line: str) -> tuple[float, float, float, float]:
    day, time, _, _, lat, lon, knots, *_ = (cell.strip() for cell in line.split(","))
    elapsed = datetime.strptime(day + time.zfill(4), "%Y%m%d%H%M") - _EPOCH
    return elapsed.total_seconds() / 3600, _degrees(lon, "EW", 360), _degrees(lat, "NS", 90), float(knots) * KNOT_M_S


def _degrees(text: str, letters: str, most: float) -> float:
    if not 0 <= (size := float(text[:-1])) <= most:
        raise ValueError(text)
    return size * (1, -1)[letters.index(text[-1].upper())]


def is_track_file(path: Path) -> bool:
    """Whether a file starts as HURDAT2 does."""
    start = decode(read_bytes(path, 4096))[0]
    header = _HEADER.search(start)
    return bool(header and re.match(r"[^\n]*\s+\d{8}\s*,", start[header.end() :]))


def read_storms(path: Path) -> list[Storm]:
    """Every storm. A track is checked only when it is asked for."""
    storms = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if header := _HEADER.match(line):
            storms.append(Storm(path, header[1], header[2], int(header[3]), {}))
        elif storms and line.strip(", \t"):
            storms[-1].lines[number] = line
    return storms


def find_storm(path: Path, wanted: str | None) -> Storm:
    """By id, by name, or by name and year."""
    storms = read_storms(path)
    found = [
        one for one in storms if wanted is None or plain_name(wanted) in map(plain_name, (one.id, one.name, one.title))
    ]
    if not found:
        raise bad_input(path, f"no storm {wanted!r}", suggestion(wanted or "", [one.title for one in storms]))
    if len(found) > 1:
        choices = listed([f"{one.title} ({one.id})" for one in found], most=5)
        raise bad_input(
            path, f"{len(found):,} storms fit: {choices}", "Choose one with --pick (`pick`), by name and year or id."
        )
    return found[0]
