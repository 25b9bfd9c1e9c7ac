"""The public `run`, `assess`, `check`, `what_if` and `retrofit`."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from regionfrag.errors import bad_input, suggestion
from regionfrag.hazard import Hazard, Rupture
from regionfrag.threads import Progress
from regionfrag.workflow.api.checking import CheckResult, findings_of
from regionfrag.workflow.inputs.loading import Sources
from regionfrag.workflow.outputs.results import Results
from regionfrag.workflow.pipeline import run_region
from regionfrag.workflow.region import Region, read_region, region_file
from regionfrag.workflow.retrofit.settings import Retrofit

InventorySource: TypeAlias = str | Path | pd.DataFrame

_OF_HAZARD = ("im", "unit", "sigma", "uncertainty", "return_period", "magnitude", "pick")
_OF_INVENTORY = ("kind", "columns", "layer", "crs")
_OF_MODELS = ("buildings", "bridges", "dams", "levees", "curves")
_EVENT_OPTIONS = (*_OF_HAZARD, *_OF_INVENTORY, *_OF_MODELS, "curves_im", "vs30", "water", "assumptions")


def run(
    region: str | Path,
    out: str | Path | None = None,
    *,
    seed: int | None = None,
    workers: int | None = None,
    shapefile: bool = False,
    progress: Progress | None = None,
    scheduler: str | None = None,
    retrofit: bool = False,
    strict: bool = False,
) -> Results:
    """Run every scenario of a region file, and its lifetime.

    Parameters
    ----------
    region : path
        A `region.toml`, or its folder.
    out : path, optional
        Where to write the results. Without it, nothing is written. An interrupted run resumes from there.
    seed : int, optional
        In place of the region file's.
    workers : int, optional
        Threads for the simulation; all cores by default. The results do not depend on it.
    shapefile : bool
        Write shapefiles too.
    progress : callable, optional
        Called with a stage's description, the steps done and the steps in all.
    scheduler : str, optional
        The address of a `dask.distributed` scheduler, for the simulation and the traffic. The results are the same.
    retrofit : bool
        Appraise its retrofit options too.
    strict : bool
        Refuse bad rows, and assets that the hazard misses. By default they are kept, with a status.

    Raises
    ------
    InputError
        With everything that is wrong, before anything is simulated. Lesser faults, and assumptions
        that deserve a look, give an `InputWarning`.
    """
    path = region_file(region)
    found = read_region(path, _overrides(seed, shapefile))
    found = found.model_copy(update={"retrofit": _options_of(found, path) if retrofit else None})
    return run_region(found, Sources(path.parent, path), out, workers, progress, scheduler=scheduler, strict=strict)


def retrofit(
    region: str | Path,
    out: str | Path | None = None,
    *,
    seed: int | None = None,
    workers: int | None = None,
    shapefile: bool = False,
    progress: Progress | None = None,
    scheduler: str | None = None,
    strict: bool = False,
    **settings: Any,
) -> Results:
    """Appraise a region's retrofit options over its lifetime. The analysis is named "retrofit".

    Parameters
    ----------
    region, out, seed, workers, shapefile, progress, scheduler, strict
        As for `run`.
    **settings
        In place of those under [retrofit], such as `budget`, `goal` and `rank_by`.
    """
    path = region_file(region)
    found = read_region(path, _overrides(seed, shapefile))
    own = _options_of(found, path)
    chosen = Retrofit.checked({name: getattr(own, name) for name in own.model_fields_set} | _given(**settings), path)
    found = found.model_copy(update={"retrofit": chosen, "scenario": (), "what_if": ()})
    sources = Sources(path.parent, path)
    return run_region(found, sources, out, workers, progress, with_lifetime=False, scheduler=scheduler, strict=strict)


def _overrides(seed: int | None, shapefile: bool) -> dict[str, Any]:
    return _given(seed=seed, output={"shapefile": True} if shapefile else None)


def _options_of(region: Region, path: Path) -> Retrofit:
    if region.retrofit is None:
        raise bad_input(path, "it has no retrofit options", "Add a [[retrofit.option]]; see the Memphis example.")
    return region.retrofit


def assess(
    inventories: InventorySource | Sequence[InventorySource],
    hazard: str | Path | Hazard | Rupture,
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
    out, seed, workers, shapefile, progress, strict
        As for `run`.
    """
    region, sources = _one_event(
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


def check(
    source: InventorySource | Sequence[InventorySource],
    hazard: str | Path | Hazard | Rupture | None = None,
    *,
    strict: bool = False,
    progress: Progress | None = None,
    **options: Any,
) -> CheckResult:
    """Make every check of a run, without simulating or writing anything.

    Parameters
    ----------
    source : path, (Geo)DataFrame, or a list of them
        A region file or its folder; or inventories.
    hazard, **options
        For inventories, as for `assess`.
    strict, progress
        As for `run`.

    Returns
    -------
    CheckResult
        Bad input raises nothing: it is among their `errors`.
    """
    if unknown := set(options) - set(_EVENT_OPTIONS):
        raise TypeError(f"check() has no option {min(unknown)!r}. {suggestion(min(unknown), _EVENT_OPTIONS)}")
    return findings_of(lambda: _to_check(source, hazard, _given(**options)), progress, strict)


def _to_check(
    source: InventorySource | Sequence[InventorySource],
    hazard: str | Path | Hazard | Rupture | None,
    options: dict[str, Any],
) -> tuple[Region, Sources]:
    names = _named(source)[0]
    if len(names) == 1 and (path := region_file(names[0])).suffix.lower() == ".toml":
        if given := [*(["hazard"] if hazard is not None else []), *options]:
            raise bad_input(
                path, f"a region file has its own settings, so {', '.join(given)} cannot be set", "Leave it out."
            )
        return read_region(path, {}), Sources(path.parent, path)
    if hazard is None:
        raise bad_input("check", "there is no hazard", "Give a region, or --hazard. For one file alone, use `inspect`.")
    return _one_event(source, hazard, **options)


def _one_event(
    inventories: InventorySource | Sequence[InventorySource], hazard: str | Path | Hazard | Rupture, **options: Any
) -> tuple[Region, Sources]:
    """The region that the options of `assess` stand for."""

    def among(*names: str) -> dict[str, Any]:
        return _given(**{name: options.get(name) for name in names})

    (names, tables), file_options, water = _named(inventories), among(*_OF_HAZARD), options.get("water")
    if isinstance(hazard, Hazard) and file_options:
        raise bad_input("assess", "this hazard is already read", f"Pass {', '.join(file_options)} to read_hazard.")
    source = {"rupture": hazard} if isinstance(hazard, Rupture) else {"hazard": str(hazard)}
    settings = among("seed", "assumptions") | {
        "inventory": [{"path": name} | among(*_OF_INVENTORY) for name in names],
        "site": among("vs30"),
        "fragility": among(*_OF_MODELS) | _given(im_type=options.get("curves_im")),
        "scenario": [source | file_options | among("realizations") | _given(water=water and _given(**water))],
        "output": among("shapefile"),
    }
    sources = Sources(Path(), tables=tables, hazards={str(hazard): hazard} if isinstance(hazard, Hazard) else {})
    return Region.checked(settings, "assess"), sources


def what_if(
    source: InventorySource | Sequence[InventorySource],
    *,
    hazard: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    seed: int | None = None,
    workers: int | None = None,
    shapefile: bool = False,
    progress: Progress | None = None,
    strict: bool = False,
    **settings: Any,
) -> Results:
    """Select some assets, change some things, and assess only those.

    Parameters
    ----------
    source : path, (Geo)DataFrame, or a list of them
        A region file or its folder; or inventories.
    hazard : mapping, optional
        For inventories, the settings of a [[scenario]]: {"hazard": "grid.xml"}. With `pga_g`, none is needed.
    out, seed, workers, shapefile, progress, strict
        As for `run`.
    **settings
        Those of a [[what_if]]: `name`, `scenario`, `kind`, `box`, `polygon`, `where`, `set`, `pga_g` and `water`.
    """
    (names, tables), settings, hazard = _named(source), _given(**settings), _given(**hazard or {})
    if "polygon" in settings:  # a region's own paths start from its folder
        settings["polygon"] = str(Path(settings["polygon"]).expanduser().absolute())
    overrides = _overrides(seed, shapefile) | {"what_if": [settings]}
    path = region_file(names[0])
    if len(names) == 1 and path.suffix.lower() == ".toml":
        if hazard:
            raise bad_input(
                path, f"its scenarios give the hazard, so {', '.join(hazard)} cannot be set", "Leave it out."
            )
        region = read_region(path, overrides).model_copy(update={"lifetime": None, "retrofit": None})
        sources = Sources(path.parent, path)
    else:
        if not {"hazard", "rupture", "pga_g"} & set(hazard):
            if "pga_g" not in settings:
                raise bad_input("what-if", "there is no shaking", "Give a region, or --hazard or --pga.")
            hazard["pga_g"] = settings.pop("pga_g")
        inventory = [_given(path=name, kind=settings.get("kind") if len(names) == 1 else None) for name in names]
        region = Region.checked(overrides | {"inventory": inventory, "scenario": [hazard]}, "what-if")
        sources = Sources(Path(), tables=tables)
    return run_region(region, sources, out, workers, progress, with_scenarios=False, strict=strict)


def _named(sources: InventorySource | Sequence[InventorySource]) -> tuple[list[str], dict[str, pd.DataFrame]]:
    """A name for each, and by name those that are tables."""
    listed = [sources] if isinstance(sources, str | os.PathLike | pd.DataFrame) else list(sources)
    names = [f"table {i}" if isinstance(item, pd.DataFrame) else os.fspath(item) for i, item in enumerate(listed, 1)]
    return names, {name: item for name, item in zip(names, listed, strict=True) if isinstance(item, pd.DataFrame)}


def _given(**settings: Any) -> dict[str, Any]:
    """The settings that are not None, with paths as text, as a region file would hold them."""
    given = {name: value for name, value in settings.items() if value is not None}
    return {name: os.fspath(value) if isinstance(value, os.PathLike) else value for name, value in given.items()}
