"""Each file that a region names, read by the reader of its kind."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from regionfrag.assets.assignment import Assignment, AssignmentSettings
from regionfrag.assets.levee.terrain import with_terrain
from regionfrag.errors import Checks, bad_input
from regionfrag.files.text import checksums
from regionfrag.fragility.curve_file import CurveFile, read_curve_file
from regionfrag.fragility.openquake import OpenQuakeSettings, is_openquake, read_openquake
from regionfrag.hazard import Hazard, read_hazard
from regionfrag.hazard.flood import FloodHazard
from regionfrag.hazard.rupture import RuptureHazard
from regionfrag.hazard.site import SiteConditions
from regionfrag.hazard.uniform import UniformShaking
from regionfrag.inventory.formats.opening import files_named_by
from regionfrag.inventory.model import Inventory
from regionfrag.inventory.reading import load_inventory
from regionfrag.units import LENGTH_UNITS_M
from regionfrag.workflow.inputs.sources import Sources
from regionfrag.workflow.region import InventoryFile, Region, Scenario

_Read = TypeVar("_Read")


@dataclass
class RegionReader:
    """Reads a region's files. It gathers their faults, and their paths for the checksums."""

    region: Region
    sources: Sources
    checks: Checks = field(default_factory=Checks)
    paths: list[Path] = field(default_factory=list)

    def path(self, given: str) -> Path:
        """Where a path of the region leads. The file is kept for the checksums."""
        self.paths.append(self.sources.path(given))
        return self.paths[-1]

    def tried(self, read: Callable[[Any], _Read], setting: Any) -> _Read | None:
        """None if the setting is not given, or if its file is at fault."""
        with self.checks.step():
            return None if setting is None else read(setting)
        return None

    def each(self, read: Callable[[Any], _Read], settings: Sequence[Any]) -> list[_Read]:
        """What could be read of several settings."""
        return [found for setting in settings if (found := self.tried(read, setting)) is not None]

    def inventory(self, entry: InventoryFile) -> Inventory:
        tables, levees = self.sources.tables, self.region.levees
        found = load_inventory(tables[entry.path] if entry.path in tables else self.path(entry.path), entry, entry.path)
        if found.format == "openquake":
            self.paths += files_named_by(self.sources.path(entry.path))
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
        if path.is_file():  # or else it is the name of a published model
            self.paths.append(path)
        return Assignment.load(settings, path)

    def site(self, vs30: float | str) -> SiteConditions:
        return SiteConditions(self.path(vs30) if isinstance(vs30, str) else vs30)

    def hazard(self, scenario: Scenario) -> Hazard:
        if scenario.rupture is not None:
            return RuptureHazard(scenario.rupture)
        if (flood := scenario.flood) is not None:
            if flood.ground:
                self.path(flood.ground)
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
