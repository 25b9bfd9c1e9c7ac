"""Units of acceleration, as record files and people spell them."""

import re

from regionfrag.units import FOOT_M, G_M_S2, INCH_M

_LENGTHS_M = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": INCH_M, "ft": FOOT_M}
UNITS_G = {"g": 1.0, "%g": 0.01, "mg": 0.001} | {f"{name}/s2": size / G_M_S2 for name, size in _LENGTHS_M.items()}

_PER_SECOND_SQUARED = r"\s?[/_]\s?s(?:ec)?(?:(?:\^|\*\*)?[2\u00b2]|/s(?:ec)?)|[ .]?s\^?-2"
_UNIT = re.compile(
    rf"(?<![a-z%])(?:(?P<length>{'|'.join(_LENGTHS_M)})(?:{_PER_SECOND_SQUARED})|(?P<gal>gals?)|(?:% ?|m)?g)(?![a-z/])",
    re.IGNORECASE,
)


def standard_unit(text: str) -> str | None:
    """The key in `UNITS_G` of a unit, or None if it is not one of acceleration.

    Examples
    --------
    >>> [standard_unit(text) for text in ("G", "CM/SEC/SEC", "m/s^2", "gal", "cm/s")]
    ['g', 'cm/s2', 'm/s2', 'cm/s2', None]
    """
    return _key(_UNIT.fullmatch(text.strip()))


def unit_in(line: str) -> str | None:
    """The first unit of acceleration that a line of a header names."""
    return _key(_UNIT.search(line))


def _key(match: re.Match[str] | None) -> str | None:
    if match is None:
        return None
    if match["length"]:
        return f"{match['length'].lower()}/s2"
    return "cm/s2" if match["gal"] else match[0].lower().replace(" ", "")
