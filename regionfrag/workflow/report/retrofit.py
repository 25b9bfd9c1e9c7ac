"""The report's chapter on retrofit options."""

import pandas as pd

from regionfrag.errors import counted
from regionfrag.export.plots.budgets import budget_points
from regionfrag.export.report.blocks import Block, Headline, Section, Table, Text, Tile, section
from regionfrag.export.report.charts import Chart, Series, linear_axis
from regionfrag.export.report.maps import draw_map
from regionfrag.export.themes import RETROFIT_THEMES
from regionfrag.workflow.outputs.results import RetrofitResult
from regionfrag.workflow.report.assets import LISTED, asset_layers
from regionfrag.workflow.report.limits import caveats_of
from regionfrag.workflow.report.words import NO_RESULT, Summary, amount, joined, percent
from regionfrag.workflow.retrofit.settings import AS_THEY_ARE, PLAN

_NAMES = {PLAN: "The plan", AS_THEY_ARE: "Do nothing"}
_RANKED_BY = {
    "net_benefit": "benefit less cost",
    "bcr": "benefit over cost",
    "cost_limit": "the chance of passing the cost limit",
    "down_days_limit": "the chance of passing the limit on downtime",
}
_LIMITS = {"p_cost": "Chance of passing the cost limit", "p_down_days": "Chance of passing the downtime limit"}
_NOT_PRICED = "Lives, injuries and lost business are not priced, and they are often the reason to strengthen."
_NOT_APPLICABLE = "\N{EN DASH}"


def headline(summary: Summary) -> Headline:
    """What the plan costs and saves."""
    plan, budget, title = _plan(summary), summary["plan"]["budget"], "Strengthening: what it costs and saves"
    caveats = [_NOT_PRICED, *caveats_of(summary)]
    if not plan["assets"]:
        reason = "none is worth doing within the budget" if budget else "none saves more than it costs"
        reason = reason if summary["assets"]["assessed"] else "none could be appraised"
        return Headline(title, f"The plan strengthens nothing: of the options given, {reason}.", [], caveats)
    lead = (
        f"Strengthening {counted(plan['assets'], 'asset')} would cost {amount(plan['cost'])}, and is expected to avoid "
        f"losses of {amount(plan['benefit'])} over {summary['years']} years, in today's money."
    )
    if plan["delay_benefit"] > 0:
        lead += f" Of that, {amount(plan['delay_benefit'])} is saved by travelers rather than in repairs."
    tiles = [
        Tile("Cost of the plan", amount(plan["cost"]), f"of a budget of {amount(budget)}" if budget else ""),
        Tile("Expected benefit", amount(plan["benefit"]), "in today's money"),
        Tile("Benefit over cost", amount(plan["bcr"]), "above 1, it pays on average"),
        Tile("Chance that it pays", percent(plan["p_pays"]), f"within {summary['years']} years"),
    ]
    return Headline(title, lead, tiles, caveats)


def sections(result: RetrofitResult) -> list[Section]:
    """All but the limits, which every chapter has."""
    if not result.summary["assets"]["assessed"]:
        return []
    layers, (by_ratio, by_choice) = asset_layers(result), RETROFIT_THEMES
    has_plan = bool(_plan(result.summary)["assets"])
    drawn = draw_map(
        *(("The assets in the plan", layers, by_choice) if has_plan else (by_ratio.title, layers, by_ratio))
    )
    return [
        *section("The options, ranked", *_ranking(result.summary)),
        *section("What a budget buys", _budget_curve(result.budget_curve, result.summary)),
        *section("Where to start", *_first(result.candidates, result.summary), drawn),
    ]


def _plan(summary: Summary) -> Summary:
    return next(one for one in summary["options"] if one["option"] == PLAN)


def _ranking(summary: Summary) -> list[Block]:
    def cells(one: Summary) -> list[str]:
        name = f"{one['rank']}. {_NAMES.get(one['option'], one['option'])}"
        if not one["assets"] and one["option"] not in _NAMES:
            return [name, "0", *[NO_RESULT] * (4 + len(limits))]
        ratio = _NOT_APPLICABLE if one["bcr"] is None else amount(one["bcr"])
        amounts = (amount(one[field]) for field in ("cost", "benefit", "net_benefit"))
        return [name, f"{one['assets']:,}", *amounts, ratio, *(percent(one[field]) for field in limits)]

    limits = {field: heading for field, heading in _LIMITS.items() if field in summary["options"][0]}
    headings = ["Option", "Assets", "Cost", "Benefit", "Benefit less cost", "Benefit over cost", *limits.values()]
    words = (
        "Each option is shown as if applied to every asset that it suits, while the plan picks asset by asset. "
        f"They are ranked by {_RANKED_BY[summary['rank_by']]}."
    )
    if "p_cost" in limits:
        limit = amount(summary["assumptions"]["retrofit.cost_limit"]["value"])
        words += f" The cost limit is {limit}, for the work and the losses together."
    return [Text(words), Table("", headings, [cells(one) for one in summary["options"]])]


def _budget_curve(curve: pd.DataFrame, summary: Summary) -> Chart | None:
    if curve.empty:
        return None
    plan = _plan(summary)
    spent, bought = budget_points(curve, plan["cost"], summary["plan"]["budget"])
    across = linear_axis("Budget", [spent[-1], plan["cost"]])
    up = linear_axis("Benefit", [bought.max(), plan["benefit"]])
    even = [0, min(across.high, up.high)]
    series = [
        Series("The most that a budget buys", "main", spent, bought),
        Series("Benefit equals cost", "dashed", even, even),
    ]
    series += [Series("The plan", "dot", [plan["cost"]], [plan["benefit"]])] * bool(plan["assets"])
    return Chart("Benefit against budget", across, up, series)


def _first(candidates: pd.DataFrame, summary: Summary) -> list[Block]:
    """The plan's best, or else the best of what was turned down."""
    chosen = candidates[candidates["chosen"] == "yes"]
    best = (chosen if len(chosen) else candidates).dropna(subset="bcr").nlargest(LISTED, "bcr")
    rows = [
        [
            str(row.asset_id),
            row.kind.capitalize(),
            row.option,
            amount(row.opt_cost),
            amount(row.benefit),
            amount(row.bcr),
        ]
        for row in best.itertuples()
    ]
    taken = [f"“{name}” on {counted(count, 'asset')}" for name, count in summary["plan"]["by_option"].items() if count]
    words = f"The plan is {joined(taken)}." if taken else "No asset is in the plan. These come closest."
    headings = ["Asset", "Kind", "Work", "Cost", "Benefit", "Benefit over cost"]
    return [Text(words), Table("The best value for money", headings, rows, text_columns=3)]
