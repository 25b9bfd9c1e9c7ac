"""The public `run` and `retrofit`, which take a region file."""

from pathlib import Path
from typing import Any

from regionfrag.errors import bad_input
from regionfrag.threads import Progress
from regionfrag.workflow.api.arguments import (
    given,
    open_region,
    run_overrides,
)
from regionfrag.workflow.inputs.sources import Sources
from regionfrag.workflow.outputs.results import Results
from regionfrag.workflow.pipeline import run_region
from regionfrag.workflow.region import Region
from regionfrag.workflow.retrofit.settings import Retrofit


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
    found, sources = open_region(region, run_overrides(seed, shapefile))
    found = found.model_copy(update={"retrofit": _retrofit_of(found, sources) if retrofit else None})
    return run_region(found, sources, out, workers, progress, scheduler=scheduler, strict=strict)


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
    found, sources = open_region(region, run_overrides(seed, shapefile))
    own = _retrofit_of(found, sources)
    in_file = {name: getattr(own, name) for name in own.model_fields_set}
    chosen = Retrofit.checked(in_file | given(**settings), sources.region_file)
    found = found.model_copy(update={"retrofit": chosen, "scenario": (), "what_if": ()})
    return run_region(found, sources, out, workers, progress, with_lifetime=False, scheduler=scheduler, strict=strict)


def _retrofit_of(region: Region, sources: Sources) -> Retrofit:
    if region.retrofit is None:
        remedy = "Add a [[retrofit.option]]; see the Memphis example."
        raise bad_input(sources.region_file, "it has no retrofit options", remedy)
    return region.retrofit
