"""What-if: some assets, selected by place or attribute, with some of their attributes changed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regionfrag.assets.portfolio import Portfolio, make_portfolio
from regionfrag.errors import InputError, Problem, bad_input, suggestion
from regionfrag.files.cells import plain_name
from regionfrag.files.layers import frame_as_table
from regionfrag.inventory.attributes import read_attributes
from regionfrag.inventory.formats.base import PLAIN
from regionfrag.inventory.model import Inventory
from regionfrag.inventory.polygons import points_in, read_polygons
from regionfrag.inventory.schemas import SCHEMAS
from regionfrag.inventory.selection import find_column, select
from regionfrag.workflow.changes import Change

_SHORTHANDS = {("dam", "soilindex"): ("sand_index", "clay_index")}


def selected(change: Change, portfolios: list[Portfolio], locate: Callable[[str], Path]) -> list[Portfolio]:
    """The assets that meet every condition, as they are."""
    source, kinds = change.source, [portfolio.inventory.kind for portfolio in portfolios]
    if change.kind is not None and change.kind not in kinds:
        raise bad_input(source, f"no inventory is of kind {change.kind!r}", suggestion(change.kind, kinds))
    if change.kind is None and len(kinds) > 1 and (change.where or change.set):
        raise bad_input(source, "its fields could be those of several kinds", f"Set `kind`: {', '.join(kinds)}.")
    found = []
    for portfolio in (one for one in portfolios if change.kind in (None, one.inventory.kind)):
        chosen = select(portfolio.inventory, change.where) & _in_place(portfolio.inventory, change, locate)
        found += [_remade(portfolio, portfolio.inventory.take(np.flatnonzero(chosen)))] if chosen.any() else []
    if not found:
        remedy = (
            "Check the box (west, south, east, north), the polygon and the conditions. Inferred values do not count."
        )
        raise bad_input(source, "it selects no asset", remedy)
    return found


def changed(portfolio: Portfolio, change: Change) -> Portfolio:
    """With the new values in place of the inventory's."""
    inventory = portfolio.inventory
    standard, own = _checked_values(inventory, change)
    # On the user's own curves or surface the class is a name, not something to be taken apart.
    assets = inventory.assets
    plain = portfolio.on_own_curves | portfolio.has_surface
    parts = [assets[plain].assign(**standard), portfolio.kind.changed(assets[~plain], standard)]
    assets = pd.concat(parts).sort_index().astype(assets.dtypes)
    return _remade(portfolio, replace(inventory, assets=assets, own=inventory.own.assign(**own)))


def _in_place(inventory: Inventory, change: Change, locate: Callable[[str], Path]) -> pd.Series:
    lon, lat = inventory.assets["lon"], inventory.assets["lat"]
    inside = pd.Series(True, lon.index)
    if change.box is not None:
        west, south, east, north = change.box
        inside &= lon.between(west, east) & lat.between(south, north)
    if change.polygon is not None:
        inside &= lon.index.isin(points_in(read_polygons(locate(change.polygon)).shapes, lon.values, lat.values)[1])
    return inside


def _remade(portfolio: Portfolio, inventory: Inventory) -> Portfolio:
    assignments = [one for one in portfolio.assignments if select(inventory, one.settings.where).any()]
    return make_portfolio(inventory, portfolio.kind, portfolio.curve_file, assignments, portfolio.surface_classes)


def _checked_values(inventory: Inventory, change: Change) -> tuple[dict[str, Any], dict[str, Any]]:
    """Standard fields, read as cells of an inventory are; and the file's own columns, which a metamodel may use."""
    source, schema = change.source, SCHEMAS[inventory.kind]
    fields = {name: field for field in schema.fields[1:] for name in field.names}
    cells, own = {}, {}
    for name, value in _expanded(inventory.kind, change.set).items():
        if plain_name(name) in map(plain_name, fields):
            cells[name] = value if isinstance(value, str) else f"{value:.15g}"
        elif (column := find_column(inventory, name)) is not None and column.name in inventory.own:
            own[str(column.name)] = value
        else:
            raise bad_input(source, f"a {inventory.kind} has no field {name!r}", suggestion(name, fields))
    values, faults, minor = read_attributes(frame_as_table(pd.DataFrame([cells]), source), schema, PLAIN, {})
    if faults := faults + minor:
        raise InputError(
            *(Problem(source, f"{fault.message} ({fault.values[0]!r})", "Correct it.") for fault in faults)
        )
    named = {field.name for name, field in fields.items() if plain_name(name) in map(plain_name, cells)}
    zeros = {plain_name(name) for name, cell in cells.items() if cell.strip() == "0"}
    for name, field in fields.items():
        if field.zero_is_unknown and plain_name(name) in zeros:
            raise bad_input(source, f"{name} cannot be 0", 'Give a size, or "unknown".')
    if "length_m" in named and schema.in_reaches and (inventory.geometry.geom_type == "LineString").any():
        raise bad_input(source, "the length of a levee is that of its line", "Draw another line, or set value.")
    return {name: values[name].iloc[0] for name in named}, own


def _expanded(kind: str, values: Mapping[str, Any]) -> dict[str, Any]:
    return {full: value for name, value in values.items() for full in _SHORTHANDS.get((kind, plain_name(name)), [name])}
