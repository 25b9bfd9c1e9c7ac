"""The arguments of the public functions, as the settings of a region."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from regionfrag.hazard import Hazard, Rupture
from regionfrag.workflow.inputs.sources import Sources
from regionfrag.workflow.region import Region, read_region, region_file

InventorySources: TypeAlias = str | Path | pd.DataFrame | Sequence[str | Path | pd.DataFrame]
HazardSource: TypeAlias = str | Path | Hazard | Rupture


def given(**settings: Any) -> dict[str, Any]:
    """The settings that are not None, with paths as text, as a region file would hold them."""
    known = {name: value for name, value in settings.items() if value is not None}
    return {name: os.fspath(value) if isinstance(value, os.PathLike) else value for name, value in known.items()}


def run_overrides(seed: int | None, shapefile: bool) -> dict[str, Any]:
    """The top-level settings that a call puts in place of a region file's."""
    return given(seed=seed, output={"shapefile": True} if shapefile else None)


def open_region(region: str | Path, overrides: Mapping[str, Any]) -> tuple[Region, Sources]:
    """A region file's settings, and where its paths lead. `region` may be its folder."""
    path = region_file(region)
    return read_region(path, overrides), Sources(path.parent, path)


def name_sources(sources: InventorySources) -> tuple[list[str], dict[str, pd.DataFrame]]:
    """A name for each, and by name those that are tables."""
    listed = [sources] if isinstance(sources, str | os.PathLike | pd.DataFrame) else list(sources)
    names = [f"table {i}" if isinstance(item, pd.DataFrame) else os.fspath(item) for i, item in enumerate(listed, 1)]
    return names, {name: item for name, item in zip(names, listed, strict=True) if isinstance(item, pd.DataFrame)}


def region_among(sources: InventorySources) -> Path | None:
    """The region file, if that is what they are; None if they are inventories."""
    names, _ = name_sources(sources)
    if len(names) != 1:
        return None
    path = region_file(names[0])
    return path if path.suffix.lower() == ".toml" else None
