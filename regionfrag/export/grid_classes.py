"""Classes and colors for a grid. Unlike those of assets they are fitted to its values, which have no fixed range."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from regionfrag.export.grids import Grid
from regionfrag.export.rounding import FINE_STEPS, round_above
from regionfrag.export.themes import LOSS_RATIO, NOT_ASSESSED_COLOR
from regionfrag.units import short_amount

# Pale green to teal: off the assets' ramp, and light enough for them to stand out on it.
_BENEATH = ("#f3f8f2", "#e1efe2", "#cbe4d3", "#b2d7c5", "#97c9b9", "#7bb9ae", "#60a7a3", "#489397")
_ROUNDING = 1e-4  # of a step: a cell holds seven figures, so 0.3 may be stored as a little more or less
_AMOUNT_STEPS = (1, 3, 10)


@dataclass(frozen=True)
class GridClass:
    """Cells above the class before, up to and with `high`."""

    label: str
    color: str
    high: float


def intensity_classes(grid: Grid) -> list[GridClass]:
    """Even steps. Zero, such as dry ground, has a white class of its own."""
    known = grid.values[grid.values > 0].astype(float)
    zero = [GridClass("0", "#ffffff", 0.0)] if (grid.values == 0).any() else []
    if not len(known):
        return zero
    low, high = known.min(), known.max()
    step = round_above(max(high - low, high / 100) / (len(_BENEATH) - 1), FINE_STEPS)
    first = np.floor(low / step + _ROUNDING)
    ends = step * np.arange(first, max(np.ceil(high / step - _ROUNDING), first + 1) + 1)
    return zero + _classes([(f"{a:.4g} to {b:.4g}", b) for a, b in pairwise(ends)], _BENEATH)


def amount_classes(grid: Grid) -> list[GridClass]:
    """Steps of about three times, down from the greatest, for amounts that span several powers of ten."""
    colors = tuple(entry.color for entry in LOSS_RATIO.classes)
    known = grid.values[grid.values > 0].astype(float)
    least, greatest = (known.min(), known.max()) if len(known) else (1, 1)
    ends = [round_above(greatest, _AMOUNT_STEPS)]
    while len(ends) < len(colors):
        lower = round_above(ends[0] / 3.5, _AMOUNT_STEPS)  # the step below: 3 from 10, and 1 from 3
        if lower < least:
            break
        ends.insert(0, lower)
    words = [short_amount(end) if end >= 0.1 else f"{end:g}" for end in ends]
    labels = [f"Up to {words[0]}", *(f"{low} to {high}" for low, high in pairwise(words))]
    return _classes(list(zip(labels, ends, strict=True)), colors)


def count_classes() -> list[GridClass]:
    """For the number of assets without a result, in their own color."""
    return [GridClass("0", "#ffffff", 0.0), GridClass("1 or more", NOT_ASSESSED_COLOR, np.inf)]


def _classes(ranges: list[tuple[str, float]], ramp: tuple[str, ...]) -> list[GridClass]:
    """The last is left open, and the others end just above their label, since cells hold only seven figures."""
    places = np.linspace(len(ramp) - 1, 0, len(ranges)).round().astype(int)[::-1]
    if len(ranges) == 1:  # a lone class takes a middle color
        places //= 2
    highs = [*(float(high) * (1 + 1e-6) for _, high in ranges[:-1]), np.inf]
    return [GridClass(label, ramp[at], high) for (label, _), at, high in zip(ranges, places, highs, strict=True)]
