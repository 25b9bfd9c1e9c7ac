"""The sentences that head a map."""

from typing import Any

import pandas as pd

from regionfrag import export
from regionfrag.errors import counted
from regionfrag.units import short_amount
from regionfrag.workflow.outputs.results import Result, RetrofitResult, ScenarioResult
from regionfrag.workflow.report.events import not_one_event
from regionfrag.workflow.retrofit.settings import PLAN
from regionfrag.workflow.scenario.comparison import is_selection


def for_map(result: Result) -> export.MapAnalysis:
    """The map travels without the summary, so its headline carries the main caveats."""
    assets, said = result.summary["assets"], result.summary["warnings"]
    if isinstance(result, RetrofitResult):
        sentences = _plan(result.options.set_index("option").loc[PLAN])
    else:
        losses = _scenario_losses if isinstance(result, ScenarioResult) else _lifetime_losses
        sentences = [f"{assets['assessed']:,} of {assets['read']:,} assets assessed.", *losses(result.summary)]
    if said:
        sentences.append(f"Read the {counted(len(said), 'warning')} in the report before using these figures.")
    outline = result.source_outline if isinstance(result, ScenarioResult) else None
    return export.MapAnalysis(result.name, result.layers, "\n".join(sentences), outline, result.kind)


def _plan(plan: pd.Series) -> list[str]:
    cost, benefit = short_amount(plan["cost"]), short_amount(plan["benefit"])
    return [
        f"The plan strengthens {counted(int(plan['assets']), 'asset')} for {cost}, with a benefit of {benefit}.",
        "Lives and lost business are not priced.",
    ]


def _scenario_losses(summary: dict[str, Any]) -> list[str]:
    loss, sentences = summary["loss"], []
    if loss["expected"] is not None:
        low, high = (short_amount(loss["quantiles"][level]) for level in ("0.05", "0.95"))
        sentences.append(f"Mean loss {short_amount(loss['expected'])} (5 to 95 %: {low} to {high}).")
    if what_if := summary.get("what_if"):
        sentences += _what_if(what_if)
    sentences += not_one_event(summary)
    sentences += _split("kind", {kind: part["loss"]["expected"] for kind, part in summary["by_kind"].items()})
    if share := round(100 * (loss["share_on_assumed_values"] or 0)):
        sentences.append(f"{share} % of the loss rests on assumed values.")
    return sentences


def _what_if(what_if: dict[str, Any]) -> list[str]:
    sentences = ["A what-if on selected assets only."] * is_selection(what_if["settings"])
    if what_if["unaffected"] < what_if["compared"]:
        before, after = short_amount(what_if["before"]), short_amount(what_if["after"])
        sentences.append(f"Mean loss without the changes {before}, and with them {after}.")
    return sentences


def _lifetime_losses(summary: dict[str, Any]) -> list[str]:
    annual = summary["annual_loss"]
    partly = ", which is partial: not every asset has a result under every hazard" * annual["is_partial"]
    cost = f"The mean present cost of {summary['years']} years is {short_amount(summary['life_cost']['mean'])}."
    return [
        f"Average annual loss {short_amount(annual['mean'])}{partly}.",
        *_split("hazard", annual["by_hazard"]),
        cost,
    ]


def _split(by: str, amounts: dict[str, float | None]) -> list[str]:
    parts = [f"{name}s {short_amount(amount)}" for name, amount in amounts.items() if amount]
    return [f"By {by}: {', '.join(parts)}."] if len(parts) > 1 else []
