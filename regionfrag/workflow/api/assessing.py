"""The public `assess`: inventories under one event, without a region file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from regionfrag.errors import bad_input
from regionfrag.hazard import Hazard, Rupture
from regionfrag.threads import Progress
from regionfrag.workflow.api.arguments import (
    HazardSource,
    InventorySources,
    given,
    name_sources,
)
from regionfrag.workflow.inputs.sources import Sources
from regionfrag.workflow.outputs.results import Results
from regionfrag.workflow.pipeline import run_region
from regionfrag.workflow.region import Region

_OF_HAZARD = ("im", "unit", "sigma", "uncertainty", "return_period", "magnitude", "pick")
_OF_INVENTORY = ("kind", "columns", "layer", "crs")
_OF_MODELS = ("buildings", "bridges", "dams", "levees", "curves")
EVENT_OPTIONS = (*_OF_HAZARD, *_OF_INVENTORY, *_OF_MODELS, "curves_im", "vs30", "water", "assumptions")


def assess(
    inventories: InventorySources,
    hazard: HazardSource,
    *,
    im: str | None = None,
    unit: str | None = None,
    return_period: float | str | None = None,
    magnitude: float | None = None,
    pick: str | None = None,
    sigma: float | None = None,
    uncertainty: str | Path | None = None,
    vs30: float | str | Path | None = None,
    kind: str | None = None,
    columns: Mapping[str, str] | None = None,
    layer: str | None = None,
    crs: str | None = None,
    buildings: str | None = None,
    bridges: str | None = None,
    dams: str | None = None,
    levees: str | None = None,
    water: Mapping[str, Any] | None = None,
    curves: str | Path | None = None,
    curves_im: str | None = None,
    assumptions: Mapping[str, Mapping[str, Any]] | None = None,
    realizations: int | None = None,
    out: str | Path | None = None,
    seed: int | None = None,
    workers: int | None = None,
    shapefile: bool = False,
    progress: Progress | None = None,
    strict: bool = False,
) -> Results:
    """Assess inventories under one event, without a region file. The analysis is named "scenario".

    Parameters
    ----------
    inventories : path, (Geo)DataFrame, or a list of them
    hazard : path, Hazard or Rupture
        A hazard file, what `read_hazard` returned, or a rupture.
    im, unit, return_period, magnitude, pick, sigma, uncertainty
        As for `read_hazard`.
    vs30 : float or path, optional
        For a rupture: a speed in m/s, or a raster.
    kind, columns, layer, crs
        As for `read_inventory`; they apply to every inventory.
    buildings : {"metamodel", "hazus"}, optional
        Each building's own curves, which is the default, or the Hazus class curves.
    bridges : {"hazus", "northridge", "metamodel"}, optional
    dams : {"combined", "ds5", "empirical"}, optional
    levees : {"slope", "ds5"}, optional
    water : mapping, optional
        Against levees, as under [scenario.water]: {"level": 0.8, "measure": "ratio"}.
    curves, curves_im
        A file of your own curves, and their intensity measure (PGA by default).
    assumptions : mapping, optional
        As under [assumptions] in a region file: {"dam": {"cost_per_m3": 55}}.
    realizations : int, optional
        Of the simulation; 2,000 by default.
    out, seed, workers, shapefile, progress, strict
        As for `run`.
    """
    region, sources = region_of_event(
        inventories,
        hazard,
        im=im,
        unit=unit,
        return_period=return_period,
        magnitude=magnitude,
        pick=pick,
        sigma=sigma,
        uncertainty=uncertainty,
        vs30=vs30,
        kind=kind,
        columns=columns,
        layer=layer,
        crs=crs,
        buildings=buildings,
        bridges=bridges,
        dams=dams,
        levees=levees,
        water=water,
        curves=curves,
        curves_im=curves_im,
        assumptions=assumptions,
        realizations=realizations,
        seed=seed,
        shapefile=shapefile,
    )
    return run_region(region, sources, out, workers, progress, strict=strict)


def region_of_event(inventories: InventorySources, hazard: HazardSource, **options: Any) -> tuple[Region, Sources]:
    """The region that the options of `assess` stand for."""

    def among(*names: str) -> dict[str, Any]:
        return given(**{name: options.get(name) for name in names})

    names, tables = name_sources(inventories)
    file_options, water = among(*_OF_HAZARD), options.get("water")
    if isinstance(hazard, Hazard) and file_options:
        raise bad_input("assess", "this hazard is already read", f"Pass {', '.join(file_options)} to read_hazard.")
    event = {"rupture": hazard} if isinstance(hazard, Rupture) else {"hazard": str(hazard)}
    settings = among("seed", "assumptions") | {
        "inventory": [{"path": name} | among(*_OF_INVENTORY) for name in names],
        "site": among("vs30"),
        "fragility": among(*_OF_MODELS) | given(im_type=options.get("curves_im")),
        "scenario": [event | file_options | among("realizations") | given(water=water and given(**water))],
        "output": among("shapefile"),
    }
    sources = Sources(Path(), tables=tables, hazards={str(hazard): hazard} if isinstance(hazard, Hazard) else {})
    return Region.checked(settings, "assess"), sources
