"""The region file: its settings, and reading it."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, WrapValidator, model_validator

from regionfrag.assets.assignment import AssignmentSettings
from regionfrag.assets.bridge.model import BridgeModel
from regionfrag.assets.dam.settlement import DamModel
from regionfrag.assets.levee.water import WaterLevel
from regionfrag.assets.registry import Assumptions
from regionfrag.errors import suggestion
from regionfrag.files.cells import plain_name
from regionfrag.files.toml import read_toml
from regionfrag.fragility.openquake import OpenQuakeSettings
from regionfrag.hazard import Rupture
from regionfrag.hazard.flood import Flood
from regionfrag.hazard.measures import im_name
from regionfrag.hazard.reading import LARGEST_SIGMA, Magnitude
from regionfrag.hazard.return_period import ReturnPeriod
from regionfrag.hazard.site import VS30_RANGE
from regionfrag.inventory.reading import ReadOptions
from regionfrag.inventory.zones import ZoneFile
from regionfrag.network.settings import NetworkSettings
from regionfrag.settings import Settings
from regionfrag.units import LengthUnit
from regionfrag.workflow.changes import Change
from regionfrag.workflow.lifetime.settings import LIFETIME, Lifetime
from regionfrag.workflow.retrofit.settings import RETROFIT, Retrofit
from regionfrag.workflow.scenario.casualties import TimeOfDay

REGION_FORMAT = 1
REGION_FILE = "region.toml"
DEFAULT_REALIZATIONS = 2000
DEFAULT_SEED = 1

BuildingModel = Literal["metamodel", "hazus"]
Measure = Annotated[str, AfterValidator(im_name)]
Seed = Annotated[int, Field(ge=0, description="The same seed gives the same numbers.")]


def _speed_or_path(given: Any, _: Any) -> float | str:
    if isinstance(given, str) and not re.fullmatch(r"[\d.]+", given):
        return given
    if isinstance(given, int | float | str) and VS30_RANGE[0] <= float(given) <= VS30_RANGE[1]:
        return float(given)
    raise ValueError(f"give a speed of {VS30_RANGE[0]:g} to {VS30_RANGE[1]:g} m/s, or the path of a raster")


def _fit_for_a_folder(name: str) -> str:
    if not re.fullmatch(r"\w([\w .+-]{0,78}\w)?", name):
        raise ValueError("it names a folder, so use letters, digits, spaces and _ . + - only")
    if name.lower() == LIFETIME or name.lower().endswith((".html", ".qgz", ".csv", ".json")):
        raise ValueError("that name is kept for other results; choose another")
    return name


def _not_percent(given: Any) -> Any:
    if isinstance(given, int | float) and 5 < given <= 500:
        raise ValueError(f"that is not credible in g. If it is in percent of g, write {given / 100:g}")
    return given


FolderName = Annotated[str, AfterValidator(_fit_for_a_folder)]
Pga = Annotated[float, Field(ge=0, le=5), BeforeValidator(_not_percent)]


class InventoryFile(ReadOptions):
    """One file of assets."""

    path: str = Field(description="Relative to the region file.")


class Site(Settings):
    """Ground conditions, for ruptures and lifetimes."""

    vs30: Annotated[float | str, WrapValidator(_speed_or_path)] | None = Field(
        None, description="In m/s, or a raster. An inventory's own vs30 column wins."
    )


class Fragility(Settings):
    """The built-in models, and models that take their place."""

    buildings: BuildingModel = Field("metamodel", description="Each building's own curves, or the Hazus class curves.")
    bridges: BridgeModel = Field("hazus", description="Hazus classes, the Northridge curves, or piers and deck.")
    dams: DamModel = Field("combined", description="The published surface (ds5), case histories, or each by height.")
    levees: Literal["slope", "ds5"] = Field("slope", description="Our slope model, or the published surfaces.")
    library: str | None = Field(
        None, description="A file from `regionfrag library build`, in place of the shipped one."
    )
    curves: str | None = Field(
        None, description="A table of class,state,median,beta,loss_ratio; or an OpenQuake fragility model or job.ini."
    )
    im_type: Measure = Field("PGA", description="The intensity measure of those curves: medians in g, m/s or m.")
    openquake: OpenQuakeSettings | None = None
    metamodel: tuple[AssignmentSettings, ...] = Field((), description="An asset takes the first that fits it.")

    @model_validator(mode="after")
    def _with_curves(self) -> Self:
        if self.openquake and not self.curves:
            raise ValueError("[fragility.openquake] needs `curves`: name the fragility model")
        return self


class LeveeFiles(Settings):
    """What levee inventories lack."""

    terrain: str | None = Field(None, description="A raster of ground elevation, for heights and toe elevations.")
    terrain_unit: LengthUnit | None = Field(None, description="Of those elevations.")
    areas: str | None = Field(None, description="Leveed-area polygons, with a system_id column.")

    @model_validator(mode="after")
    def _with_its_unit(self) -> Self:
        if (self.terrain is None) != (self.terrain_unit is None):
            raise ValueError('terrain and terrain_unit ("m" or "ft") go together')
        return self


class Scenario(Settings):
    """One event: a hazard file, a rupture, one PGA everywhere, or a flood."""

    name: FolderName = Field("scenario", description="Also the name of its folder of results.")
    realizations: int = Field(DEFAULT_REALIZATIONS, ge=2, le=10_000_000)
    correlation: Literal["jayaram-baker", "none"] = Field("jayaram-baker", description="Of within-event scatter.")
    class_correlation: float = Field(0.0, ge=0, le=1, description="Between the capacities of assets of one model.")
    time_of_day: TimeOfDay = Field("night", description="Which occupants the casualties are counted among.")
    rupture: Rupture | None = None
    hazard: str | None = Field(
        None, description="A ShakeMap, raster, text grid, hazard curves, deaggregation, rupture set or HURDAT2."
    )
    pick: str | None = Field(
        None, description='"modal" or "mean" in a deaggregation; in HURDAT2, a storm: "Hugo 1989"; or a rupture\'s id.'
    )
    flood: Flood | None = None
    pga_g: Pga | None = Field(None, description="The same exact PGA at every asset.")
    return_period: ReturnPeriod | None = Field(None, description='Of a hazard map or curves: 2475, "2% in 50 years".')
    magnitude: Magnitude | None = Field(None, description="For dams and levees, where the hazard has none.")
    water: WaterLevel | None = None
    uncertainty: str | None = Field(None, description="A ShakeMap's uncertainty.xml, if not beside the grid.")
    im: Measure | None = Field(None, description="What a raster holds, if it does not say.")
    unit: str | None = Field(
        None, description="A raster's unit, if it does not say: g, %g, m/s2, cm/s2, m/s, cm/s, mph, kt, m, ft."
    )
    sigma: float | None = Field(
        None,
        ge=0,
        le=LARGEST_SIGMA,
        description="Total standard deviation of ln intensity, in place of the file's.",
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(source is not None for source in (self.rupture, self.hazard, self.pga_g, self.flood)) != 1:
            raise ValueError("give either `hazard` (a file) or [scenario.rupture], or else `pga_g` or `flood`")
        for_files = [
            "uncertainty",
            "im",
            "unit",
            "return_period",
            "pick",
            *(["sigma", "magnitude"] if self.pga_g is None else []),
        ]
        if self.hazard is None and (given := [name for name in for_files if getattr(self, name) is not None]):
            source = "a rupture" if self.rupture else "a flood" if self.flood else "pga_g"
            raise ValueError(f"{', '.join(given)} is for a hazard file, not {source}: remove it")
        return self


class WhatIf(Change):
    """Some assets under a scenario, with some things changed. Assets must meet every condition that is given."""

    noun = "what-if"

    name: FolderName = Field("what_if", description="Also the name of its folder of results.")
    scenario: str | None = Field(None, description="By default, the first.")
    pga_g: Pga | None = Field(None, description="An exact PGA, in place of the scenario's shaking.")
    water: WaterLevel | None = Field(None, description="In place of the scenario's.")

    @property
    def sets_water(self) -> bool:
        """Whether it gives the assets a water level of their own."""
        return any(plain_name(name).startswith(("waterratio", "waterdepth")) for name in self.set)

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if self.water and self.sets_water:
            raise ValueError("the water is given twice, under `set` and `water`: keep one")
        return self


class Output(Settings):
    """What is written beside the GeoPackage, summary and map."""

    shapefile: bool = False


class Region(Settings):
    """A region file."""

    format: Literal[1] = Field(1, description="The version of this file's format.")
    name: str = Field("", description="The title of the results; by default, that of the first earthquake.")
    seed: Seed = DEFAULT_SEED
    inventory: tuple[InventoryFile, ...] = Field(min_length=1)
    zones: ZoneFile | None = None
    site: Site = Site()
    levees: LeveeFiles = LeveeFiles()
    network: NetworkSettings | None = None
    fragility: Fragility = Fragility()
    assumptions: Assumptions = Assumptions()
    scenario: tuple[Scenario, ...] = ()
    lifetime: Lifetime | None = None
    what_if: tuple[WhatIf, ...] = ()
    retrofit: Retrofit | None = None
    output: Output = Output()

    _new_classes: frozenset[str] = PrivateAttr(frozenset())

    def model_post_init(self, context: Any) -> None:
        self._new_classes = frozenset(filter(None, (change.new_class for change in self.changes)))

    @property
    def new_classes(self) -> frozenset[str]:
        """Those that its changes set, in lower case. A copy that leaves the changes out still knows them."""
        return self._new_classes

    @property
    def changes(self) -> tuple[Change, ...]:
        """The what-ifs and the retrofit options."""
        return (*self.what_if, *(self.retrofit.option if self.retrofit else ()))

    def scenario_of(self, what_if: WhatIf) -> Scenario:
        """The one that a what-if starts from."""
        return next(scenario for scenario in self.scenario if what_if.scenario in (None, scenario.name))

    @model_validator(mode="after")
    def _distinct_names(self) -> Self:
        scenarios = [scenario.name for scenario in self.scenario]
        if not scenarios and (self.what_if or self.lifetime is None):
            raise ValueError(
                "a what-if needs a [[scenario]]" if self.what_if else "give a [[scenario]] or a [lifetime]"
            )
        if len(set(map(str.lower, names := scenarios + [one.name for one in self.what_if]))) < len(names):
            raise ValueError("two scenarios or what-ifs have the same name: give each its own")
        if self.retrofit and self.lifetime is None:
            raise ValueError("[retrofit] needs a [lifetime], for rates of events. One source with its rate will do")
        if self.retrofit and RETROFIT in map(str.lower, names):
            raise ValueError(f"a scenario or what-if is named {RETROFIT}, as are the results of [retrofit]: rename it")
        for name in (one.scenario for one in self.what_if if one.scenario not in (None, *scenarios)):
            raise ValueError(
                f"a what-if starts from {name!r}, which is no scenario. {suggestion(name or '', scenarios)}"
            )
        return self


def region_file(region: str | Path) -> Path:
    """The region file, given itself or its folder."""
    return Path(region) / REGION_FILE if Path(region).is_dir() else Path(region)


def read_region(path: Path, overrides: Mapping[str, Any]) -> Region:
    """Read and check a region file, with some top-level settings replaced."""
    settings = read_toml(path, REGION_FORMAT, several=("inventory", "scenario", "what_if"))
    return Region.checked({**settings, **overrides}, path)
