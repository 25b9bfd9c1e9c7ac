"""A first region file, from the files at hand."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from textwrap import wrap
from typing import Any

from regionfrag.errors import InputError, Problem, bad_input
from regionfrag.files.writing import write_new_text
from regionfrag.workflow.discovery.roles import Detected, detect, files_in
from regionfrag.workflow.lifetime.settings import LIFETIME, Lifetime
from regionfrag.workflow.region import DEFAULT_REALIZATIONS, REGION_FILE, REGION_FORMAT

_ONE_OF_EACH = ("zones", "vs30", "curves", "areas", "roads", "trips", "facilities")
_OF_LIFETIME = ("deaggregations", "hazard_curves", "activity", "mileposts")
# A role is of use only with another role, or with a kind of asset.
_NEEDS = {"areas": "levee", "roads": "bridge", "trips": "roads", "facilities": "roads"}

_NO_HAZARD = """
# None of the files is a hazard. This PLACEHOLDER shakes every asset alike: put a real hazard in its place.
[[scenario]]
name = "placeholder"
pga_g = 0.3
# hazard = "grid.xml"  # a ShakeMap or a GeoTIFF, in place of pga_g"""


def start_region(
    paths: Sequence[Path], out: Path, *, im: str | None = None, unit: str | None = None, crs: str | None = None
) -> tuple[Path, list[Detected]]:
    """Write a region file that does not yet exist. Returns its path, and what each file was taken for."""
    out = out if out.suffix.lower() == ".toml" and not out.is_dir() else out / REGION_FILE
    if os.path.lexists(out):
        raise bad_input(out, "this exists, and would be overwritten", "Name another file with --out.")
    found = _usable([detect(path, im, unit, crs) for path in files_in(paths)])
    if not any(one.role == "inventory" for one in found):
        seen = (Problem(str(one.path), one.description) for one in found)
        raise InputError(*seen, Problem("init", "none of the files is an inventory", "Add one, with positions."))
    write_new_text(out, "\n".join(_Draft(found, out.absolute().parent.resolve()).lines()) + "\n")
    return out, found


def _usable(found: list[Detected]) -> list[Detected]:
    """Those that the region cannot take lose their role."""
    present = {one.role for one in found} | {one.settings.get("kind") for one in found}
    present -= set() if "bridge" in present else {"roads"}
    firsts, kept = dict[Any, Detected](), []
    for one in found:
        first, reason = firsts.setdefault(_identity(one), one), None
        if first is not one and one.role in _OF_LIFETIME:
            kept.append(replace(one, role=None, description=f"{one.description}, covered by {first.path.name}"))
            continue
        if first is not one:
            reason = f"{first.path.name} already gives that"
        elif one.role in _NEEDS and _NEEDS[one.role] not in present:
            reason = f"there are no {_NEEDS[one.role].removesuffix('s')}s to go with it"
        elif re.search("[\ud800-\udfff]", str(one.path.absolute())):
            reason = "its path is not valid text, so rename it"
        kept.append(replace(one, role=None, description=f"{one.description}; not used: {reason}") if reason else one)
    return kept


def _identity(one: Detected) -> Any:
    """The same for files of which a region takes only one. A deaggregation may come as a table and as a report."""
    if one.role == "deaggregations":
        return tuple(str(one.facts.get(name)) for name in ("im_type", "im", "return_period", "bounds"))
    if one.role == "hazard_curves":  # those of other measures are read with the first
        return one.path.parent, str(one.facts["bounds"]), one.facts["vs30"], *one.facts["peak_2475"]
    return one.role if one.role in _ONE_OF_EACH else one.path


@dataclass
class _Draft:
    """The lines of a region file in `folder`."""

    found: list[Detected]
    folder: Path

    def lines(self) -> Iterator[str]:
        yield "# Written by `regionfrag init`. Paths are relative to this file. Remove a # to use a setting."
        yield from _pairs({"format": REGION_FORMAT, "name": _printable(self.folder.name)})
        for one in self._of("inventory"):
            yield from self._table("[[inventory]]", "path", one)
            yield '# columns = { value = "REPL_COST" }  # for fields that were not found'
        for heading, key, role in (("[zones]", "path", "zones"), ("[levees]", "areas", "areas")):
            yield from (line for one in self._of(role) for line in self._table(heading, key, one))
        for one in self._of("curves"):
            yield from self._table("[fragility]", "curves", one)
        for one in self._of("roads"):
            yield from self._table("[network]", "roads", one)
            yield from _pairs({str(other.role): self._path(other) for other in self._of("trips", "facilities")})
        yield from (line for one in self._of("vs30") for line in self._table("[site]", "vs30", one))
        if not self._of("vs30"):
            yield "\n# [site]\n# vs30 = 260  # in m/s, or a raster; for ruptures and lifetimes"
        yield from self._hazards()
        yield from ["\n# Files that are not named above:"] if self._of(None) else []
        yield from (line for one in self._of(None) for line in _comment(f"{one.path.name}: {one.description}."))

    def _hazards(self) -> Iterator[str]:
        events, taken = self._of("scenario"), {LIFETIME}
        recurring = self._of(*_OF_LIFETIME)
        if not self._of("deaggregations", "activity"):  # curves alone hold no earthquakes
            events, recurring = events + self._of("hazard_curves"), self._of("mileposts")
        for one in events:
            yield from self._table("[[scenario]]", "hazard", one)
            yield from (*_pairs({"name": _free_name(one.path, taken)}), *_choice(one))
            yield f"realizations = {DEFAULT_REALIZATIONS}"
        if recurring:
            yield from self._lifetime(recurring)
        if not events and not recurring:
            yield _NO_HAZARD

    def _lifetime(self, files: list[Detected]) -> Iterator[str]:
        yield "\n[lifetime]"
        for name in ("years", "lives", "discount_rate"):
            yield f"{name} = {Lifetime.model_fields[name].default}  # {Lifetime.model_fields[name].description}"
        for role in _OF_LIFETIME:
            if own := [one for one in files if one.role == role]:
                yield f"{role} = ["
                for one in own:
                    place = {} if one.facts.get("bounds") else self._middle()
                    notes = ["ASSUMED to be for the middle of the assets: give its real place."] if place else []
                    yield from (f"    {line}" for note in (*notes, *one.notes) for line in _comment(note))
                    yield f"    {{ {', '.join(_pairs({'path': self._path(one), **place}))} }},"
                yield "]"

    def _middle(self) -> dict[str, float]:
        boxes = [one.facts["bounds"] for one in self._of("inventory") if one.facts]
        west, south, east, north = boxes[0] if boxes else (0, 0, 0, 0)
        return {"lon": round((west + east) / 2, 3), "lat": round((south + north) / 2, 3)} if boxes else {}

    def _table(self, heading: str, key: str, one: Detected) -> Iterator[str]:
        fields = f" Fields found: {', '.join(one.facts['known'])}." if one.facts.get("known") else ""
        yield from ("", *_comment(f"{one.description[0].upper()}{one.description[1:]}.{fields}"))
        yield from (line for note in one.notes for line in _comment(note.removeprefix(f"{one.path}: ")))
        yield from (heading, *_pairs({key: self._path(one), **one.settings}))

    def _of(self, *roles: str | None) -> list[Detected]:
        return [one for one in self.found if one.role in roles]

    def _path(self, one: Detected) -> str:
        whole = one.path.absolute().parent.resolve() / one.path.name
        relative = Path(os.path.relpath(whole, self.folder)) if whole.drive == self.folder.drive else whole
        # These would be taken for a home folder, or for a speed.
        return (whole if re.match(r"~|[\d.]+$", str(relative)) else relative).as_posix()


def _choice(one: Detected) -> Iterator[str]:
    """For a file that holds many events."""
    if one.role == "hazard_curves":
        yield "return_period = 2475  # in years: choose your own"
    if picked := one.facts.get("last") or next(iter(one.facts.get("magnitudes", ())), None):
        yield f"pick = {_value(picked)}  # one of its {one.facts['count']:,} events: choose your own"


def _free_name(path: Path, taken: set[str]) -> str:
    stem = re.sub(r"\W+", "_", path.name.partition(".")[0])[:60].strip("_") or "scenario"
    name = next(name for n in count(1) if (name := stem if n == 1 else f"{stem}_{n}").lower() not in taken)
    taken.add(name.lower())
    return name


def _pairs(settings: Mapping[str, Any]) -> list[str]:
    return [f"{name} = {_value(value)}" for name, value in settings.items() if value is not None]


def _value(value: str | float) -> str:
    """JSON's strings and numbers are TOML's, but for one control character. Curly quotes must not pass for straight."""
    return re.sub("[\x7f-\x9f\u2018-\u201f\u2028\u2029]", _escaped, json.dumps(value, ensure_ascii=False))


def _escaped(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04x}"


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in wrap(_printable(text), 110)]
