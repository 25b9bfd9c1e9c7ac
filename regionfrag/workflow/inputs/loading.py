"""Read and check everything that a region names, before anything is simulated."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from regionfrag.assets.assignment import Assignment, AssignmentSettings
from regionfrag.assets.base import AssetKind
from regionfrag.assets.bridge import Bridges
from regionfrag.assets.dam import Dams
from regionfrag.assets.levee.published import PublishedLevees
from regionfrag.assets.levee.terrain import with_terrain
from regionfrag.assets.portfolio import Portfolio, make_portfolio
from regionfrag.assets.registry import KINDS
from regionfrag.errors import Checks, InputError, Problem, bad_input, listed, suggestion
from regionfrag.files.text import checksums
from regionfrag.fragility.curve_file import CurveFile, read_curve_file
from regionfrag.fragility.openquake import OpenQuakeSettings, is_openquake, read_openquake
from regionfrag.fragility.surface_file import ClassSurface, read_surface_file
from regionfrag.hazard import Hazard, read_hazard
from regionfrag.hazard.flood import FloodHazard
from regionfrag.hazard.measures import peril_of
from regionfrag.hazard.rupture import RuptureHazard
from regionfrag.hazard.site import SiteConditions
from regionfrag.hazard.uniform import UniformShaking
from regionfrag.inventory.formats.opening import files_named_by
from regionfrag.inventory.model import Inventory, combine
from regionfrag.inventory.reading import load_inventory
from regionfrag.inventory.zones import Zones, read_zones
from regionfrag.network.loading import Network, load_network
from regionfrag.units import LENGTH_UNITS_M
from regionfrag.workflow.inputs.leveed_areas import value_behind
from regionfrag.workflow.inputs.zoning import Zoning, place_assets
from regionfrag.workflow.lifetime.hazards import LifetimeHazards, read_hazards
from regionfrag.workflow.region import InventoryFile, Region, Scenario

_Read = TypeVar("_Read")


@dataclass(frozen=True)
class Sources:
    """Where a region's paths lead: below `folder`, or to an object that a Python caller already has."""

    folder: Path
    region_file: Path | None = None
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    hazards: Mapping[str, Hazard] = field(default_factory=dict)

    def path(self, given: str) -> Path:
        """A path as a region file gives it, perhaps written on Windows."""
        as_given = self.folder / Path(given).expanduser()
        return as_given if as_given.exists() else self.folder / Path(given.replace("\\", "/")).expanduser()


@dataclass(frozen=True)
class Inputs:
    """A region, read. `problems` are those that do not stop a run."""

    region: Region
    portfolios: list[Portfolio]
    site: SiteConditions
    hazards: dict[str, Hazard]
    checksums: dict[str, str]
    problems: tuple[Problem, ...]
    building_models: dict[str, AssetKind]
    sources: Sources
    zoning: Zoning | None = None
    levee_systems: pd.DataFrame | None = None
    network: Network | None = None
    lifetime: LifetimeHazards | None = None

    def portfolio(self, kind: str) -> Portfolio | None:
        """That of one kind, if the region has any."""
        return next((one for one in self.portfolios if one.inventory.kind == kind), None)


@dataclass
class _Reader:
    """Reads a region's files. It gathers their faults, and their paths for the checksums."""

    region: Region
    sources: Sources
    checks: Checks = field(default_factory=Checks)
    paths: list[Path] = field(default_factory=list)

    def path(self, given: str) -> Path:
        self.paths.append(self.sources.path(given))
        return self.paths[-1]

    def tried(self, read: Callable[[Any], _Read], setting: Any) -> _Read | None:
        """None if the setting is not given, or if its file is at fault."""
        with self.checks.step():
            return None if setting is None else read(setting)
        return None

    def each(self, read: Callable[[Any], _Read], settings: Sequence[Any]) -> list[_Read]:
        return [found for setting in settings if (found := self.tried(read, setting)) is not None]

    def inventory(self, entry: InventoryFile) -> Inventory:
        tables, levees = self.sources.tables, self.region.levees
        found = load_inventory(tables[entry.path] if entry.path in tables else self.path(entry.path), entry, entry.path)
        self.paths += files_named_by(self.sources.path(entry.path)) if found.format == "openquake" else []
        if found.kind != "levee" or levees.terrain is None or levees.terrain_unit is None:
            return found
        transect_m = dict(self.region.assumptions)["levee"].transect_m
        return with_terrain(found, self.path(levees.terrain), LENGTH_UNITS_M[levees.terrain_unit], transect_m)

    def curves(self, name: str) -> CurveFile:
        path, settings = self.path(name), self.region.fragility
        if not is_openquake(path):
            if settings.openquake:
                raise bad_input(path, "this is not an OpenQuake fragility model", "Remove [fragility.openquake].")
            return read_curve_file(path, settings.im_type)
        if settings.im_type != "PGA":
            raise bad_input(path, "each of its functions names its own measure", "Leave out `im_type` (--curves-im).")
        found = read_openquake(path, settings.openquake or OpenQuakeSettings(), self.sources.path)
        self.paths += found.paths
        return found

    def assignment(self, settings: AssignmentSettings) -> Assignment:
        path = self.sources.path(settings.model)
        self.paths += [path] if path.is_file() else []
        return Assignment.load(settings, path)

    def site(self, vs30: float | str) -> SiteConditions:
        return SiteConditions(self.path(vs30) if isinstance(vs30, str) else vs30)

    def hazard(self, scenario: Scenario) -> Hazard:
        if scenario.rupture is not None:
            return RuptureHazard(scenario.rupture)
        if (flood := scenario.flood) is not None:
            self.paths += [self.sources.path(flood.ground)] if flood.ground else []
            return FloodHazard(flood, self.path(flood.raster) if flood.raster else None)
        if scenario.hazard is None:
            return UniformShaking(scenario.pga_g or 0.0, scenario.magnitude, scenario.sigma)
        if (hazard := self.sources.hazards.get(scenario.hazard)) is None:
            options = scenario.model_dump(include={"im", "unit", "sigma", "return_period", "magnitude", "pick"})
            uncertainty = None if scenario.uncertainty is None else self.sources.path(scenario.uncertainty)
            hazard = read_hazard(self.sources.path(scenario.hazard), **options, uncertainty=uncertainty)
        self.paths += hazard.paths
        return hazard

    def digests(self) -> dict[str, str]:
        """Of every file read, and of those that single analyses will read."""
        region = self.region
        waters = filter(None, [one.water for one in region.scenario] + [one.water for one in region.what_if])
        later = [*(water.raster or water.peaks for water in waters), *(one.polygon for one in region.changes)]
        models = [one.metamodel.model for one in region.retrofit.option if one.metamodel] if region.retrofit else []
        later += [name for name in models if self.sources.path(name).is_file()]
        paths = [self.sources.region_file, *self.paths, *(self.sources.path(name) for name in later if name)]
        return {
            name: digest
            for path in dict.fromkeys(filter(None, paths))
            if not path.is_dir()
            for name, digest in checksums(path).items()
        }


def load_inputs(region: Region, sources: Sources) -> Inputs:
    """Read every file, or raise one `InputError` with all that is wrong."""
    read, fragility, lifetime = _Reader(region, sources), region.fragility, None
    inventories = read.each(read.inventory, region.inventory)
    zones = read.tried(lambda file: read_zones(read.path(file.path), file), region.zones)
    curve_file = read.tried(read.curves, fragility.curves)
    building_models = {}
    may_change = any(change.set for change in region.changes)
    if fragility.library or any(_needs_building_model(one, None if may_change else curve_file) for one in inventories):
        library = read.path(fragility.library) if fragility.library else None
        building_models = read.tried(partial(_building_models, library=library), region) or {}
    assignments = read.each(read.assignment, fragility.metamodel)
    site = read.tried(read.site, region.site.vs30) or SiteConditions(None)
    hazards = dict(read.each(lambda scenario: (scenario.name, read.hazard(scenario)), region.scenario))
    named = region.lifetime.surfaces if region.lifetime else ()
    surface_files = read.each(lambda name: read_surface_file(read.path(name)), named)
    surfaces = [one for file in surface_files for one in file]
    are_models_read = (len(assignments), len(surface_files)) == (len(fragility.metamodel), len(named))
    if are_models_read and (curve_file or not fragility.curves):
        with read.checks.step():
            kinds, classes = _kinds(region, building_models), {one.name.lower() for one in surfaces}
            portfolios = _portfolios(inventories, kinds, curve_file, assignments, classes)
            if portfolios and region.lifetime:
                lifetime = read_hazards(region.lifetime, portfolios, surfaces, read.path, read.paths)
    read.checks.finish(along_with=[p for inventory in inventories for p in inventory.problems if p.rows])

    _check_classes_are_used(region, portfolios, curve_file, surface_files)
    _check_kinds_are_present(assignments, portfolios)
    zoning = place_assets(zones, portfolios) if zones else None
    systems, problems = _levee_systems(read, portfolios)
    problems += [p for portfolio in portfolios for p in (*portfolio.inventory.problems, *portfolio.problems)]
    problems += curve_file.problems if curve_file else ()
    problems += [caveat for assignment in assignments for caveat in assignment.caveats]
    problems += zoning.problems if zoning else ()
    network = _network(read, portfolios, zones)
    problems += network.problems if network else ()
    region = region.model_copy(
        update={"name": region.name or next((one.title for one in hazards.values()), "Lifetime")}
    )
    found = (portfolios, site, hazards, read.digests(), tuple(problems), building_models)
    return Inputs(region, *found, sources, zoning, systems, network, lifetime)


def _network(read: _Reader, portfolios: list[Portfolio], zones: Zones | None) -> Network | None:
    if (settings := read.region.network) is None:
        return None
    if not (bridges := [one.inventory for one in portfolios if one.inventory.kind == "bridge"]):
        raise bad_input("[network]", "no inventory holds bridges, so nothing can damage it", "Add them.")
    return load_network(settings, read.path, bridges[0], zones)


def _levee_systems(read: _Reader, portfolios: list[Portfolio]) -> tuple[pd.DataFrame | None, list[Problem]]:
    """By system, its length as `whole_m` and what lies behind it."""
    by_kind, files = {one.inventory.kind: one for one in portfolios}, read.region.levees
    if "levee" not in by_kind and (files.areas or files.terrain):
        raise bad_input("[levees]", "no inventory holds levees", "Remove it, or add them.")
    if (levees := by_kind.get("levee")) is None:
        return None, []
    length_m = levees.assets["length_m"].fillna(levees.kind.assumptions.length_m).sort_values()
    table = length_m.groupby(levees.assets["system_id"]).sum().to_frame("whole_m")
    if files.areas is None:
        return table, []
    behind, problems = value_behind(read.path(files.areas), levees, by_kind.get("building"))
    return table.join(behind), problems


def _needs_building_model(inventory: Inventory, curve_file: CurveFile | None) -> bool:
    """The library takes a second to load, which buildings that are all on the user's curves can spare."""
    if inventory.kind != "building" or curve_file is None or peril_of(curve_file.im_type) != "earthquake":
        return inventory.kind == "building"
    return not curve_file.has(inventory.assets["class"]).all()


def _building_models(region: Region, library: Path | None) -> dict[str, AssetKind]:
    from regionfrag.assets.building.physical.model import PhysicalBuildings  # scikit-learn is slow to import

    assumed = dict(region.assumptions)["building"]
    return {"metamodel": PhysicalBuildings(assumed, library), "hazus": KINDS["building"](assumed)}


def _kinds(region: Region, building_models: dict[str, AssetKind]) -> dict[str, AssetKind]:
    kinds = {name: kind(getattr(region.assumptions, name)) for name, kind in KINDS.items()}
    kinds["bridge"] = Bridges(kinds["bridge"].assumptions, region.fragility.bridges)
    kinds["dam"] = Dams(kinds["dam"].assumptions, region.fragility.dams)
    if region.fragility.levees == "ds5":
        kinds["levee"] = PublishedLevees(kinds["levee"].assumptions)
    return kinds | ({"building": building_models[region.fragility.buildings]} if building_models else {})


def _portfolios(
    inventories: list[Inventory],
    kinds: dict[str, AssetKind],
    curve_file: CurveFile | None,
    assignments: list[Assignment],
    surface_classes: Collection[str],
) -> list[Portfolio]:
    portfolios = []
    for name, kind in kinds.items():
        if parts := [inventory for inventory in inventories if inventory.kind == name]:
            portfolios.append(make_portfolio(combine(parts), kind, curve_file, assignments, surface_classes))
    if unusable := [portfolio for portfolio in portfolios if not portfolio.marks.ok.any()]:
        raise InputError(*(problem for portfolio in unusable for problem in portfolio.problems))
    return portfolios


def _check_classes_are_used(
    region: Region, portfolios: list[Portfolio], curve_file: CurveFile | None, surface_files: list[list[ClassSurface]]
) -> None:
    held = (one.assets["class"].drop_duplicates() for one in portfolios)
    classes = pd.concat([*held, pd.Series(list(region.new_classes), dtype="str")], ignore_index=True)
    remedy = 'Give the inventory a `class` column, or map one: columns = { class = "..." }.'
    if curve_file is not None and not curve_file.has(classes).any():
        raise bad_input(curve_file.source, "no asset has any of its classes", remedy)
    for surfaces in surface_files:
        if not classes.str.lower().isin(names := [one.name.lower() for one in surfaces]).any():
            raise bad_input(surfaces[0].source, f"no asset has any of its classes ({listed(names)})", remedy)


def _check_kinds_are_present(assignments: list[Assignment], portfolios: list[Portfolio]) -> None:
    kinds = [portfolio.inventory.kind for portfolio in portfolios]
    for settings in (assignment.settings for assignment in assignments):
        if settings.kind not in kinds:
            raise bad_input(
                settings.model, f"no inventory is of kind {settings.kind!r}", suggestion(settings.kind, kinds)
            )
