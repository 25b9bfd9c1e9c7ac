"""The few lines that a run prints of its results."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from regionfrag.cli.terminal import cell, say, show_table
from regionfrag.errors import counted
from regionfrag.units import short_amount

if TYPE_CHECKING:
    from regionfrag.workflow.outputs.results import Results

_LISTED = 3
_PERIODS = ("100", "500", "2500")
_HEADINGS = ("", "Assessed", "Skipped", "Value", "Mean loss", "Ratio", "On assumed\nvalues")
_LIMITS = {"p_cost": "Over the\ncost limit", "p_down_days": "Over the\ndays limit"}
_SEVERITIES = {"1": "need first aid", "2": "need hospital care", "3": "in danger of life", "4": "killed"}
_LEFT_OUT = {
    "not_assessed": "not assessed",
    "occupants_unknown": "with unknown occupants",
    "no_rates": "whose model has no casualty rates",
}


def show_results(results: "Results", folder: Path) -> None:
    """A short table for each analysis, and which files to open."""
    from regionfrag.workflow.outputs.layout import MAP_FILE, PROJECT_FILE, REPORT_FILE

    shown = {"scenario": _show_scenario, "lifetime": _show_lifetime, "retrofit": _show_retrofit}
    for name, result in results.analyses.items():
        say(f"\n{results.name}: {name}")
        shown[result.kind](result.summary)
    say(f"\nOpen {folder / MAP_FILE} or {folder / REPORT_FILE} in a browser, or {folder / PROJECT_FILE} in QGIS.")


def _show_scenario(summary: Mapping[str, Any]) -> None:
    rows = [[f"{kind}s", *_cells(part)] for kind, part in summary["by_kind"].items()]
    show_table(_HEADINGS, [*rows, ["total", *_cells(summary)]])
    if (loss := summary["loss"])["mean"] is not None:
        say(f"Quantiles of total loss ({summary['realizations']:,} realizations): {_quantiles(loss)}")
    for part, line in _LINES.items():
        if summary[part]:
            say(line(summary[part]))


def _show_lifetime(summary: Mapping[str, Any]) -> None:
    def cells(part: Mapping[str, Any]) -> list[str]:
        assets, annual = part["assets"], part["annual_loss"]
        amounts = [assets["value"], annual["mean"], *(annual["by_hazard"].values() if len(hazards) > 1 else ())]
        return [
            f"{assets['assessed']:,}",
            f"{assets['skipped']:,}",
            *("-" if one is None else short_amount(one) for one in amounts),
        ]

    hazards, cost = [f"{name.capitalize()}s" for name in summary["hazards"]], summary["life_cost"]
    rows = [[f"{kind}s", *cells(part)] for kind, part in summary["by_kind"].items()]
    show_table(
        (*_HEADINGS[:4], "Annual\nloss", *(hazards if len(hazards) > 1 else ())), [*rows, ["total", *cells(summary)]]
    )
    if summary["annual_loss"]["is_partial"]:
        say("The annual loss is partial: not every asset has a result under every hazard.")
    if listed := [(years, one) for years, one in summary["loss_curves"]["event"].items() if years in _PERIODS]:
        say(f"Loss of one event: {', '.join(_at_period(*pair) for pair in listed)}.")
    mean = short_amount(cost["mean"])
    say(f"Present cost of {summary['years']} years ({summary['lives']:,} lives): mean {mean}, {_quantiles(cost)}.")
    if roads := summary["network"]:
        say(f"That includes drivers' delay and trips with no route, at {short_amount(roads['annual_cost'])} a year.")


def _show_retrofit(summary: Mapping[str, Any]) -> None:
    def cells(one: Mapping[str, Any]) -> list[str]:
        amounts = (short_amount(one[name]) for name in ("cost", "benefit", "tail_loss"))
        chances = (f"{100 * one[name]:.1f} %" for name in limits)
        return [one["option"], f"{one['assets']:,}", *amounts, cell(one["bcr"]), *chances]

    limits, plan = {n: words for n, words in _LIMITS.items() if n in summary["options"][0]}, summary["plan"]
    headings = ("Option", "Assets", "Cost", "Benefit", "Region's\ntail loss", "Benefit\n/ cost", *limits.values())
    show_table(headings, map(cells, summary["options"]))
    taken = ", ".join(f"{name} on {count:,}" for name, count in plan["by_option"].items() if count) or "nothing"
    within = f"for a budget of {short_amount(plan['budget'])}" if plan["budget"] else "of whatever pays for itself"
    say(f"Ranked by {summary['rank_by']}. The plan, {within}: {taken}.")


def _at_period(years: str, point: Mapping[str, float]) -> str:
    return f"{short_amount(point['loss'])} at {int(years):,} years"


def _quantiles(spread: Mapping[str, Any]) -> str:
    return ", ".join(f"{float(level) * 100:g} %: {short_amount(value)}" for level, value in spread["quantiles"].items())


def _casualty_lines(casualties: Mapping[str, Any]) -> str:
    found = "unknown"
    if casualties["buildings"]:
        people = (f"{_people(casualties['expected'][severity])} {words}" for severity, words in _SEVERITIES.items())
        found = f"{', '.join(people)}, of {casualties['occupants']:,.0f} occupants"
    lines = [f"Expected indoor casualties ({casualties['time_of_day']}): {found}."]
    counts = {words: count for reason, words in _LEFT_OUT.items() if (count := casualties["left_out"][reason])}
    if counts:
        reasons = ", ".join(f"{count:,} {words}" for words, count in counts.items())
        lines.append(f"That leaves out {counted(sum(counts.values()), 'building')}: {reasons}.")
    return "\n".join(lines)


def _people(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"


def _zones_line(zones: Mapping[str, Any]) -> str:
    outside, line = zones["outside"], f"Zones: {zones['with_assets']:,} of {zones['count']:,} hold assets."
    if not outside["count"]:
        return f"{line} Every asset is in one."
    value, loss = ("unknown" if outside[name] is None else short_amount(outside[name]) for name in ("value", "loss"))
    return f"{line} In no zone: {counted(outside['count'], 'asset')}, value {value}, mean loss {loss}."


def _cells(part: Mapping[str, Any]) -> list[str]:
    assets, loss = part["assets"], part["loss"]
    counts = [f"{assets['assessed']:,}", f"{assets['skipped']:,}"]
    if loss["expected"] is None:
        return [*counts, "-", "-", "-", "-"]
    shares = (
        loss["expected"] / assets["value"] if assets["value"] else None,
        loss["share_on_assumed_values"],
    )
    percents = ["-" if share is None else f"{100 * share:.1f} %" for share in shares]
    return [*counts, short_amount(assets["value"]), short_amount(loss["expected"]), *percents]


def _what_if_line(found: Mapping[str, Any]) -> str:
    if not found["compared"]:
        return "No selected asset has a result both with and without the changes, so there is nothing to compare."
    before, after = short_amount(found["before"]), short_amount(found["after"])
    return (
        f"Mean loss of {counted(found['compared'], 'selected asset')}: {before} as they are, {after} with the changes."
    )


def _inspection_line(found: Mapping[str, Any]) -> str:
    first = [f"{dam['asset_id']} ({100 * dam['chance']:.0f} %)" for dam in found["first"][:_LISTED] if dam["chance"]]
    line = f"Dams to inspect first (chance of moderate damage or worse): {', '.join(first) or 'none'}."
    unranked = found["high_hazard_unranked"]
    return f"{line} Not ranked, for lack of a result: {counted(unranked, 'high-hazard dam')}." if unranked else line


def _systems_line(found: Mapping[str, Any]) -> str:
    def described(system: Mapping[str, Any]) -> str:
        value = max((system[name] for name in ("val_behind", "val_stated") if system[name] is not None), default=None)
        behind = "" if value is None else f", {short_amount(value)} behind it"
        partly = ", only in part" * (system["status"] == "partial")
        anyway = f", {100 * chance:.0f} % with no earthquake" if (chance := system["p_unshaken"] or 0) >= 0.005 else ""
        return f"{system['system_id']} ({100 * system['p_fail']:.0f} %{anyway}{behind}{partly})"

    first = ", ".join(map(described, found["first"][:_LISTED])) or "none"
    failures = f"{found['expected_failures']:.1f} of {found['assessed']:,}"
    if left := found["count"] - found["assessed"]:
        failures += f", with {left:,} more not assessed"
    return f"Levee systems expected to fail: {failures}. Most at risk: {first}."


def _building_models_line(models: Mapping[str, Any]) -> str:
    names = {"metamodel": "their own metamodels", "hazus": "the Hazus class curves"}
    both = (f"{short_amount(models[n])} by {w}{' (used)' * (n == models['used'])}" for n, w in names.items())
    return f"Mean loss of buildings: {', '.join(both)}."


def _network_lines(network: Mapping[str, Any]) -> str:
    lines = [
        f"Bridges on the network: {network['bridges_joined']:,}. "
        f"Roads closed: {network['closed_roads']['mean']:.1f} on average."
    ]
    if network["zones_cut_off"] is not None:
        lines[0] += f" Zones cut off: {network['zones_cut_off']:.1f}."
    if traffic := network["traffic"]:
        hours, stranded = (
            f"{short_amount(traffic[name]['mean'])} ± {short_amount(traffic[name]['standard_error'] or 0)}"
            for name in ("total_delay_hours", "total_stranded")
        )
        costs = (short_amount(traffic[name]) for name in ("delay_cost", "stranded_cost"))
        lines.append(
            f"Until the last repair: {hours} vehicle-hours of delay and {stranded} trips with no route, "
            f"costing a further {' and '.join(costs)}. Worst bridges: {', '.join(traffic['worst_bridges'][:_LISTED])}."
        )
    return "\n".join(lines)


_LINES: dict[str, Callable[[Any], str]] = {
    "what_if": _what_if_line,
    "building_models": _building_models_line,
    "casualties": _casualty_lines,
    "inspection": _inspection_line,
    "levee_systems": _systems_line,
    "network": _network_lines,
    "zones": _zones_line,
}
