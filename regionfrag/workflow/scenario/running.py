"""Simulate an assessed scenario, and gather its layers and summary."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from regionfrag.export.fields import SYSTEMS_LAYER, ZONES_LAYER
from regionfrag.simulation import Exposure, ScenarioLosses, simulate_scenario
from regionfrag.threads import Progress
from regionfrag.workflow.outputs.results import ScenarioResult
from regionfrag.workflow.routing import solve_chains
from regionfrag.workflow.scenario.assessment import Assessment
from regionfrag.workflow.scenario.intensity import intensity_grid
from regionfrag.workflow.scenario.levee_systems import system_layer
from regionfrag.workflow.scenario.network_results import assess_network
from regionfrag.workflow.scenario.planning import Analysis
from regionfrag.workflow.scenario.summary import summarize
from regionfrag.workflow.scenario.zone_totals import zone_layer
from regionfrag.workflow.stages import timed


def simulate_analysis(
    analysis: Analysis, assessments: list[Assessment], report: Progress, timings: dict[str, float], blocks: Path | None
) -> ScenarioResult:
    """Finished blocks are kept in the folder `blocks`, from which an interrupted run resumes."""
    inputs, network = analysis.inputs, analysis.inputs.network
    layers = {assessment.portfolio.kind.layer: assessment.layer for assessment in assessments}
    with timed("simulate", timings):
        losses = _sampled_losses(analysis, assessments, report, blocks)
        for assessment in assessments:
            if (systems := system_layer(assessment, analysis)) is not None:
                layers[SYSTEMS_LAYER] = systems
    if inputs.zoning:
        layers[ZONES_LAYER] = zone_layer(inputs.zoning, assessments, losses.by_zone)
    roads = None
    if network is not None:
        bridges = next(one for one in assessments if one.portfolio.inventory.kind == "bridge")
        with timed("network", timings):
            run = partial(solve_chains, blocks, partial(report, f"Routing {analysis.name}"))
            roads = assess_network(network, bridges, losses.states, inputs.region.seed, run)
        layers |= roads.added_to(layers)
    summary = summarize(analysis, assessments, losses, layers, roads).content(timings)
    outline, recovery = analysis.hazard.outline, roads.recovery if roads else None
    intensity = intensity_grid(analysis, assessments)
    return ScenarioResult(analysis.name, layers, summary, losses.total, outline, recovery, intensity)


def _sampled_losses(
    analysis: Analysis, assessments: list[Assessment], report: Progress, blocks: Path | None
) -> ScenarioLosses:
    scenario, network = analysis.scenario, analysis.inputs.network

    def on_block(done: int) -> None:
        report(f"Simulating {scenario.name}", done, scenario.realizations)

    on_block(0)
    exposures = [
        replace(one, family_correlation=one.family_correlation or scenario.class_correlation)
        for assessment in assessments
        for one in _exposures(assessment, network is not None)
    ]
    return simulate_scenario(
        exposures,
        scenario.realizations,
        analysis.inputs.region.seed,
        correlated=scenario.correlation != "none",
        watched_realizations=network.settings.realizations if network else 0,
        saved_in=blocks,
        on_block=on_block,
    )


def _exposures(assessment: Assessment, has_network: bool) -> list[Exposure]:
    """The network needs the bridges' own states."""
    if not has_network or assessment.portfolio.inventory.kind != "bridge":
        return assessment.exposures
    rows = (vulnerability.details.index.to_numpy() for vulnerability in assessment.vulnerabilities)
    return [replace(exposure, watched=own) for exposure, own in zip(assessment.exposures, rows, strict=True)]
