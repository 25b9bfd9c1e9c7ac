"""What a scenario means beyond repair cost: casualties, dams to inspect, and levee systems."""

from regionfrag.errors import counted
from regionfrag.export.report.blocks import Block, Table, Text, Tile, Tiles
from regionfrag.workflow.outputs.results import Result
from regionfrag.workflow.report.assets import has_buildings, label_of
from regionfrag.workflow.report.events import peril_of
from regionfrag.workflow.report.words import UNKNOWN, Summary, about, amount, joined, percent

_SEVERITIES = {"4": "Killed", "3": "In danger of life", "2": "Need hospital care", "1": "Need first aid"}
_LEFT_OUT = {
    "not_assessed": "not assessed",
    "occupants_unknown": "whose occupants are unknown",
    "no_rates": "whose model gives no casualties",
}
_NOT_ESTIMATED = "Deaths and injuries are not estimated, which does not mean that there are none"
_DAMS_LISTED = 5


def casualties(result: Result) -> list[Block]:
    """With those who are not counted. Silence on them would read as none."""
    if not (found := result.summary.get("casualties")):
        return [Text(f"{_NOT_ESTIMATED}: {_why_none(result.summary)}.")] if has_buildings(result) else []
    reasons = [
        f"{counted(n, 'building')} {words}" for name, words in _LEFT_OUT.items() if (n := found["left_out"][name])
    ]
    if not found["buildings"]:
        return [Text(f"{_NOT_ESTIMATED}: {joined(reasons)}.")]
    when = "at night" if found["time_of_day"] == "night" else "by day"
    note = (
        "These are averages. Deaths come almost wholly from collapses, so one earthquake may cause far more or fewer. "
        "People outdoors, on bridges or below dams are not counted."
    )
    return [
        Text(f"Expected among {about(found['occupants'])} people indoors, if the event strikes {when}."),
        Tiles([Tile(label, about(found["expected"][severity])) for severity, label in _SEVERITIES.items()]),
        Text(note + f" Nor are those in {joined(reasons)}." * bool(reasons), is_note=True),
    ]


def _why_none(summary: Summary) -> str:
    if "hazard" not in summary:
        return "they are counted only in earthquake scenarios"
    peril = peril_of(summary["hazard"])
    return "the list of buildings gives no occupants" if peril == "earthquake" else f"no model gives them for a {peril}"


def dams(result: Result) -> list[Block]:
    """The head of the order of inspection."""
    if not (found := result.summary.get("inspection")):
        return []
    by_id = result.layers["dams"].set_index("asset_id", drop=False)
    rows = [
        [label_of(by_id.loc[dam["asset_id"]]), (dam["hazard_class"] or UNKNOWN).capitalize(), percent(dam["chance"])]
        for dam in found["first"][:_DAMS_LISTED]
        if dam["chance"]
    ]
    blocks: list[Block] = []
    if rows:
        blocks += [
            Text("The order weighs the chance of damage by the hazard class, which rates what a failure would do."),
            Table("", ["Dam", "Hazard class", "Chance of moderate damage or worse"], rows, text_columns=2),
        ]
    if unranked := found["high_hazard_unranked"]:
        blocks.append(Text(f"Not ranked, for lack of a result: {counted(unranked, 'high-hazard dam')}."))
    return blocks


def levee_systems(summary: Summary) -> list[Block]:
    """Those most at risk."""
    if not (found := summary.get("levee_systems")):
        return []
    if not found["assessed"]:
        return [Text(f"{counted(found['count'], 'levee system')} could not be assessed.")]
    words = (
        f"A system fails if it fails anywhere along its length. Of {counted(found['assessed'], 'system')} assessed, "
        f"the expected number to fail is {about(found['expected_failures'])}. "
        "The flooding that could follow is not in the loss."
    )
    if left := found["count"] - found["assessed"]:
        words += f" {counted(left, 'more system')} could not be assessed."
    chances = {"p_fail": "Chance of failing"}
    if peril_of(summary["hazard"]) == "earthquake" and "p_unshaken" in found["first"][0]:
        chances["p_unshaken"] = "With no earthquake"
        words += (
            " High water or a weak slope can breach a levee by itself, so the earthquake adds only the difference "
            "between the two chances below."
        )
    values = {"val_behind": "Value of the listed buildings behind it", "val_stated": "Stated value behind it"}
    values = {name: words for name, words in values.items() if any(one[name] is not None for one in found["first"])}
    rows = [
        [
            one["system_id"] + "\n(assessed in part, so the chance is too low)" * (one["status"] == "partial"),
            *(percent(one[name]) for name in chances),
            *(amount(one[name], UNKNOWN) for name in values),
        ]
        for one in found["first"]
    ]
    table = Table(
        "The systems most at risk" + ", weighing the value behind them" * bool(values),
        ["System", *chances.values(), *values.values()],
        rows,
    )
    return [Text(words), table]
