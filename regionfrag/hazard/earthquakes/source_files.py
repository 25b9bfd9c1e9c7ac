"""The XML source sets of the USGS's nshmp-haz: faults, clusters and grids."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from pydantic import ValidationError

from regionfrag.errors import InputError, bad_input
from regionfrag.files.nested import read_xml
from regionfrag.hazard.earthquakes.sources import Source
from regionfrag.hazard.events import EventClass, Place, together

_MOST_NODES = 500
_BY_HAND = "Give that source in the region file, with its magnitudes and annual_rates."


def read_source_file(path: Path, model: str | dict[str, float] | None, center: Place) -> list[EventClass]:
    """Rates are multiplied by the weights of the set, the cluster and the magnitude, so alternative files add up."""
    try:
        root = read_xml(path)
        if root.tag not in ("FaultSourceSet", "ClusterSourceSet", "GridSourceSet"):
            raise bad_input(path, f"a {root.tag} is not a set of faults, clusters or grid points", _BY_HAND)
        weight = _weight(root.attrib, path)
        found = [replace(one, annual_rate=one.annual_rate * weight) for one in _events(root, path, model, center)]
        return [one for one in found if one.annual_rate]
    except InputError:
        raise
    except ValidationError as error:
        raise bad_input(path, f"a source is impossible ({error.errors()[0]['msg']})", _BY_HAND) from None
    except (ValueError, LookupError, AttributeError) as error:
        message = f"it is damaged, or is not an nshmp-haz source set ({type(error).__name__}: {error})"
        raise bad_input(path, message, "Fetch it again. A table of rates goes under `activity`.") from None


def _events(root: Element, path: Path, model: str | dict[str, float] | None, center: Place) -> Iterator[EventClass]:
    defaults = [one.attrib for one in root.findall("Settings/DefaultMfds/IncrementalMfd")]
    name = root.attrib["name"]
    for fault in root.findall("Source"):
        yield from _fault(fault, defaults, path).events(model, center, name)
    for cluster in root.findall("Cluster"):
        # Its sections break together: one occurrence, in which each site feels the strongest.
        sections = (_fault(fault, defaults, path).events(model, center, name) for fault in cluster.findall("Source"))
        weight = _weight(cluster.attrib, path)
        for one in together([sorted(own, key=lambda one: -one.magnitude) for own in sections]):
            yield replace(one, annual_rate=one.annual_rate * weight, source=cluster.attrib["name"])
    if len(nodes := root.findall("Nodes/Node")) > _MOST_NODES:
        raise bad_input(path, f"it has {len(nodes):,} points, and {_MOST_NODES} are the most", "Use deaggregations.")
    for node in nodes:
        yield from _point(node, root, defaults, path).events(model, center, name)


def _fault(fault: Element, defaults: list[dict[str, str]], path: Path) -> Source:
    given = [one.attrib for one in fault.findall("IncrementalMfd")]
    branches = [next((d for d in defaults if d["type"] == one["type"]), {}) | one for one in given]
    geometry = fault.findall("Geometry")[0]
    top_km, dip, rake, width_km = (float(geometry.attrib[key]) for key in ("depth", "dip", "rake", "width"))
    return Source(
        name=fault.attrib["name"],
        trace=tuple(_place(point) for point in geometry.findtext("Trace", "").split()),
        dip=dip,
        rake=rake,
        top_km=top_km,
        bottom_km=top_km + width_km * math.sin(math.radians(dip)),
        floats=any(one.get("floats") == "true" for one in branches),
        **_rates(branches, path),
    )


def _point(node: Element, root: Element, defaults: list[dict[str, str]], path: Path) -> Source:
    branches = [one | node.attrib for one in defaults if one["type"] == node.attrib["type"]]
    strike = float(root.findall("Settings/SourceProperties")[0].attrib.get("strike", "nan"))
    lon, lat = _place(node.text or "")
    return Source(lon=lon, lat=lat, strike=None if math.isnan(strike) else strike, **_rates(branches, path))


def _rates(branches: list[dict[str, str]], path: Path) -> dict[str, Any]:
    if others := [one["type"] for one in branches if one["type"] != "SINGLE"]:
        raise bad_input(path, f"a distribution of magnitudes of type {others[0]} is not read", _BY_HAND)
    rates = [float(one["rate"]) * _weight(one, path) for one in branches]
    return {"magnitudes": [float(one["m"]) for one in branches], "annual_rates": rates}


def _weight(attributes: dict[str, str], path: Path) -> float:
    if not 0 <= (weight := float(attributes["weight"])) <= 1:
        raise bad_input(path, f"the weight {attributes['weight']!r} is not from 0 to 1", "Correct it.")
    return weight


def _place(text: str) -> Place:
    lon, lat, *_ = map(float, text.split(","))
    return lon, lat
