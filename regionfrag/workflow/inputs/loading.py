"""Read and check everything that a region names, before anything is simulated."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from regionfrag.assets.assignment import Assignment
from regionfrag.assets.base import AssetKind
from regionfrag.assets.portfolio import Portfolio
from regionfrag.errors import Problem, bad_input
from regionfrag.fragility.curve_file import CurveFile
from regionfrag.fragility.surface_file import ClassSurface, read_surface_file
from regionfrag.hazard import Hazard
from regionfrag.hazard.site import SiteConditions
from regionfrag.inventory.model import Inventory
from regionfrag.inventory.zones import Zones, read_zones
from regionfrag.network.loading import Network, load_network
from regionfrag.workflow.inputs.leveed_areas import system_lengths_m, value_behind
from regionfrag.workflow.inputs.portfolios import (
    asset_kinds,
    check_classes_are_used,
    check_kinds_are_present,
    make_portfolios,
    read_building_models,
)
from regionfrag.workflow.inputs.reader import RegionReader
from regionfrag.workflow.inputs.sources import Sources
from regionfrag.workflow.inputs.zoning import Zoning, place_assets
from regionfrag.workflow.lifetime.hazards import LifetimeHazards, read_hazards
from regionfrag.workflow.region import Region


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


@dataclass(frozen=True)
class _Files:
    """What can be read without knowing the assets. A file at fault is left out, and `has_models` may then be false."""

    inventories: list[Inventory]
    zones: Zones | None
    curve_file: CurveFile | None
    building_models: dict[str, AssetKind]
    assignments: list[Assignment]
    site: SiteConditions
    hazards: dict[str, Hazard]
    surface_files: list[list[ClassSurface]]
    has_models: bool


def load_inputs(region: Region, sources: Sources) -> Inputs:
    """Read every file, or raise one `InputError` with all that is wrong."""
    read = RegionReader(region, sources)
    files = _read_files(read)
    if files.has_models:
        with read.checks.step():
            portfolios, lifetime = _assets_and_lifetime(read, files)
    read.checks.finish(along_with=[p for inventory in files.inventories for p in inventory.problems if p.rows])

    # The rest needs the portfolios, so its faults can only come in a second round.
    with read.checks.step():
        check_classes_are_used(region, portfolios, files.curve_file, files.surface_files)
    with read.checks.step():
        check_kinds_are_present(files.assignments, portfolios)
    zoning = read.tried(partial(place_assets, portfolios=portfolios), files.zones)
    with read.checks.step():
        systems, problems = _levee_systems(read, portfolios)
    with read.checks.step():
        network = _network(read, portfolios, files.zones)
    read.checks.finish()

    problems += [p for portfolio in portfolios for p in (*portfolio.inventory.problems, *portfolio.problems)]
    problems += files.curve_file.problems if files.curve_file else ()
    problems += [caveat for assignment in files.assignments for caveat in assignment.caveats]
    problems += zoning.problems if zoning else ()
    problems += network.problems if network else ()
    name = region.name or next((hazard.title for hazard in files.hazards.values()), "Lifetime")
    return Inputs(
        region=region.model_copy(update={"name": name}),
        portfolios=portfolios,
        site=files.site,
        hazards=files.hazards,
        checksums=read.digests(),
        problems=tuple(problems),
        building_models=files.building_models,
        sources=sources,
        zoning=zoning,
        levee_systems=systems,
        network=network,
        lifetime=lifetime,
    )


def _read_files(read: RegionReader) -> _Files:
    region, fragility = read.region, read.region.fragility
    inventories = read.each(read.inventory, region.inventory)
    zones = read.tried(lambda file: read_zones(read.path(file.path), file), region.zones)
    curve_file = read.tried(read.curves, fragility.curves)
    building_models = read_building_models(read, inventories, curve_file)
    assignments = read.each(read.assignment, fragility.metamodel)
    site = read.tried(read.site, region.site.vs30) or SiteConditions(None)
    hazards = dict(read.each(lambda scenario: (scenario.name, read.hazard(scenario)), region.scenario))
    surface_names = region.lifetime.surfaces if region.lifetime else ()
    surface_files = read.each(lambda name: read_surface_file(read.path(name)), surface_names)
    has_models = (
        len(assignments) == len(fragility.metamodel)
        and len(surface_files) == len(surface_names)
        and (curve_file is not None or not fragility.curves)
    )
    return _Files(
        inventories, zones, curve_file, building_models, assignments, site, hazards, surface_files, has_models
    )


def _assets_and_lifetime(read: RegionReader, files: _Files) -> tuple[list[Portfolio], LifetimeHazards | None]:
    """A lifetime's events are read for the places of the assets."""
    surfaces = [one for file in files.surface_files for one in file]
    kinds, classes = asset_kinds(read.region, files.building_models), {one.name.lower() for one in surfaces}
    portfolios = make_portfolios(files.inventories, kinds, files.curve_file, files.assignments, classes)
    if not portfolios or read.region.lifetime is None:
        return portfolios, None
    return portfolios, read_hazards(read.region.lifetime, portfolios, surfaces, read.path, read.paths)


def _network(read: RegionReader, portfolios: list[Portfolio], zones: Zones | None) -> Network | None:
    if (settings := read.region.network) is None:
        return None
    if not (bridges := [one.inventory for one in portfolios if one.inventory.kind == "bridge"]):
        raise bad_input("[network]", "no inventory holds bridges, so nothing can damage it", "Add them.")
    return load_network(settings, read.path, bridges[0], zones)


def _levee_systems(read: RegionReader, portfolios: list[Portfolio]) -> tuple[pd.DataFrame | None, list[Problem]]:
    """By system, its length as `whole_m` and what lies behind it."""
    by_kind, files = {one.inventory.kind: one for one in portfolios}, read.region.levees
    if "levee" not in by_kind and (files.areas or files.terrain):
        raise bad_input("[levees]", "no inventory holds levees", "Remove it, or add them.")
    if (levees := by_kind.get("levee")) is None:
        return None, []
    table = system_lengths_m(levees).to_frame("whole_m")
    if files.areas is None:
        return table, []
    behind, problems = value_behind(read.path(files.areas), levees, by_kind.get("building"))
    return table.join(behind), problems
