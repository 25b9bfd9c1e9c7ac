"""What an analysis left out, and what it warned of."""

import re

from regionfrag.errors import counted
from regionfrag.export.report.blocks import Bullets, Section, Table, Text, section
from regionfrag.workflow.outputs.results import Result
from regionfrag.workflow.outputs.summary import kind_of
from regionfrag.workflow.outputs.tallies import noun_of
from regionfrag.workflow.report.assets import has_buildings
from regionfrag.workflow.report.events import peril_of
from regionfrag.workflow.report.words import UNKNOWN, Summary, amount, file_name, percent

_NOTABLE_SHARE = 0.005
# What docs/validation.md found.
_FINDINGS = {
    "earthquake": "building losses under weak and moderate shaking are likely to be much too high",
    "flood": "a flood's damage state for one building is not a forecast for that building",
}
_OF_A_FLAG = re.compile(r"([\d,]+ assets?) flagged (\w+)(?:, with \d+ % of the loss)?\. (.*)", re.DOTALL)


def caveats_of(summary: Summary) -> list[str]:
    """A sentence on each limit, to go beside the headline."""
    said, assets = [], summary["assets"]
    if assets["skipped"] and kind_of(summary) == "retrofit":
        said.append(f"An option could not be appraised for an asset in {counted(assets['skipped'], 'case')}.")
    elif assets["skipped"] and assets["assessed"]:
        worth = f", worth about {amount(assets['skipped_value'])}" if assets["skipped_value"] else ""
        said.append(f"The figures leave out {counted(assets['skipped'], 'asset')} that could not be assessed{worth}.")
    if (share := summary.get("loss", {}).get("share_on_assumed_values") or 0) >= _NOTABLE_SHARE:
        said.append(f"Values that had to be estimated account for {percent(share)} of the loss.")
    if warnings := summary["warnings"]:
        said.append(f"Read the {counted(len(warnings), 'warning')} before relying on these figures.")
    return said


def limit_sections(result: Result) -> list[Section]:
    """The end of every chapter."""
    summary = result.summary
    ranked = sorted((_caution(warning, summary) for warning in summary["warnings"]), key=lambda one: -one[0])
    cautions = [(lead, rest) for _, lead, rest in ranked]
    return [
        *section("What was not assessed", *_not_assessed(summary)),
        *section("Warnings", Bullets(cautions) if cautions else None),
    ]


def whole_loss(summary: Summary) -> float | None:
    """What the losses of a summary's flags are parts of. A retrofit has none: it counts an asset for each option."""
    return summary.get("loss", {}).get("expected") or summary.get("annual_loss", {}).get("mean")


def without_folders(text: str, summary: Summary) -> str:
    """With the input files under their names alone."""
    for path in sorted(summary["input_checksums"], key=len, reverse=True):
        text = text.replace(path, file_name(path))
    return text


def findings_of(result: Result) -> list[str]:
    """What is known to be wrong with the models of its buildings, to go beside the headline."""
    summary = result.summary
    perils = [peril_of(summary["hazard"])] if "hazard" in summary else summary.get("hazards", ["earthquake"])
    found = [words for peril, words in _FINDINGS.items() if peril in perils]
    if not found or not has_buildings(result):
        return []
    return [f"Checks of the built-in models found that {', and that '.join(found)}."]


def _not_assessed(summary: Summary) -> list[Text | Table]:
    parts = {noun_of(kind): part for kind, part in summary.get("by_kind", {}).items()} or {"case": summary}
    rows = [
        [counted(tally["count"], noun), tally["meaning"], amount(tally["value"] or None, UNKNOWN)]
        for noun, part in parts.items()
        for tally in part["assets"]["by_status"].values()
    ]
    words = "These assets have no result, which does not mean that they are safe."
    return (
        [Text(words), Table("", ["Left out", "Reason", "Value, given or estimated"], rows, text_columns=2)]
        if rows
        else []
    )


def _caution(warning: str, summary: Summary) -> tuple[float, str, str]:
    """Its weight, lead and text. A flag's code name gives way to how much it touches."""
    if not (found := _OF_A_FLAG.fullmatch(warning)):
        return -1, "", without_folders(warning, summary)
    assets, name, meaning = found.groups()
    if not (whole := whole_loss(summary)) or name not in summary["flags"]:
        return 0, f"{assets}.", meaning
    share = summary["flags"][name]["loss"] / whole
    return share, f"{assets}, with {percent(share)} of the loss.", meaning
