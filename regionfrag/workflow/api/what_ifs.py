"""The public `what_if`: some assets, with some things changed."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from regionfrag.errors import bad_input
from regionfrag.threads import Progress
from regionfrag.workflow.api.arguments import (
    InventorySources,
    given,
    name_sources,
    open_region,
    region_among,
    run_overrides,
)
from regionfrag.workflow.inputs.sources import Sources
from regionfrag.workflow.outputs.results import Results
from regionfrag.workflow.pipeline import run_region
from regionfrag.workflow.region import Region


def what_if(
    source: InventorySources,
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
    settings, scenario = given(**settings), given(**(hazard or {}))
    if "polygon" in settings:  # a region's own paths start from its folder
        settings["polygon"] = str(Path(settings["polygon"]).expanduser().absolute())
    overrides = run_overrides(seed, shapefile)
    if (path := region_among(source)) is None:
        region, sources = _of_inventories(source, scenario, settings, overrides)
    elif scenario:
        raise bad_input(path, f"its scenarios give the hazard, so {', '.join(scenario)} cannot be set", "Leave it out.")
    else:
        region, sources = open_region(path, overrides | {"what_if": [settings]})
        region = region.model_copy(update={"lifetime": None, "retrofit": None})
    return run_region(region, sources, out, workers, progress, with_scenarios=False, strict=strict)


def _of_inventories(
    inventories: InventorySources, scenario: dict[str, Any], settings: dict[str, Any], overrides: dict[str, Any]
) -> tuple[Region, Sources]:
    """A region of one scenario and one what-if. With no other hazard, the what-if's PGA is the scenario's."""
    if not {"hazard", "rupture", "pga_g"} & set(scenario):
        if "pga_g" not in settings:
            raise bad_input("what-if", "there is no shaking", "Give a region, or --hazard or --pga.")
        scenario["pga_g"] = settings.pop("pga_g")
    names, tables = name_sources(inventories)
    kind = settings.get("kind") if len(names) == 1 else None
    parts = {
        "inventory": [given(path=name, kind=kind) for name in names],
        "scenario": [scenario],
        "what_if": [settings],
    }
    return Region.checked(overrides | parts, "what-if"), Sources(Path(), tables=tables)
