"""The FHWA's National Bridge Inventory, under its own column names or those that a shapefile leaves of them."""

import re
from dataclasses import replace

import pandas as pd

from regionfrag.errors import Problem, listed
from regionfrag.files.cells import as_text
from regionfrag.files.table import Table
from regionfrag.inventory.formats.base import Format, without

# All five are cut to STRUCTURE_, and each GIS numbers the repeats in its own way, so only their order tells.
_CUT_ALIKE = (
    "STRUCTURE_NUMBER_008",
    "STRUCTURE_FLARED_035",
    "STRUCTURE_KIND_043A",
    "STRUCTURE_TYPE_043B",
    "STRUCTURE_LEN_MT_049",
)
_CUT_APART = (
    *("STATE_CODE_001", "RECORD_TYPE_005A", "YEAR_BUILT_027", "APPR_WIDTH_MT_032", "DEGREES_SKEW_034"),
    *("MAIN_UNIT_SPANS_045", "MAX_SPAN_LEN_MT_048", "DECK_WIDTH_MT_052"),
)


def _cut_alike(table: Table) -> list[str]:
    return [name for name in table.cells.columns if re.fullmatch(r"STRUCTUR(E_|E\d|_\d)", name.upper())]


def _recognizes(table: Table) -> bool:
    return table.has("LAT_016", "LONG_017") and (table.has(_CUT_ALIKE[0]) or bool(_cut_alike(table)))


def with_whole_names(table: Table) -> Table:
    """An NBI table with the names that are read made whole again; any other table as it is."""
    if not _recognizes(table) or table.has(_CUT_ALIKE[0]):
        return table
    alike, problems = _cut_alike(table), table.problems
    names = {cut: name for name in _CUT_APART for cut in table.cells.columns if cut.upper() == name[:10]}
    if len(alike) == len(_CUT_ALIKE):
        names |= dict(zip(alike, _CUT_ALIKE, strict=True))
    else:
        message = f"some NBI columns were removed, so {listed(alike)} cannot be told apart, and are not used"
        problems += (Problem(table.source, message, "Map id, material_code, design_code and length_m with `columns`."),)
    return replace(table, cells=table.cells.rename(columns=names), problems=problems)


def unpack_degrees(packed: pd.Series) -> pd.Series:
    """Degrees from DDDMMSSss; NaN for zero, or for impossible minutes or seconds.

    Examples
    --------
    >>> unpack_degrees(pd.Series([34433180.0, 0.0])).round(4).tolist()
    [34.7255, nan]
    """
    packed = packed.abs()
    degrees, minutes, seconds = packed // 1_000_000, packed // 10_000 % 100, packed % 10_000 / 100
    return (degrees + minutes / 60 + seconds / 3600).where((degrees > 0) & (minutes <= 60) & (seconds <= 60))


def _position(table: Table) -> tuple[pd.Series, pd.Series, list[str]]:
    west, north = table.column("LONG_017"), table.column("LAT_016")
    return -unpack_degrees(table.numbers(west)[0]), unpack_degrees(table.numbers(north)[0]), [west, north]


def _routes_carried(table: Table) -> Table:
    if (column := table.find("RECORD_TYPE_005A")) is None:
        return table
    is_under = as_text(table.cells[column]).str.fullmatch("[2A-Za-z]")
    return without(table, is_under, "routes under a bridge, which repeat the bridge above them")


NBI = Format(
    "nbi",
    "bridge",
    _recognizes,
    {
        "asset_id": ("STRUCTURE_NUMBER_008",),
        "state_code": ("STATE_CODE_001",),
        "year_built": ("YEAR_BUILT_027",),
        "skew_deg": ("DEGREES_SKEW_034",),
        "material_code": ("STRUCTURE_KIND_043A",),
        "design_code": ("STRUCTURE_TYPE_043B",),
        "spans": ("MAIN_UNIT_SPANS_045",),
        "max_span_m": ("MAX_SPAN_LEN_MT_048",),
        "length_m": ("STRUCTURE_LEN_MT_049",),
        "deck_width_m": ("DECK_WIDTH_MT_052", "APPR_WIDTH_MT_032"),  # a culvert has no deck
    },
    select=_routes_carried,
    position=_position,
)
