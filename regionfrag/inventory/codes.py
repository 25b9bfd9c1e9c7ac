"""The codes that inventories use, each brought to one spelling. None means "not such a code"."""

import re

from regionfrag.files.cells import plain_name

STRUCTURE_TYPES = (
    *("W1", "W2", "S1", "S2", "S3", "S4", "S5", "C1", "C2", "C3"),
    *("PC1", "PC2", "RM1", "RM2", "URM", "MH"),
)
DESIGN_LEVELS = ("PC", "LC", "MC", "HC", "VC", "SC")
MATERIALS = ("wood", "masonry", "concrete", "steel", "manufactured")
OCCUPANCIES = (
    *(f"RES{number}" for number in range(1, 7)),
    *(f"RES3{size}" for size in "ABCDEF"),
    *(f"COM{number}" for number in range(1, 11)),
    *(f"IND{number}" for number in range(1, 7)),
    *("AGR1", "REL1", "GOV1", "GOV2", "EDU1", "EDU2"),
)
FOUNDATIONS = ("pile", "pier", "wall", "basement", "crawlspace", "fill", "slab")
_FOUNDATION_CODES = dict(zip("ipwbcfs1234567", FOUNDATIONS * 2, strict=True))  # the NSI's letters, and Hazus's numbers
ROOF_SHAPES = ("gable", "hip", "flat")
HAZARD_CLASSES = ("high", "significant", "low", "undetermined")
_HAZARD_WORDS = {"n": "undetermined", "notavailable": "undetermined"}
DAM_TYPES = {
    **{"RE": "earth", "ER": "rockfill", "PG": "gravity", "VA": "arch", "MV": "multi-arch", "CB": "buttress"},
    **{"CN": "concrete", "RC": "roller-compacted concrete", "MS": "masonry", "ST": "stone"},
    **{"TC": "timber crib", "OT": "other"},
}

_LEVEL_WORDS = dict(zip(("pre", "low", "moderate", "high", "veryhigh", "severe"), DESIGN_LEVELS, strict=True))
_MATERIAL_LETTERS = dict(zip("wmcsh", MATERIALS, strict=True)) | {
    "mh": "manufactured",
    "brick": "masonry",
    "timber": "wood",
}
_DAM_WORDS = {plain_name(word): word for word in DAM_TYPES.values()} | {
    "earthen": "earth",
    "earthfill": "earth",
}


def structure_type(text: str) -> str | None:
    """A Hazus building type, with its height letter if it has one. A bare "RM" is RM1.

    Examples
    --------
    >>> structure_type("c1.l"), structure_type("URM"), structure_type("W7")
    ('C1L', 'URM', None)
    """
    code = plain_name(text).upper()
    code = "RM1" if code == "RM" else code
    return code if re.fullmatch(f"({'|'.join(STRUCTURE_TYPES)})[LMH]?", code) else None


def design_level(text: str) -> str | None:
    """A Hazus design level, from "Low - Code", "LC" or "low"."""
    word = plain_name(text).removesuffix("code")
    return word.upper() if word.upper() in DESIGN_LEVELS else _LEVEL_WORDS.get(word)


def yes_or_no(text: str) -> str | None:
    """From yes, Y, true or 1, and their opposites."""
    word = text.strip().lower().removesuffix(".0")
    return "yes" if word in ("yes", "y", "true", "t", "1") else "no" if word in ("no", "n", "false", "f", "0") else None


def material(text: str) -> str | None:
    """A material, from its name or the National Structure Inventory's letter. Of two, neither is chosen."""
    word = re.sub("concrete(masonry|block)", "masonry", plain_name(text))
    word = re.sub("(masonry|concrete)veneer", "", word)  # it bears no load
    named = [name for name in MATERIALS if name in word]
    return named[0] if len(named) == 1 else _MATERIAL_LETTERS.get(word)


def foundation(text: str) -> str | None:
    """From its name, the National Structure Inventory's letter, or Hazus's number."""
    word = re.sub("(no|without)basement", "", plain_name(text.strip().removesuffix(".0")))
    named = (name for name in ("basement", *FOUNDATIONS) if name.removesuffix("space") in word)
    return next(named, _FOUNDATION_CODES.get(word))


def roof_shape(text: str) -> str | None:
    """From its name, or Hazus's three letters."""
    return {"gab": "gable", "hip": "hip", "fla": "flat", "flt": "flat"}.get(plain_name(text)[:3])


def occupancy(text: str) -> str | None:
    """A Hazus occupancy, without suffixes such as that of "RES1-2SNB"."""
    code = re.sub(r"(?<=\d)[-_ ].*|\s", "", text.upper())
    return code if code in OCCUPANCIES else None


def dam_type(text: str) -> str | None:
    """Dam types as words joined by semicolons, from words or from run-together codes.

    Examples
    --------
    >>> dam_type("CNPG"), dam_type("Rockfill;Earth")
    ('concrete;gravity', 'earth;rockfill')
    """
    found: set[str] = set()
    for part in filter(None, map(plain_name, re.split("[;,/+]", text))):
        codes = re.findall("..?", part.upper())
        if part in _DAM_WORDS:
            found.add(_DAM_WORDS[part])
        elif all(code in DAM_TYPES for code in codes):
            found.update(DAM_TYPES[code] for code in codes)
        else:
            return None
    return ";".join(sorted(found)) or None


def hazard_class(text: str) -> str | None:
    """A dam's hazard potential, from its name or first letter."""
    word = plain_name(text)
    return next((name for name in HAZARD_CLASSES if word in (name, name[0])), _HAZARD_WORDS.get(word))


def levee_material(text: str) -> str | None:
    """Either "earth" or "other", such as concrete or sheet pile."""
    word = plain_name(text)
    if any(part in word for part in ("earth", "soil", "clay", "sand", "silt", "fill")):
        return "earth"
    return "other" if any(part in word for part in ("concrete", "steel", "wall", "pile", "masonry", "other")) else None


def is_bridge_class(text: str) -> bool:
    """Whether a class is one of Hazus's for bridges, or one of Ergo's."""
    return re.fullmatch(r"hwb\d+|(msss|msc|ss)(concrete|steel|slab)\w*", plain_name(text)) is not None


def slope_h_per_v(text: str) -> float | None:
    """Horizontal over vertical. Without an H or V, "3:1" and "1:3" both give 3, the likelier for a levee.

    Of several slopes ("1.5:1&3:1"), the steepest is taken.

    Examples
    --------
    >>> slope_h_per_v("1:2.5"), slope_h_per_v("3H:1V"), slope_h_per_v("steep")
    (2.5, 3.0, None)
    """
    slopes = [_one_slope(part) for part in text.upper().replace(" ", "").split("&")]
    return None if None in slopes else min(filter(None, slopes))


def _one_slope(text: str) -> float | None:
    if not (match := re.fullmatch(r"(\d*\.?\d+)([HV]?)(?::|ON|TO)(\d*\.?\d+)([HV]?)", text)):
        return None
    first, second = float(match[1]), float(match[3])
    if first == 0 or second == 0:
        return None
    if match[2] == "H" or match[4] == "V":
        return first / second
    if match[2] == "V" or match[4] == "H":
        return second / first
    return max(first, second) / min(first, second)
