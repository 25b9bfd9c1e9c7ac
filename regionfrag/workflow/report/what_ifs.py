"""What a what-if selects and changes, and what comes of it, in words."""

from collections.abc import Iterator

from regionfrag.errors import counted
from regionfrag.files.cells import plain_name
from regionfrag.workflow.outputs.tallies import noun_of
from regionfrag.workflow.report.events import event_of, water_of
from regionfrag.workflow.report.words import Summary, amount, file_name, joined, range_of, setting
from regionfrag.workflow.scenario.comparison import is_changed, is_selection

_FROM_QGIS = "qgis_match"  # the column in which the plugin marks the features that meet its expression
_FIELDS = {
    "waterratio": "water level, as a share of the height,",
    "soilindex": "soil index, from -1 (poor) to 1,",
}
_UNITS = ("m", "ft")


def outcome_of(summary: Summary) -> str:
    """The lead of its chapter. The loss before is given only if it differs."""
    what_if, event, likely = summary["what_if"], event_of(summary["hazard"]), range_of(summary["loss"])
    settings, before, after = what_if["settings"], amount(what_if["before"]), amount(what_if["after"])
    loss = f"expected loss of {counted(what_if['compared'], 'selected ' * is_selection(settings) + 'asset')}"
    if what_if["unaffected"] == what_if["compared"]:
        same = ", with the changes or without" * is_changed(settings)
        return f"Under {event}, the {loss} is {after}{same}. In 9 of 10 simulated outcomes it is from {likely}."
    outcomes = f"In 9 of 10 simulated outcomes it is then from {likely}."
    if "pga_g" in settings:
        others = " with the other changes" * bool({"set", "water"} & set(settings))
        return f"The {loss} is {before} under {_scenario(what_if)}, and {after} under {event}{others}. {outcomes}"
    return f"Under {event}, the {loss} is {before} as things are, and {after} with the changes. {outcomes}"


def settings_of(what_if: Summary) -> list[str]:
    """Sentences on which assets it takes, and how they differ."""
    settings = what_if["settings"]
    assets = counted(2, noun_of(settings["kind"]) if "kind" in settings else "asset").removeprefix("2 ")
    conditions = joined(list(_conditions(settings)))
    said = [f"This covers only the {assets} {conditions}".rstrip() + "."] if is_selection(settings) else []
    if changes := list(_changes(settings)):
        said.append(f"What is changed from {_scenario(what_if)}: {'; '.join(changes)}.")
    return said


def _scenario(what_if: Summary) -> str:
    return "the scenario" + f" “{what_if['scenario']}”" * (what_if["scenario"] != "scenario")


def _conditions(settings: Summary) -> Iterator[str]:
    if box := settings.get("box"):
        yield "that lie between longitudes {0:g} and {2:g} and latitudes {1:g} and {3:g}".format(*box)
    if polygon := settings.get("polygon"):
        yield f"that lie in the areas of {file_name(polygon)}"
    for name, condition in settings.get("where", {}).items():
        yield "that meet the condition given in QGIS" if name == _FROM_QGIS else f"whose {_is(name, _met(condition))}"


def _met(condition: Summary) -> str:
    if values := condition.get("values"):
        return " or ".join(dict.fromkeys(map(setting, values)))  # a number may be there as text too
    ends = {"min": "at least", "max": "at most"}
    return joined([f"{words} {setting(condition[end])}" for end, words in ends.items() if end in condition])


def _changes(settings: Summary) -> Iterator[str]:
    if "pga_g" in settings:
        yield "the shaking"
    for name, value in settings.get("set", {}).items():
        yield f"the {_is(name, setting(value))}"
    if "water" in settings:
        yield water_of(settings["water"])


def _is(field: str, value: str) -> str:
    """As in "height is 12 m"."""
    *words, last = field.split("_")
    if words and last.lower() in _UNITS:
        return f"{' '.join(words)} is {value} {last.lower()}"
    return f"{_FIELDS.get(plain_name(field), field.replace('_', ' '))} is {value}"
