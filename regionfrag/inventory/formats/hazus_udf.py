"""Hazus user-defined facilities: as FEMA's flood tools take them, and as Hazus's own tables hold them."""

from dataclasses import replace

import pandas as pd

from regionfrag.errors import Problem
from regionfrag.files.cells import as_code, parsed
from regionfrag.files.table import Table
from regionfrag.flags import Flag, Marks
from regionfrag.inventory import codes
from regionfrag.inventory.formats.base import Column, Format
from regionfrag.units import FOOT_M, SQUARE_FOOT_M2

SPECIAL_CODE = Flag("special_code", "Hazus's special design level (HS, MS or LS) is taken as the ordinary, weaker one.")

# Each name is followed by what a shapefile leaves of it.
_COSTS = {"value": ("Cost",), "contents_value": ("ContentCost", "ContentCos", "ContentCostUSD")}
_IDS = ("FltyId", "UserDefinedFltyId", "UserDefine")
_TYPES = ("eqBldgType", "BldgType", "BuildingType", "BuildingTy")
_LEVELS = ("eqDesignLevel", "eqDesignLe", "hazus_level", "DesignLeve")
_OCCUPANCIES = ("Occ", "Occupancy", "OccupancyClass", "OccupancyC")
# No stock of buildings is this cheap in dollars.
_LEAST_TYPICAL_COST, _LEAST_COST_PER_FT2 = 5000.0, 3.0


def _recognizes(table: Table) -> bool:
    """A plain table may have a cost and an occupancy too, so one of Hazus's own names is needed."""
    own = ("Occ", *_IDS, "eqBldgType", "BldgType", "FirstFloorHt", *_COSTS["contents_value"])
    return table.has("Cost") and table.find(*_OCCUPANCIES) is not None and table.find(*own) is not None


def _with_level_set_aside(table: Table) -> Table:
    """DesignLevel is also a standard name, under which Hazus's further codes would be faults."""
    column = table.find("DesignLevel")
    if column is None or not as_code(table.cells[column]).str.fullmatch(r"(?i)[HML]S|\d(\.0)?").any():
        return table
    return replace(table, cells=table.cells.rename(columns={column: "hazus_level"}))


def _in_dollars(table: Table) -> Table:
    """The flood tools, whose occupancy is Occ, take dollars. Hazus's database holds thousands; an export, either."""
    if table.has("Occ") or table.has("value"):
        return table
    cost = table.numbers(table.column("Cost"))[0].where(lambda cost: cost > 0)
    area_ft2 = table.numbers(column)[0] if (column := table.find("Area")) else cost * float("nan")
    if cost.isna().all():
        return table
    is_thousands = cost.median() < _LEAST_TYPICAL_COST or (cost / area_ft2).dropna().median() < _LEAST_COST_PER_FT2
    message = f"Hazus files state no unit: the typical Cost is {cost.median():,.0f}, so costs are taken as "
    message += "thousands of dollars" if is_thousands else "dollars"
    remedy = "If that is wrong, give dollars in columns named value and contents_value."
    found = {field: table.find(*names) for field, names in _COSTS.items() if is_thousands and not table.has(field)}
    added = {field: table.numbers(column)[0] * 1000 for field, column in found.items() if column}
    note = Problem(table.source, message, remedy)
    return replace(table, cells=table.cells.assign(**added), problems=(*table.problems, note))


def _adjust(assets: pd.DataFrame, table: Table, marks: Marks) -> list[Problem]:
    problems = [_read_type(assets, table, column) for name in _TYPES if (column := table.find(name))]
    if column := table.find(*_LEVELS):
        problems.append(_read_level(assets, table, column, marks))
    return [problem for problem in problems if problem.rows]


def _read_type(assets: pd.DataFrame, table: Table, column: str) -> Problem:
    """The earthquake model gives a type, such as C2L; under the same name, the flood model gives a material."""
    text = as_code(table.cells[column]).str.replace(r"(?i)^manuf.*", "manufactured", regex=True)
    is_known = text.isna()
    for field, parse in (("structure_type", codes.structure_type), ("material", codes.material)):
        found = parsed(text, parse).astype("str")
        assets[field] = assets[field].fillna(found.reset_index(drop=True))
        is_known |= found.notna()
    return table.problem(f"{column} is not a Hazus type or material", "It is taken as unknown.", ~is_known, column)


def _read_level(assets: pd.DataFrame, table: Table, column: str, marks: Marks) -> Problem:
    """The flood model's design level is a digit, for an era of building, and says nothing of earthquakes."""
    text = as_code(table.cells[column]).str.upper()
    text = text.mask(text.str.fullmatch(r"\d(\.0)?"))
    is_special = text.isin(["HS", "MS", "LS"])
    text = text.mask(is_special, text.str.slice(0, 1) + "C")
    found = parsed(text, codes.design_level).astype("str")
    marks.flag(SPECIAL_CODE, is_special.reset_index(drop=True) & assets["design_level"].isna())
    assets["design_level"] = assets["design_level"].fillna(found.reset_index(drop=True))
    wrong = text.notna() & found.isna()
    return table.problem(f"{column} is not a design level", "It is taken as unknown.", wrong, column)


UDF = Format(
    "hazus-udf",
    "building",
    _recognizes,
    {
        **_COSTS,
        "asset_id": _IDS,
        "occupancy": _OCCUPANCIES,
        "foundation": ("FoundationType",),
        "first_floor_m": (Column("FirstFloorHt", FOOT_M), Column("FirstFloor", FOOT_M)),
        "floor_area_m2": (Column("Area", SQUARE_FOOT_M2),),
    },
    select=lambda table: _in_dollars(_with_level_set_aside(table)),
    adjust=_adjust,
)
