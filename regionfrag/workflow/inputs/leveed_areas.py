"""The length of each levee system, and what lies behind it."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from regionfrag.assets.portfolio import Portfolio
from regionfrag.errors import InputError, Problem, bad_input
from regionfrag.files.cells import as_text
from regionfrag.files.table import Table
from regionfrag.inventory.polygons import points_in, read_polygons
from regionfrag.inventory.positions import WGS84


def system_lengths_m(levees: Portfolio) -> pd.Series:
    """By system, with or without a result. Sorting keeps row order out of the rounding."""
    length_m = levees.assets["length_m"].fillna(levees.kind.assumptions.length_m).sort_values()
    return length_m.groupby(levees.assets["system_id"]).sum()


def value_behind(path: Path, levees: Portfolio, buildings: Portfolio | None) -> tuple[pd.DataFrame, list[Problem]]:
    """By system: `n_behind`, `val_behind` and `val_stated`. A building behind two systems counts for both."""
    areas = read_polygons(path)
    if (column := areas.find("system_id")) is None:
        raise bad_input(path, "it has no system_id column", "Give each area the system_id of its levees.")
    systems = as_text(areas.cells[column])
    is_matched = systems.isin(levees.assets["system_id"])
    if not is_matched.any():
        raise bad_input(path, "no levee has any of its system ids", "Give the levees a system_id column to match.")
    table = pd.DataFrame({"val_stated": _stated_values(areas).groupby(systems).sum(min_count=1)})
    if buildings is not None:
        table = table.join(_buildings_behind(areas, systems, buildings))
    unmatched = areas.problem("no levee has this system id", "The area is left out.", ~is_matched, column)
    problems = [unmatched] + ([] if buildings is None else [_partly_covered(areas, systems, table, column)])
    return table, [*areas.problems, *(problem for problem in problems if problem.rows)]


def _partly_covered(areas: Table, systems: pd.Series, values: pd.DataFrame, column: str) -> Problem:
    short = values.index[values["val_behind"] < values["val_stated"] / 2]
    message = "the buildings behind a system hold under half of the value that its areas state"
    remedy = "The inventory may cover only a part, so the system is ranked by the stated value."
    return areas.problem(message, remedy, systems.isin(short), column)


def _stated_values(areas: Table) -> pd.Series:
    if (column := areas.find("property_value")) is None:
        return pd.Series(np.nan, areas.cells.index)
    values, unreadable = areas.numbers(column)
    if unreadable.any():
        raise InputError(areas.problem(f"{column} is not a number", "Correct or empty it.", unreadable, column))
    return values


def _buildings_behind(areas: Table, systems: pd.Series, buildings: Portfolio) -> pd.DataFrame:
    """An area outside the inventory's bounds has an unknown value, not none."""
    assets, shapes = buildings.assets, areas.shapes
    holders, held = points_in(shapes, assets["lon"].to_numpy(), assets["lat"].to_numpy())
    pairs = pd.DataFrame({"system": systems.to_numpy()[holders], "building": held}).drop_duplicates()
    values = pairs.assign(value=buildings.values.to_numpy()[pairs["building"]]).sort_values("value").groupby("system")
    table = pd.DataFrame({"n_behind": values.size(), "val_behind": values["value"].sum(min_count=1)})
    covered = shapely.box(*assets[["lon", "lat"]].min(), *assets[["lon", "lat"]].max())
    is_covered = shapes.to_crs(WGS84).envelope.intersects(covered)
    return table.reindex(table.index.union(systems[is_covered].dropna().unique()), fill_value=0).astype(float)
