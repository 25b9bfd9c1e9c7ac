"""The slope model's fitted surfaces as they are stored, and their tables."""

from pathlib import Path
from typing import Literal

import numpy as np
from pydantic import Field

from regionfrag.arrays import Floats
from regionfrag.assets.levee.stability import FACTORS, NODES, Stability
from regionfrag.metamodel.file import PolynomialFit
from regionfrag.metamodel.storage import restored_surface
from regionfrag.settings import Settings
from regionfrag.structures.slope import Face

SHIPPED = Path(__file__).with_name("stability.json")

_RISING_AXES = (1, 2, 5)  # of `FACTORS`: the two slopes, and the soil


class FaceFit(Settings):
    """The yield coefficient is `exp(ln_gain)` times (factor of safety - 1), so the two agree on whether it stands."""

    ln_safety: PolynomialFit
    ln_gain: PolynomialFit


class StabilityFile(Settings):
    """What `regionfrag library levees` writes."""

    format: Literal[1]
    source: str
    faces: dict[Face, FaceFit]
    errors: dict[str, dict[str, float]] = Field({}, description="On fresh sections, by face.")

    def tabulated(self) -> Stability:
        """The surfaces at every node."""
        columns, safety, yield_g = np.ix_(*NODES), {}, {}
        for face, fit in self.faces.items():
            fitted = np.exp(restored_surface(fit.ln_safety, FACTORS).mean_on(columns))
            gain = np.exp(restored_surface(fit.ln_gain, FACTORS).mean_on(columns))
            tables = np.stack([fitted, gain * (fitted - 1)])
            fitted, yield_g[face] = np.minimum.accumulate(tables, axis=-2) if face == "landside" else tables
            safety[face] = _in_order(fitted)
        return Stability(safety, yield_g, _in_order(np.minimum(yield_g["riverside"], yield_g["landside"])))


def _in_order(table: Floats) -> Floats:
    """Lower whatever is above its value at a flatter face, or in better soil."""
    for rising_axis in _RISING_AXES:
        table = np.flip(np.minimum.accumulate(np.flip(table, rising_axis), rising_axis), rising_axis)
    return np.ascontiguousarray(table)
