"""The stages of a run, in order: read, attach, simulate, write."""

import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

from regionfrag.cluster import using_scheduler
from regionfrag.errors import InputWarning, bad_input
from regionfrag.export.fields import SYSTEMS_LAYER, ZONES_LAYER
from regionfrag.files.writing import check_output_folder
from regionfrag.simulation import Exposure, simulate_scenario
from regionfrag.simulation.saved import remove_blocks
from regionfrag.simulation.scenario import compile_kernels
from regionfrag.threads import Progress, using_workers
from regionfrag.workflow.inputs.loading import Sources
from regionfrag.workflow.lifetime.running import simulate_lifetime
from regionfrag.workflow.lifetime.settings import LIFETIME
from regionfrag.workflow.outputs.results import Result, Results, ScenarioResult
from regionfrag.workflow.preparing import Prepared, prepare
from regionfrag.workflow.region import Region
from regionfrag.workflow.retrofit.running import appraise_retrofit
from regionfrag.workflow.retrofit.settings import RETROFIT
from regionfrag.workflow.routing import solve_chains
from regionfrag.workflow.scenario.assessment import Assessment
from regionfrag.workflow.scenario.intensity import intensity_grid
from regionfrag.workflow.scenario.levee_systems import system_layer
from regionfrag.workflow.scenario.network_results import assess_network
from regionfrag.workflow.scenario.planning import Analysis
from regionfrag.workflow.scenario.summary import summarize
from regionfrag.workflow.scenario.zone_totals import zone_layer
from regionfrag.workflow.stages import stage, timed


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
    report = progress or (lambda name, done, total: None)
    if workers is not None and workers < 1:
        raise bad_input("workers", f"{workers} is too few", "Give 1 or more, or leave it out to use all cores.")
    if out is not None:
        check_output_folder(Path(out))
    blocks = None if out is None else _blocks_folder(Path(out))
    with using_workers(workers), using_scheduler(scheduler):
        prepared = prepare(region, sources, report, with_scenarios=with_scenarios, strict=strict)
        results = _results(prepared, report, with_lifetime, blocks)
    _warn(results)
    if out is not None:
        with stage("Writing", report):
            results.save(out, shapefile=region.output.shapefile)
        remove_blocks(_blocks_folder(Path(out)))
    return results


def _blocks_folder(out: Path) -> Path:
    return out / ".blocks"


def _results(prepared: Prepared, report: Progress, with_lifetime: bool, blocks: Path | None) -> Results:
    inputs, lifetime, retrofit = prepared.inputs, prepared.lifetime, prepared.inputs.region.retrofit
    with stage("Loading the engine", report), timed("compile", loading := dict[str, float]()):
        compile_kernels()
    before = {name: own | loading for name, own in prepared.timings.items()}
    analyses: dict[str, Result] = {
        a.name: _simulate(a, prepared.assessed[a.name], report, before[a.name], blocks) for a in prepared.planned
    }
    if lifetime and with_lifetime:
        analyses[LIFETIME] = simulate_lifetime(lifetime, report, before[LIFETIME], blocks)
    if lifetime and retrofit:
        analyses[RETROFIT] = appraise_retrofit(lifetime, retrofit, prepared.trials, report, before[RETROFIT], blocks)
    return Results(inputs.region.name, analyses, prepared.problems, prepared.input_paths)


def _simulate(
    analysis: Analysis, assessments: list[Assessment], report: Progress, timings: dict[str, float], blocks: Path | None
) -> ScenarioResult:
    inputs, scenario, network = analysis.inputs, analysis.scenario, analysis.inputs.network
    on_block = partial(report, f"Simulating {scenario.name}")
    on_block(0, scenario.realizations)
    layers = {assessment.portfolio.kind.layer: assessment.layer for assessment in assessments}
    exposures = [one for assessment in assessments for one in _exposures(assessment, network is not None)]
    with timed("simulate", timings):
        losses = simulate_scenario(
            [
                replace(one, family_correlation=one.family_correlation or scenario.class_correlation)
                for one in exposures
            ],
            scenario.realizations,
            inputs.region.seed,
            correlated=scenario.correlation != "none",
            watched_realizations=network.settings.realizations if network else 0,
            saved_in=blocks,
            on_block=lambda done: on_block(done, scenario.realizations),
        )
        for assessment in assessments:
            if (systems := system_layer(assessment, analysis)) is not None:
                layers[SYSTEMS_LAYER] = systems
    if inputs.zoning:
        layers[ZONES_LAYER] = zone_layer(inputs.zoning, assessments, losses.by_zone)
    roads = None
    if network is not None:
        bridges = next(one for one in assessments if one.portfolio.inventory.kind == "bridge")
        with timed("network", timings):
            run = partial(solve_chains, blocks, partial(report, f"Routing {scenario.name}"))
            roads = assess_network(network, bridges, losses.states, inputs.region.seed, run)
        layers |= roads.added_to(layers)
    summary = summarize(analysis, assessments, losses, layers, roads).model_dump(mode="json") | {"timings_s": timings}
    outline, recovery = analysis.hazard.outline, roads.recovery if roads else None
    intensity = intensity_grid(analysis, assessments)
    return ScenarioResult(scenario.name, layers, summary, losses.total, outline, recovery, intensity)


def _exposures(assessment: Assessment, has_network: bool) -> list[Exposure]:
    """The network needs the bridges' own states."""
    if not has_network or assessment.portfolio.inventory.kind != "bridge":
        return assessment.exposures
    rows = (vulnerability.details.index.to_numpy() for vulnerability in assessment.vulnerabilities)
    return [replace(exposure, watched=own) for exposure, own in zip(assessment.exposures, rows, strict=True)]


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
