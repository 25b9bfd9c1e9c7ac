"""A scenario's event, in words."""

from regionfrag.hazard.measures import unit_of
from regionfrag.hazard.wind.speeds import GUST
from regionfrag.workflow.report.words import Summary, file_name, setting

_AGENTS = {"earthquake": "shaking", "windstorm": "wind", "flood": "water"}
_MEASURES = {
    "PGA": "peak ground acceleration",
    "PGV": "peak ground velocity",
    GUST: "3-second gust",
    "depth": "depth",
    "elevation": "elevation",
}
_WATER_MEASURES = {"ratio": "as a share of their height", "depth": "above their toe", "elevation": "as an elevation"}


def peril_of(hazard: Summary) -> str:
    """From a summary's `hazard`."""
    if hazard.get("format") == "flood":
        return "flood"
    return "windstorm" if hazard.get("format") == "hurdat2" or GUST in hazard.get("peak", ()) else "earthquake"


def is_hazard_map(hazard: Summary) -> bool:
    """An earthquake from a deaggregation has a return period too, but it is one event, at a distance."""
    return bool(hazard.get("return_period")) and hazard.get("distance_km") is None


def event_of(hazard: Summary) -> str:
    """Such as "a magnitude 7.5 earthquake"."""
    peril = peril_of(hazard)
    if is_hazard_map(hazard):
        return f"the {_AGENTS[peril]} with a return period of {hazard['return_period']:,.0f} years"
    if hazard.get("format") == "hurdat2":
        return f"the wind of the storm {hazard['name']}"
    if hazard.get("format") == "uniform":
        return f"uniform shaking of {hazard['peak']['PGA']:g} g"
    if peril != "earthquake" or hazard.get("magnitude") is None:
        return f"this {peril}"
    return f"a magnitude {hazard['magnitude']:.1f} earthquake"


def not_one_event(summary: Summary) -> list[str]:
    """The caveat of a hazard map, if the totals or a what-if's loss without its changes come from one."""
    if is_hazard_map(hazard := summary["hazard"]):
        return [f"This is not one {peril_of(hazard)}, so the totals are overstated: {_all_at_once(hazard)}."]
    before = (summary.get("what_if") or {}).get("hazard_before")
    if before and is_hazard_map(before):
        return [
            f"The loss without the changes is overstated, as it is not that of one {peril_of(before)}: "
            f"{_all_at_once(before)}."
        ]
    return []


def _all_at_once(hazard: Summary) -> str:
    return f"every site is given its own {hazard['return_period']:,.0f}-year {_AGENTS[peril_of(hazard)]} at once"


def origin_of(summary: Summary) -> list[str]:
    """Sentences on where the event comes from, as far as the summary tells."""
    hazard = summary["hazard"]
    said = [*_source(hazard, summary.get("hazard_file")), *_peak(hazard)]
    if hazard.get("return_period") and not is_hazard_map(hazard):
        said.append(
            f"This earthquake, {hazard['distance_km']:.0f} km away, stands for those that cause the shaking with a "
            f"return period of {hazard['return_period']:,.0f} years."
        )
    if summary.get("water") and "water" not in (summary.get("what_if") or {}).get("settings", ()):
        said.append(f"In this scenario, {water_of(summary['water'])}.")
    return said


def water_of(water: Summary) -> str:
    """The settings under [scenario.water], as a clause."""
    if "peaks" in water:
        return f"the water at levees is the year's highest, from the gauge record {file_name(water['peaks'])}"
    unit = f" {water['unit']}" if "unit" in water else ""
    if "level" in water:
        level = f"{water['level']:g}{unit}"
    else:
        level = f"read from {file_name(water['raster'])}" if "raster" in water else f"their column “{water['column']}”"
    spread = f", with a standard deviation of {water['spread']:g}{unit}" if water.get("spread") else ""
    return f"the water at levees, {_WATER_MEASURES[water['measure']]}, is {level}{spread}"


def _source(hazard: Summary, file: str | None) -> list[str]:
    kind, agent = hazard.get("format"), _AGENTS[peril_of(hazard)]
    if kind == "rupture":
        model = setting(hazard["model"])
        return [f"The shaking is computed from a given rupture, with the ground-motion model {model}."]
    if kind == "shakemap":
        return [f"The shaking is that of a ShakeMap: {hazard['event'] or 'unnamed'}."]
    if kind == "uniform":
        return [f"Every asset is given the same {_MEASURES['PGA']}, {hazard['peak']['PGA']:g} g."]
    if kind == "flood" and "column" in hazard:
        return [f"The water's {hazard['measure']} at each asset is its column “{hazard['column']}”."]
    return [f"The {agent} comes from the file {file}."] if file else []


def _peak(hazard: Summary) -> list[str]:
    """Of one measure, and of the commonest where the file has several."""
    if hazard.get("format") == "uniform" or not (peaks := hazard.get("peak")):
        return []
    name = next((name for name in _MEASURES if name in peaks), next(iter(peaks)))
    unit = "m" if peril_of(hazard) == "flood" else unit_of(name)
    return [f"The greatest {_MEASURES.get(name, name)} anywhere in the file is {round(peaks[name], 2):,g} {unit}."]
