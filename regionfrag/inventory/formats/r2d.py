"""The NHERI SimCenter's R2D, whose files do not state their units."""

from dataclasses import replace

import pandas as pd

from regionfrag.errors import Problem
from regionfrag.files.cells import as_text
from regionfrag.files.table import Table
from regionfrag.flags import Marks
from regionfrag.inventory.formats.base import Column, Format, without
from regionfrag.inventory.schemas import BRIDGE
from regionfrag.units import FOOT_M, INCH_M, SQUARE_FOOT_M2

_BRIDGE_SIZES = {"max_span_m": "MaxSpanLength", "length_m": "StructureLength", "deck_width_m": "DeckWidth"}
# A typical deck is 5 to 20 m wide, so its number tells the unit: the least width that means each.
_UNIT_BY_DECK_WIDTH = ((120.0, "inches", INCH_M), (20.0, "feet", FOOT_M), (0.0, "meters", 1.0))
_UNKNOWN = "It is taken as unknown. Correct it if you can."


def _is_building_file(table: Table) -> bool:
    return table.has("NumberOfStories") and any(map(table.has, ("PlanArea", "BldgID", "BuildingType")))


def _bridges_in_meters(table: Table) -> Table:
    """Keep the bridges of a transport file, and add their sizes in meters."""
    if (kind := table.find("type")) is not None:
        others = as_text(table.cells[kind]).str.lower() != "bridge"
        others &= ~others.index.isin(table.ragged)  # whose type may have slipped
        table = without(table, others, "roads and tunnels, which are not assessed")
    sizes = {field: column for field, name in _BRIDGE_SIZES.items() if (column := table.find(name))}
    typical = table.numbers(sizes["deck_width_m"])[0].median()
    found = [(unit, factor) for least, unit, factor in _UNIT_BY_DECK_WIDTH if typical >= least]
    if not found:
        return table
    unit, factor = found[0]
    added = {field: table.numbers(column)[0] * factor for field, column in sizes.items() if not table.has(field)}
    note = Problem(
        table.source,
        f"R2D files state no units: the typical deck width is {typical:.0f}, so sizes are taken as {unit}",
        'If that is wrong, map them, as in columns = { deck_width_ft = "DeckWidth" }.',
    )
    return replace(table, cells=table.cells.assign(**added), problems=(*table.problems, note))


def _adjust_bridges(assets: pd.DataFrame, table: Table, marks: Marks) -> list[Problem]:
    problems = [_split_bridge_class(assets, table)]
    for column in filter(None, map(table.find, _BRIDGE_SIZES.values())):
        problems.append(table.problem(f"{column} is not a number", _UNKNOWN, table.numbers(column)[1], column))
    return [problem for problem in problems if problem.rows]


def _split_bridge_class(assets: pd.DataFrame, table: Table) -> Problem:
    """BridgeClass is NBI item 43 as one number: 502 is material 5 and design 2."""
    column = table.column("BridgeClass")
    code, unreadable = table.numbers(column)
    parts = {"material_code": code // 100, "design_code": code % 100}
    bounds = {field.name: field.bounds or () for field in BRIDGE.fields}
    is_code = pd.DataFrame({name: part.between(*bounds[name]) for name, part in parts.items()}).all(axis="columns")
    for name, part in parts.items():
        assets[name] = assets[name].fillna(part.where(is_code).reset_index(drop=True))
    wrong = unreadable | (code.notna() & ~is_code)
    return table.problem(f"{column} is not a code of NBI item 43", _UNKNOWN, wrong, column)


BUILDINGS = Format(
    "r2d",
    "building",
    _is_building_file,
    {
        "asset_id": ("id", "BldgID"),
        "material": ("BuildingType",),
        "footprint_m2": (Column("PlanArea", SQUARE_FOOT_M2),),  # not Area, whose unit differs from file to file
    },
)

BRIDGES = Format(
    "r2d",
    "bridge",
    lambda table: table.has("BridgeClass", "NumOfSpans", "DeckWidth"),
    {"asset_id": ("StructureNumber", "id"), "spans": ("NumOfSpans",)},
    select=_bridges_in_meters,
    adjust=_adjust_bridges,
)
