"""Levees under the slope model's metamodels. See docs/dams-and-levees.md."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from regionfrag.assets.base import HEIGHT_ASSUMED, LIMITS_ASSUMED, NOT_EMBANKMENT, OUTSIDE_DOMAIN, Event, Vulnerability
from regionfrag.assets.levee.base import LeveeKind
from regionfrag.assets.levee.failure import KNOTS_G, section_chances
from regionfrag.assets.levee.sections import SHAPE_FIELDS, SLOPES, Members, typical_shapes
from regionfrag.assets.levee.sliding import MAGNITUDES, sliding_m
from regionfrag.assets.levee.stability import CREST, HEIGHT, RIVERSIDE, SHAPE, shipped_stability
from regionfrag.assets.levee.water import WATER_FIELDS, water_at
from regionfrag.assets.levee.workings import workings
from regionfrag.flags import Flag, Marks, Status
from regionfrag.fragility import Curves
from regionfrag.hazard.conversion import REFERENCE_MAGNITUDE
from regionfrag.hazard.flood import DEPTH
from regionfrag.hazard.uniform import UniformShaking
from regionfrag.states import STATES
from regionfrag.structures.slope import FACES
from regionfrag.tables import distinct_rows
from regionfrag.threads import in_threads

MODEL = "slope:levee"
TOO_TALL_OR_STEEP = Status(
    "too_tall_or_steep", f"The levee is over {HEIGHT.high:g} m high, or has a face steeper than {RIVERSIDE.low:g}H:1V."
)
SECTION_ASSUMED = Flag("section_assumed", "A slope or the crest's width is unknown, and was assumed.")
SOIL_ASSUMED = Flag("soil_assumed", "The soil is unknown, so the result is a mean over assumed qualities.")
NOTABLE_UNSHAKEN = 0.01
FAILS_UNSHAKEN = Flag(
    "fails_unshaken",
    "The levee has a chance of over 1 % of failing with no earthquake, by overtopping or static instability, so not "
    "all of its loss is the earthquake's: see p_unshaken.",
    warn=True,
)
SLIDING_EXTRAPOLATED = Flag(
    "sliding_extrapolated", f"The sliding relation was fitted to magnitudes of {MAGNITUDES[0]} to {MAGNITUDES[1]}."
)

_SECTIONS_AT_ONCE = 25


class Levees(LeveeKind):
    """The chances are those of any one cross-section, and so the expected shares of a reach's length."""

    def has_model(self, assets: pd.DataFrame, event: Event) -> pd.Series:
        event.marks.skip(NOT_EMBANKMENT, assets["material"] == "other")
        is_beyond = (assets["height_m"] > HEIGHT.high) | (assets[SLOPES] < RIVERSIDE.low).any(axis="columns")
        event.marks.skip(TOO_TALL_OR_STEEP, is_beyond)
        return pd.Series(event.marks.ok[assets.index], assets.index)

    def sections(self, assets: pd.DataFrame, marks: Marks) -> pd.DataFrame:
        """All that decides a reach's curves. Unknown shapes and soil stay missing."""
        marks.flag(HEIGHT_ASSUMED, assets["height_m"].isna())
        marks.flag(SECTION_ASSUMED, assets[[*SLOPES, CREST.name]].isna().any(axis="columns"))
        marks.flag(SOIL_ASSUMED, assets["soil_index"].isna())
        for factor in SHAPE:
            marks.flag(OUTSIDE_DOMAIN, (assets[factor.name] < factor.low) | (assets[factor.name] > factor.high))
        return assets[[*SHAPE_FIELDS, "soil_index"]].join(water_at(assets, self.assumptions, marks)[WATER_FIELDS])

    def members(self, sections: pd.DataFrame) -> Members:
        """The shapes that those sections may have."""
        return Members.of(sections, shipped_stability(), self.assumptions)

    def vulnerability(self, assets: pd.DataFrame, event: Event) -> Vulnerability:
        sections, magnitude = self.sections(assets, event.marks), event.magnitude(assets)
        distinct, rows = distinct_rows(sections)
        shipped_stability()  # read once, before the threads ask for it
        batches = (distinct[at : at + _SECTIONS_AT_ONCE] for at in range(0, len(distinct), _SECTIONS_AT_ONCE))
        found = in_threads(lambda some: section_chances(some, self.members(some), self.assumptions, magnitude), batches)
        exceedance, overtopped, unshaken = map(np.concatenate, zip(*found, strict=True))
        shaking, typical = event.shaking("PGA", assets), self._typical(sections)
        details = self._details(typical, shaking.median, magnitude)
        details = details.assign(p_overtop=overtopped[rows], p_unshaken=unshaken[rows])
        every = pd.Series(True, assets.index)
        event.marks.flag(LIMITS_ASSUMED, every)
        event.marks.flag(SLIDING_EXTRAPOLATED, every & (not MAGNITUDES[0] <= magnitude <= MAGNITUDES[1]))
        event.marks.flag(FAILS_UNSHAKEN, details["p_unshaken"] > NOTABLE_UNSHAKEN)
        curves = Curves.from_chances(KNOTS_G, exceedance, at_rest=unshaken).shared(rows, nodes=61)
        return Vulnerability(
            details,
            shaking,
            curves,
            self.consequences(assets, event.marks),
            workings=partial(workings, typical),
            families=assets["system_id"],
            family_correlation=self.assumptions.reach_correlation,
        )

    def under_flood(self, assets: pd.DataFrame, event: Event) -> Vulnerability | None:
        """It is breached or it holds: by overtopping, or by a slide of either face."""
        if (assets := assets[self.has_model(assets, event)]).empty:
            return None
        water = event.shaking(DEPTH, assets)
        still = Event(UniformShaking(0.0, REFERENCE_MAGNITUDE, None), event.marks.copy())
        found = self.vulnerability(assets.assign(water_ratio=np.nan, water_depth_m=water.median), still)
        for flag in still.marks.flags.keys() - {FAILS_UNSHAKEN}:
            event.marks.flag(flag, pd.Series(still.marks.has(flag)))
        details = found.details.drop(columns=["yield_g", "slide_m"])
        chances = np.tile((details["p_unshaken"].to_numpy() * (water.median > 0))[:, None], len(STATES))
        return replace(found, details=details, shaking=water, curves=Curves.constant(chances))

    def _typical(self, sections: pd.DataFrame) -> pd.DataFrame:
        shapes = typical_shapes(sections, self.assumptions)
        water = sections["water_mean"] / shapes["height_m"].where(sections["water_in_m"], 1.0)
        return shapes.assign(
            water_ratio=water.clip(lower=0), soil_index=sections["soil_index"].fillna(self.assumptions.soil_index)
        )

    def _details(self, typical: pd.DataFrame, pga_g: np.ndarray, magnitude: float) -> pd.DataFrame:
        fs_river, fs_land = (shipped_stability().at(typical, face)[0] for face in FACES)
        yield_g = shipped_stability().least_yield_g(typical)
        slide_m = np.where(yield_g > 0, sliding_m(yield_g / pga_g.clip(1e-12), magnitude), np.nan)
        return typical[["height_m"]].assign(
            model=MODEL,
            water=typical["water_ratio"],
            fs_river=fs_river,
            fs_land=fs_land,
            yield_g=yield_g,
            slide_m=slide_m,
        )
