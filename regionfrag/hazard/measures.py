"""Names and units of intensity measures: PGA and SA(T) in g, PGV and wind in m/s, depth in m."""

import re
from pathlib import Path
from typing import Literal

from regionfrag.errors import bad_input
from regionfrag.loads.formats.units import UNITS_G, standard_unit, unit_in

Peril = Literal["earthquake", "hurricane", "flood"]

_NOT_SHAKING: dict[str, Peril] = {
    **dict.fromkeys(("gust", "wind_1min", "wind_10min", "wind_hourly"), "hurricane"),
    "depth": "flood",
}
_VELOCITY_UNITS = {"m/s": 1.0, "cm/s": 0.01}
_LARGEST_CREDIBLE = {"PGA": 5.0, "PGV": 5.0, "SA": 10.0}  # g, m/s and g: beyond these, the unit is wrong
_SHAKEMAP_SPELLINGS = {"pctg": "%g", "cms": "cm/s"}
# Within a longer label, such as "SA 1.0s (g)". The number in "SA 5 Hz" or "SA 2% in 50" is no period.
_MEASURE_IN_LABEL = re.compile(r"(?<![a-z])(?:pg[av]|p?sa[\s_(]*\d[\d.p]*+(?!\s*(?:%|hz)|_\d))", re.IGNORECASE)
_OTHER_IN_LABEL = re.compile(r"(?<![a-z])(?:pgd|mmi|vs30|depth|wind|gust)", re.IGNORECASE)
_UNIT_IN_LABEL = re.compile(r"pctg|(?<![a-z])(?:cms|c?m/s(?![/^*\w]))", re.IGNORECASE)


def im_name(text: str) -> str:
    """The standard name of an intensity measure.

    Examples
    --------
    >>> [im_name(text) for text in ("pga", "Sa(1)", "PSA03", "SA0P2", "1.0 SA")]
    ['PGA', 'SA(1.0)', 'SA(0.3)', 'SA(0.2)', 'SA(1.0)']
    """
    compact = re.sub(r"[\s_()]", "", text.upper())
    if compact in ("PGA", "PGV"):
        return compact
    if other := next((name for name in _NOT_SHAKING if name.upper().replace("_", "") == compact), None):
        return other
    if shakemap := re.fullmatch(r"PSA(\d)(\d)", compact):
        return f"SA({shakemap[1]}.{shakemap[2]})"
    if re.fullmatch(r"SA_?\d\d", text.strip().upper()):
        raise ValueError(f"{text!r} could be two periods: write it as SA(1.0) or SA(10.0)")
    number = r"((?:0|[1-9]\d?)(?:[.P]\d+)?|\.\d+)S?"
    spectral = re.fullmatch(f"P?SA{number}", compact) or re.fullmatch(f"{number}SA", compact)
    if spectral and (period := float(spectral[1].replace("P", "."))) > 0:
        return f"SA({period})"
    raise ValueError(
        f"{text!r} is not an intensity measure: use PGA, PGV, SA(1.0) with any period, {', '.join(_NOT_SHAKING)}"
    )


def im_name_or_none(text: str) -> str | None:
    """As `im_name`, for text that may be anything."""
    try:
        return im_name(text)
    except ValueError:
        return None


def peril_of(im_type: str) -> Peril:
    """What a measure is a measure of."""
    return _NOT_SHAKING.get(im_type, "earthquake")


def check_is_shaking(im_type: str) -> None:
    """Raise a ValueError, with its remedy, for a measure of wind or water."""
    if peril_of(im_type) != "earthquake":
        raise ValueError(f"{im_type} is not a measure of shaking. Give it a raster of its own, and set --im {im_type}")


def unit_of(im_type: str) -> str:
    """Inside the package, and in results."""
    return {"earthquake": "m/s" if im_type == "PGV" else "g", "hurricane": "m/s", "flood": "m"}[peril_of(im_type)]


def band_s(im_type: str) -> tuple[float, float] | None:
    """The periods between which a measure such as "AVGSA(0.5,2.0)" averages Sa; None for any other."""
    band = re.fullmatch(r"AVGSA\(([\d.]+),([\d.]+)\)", im_type.upper().replace(" ", ""))
    return None if band is None else (float(band[1]), float(band[2]))


def period_s(im_type: str) -> float:
    """The period that a measure stands for in correlation: 0 for PGA, and by assumption 1 s for PGV."""
    if band := band_s(im_type):
        return sum(band) / 2
    return {"PGA": 0.0, "PGV": 1.0}[im_type] if im_type.startswith("PG") else float(im_type[3:-1])


def to_standard_unit(im_type: str, unit: str) -> float:
    """The factor from `unit` to g, or to m/s for PGV."""
    check_is_shaking(im_type)
    known = _VELOCITY_UNITS if im_type == "PGV" else UNITS_G
    compact = unit.lower().replace(" ", "")
    compact = _SHAKEMAP_SPELLINGS.get(compact) or standard_unit(compact) or compact
    if compact not in known:
        raise ValueError(f"{unit!r} is not a unit of {im_type}: use {', '.join(known)}")
    return known[compact]


def check_label(label: str, im_type: str, factor: float) -> None:
    """Raise a ValueError if the name of a column or band speaks of another measure, or of a unit of another size.

    Examples
    --------
    >>> check_label("SA 1.0s (g)", "PGA", 1.0)
    Traceback (most recent call last):
    ValueError: it says that it holds SA(1.0), not PGA. Correct --im (`im`)
    """
    if (named := _quantity_in(label)) not in (None, im_type):
        raise ValueError(f"it says that it holds {named}, not {im_type}. Correct --im (`im`)")
    unit = unit_in(label) or (found[0] if (found := _UNIT_IN_LABEL.search(label)) else None)
    if unit and to_standard_unit(im_type, unit) != factor:
        raise ValueError(f"it says that its unit is {unit}. Set --unit {unit} (`unit`)")


def _quantity_in(label: str) -> str | None:
    if shaking := _MEASURE_IN_LABEL.search(label):
        return im_name_or_none(shaking[0])
    other = _OTHER_IN_LABEL.search(label)
    return other[0] if other else None


def check_credible(path: Path, im_type: str, least: float, peak: float) -> None:
    """Raise an `InputError` for shaking, in g or m/s, that no map could hold."""
    if least < 0:
        remedy = "If that marks missing cells, declare it as nodata or empty them; if it is a logarithm, convert it."
        raise bad_input(path, f"it holds negative shaking ({least:g})", remedy)
    if peak > _LARGEST_CREDIBLE[im_type.partition("(")[0]]:
        likely = "cm/s" if im_type == "PGV" else "%g"
        remedy = f"If it is in {likely}, set --unit {likely} (`unit` in a region file)."
        raise bad_input(path, f"{im_type} would reach {peak:g} {unit_of(im_type)}, which is not credible", remedy)
