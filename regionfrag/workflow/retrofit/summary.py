"""The content of a retrofit's `summary.json`."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, Field

from regionfrag.errors import counted
from regionfrag.flags import Marks
from regionfrag.units import short_amount
from regionfrag.workflow.lifetime.running import AssessedLifetime
from regionfrag.workflow.lifetime.summary import lifetime_assumptions
from regionfrag.workflow.outputs import tallies
from regionfrag.workflow.outputs.summary import AnalysisSummary, run_fields
from regionfrag.workflow.outputs.tallies import AssetCounts, Tally
from regionfrag.workflow.retrofit.savings import DELAY_NOISY, DOES_HARM
from regionfrag.workflow.retrofit.settings import AS_THEY_ARE, PLAN, RETROFIT, Retrofit
from regionfrag.workflow.retrofit.trials import MODEL_CHANGED, NO_EFFECT, Trial

_FEW_LIVES = 30
_NOTABLE_SHORTFALL = 1e-3
_NO_DELAY = "No simulated event damages a bridge of the network, so the benefit lacks drivers' delay. Raise `lives`."
_NOT_COUNTED = (
    "Benefits are avoided repair cost and, where there are trips, drivers' delay. Lives, injuries and lost business "
    "are not priced, and they are often the reason to strengthen."
)


class Plan(BaseModel):
    """The best set. Its figures are those of "plan" among the options."""

    budget: float | None
    goal: str
    by_option: dict[str, int] = Field(description="The assets that take each.")
    below_one: int = Field(description="Those whose benefit is less than their cost.")
    shortfall: float = Field(description="The most of the goal by which another set could be better.")


class RetrofitSummary(AnalysisSummary):
    """The summary of a retrofit."""

    analysis: Literal["retrofit"]
    years: int
    lives: int
    assets: AssetCounts = Field(description="An asset counts once for each of its options.")
    rank_by: str
    options: list[dict[str, Any]] = Field(description="The rows of options.csv.")
    plan: Plan
    flags: dict[str, Tally] = Field(description="Among the appraised assets. Their loss is annual.")


def summarize_retrofit(
    lifetime: AssessedLifetime,
    settings: Retrofit,
    trials: Sequence[Trial],
    candidates: pd.DataFrame,
    options: pd.DataFrame,
    shortfall: float,
    delay_events: int | None,
) -> RetrofitSummary:
    """Everything but the timings. `candidates` are in the order of the trials."""
    inputs, hazards = lifetime.inputs, lifetime.hazards
    marks = Marks.concat([one.marks for one in trials])
    chosen = candidates[candidates["chosen"] == "yes"]
    plan = Plan(
        budget=settings.budget,
        goal=settings.goal if settings.budget else "net_benefit",
        by_option={one.name: (chosen["option"] == one.name).sum() for one in settings.option},
        below_one=(chosen["bcr"] < 1).sum(),
        shortfall=shortfall,
    )
    is_first = ~candidates.duplicated(["kind", "row"])
    problems = (*inputs.problems, *hazards.problems, *(problem for one in trials for problem in one.problems))
    return RetrofitSummary(
        **run_fields(inputs),
        analysis="retrofit",
        years=hazards.settings.years,
        lives=hazards.settings.lives,
        assets=tallies.count_assets(marks, candidates["value"]),
        rank_by=settings.rank_by,
        options=options.astype(object).replace({np.nan: None}).to_dict("records"),
        plan=plan,
        flags=tallies.tally_flags(marks, candidates["value"], candidates["aal"]),
        assumptions=lifetime_assumptions(inputs, hazards) | tallies.assumptions_of({RETROFIT: settings}),
        warnings=[
            *dict.fromkeys(map(str, problems)),
            *tallies.flag_warnings(marks.take(np.flatnonzero(is_first)), candidates["aal"][is_first]),
            *_by_option(trials),
            *_doubts(settings, plan, options.set_index("option"), hazards.settings.lives),
            *([_NO_DELAY] if delay_events == 0 else []),
            _NOT_COUNTED,
        ],
    )


def _by_option(trials: Sequence[Trial]) -> list[str]:
    said = []
    for trial in trials:
        left_out = [
            f"{counted(int(mask.sum()), tallies.noun_of(trial.kind))} left out ({status.name}). {status.meaning}"
            for status, mask in sorted(trial.marks.statuses.items(), key=lambda pair: pair[0])
        ]
        flagged = [
            f"{counted(count, tallies.noun_of(trial.kind))} flagged {flag.name}. {flag.meaning}"
            for flag in (NO_EFFECT, MODEL_CHANGED, DOES_HARM, DELAY_NOISY)
            if (count := int((trial.marks.has(flag) & trial.marks.ok).sum()))
        ]
        said += [f"{trial.option.source}: {text}" for text in left_out + flagged]
    return said


def _doubts(settings: Retrofit, plan: Plan, options: pd.DataFrame, lives: int) -> list[str]:
    said = []
    if plan.below_one:
        remedy = 'With goal = "net_benefit", it holds only what pays.'
        said.append(f"The plan holds {counted(plan.below_one, 'asset')} whose benefit is below its cost. {remedy}")
    if plan.shortfall > _NOTABLE_SHORTFALL * abs(options.loc[PLAN, "benefit"]):
        said.append(f"The search was cut short: another set may be better by up to {short_amount(plan.shortfall)}.")
    if plan.goal == "tail" and options.loc[PLAN, "tail_loss"] > options.loc[AS_THEY_ARE, "tail_loss"]:
        said.append("The plan does not lower the tail: the assets' parts in it are too rough. Raise `lives`.")
    if settings.tail * lives < _FEW_LIVES:
        said.append(f"The tail holds fewer than {_FEW_LIVES} lives, so its figures are rough. Raise `lives`.")
    for name in options.columns.intersection(["p_cost", "p_down_days"]):
        if options[name].nunique() == 1:
            said.append(f"{name} is the same for every option, so it ranks nothing. Move the limit, or add lives.")
    return said
