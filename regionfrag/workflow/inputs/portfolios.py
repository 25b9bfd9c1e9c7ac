"""A region's inventories, joined by kind to the models that it chooses for them."""

from collections.abc import Collection
from functools import partial
from pathlib import Path

import pandas as pd

from regionfrag.assets.assignment import Assignment
from regionfrag.assets.base import AssetKind
from regionfrag.assets.bridge import Bridges
from regionfrag.assets.dam import Dams
from regionfrag.assets.levee.published import PublishedLevees
from regionfrag.assets.portfolio import Portfolio, make_portfolio
from regionfrag.assets.registry import KINDS
from regionfrag.errors import InputError, bad_input, listed, suggestion
from regionfrag.fragility.curve_file import CurveFile
from regionfrag.fragility.surface_file import ClassSurface
from regionfrag.hazard.measures import peril_of
from regionfrag.inventory.model import Inventory, combine
from regionfrag.workflow.inputs.reader import RegionReader
from regionfrag.workflow.region import Region


def read_building_models(
    read: RegionReader, inventories: list[Inventory], curve_file: CurveFile | None
) -> dict[str, AssetKind]:
    """Both built-in models by name, or none if no building can need one."""
    region = read.region
    if any(change.set for change in region.changes):  # which may take a building off the user's curves
        curve_file = None
    if not region.fragility.library and not any(_needs_building_model(one, curve_file) for one in inventories):
        return {}
    library = read.path(region.fragility.library) if region.fragility.library else None
    return read.tried(partial(_building_models, library=library), region) or {}


def _needs_building_model(inventory: Inventory, curve_file: CurveFile | None) -> bool:
    """The library takes a second to load, which buildings that are all on the user's curves can spare."""
    if inventory.kind != "building" or curve_file is None or peril_of(curve_file.im_type) != "earthquake":
        return inventory.kind == "building"
    return not curve_file.has(inventory.assets["class"]).all()


def _building_models(region: Region, library: Path | None) -> dict[str, AssetKind]:
    from regionfrag.assets.building.physical.model import PhysicalBuildings  # scikit-learn is slow to import

    assumed = dict(region.assumptions)["building"]
    return {"metamodel": PhysicalBuildings(assumed, library), "hazus": KINDS["building"](assumed)}


def asset_kinds(region: Region, building_models: dict[str, AssetKind]) -> dict[str, AssetKind]:
    """By kind, the model that the region chooses, with its assumptions."""
    kinds = {name: kind(getattr(region.assumptions, name)) for name, kind in KINDS.items()}
    kinds["bridge"] = Bridges(kinds["bridge"].assumptions, region.fragility.bridges)
    kinds["dam"] = Dams(kinds["dam"].assumptions, region.fragility.dams)
    if region.fragility.levees == "ds5":
        kinds["levee"] = PublishedLevees(kinds["levee"].assumptions)
    return kinds | ({"building": building_models[region.fragility.buildings]} if building_models else {})


def make_portfolios(
    inventories: list[Inventory],
    kinds: dict[str, AssetKind],
    curve_file: CurveFile | None,
    assignments: list[Assignment],
    surface_classes: Collection[str],
) -> list[Portfolio]:
    """One for each kind that is present. A kind without any usable asset is an error."""
    portfolios = []
    for name, kind in kinds.items():
        if parts := [inventory for inventory in inventories if inventory.kind == name]:
            portfolios.append(make_portfolio(combine(parts), kind, curve_file, assignments, surface_classes))
    if unusable := [portfolio for portfolio in portfolios if not portfolio.marks.ok.any()]:
        raise InputError(*(problem for portfolio in unusable for problem in portfolio.problems))
    return portfolios


def check_classes_are_used(
    region: Region, portfolios: list[Portfolio], curve_file: CurveFile | None, surface_files: list[list[ClassSurface]]
) -> None:
    """Refuse a file of curves or surfaces that no asset would take."""
    held = (one.assets["class"].drop_duplicates() for one in portfolios)
    classes = pd.concat([*held, pd.Series(list(region.new_classes), dtype="str")], ignore_index=True)
    remedy = 'Give the inventory a `class` column, or map one: columns = { class = "..." }.'
    if curve_file is not None and not curve_file.has(classes).any():
        raise bad_input(curve_file.source, "no asset has any of its classes", remedy)
    for surfaces in surface_files:
        if not classes.str.lower().isin(names := [one.name.lower() for one in surfaces]).any():
            raise bad_input(surfaces[0].source, f"no asset has any of its classes ({listed(names)})", remedy)


def check_kinds_are_present(assignments: list[Assignment], portfolios: list[Portfolio]) -> None:
    """Refuse a metamodel for a kind of asset that the region lacks."""
    kinds = [portfolio.inventory.kind for portfolio in portfolios]
    for settings in (assignment.settings for assignment in assignments):
        if settings.kind not in kinds:
            raise bad_input(
                settings.model, f"no inventory is of kind {settings.kind!r}", suggestion(settings.kind, kinds)
            )
