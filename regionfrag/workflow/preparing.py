"""All that comes before simulation: reading, attaching the hazard, and every check."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from regionfrag.assets.portfolio import Portfolio
from regionfrag.errors import Checks, InputError, Problem, bad_input, counted
from regionfrag.flags import Marks
from regionfrag.hazard.site import NO_VS30
from regionfrag.inventory.model import problems_by_file
from regionfrag.threads import Progress
from regionfrag.workflow.inputs.loading import Inputs, load_inputs
from regionfrag.workflow.inputs.sources import Sources
from regionfrag.workflow.lifetime.running import AssessedLifetime, assess_lifetime
from regionfrag.workflow.lifetime.settings import LIFETIME
from regionfrag.workflow.region import Region
from regionfrag.workflow.retrofit.settings import RETROFIT
from regionfrag.workflow.retrofit.trials import Trial, make_trials
from regionfrag.workflow.scenario.assessment import (
    OUTSIDE_HAZARD,
    Assessment,
    assess_portfolio,
    check_overlap,
    misplaced,
)
from regionfrag.workflow.scenario.planning import Analysis, plan_analyses
from regionfrag.workflow.stages import stage, timed

_MISSED = {
    OUTSIDE_HAZARD: ("the hazard of {!r} misses the asset", "Check its position, or use a hazard that covers it."),
    NO_VS30: ("there is no Vs30 for {!r}", "Give it a `vs30`, or use a raster that covers it."),
}


@dataclass(frozen=True)
class Prepared:
    """A region that is ready to simulate. `assessed` and `timings` are by analysis."""

    inputs: Inputs
    planned: list[Analysis]
    assessed: dict[str, list[Assessment]]
    lifetime: AssessedLifetime | None
    trials: list[Trial]
    timings: dict[str, dict[str, float]]

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Those that do not stop a run."""
        found = [p for analysis in self.planned for p in analysis.problems]
        found += [p for assessments in self.assessed.values() for a in assessments for p in a.problems]
        if self.lifetime:
            found += [*self.inputs.problems, *self.lifetime.hazards.problems, *_misplaced(self.lifetime)]
            found += [p for trial in self.trials for p in trial.problems]
        return tuple(dict.fromkeys(found))

    @property
    def marked(self) -> dict[str, list[tuple[Portfolio, Marks]]]:
        """By analysis, each portfolio with the statuses that it has there."""
        found = {name: [(one.portfolio, one.marks) for one in own] for name, own in self.assessed.items()}
        if self.lifetime:
            found[LIFETIME] = [(one.portfolio, one.marks) for one in self.lifetime.exposures]
        return found

    @property
    def missed(self) -> tuple[Problem, ...]:
        """Sound rows that an analysis leaves without a result, because of where they lie."""
        problems = []
        for name, own in self.marked.items():
            for (portfolio, marks), (status, (message, remedy)) in product(own, _MISSED.items()):
                ids = portfolio.assets["asset_id"][marks.has(status)]
                problems += problems_by_file(portfolio.assets, ids, message.format(name), remedy)
        return tuple(problems)

    @property
    def input_paths(self) -> tuple[Path, ...]:
        """Of every file that was read."""
        return tuple(Path(name).absolute() for name in self.inputs.checksums)


def prepare(
    region: Region, sources: Sources, report: Progress, *, with_scenarios: bool = True, strict: bool = False
) -> Prepared:
    """Or raise one `InputError` with all that is wrong."""
    timings = defaultdict[str, dict[str, float]](dict)
    reading: dict[str, float] = {}
    with stage("Reading", report), timed("read", reading):
        inputs = load_inputs(region, sources)
        planned = plan_analyses(inputs, with_scenarios=with_scenarios)

    checks, assessed, lifetime, trials = Checks(), {}, None, []
    for analysis in planned:
        with checks.step(), stage(f"Assessing {analysis.name}", report), timed("assess", timings[analysis.name]):
            assessed[analysis.name] = _assess(analysis)
    if inputs.lifetime:
        with checks.step(), stage("Assessing lives", report), timed("assess", timings[LIFETIME]):
            lifetime = assess_lifetime(inputs, inputs.lifetime)
    if lifetime and region.retrofit:
        with checks.step(), stage("Assessing options", report), timed("assess", timings[RETROFIT]):
            trials = make_trials(lifetime, region.retrofit)
    checks.finish(along_with=[problem for problem in inputs.problems if problem.rows])

    by_analysis = {name: reading | own for name, own in timings.items()}
    prepared = Prepared(inputs, planned, assessed, lifetime, trials, by_analysis)
    if strict:
        _refuse_bad_rows(prepared)
    return prepared


def _refuse_bad_rows(prepared: Prepared) -> None:
    if refused := [problem for problem in (*prepared.problems, *prepared.missed) if problem.rows]:
        rows = counted(len({(problem.file, row) for problem in refused for row in problem.rows}), "row")
        remedy = "Correct them, or leave out --strict to go on with them as they are."
        raise InputError(*refused, Problem("--strict", f"it refuses {rows}", remedy))


def _misplaced(lifetime: AssessedLifetime) -> list[Problem]:
    outside = [one.portfolio.assets[one.marks.has(OUTSIDE_HAZARD)] for one in lifetime.exposures]
    placed = (events for events in lifetime.hazards.sets if events.peril != "flood")
    return [problem for events in placed for assets in outside for problem in misplaced(assets, events.covers)]


def _assess(analysis: Analysis) -> list[Assessment]:
    inputs, hazard, base = analysis.inputs, analysis.hazard, analysis.base
    if not any(portfolio.marks.ok.any() for portfolio in inputs.portfolios):
        statuses = sorted({status for portfolio in inputs.portfolios for status in portfolio.marks.statuses})
        reasons = " ".join(f"{status.name}: {status.meaning}" for status in statuses)
        raise bad_input(analysis.name, "none of its assets can be assessed", reasons)
    assessments = []
    for number, portfolio in enumerate(inputs.portfolios):
        before = assess_portfolio(base.inputs.portfolios[number], base.hazard, inputs.site).layer if base else None
        assessments.append(
            assess_portfolio(portfolio, hazard, inputs.site, inputs.zoning, analysis.scenario.time_of_day, before)
        )
    check_overlap(assessments, hazard)
    return assessments
