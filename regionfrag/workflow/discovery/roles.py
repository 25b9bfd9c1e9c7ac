"""The part that a file can play in a region, as `regionfrag init` guesses it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from regionfrag.errors import InputError, bad_input, counted
from regionfrag.files.cells import as_code
from regionfrag.files.formats import read_table
from regionfrag.files.rasters import Raster, is_raster
from regionfrag.files.table import Table
from regionfrag.hazard.curve_files import is_curve_file
from regionfrag.hazard.measures import im_name_or_none
from regionfrag.hazard.text_grid import is_text_grid
from regionfrag.inventory.polygons import read_polygons
from regionfrag.inventory.positions import footprints_m2
from regionfrag.inventory.reading import ReadOptions
from regionfrag.inventory.schemas import LONGITUDE, SCHEMAS, WKT
from regionfrag.workflow.discovery.facts import inspect_file

# Parts of other files, and what a folder holds besides data.
_PASSED_OVER = re.compile(
    r"(?i)^\.|\.(dbf|shx|prj|cpg|qix|sbn|sbx|qml|qmd|ovr|tfw|csvt|md|toml|(aux|shp)\.xml|gpkg-\w+)$|uncertainty\.xml"
)
_SMALLEST_ZONE_M2 = 50_000  # in the median, which no town's footprints reach

_ROLES = {
    "shaking": ("scenario", "shaking"),
    "wind": ("scenario", "wind"),
    "flood": ("scenario", "flood depths"),
    "tracks": ("scenario", "hurricane tracks"),
    "ruptures": ("scenario", "a set of ruptures"),
    "deaggregation": ("deaggregations", "a deaggregation"),
    "hazard_curves": ("hazard_curves", "hazard curves"),
    "activity": ("activity", "annual rates of earthquakes"),
    "milepost": ("mileposts", "hurricanes at a milepost"),
    "fragility": ("curves", "an OpenQuake fragility model"),
    "roads": ("roads", "roads"),
    "trips": ("trips", "trips"),
}


@dataclass(frozen=True)
class Detected:
    """`role` is the setting that names the file, or None if it has none. `settings` go beside that one.

    `facts` are those of `regionfrag inspect`, and `notes` tell the user what to look at.
    """

    path: Path
    role: str | None
    description: str
    settings: dict[str, Any] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def files_in(paths: Sequence[Path]) -> list[Path]:
    """The files, and those directly in the folders, each once."""
    if missing := [path for path in paths if not path.exists()]:
        raise bad_input(missing[0], "no such file", "Check its name and folder.")
    listed = (one for path in paths for one in (sorted(path.iterdir()) if path.is_dir() else [path]))
    return list({one.resolve(): one for one in listed if one.is_file() and not _PASSED_OVER.search(one.name)}.values())


def detect(path: Path, im: str | None, unit: str | None, crs: str | None) -> Detected:
    """By its content, and by its name only where that cannot tell. `im` and `unit` are for rasters and text grids."""
    try:
        if is_raster(path):
            return _raster(path, im, unit)
        if is_text_grid(path) and not is_curve_file(path):
            return _grid(path, im, unit)
        facts = inspect_file(path, ReadOptions(crs=crs), None, None)
    except InputError as error:
        return _by_columns(path, crs, error) or Detected(path, None, f"not used: {error.problems[0].message}")
    kind, notes = facts["kind"], tuple(facts["problems"])
    if kind in SCHEMAS:
        found = Detected(path, "inventory", counted(facts["count"], kind), {"kind": kind, "crs": crs}, facts, notes)
        return (kind == "building" and _areas(path, crs)) or found
    if kind not in _ROLES:
        return Detected(path, None, f"not used: a file of kind {kind} takes settings that only you can give")
    return Detected(path, *_ROLES[kind], {"crs": crs} if kind == "roads" else {}, facts, notes)


def _raster(path: Path, im: str | None, unit: str | None) -> Detected:
    words = f"{path.stem} {Raster(path).bands[0].label}".lower()
    if re.search(r"vs_?30", words):
        return Detected(path, "vs30", "a raster of Vs30")
    return _grid(path, im or ("depth" if "depth" in words else None), unit)


def _grid(path: Path, im: str | None, unit: str | None) -> Detected:
    """A raster or text grid, which may not say what it holds."""
    try:
        facts = inspect_file(path, ReadOptions(), im, unit)
    except InputError as error:
        return Detected(path, "scenario", "a grid", {"im": im, "unit": unit}, notes=tuple(map(str, error.problems)))
    return Detected(path, *_ROLES[facts["kind"]], {"im": im, "unit": unit}, facts, tuple(facts["problems"]))


def _by_columns(path: Path, crs: str | None, error: InputError) -> Detected | None:
    """A table that is no inventory, or one that cannot be read as it stands."""
    try:
        table = read_table(path)
    except InputError:
        return None
    if all(map(table.has, ("class", "state", "median", "beta"))):
        return _curves(path, table)
    if table.has("trips"):
        return Detected(path, "trips", "trips")
    if table.geometry is None and not table.find(*LONGITUDE.names, *WKT.names):
        return None
    if areas := _areas(path, crs):
        return areas
    if re.search(r"(?i)hospital|facilit", path.stem):
        return Detected(path, "facilities", "facilities, by its name")
    named = [kind for kind in SCHEMAS if re.search(rf"(?i)(?<![a-z]){kind}s?(?![a-z])", path.stem)]
    if len(named) == 1:
        with suppress(InputError):
            facts = inspect_file(path, ReadOptions(kind=named[0], crs=crs), None, None)
            description = f"{counted(facts['count'], named[0])}, by its name"
            return Detected(
                path, "inventory", description, {"kind": named[0], "crs": crs}, facts, (*facts["problems"],)
            )
    return Detected(path, "inventory", "assets, probably", {"crs": crs}, notes=tuple(map(str, error.problems)))


def _curves(path: Path, table: Table) -> Detected:
    column = table.find("im_type", "im", "imt")
    stated = as_code(table.cells[column]).dropna().tolist() if column else []
    im_type = im_name_or_none(stated[0]) if stated else None
    notes = () if im_type else ("The file does not name its intensity measure, so PGA in g is assumed.",)
    return Detected(path, "curves", "fragility curves", {"im_type": im_type or "PGA"}, notes=notes)


def _areas(path: Path, crs: str | None) -> Detected | None:
    """Polygons that are too large for buildings."""
    try:
        table = read_polygons(path, None, crs)
    except InputError:
        return None
    if not footprints_m2(table.shapes).median() >= _SMALLEST_ZONE_M2:
        return None
    if table.has("system_id"):
        return Detected(path, "areas", counted(len(table.cells), "leveed area"))
    return Detected(path, "zones", counted(len(table.cells), "zone"), {"crs": crs})
