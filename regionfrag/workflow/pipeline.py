"""The stages of a run, in order: read, attach, simulate, write."""

import warnings
from pathlib import Path

from regionfrag.cluster import using_scheduler
from regionfrag.errors import InputWarning, bad_input
from regionfrag.files.writing import check_output_folder
from regionfrag.simulation.saved import remove_blocks
from regionfrag.simulation.scenario import compile_kernels
from regionfrag.threads import Progress, unreported, using_workers
from regionfrag.workflow.inputs.sources import Sources
from regionfrag.workflow.lifetime.running import simulate_lifetime
from regionfrag.workflow.lifetime.settings import LIFETIME
from regionfrag.workflow.outputs.results import Result, Results
from regionfrag.workflow.preparing import Prepared, prepare
from regionfrag.workflow.region import Region
from regionfrag.workflow.retrofit.running import appraise_retrofit
from regionfrag.workflow.retrofit.settings import RETROFIT
from regionfrag.workflow.scenario.running import simulate_analysis
from regionfrag.workflow.stages import stage, timed

_BLOCKS_FOLDER = ".blocks"


def run_region(
    region: Region,
    sources: Sources,
    out: str | Path | None,
    workers: int | None,
    progress: Progress | None,
    *,
    with_scenarios: bool = True,
    with_lifetime: bool = True,
    scheduler: str | None = None,
    strict: bool = False,
) -> Results:
    """Run all that the region holds. Nothing is simulated until all input has passed its checks.

    Scenarios can be left to serve only the what-ifs, and the lifetime only the retrofit.
    """
    report = progress or unreported
    if workers is not None and workers < 1:
        raise bad_input("workers", f"{workers} is too few", "Give 1 or more, or leave it out to use all cores.")
    if out is not None:
        check_output_folder(Path(out))
    blocks = None if out is None else Path(out, _BLOCKS_FOLDER)
    with using_workers(workers), using_scheduler(scheduler):
        prepared = prepare(region, sources, report, with_scenarios=with_scenarios, strict=strict)
        results = _results(prepared, report, with_lifetime, blocks)
    _warn(results)
    if out is not None:
        with stage("Writing", report):
            results.save(out, shapefile=region.output.shapefile)
        remove_blocks(Path(out, _BLOCKS_FOLDER))
    return results


def _results(prepared: Prepared, report: Progress, with_lifetime: bool, blocks: Path | None) -> Results:
    inputs, lifetime, retrofit = prepared.inputs, prepared.lifetime, prepared.inputs.region.retrofit
    loading: dict[str, float] = {}
    with stage("Loading the engine", report), timed("compile", loading):
        compile_kernels()
    before = {name: own | loading for name, own in prepared.timings.items()}
    analyses: dict[str, Result] = {
        one.name: simulate_analysis(one, prepared.assessed[one.name], report, before[one.name], blocks)
        for one in prepared.planned
    }
    if lifetime and with_lifetime:
        analyses[LIFETIME] = simulate_lifetime(lifetime, report, before[LIFETIME], blocks)
    if lifetime and retrofit:
        analyses[RETROFIT] = appraise_retrofit(lifetime, retrofit, prepared.trials, report, before[RETROFIT], blocks)
    return Results(inputs.region.name, analyses, prepared.problems, prepared.input_paths)


def _warn(results: Results) -> None:
    """Say each warning once, with its scenario unless it holds for all."""
    by_name = {name: result.summary["warnings"] for name, result in results.analyses.items()}
    said = (
        text if all(text in others for others in by_name.values()) else f"{name}: {text}"
        for name, texts in by_name.items()
        for text in texts
    )
    for text in dict.fromkeys(said):
        warnings.warn(text, InputWarning, stacklevel=4)
