"""USGS hazard curves: nshmp-haz CSV files, and the JSON of the static, dynamic and current web services."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.errors import InputError, bad_input
from regionfrag.files.cells import as_numbers
from regionfrag.files.delimited import parse_delimited
from regionfrag.files.nested import parse_json
from regionfrag.files.text import decode, read_bytes, read_text
from regionfrag.hazard.measures import im_name_or_none

_JSON_KEYS = re.compile(r'"(xvals|xvalues|hazardCurves|xs)"')
_CSV_HEADER = re.compile(r"lon\w*\W+lat\w*(\W+[\d.,e+-]+){4}", re.IGNORECASE)
_MEASURE_IN_A_NAME = re.compile(r"(?<![a-z])(PGA|SA\d+P\d+)(?![a-z\d])", re.IGNORECASE)


@dataclass(frozen=True)
class HazardCurves:
    """Annual rates of exceedance of one measure, shape (n_sites, n_levels). Sites are (lon, lat), or NaN."""

    source: Path
    im_type: str
    sites: Floats
    levels: Floats
    rates: Floats
    vs30: float | None = None

    def __post_init__(self) -> None:
        numbers = np.r_[self.levels, self.rates.ravel()]
        if self.rates.shape != (len(self.sites), len(self.levels)) or len(self.levels) < 2 or not len(self.sites):
            raise bad_input(self.source, f"its {self.im_type} curves are incomplete", "Fetch it again.")
        is_rising = (np.diff(self.levels) > 0).all() and self.levels[0] > 0
        if not (is_rising and (numbers >= 0).all() and (self.rates[:, 1:] <= self.rates[:, :-1] * 1.000001).all()):
            remedy = "Levels must rise, and their rates of exceedance must be numbers that do not."
            raise bad_input(self.source, f"its {self.im_type} values are not hazard curves", remedy)

    def at_rate(self, annual_rate: float) -> Floats:
        """The level at each site, straight between points on log-log axes; NaN beyond a curve's ends."""
        found = np.full(len(self.rates), np.nan)
        for site, rates in enumerate(self.rates):
            if (known := rates > 0).any():
                ln_levels, rarity = np.log(self.levels[known]), -np.log(rates[known])
                found[site] = np.exp(np.interp(-np.log(annual_rate), rarity, ln_levels, left=np.nan, right=np.nan))
        return found


def is_curve_file(path: Path) -> bool:
    """Whether a file starts as hazard curves do."""
    start = decode(read_bytes(path, 16_384))[0].lstrip()
    if start.startswith("{"):
        return bool(_JSON_KEYS.search(start)) and '"FeatureCollection"' not in start
    return any(_CSV_HEADER.search(line) for line in start.split("\n")[:5])


def read_curves(path: Path, im: str | None) -> dict[str, HazardCurves]:
    """By measure. A CSV holds one, so those of other measures that lie beside it are read too."""
    if decode(read_bytes(path, 64))[0].lstrip().startswith("{"):
        if im is not None:
            raise bad_input(path, "it says what it holds, so im cannot be set", "Leave that out.")
        return {curves.im_type: curves for curves in _from_json(path)}
    named = _by_measure(path)
    if im is not None:
        if (stated := measure_named(im)) is None:
            raise bad_input(path, f"{im!r} is neither PGA nor a spectral acceleration", "Correct --im (`im`).")
        if named and named.get(stated) != path:
            raise bad_input(path, f"its name says that it does not hold {stated}", "Leave out --im (`im`).")
        named = named or {stated: path}
    if not named:
        raise bad_input(path, "its name does not say what it holds", "Set --im (`im` in a region file).")
    return {im_type: _from_csv(file, im_type) for im_type, file in named.items()}


def _by_measure(path: Path) -> dict[str, Path]:
    """The files whose paths differ only in the measure: PGA_curves.csv and SA1P0_curves.csv, or PGA/ and SA1P0/."""
    in_name = bool(_MEASURE_IN_A_NAME.search(path.name))
    named = path if in_name else path.absolute().parent
    if not in_name and not _MEASURE_IN_A_NAME.fullmatch(named.name):
        return {}
    pattern, found = _MEASURE_IN_A_NAME.sub("*", named.name), {}
    for other in sorted(named.parent.iterdir()):
        file = other if in_name else other / path.name
        spelled = _MEASURE_IN_A_NAME.search(other.name)
        im_type = spelled and measure_named(spelled[0])
        if im_type and _MEASURE_IN_A_NAME.sub("*", other.name) == pattern and file.is_file():
            found[im_type] = path if other == named else file
    return found if path in found.values() else {}


def _from_csv(path: Path, im_type: str) -> HazardCurves:
    lines = read_text(path).split("\n")
    header = next((number for number, line in enumerate(lines) if _CSV_HEADER.search(line)), 0)
    table = parse_delimited("\n".join([""] * header + lines[header:]).encode(), str(path))
    names = pd.Series(table.cells.columns, table.cells.columns, dtype="str")
    levels = as_numbers(names, table.decimal_comma)[0].dropna()
    columns = [table.find("lon", "longitude") or "", table.find("lat", "latitude") or "", *levels.index]
    if not all(columns):
        raise bad_input(path, "it has no lon and lat columns", "Use the curves as nshmp-haz writes them.")
    numbers = pd.DataFrame({name: table.numbers(name)[0] for name in columns})
    if (bad := numbers.isna().any(axis="columns") | numbers.index.isin(table.ragged)).any():
        raise InputError(table.problem("a position or a rate is missing or not a number", "Fetch it again.", bad))
    return HazardCurves(path, im_type, numbers.to_numpy()[:, :2], levels.to_numpy(), numbers.to_numpy()[:, 2:])


def _from_json(path: Path) -> list[HazardCurves]:
    try:
        found = [
            HazardCurves(path, im_type, np.array(sites, float), np.array(levels, float), np.array(rates, float), vs30)
            for name, sites, levels, rates, vs30 in _json_curves(parse_json(read_text(path), path))
            if (im_type := measure_named(name))
        ]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, StopIteration) as error:
        message = f"it is cut short, or is not a USGS hazard-curve response ({type(error).__name__}: {error})"
        raise bad_input(path, message, "Fetch it again.") from None
    if not found:
        raise bad_input(path, "it holds no curves of PGA or spectral acceleration", "Fetch it again.")
    return found


def _json_curves(content: Any) -> Iterator[tuple[str, Any, Any, Any, float | None]]:
    """Each measure's name, sites, levels, rates and Vs30."""
    response = content.get("response")
    if response is None:  # the curves of the USGS's regression tests, which name no place
        for name, curve in content.items():
            yield name, [(np.nan, np.nan)], np.exp(curve["xs"]), [curve["ys"]], None
    elif isinstance(response, dict):
        request = content["request"]
        for curves in response["hazardCurves"]:
            total = total_component(curves["data"])["values"]
            site = (request["longitude"], request["latitude"])
            yield curves["imt"]["value"], [site], total["xs"], [total["ys"]], float(request["vs30"])
    else:
        for curves in response:
            about, data = curves["metadata"], curves["data"]
            if "xvals" in about:  # the static service, with a curve for each site
                places, levels, rates = data, about["xvals"], [one["yvals"] for one in data]
            else:
                places, levels, rates = [about], about["xvalues"], [total_component(data)["yvalues"]]
            sites = [(place["longitude"], place["latitude"]) for place in places]
            yield about["imt"]["value"], sites, levels, rates, float(about["vs30"]["value"])


def total_component(components: list[Any]) -> Any:
    """Of the parts into which a service splits the hazard."""
    return next(component for component in components if component["component"].lower() == "total")


def measure_named(name: str) -> str | None:
    """As the USGS spells it. PGV is passed over, since the services label it in g as they do the rest."""
    spelled = re.sub(r"([\d.]+) Second Spectral Acceleration", r"SA(\1)", name)
    im_type = im_name_or_none(spelled.replace("Peak Ground Acceleration", "PGA"))
    return im_type if im_type and im_type.startswith(("PGA", "SA")) else None
