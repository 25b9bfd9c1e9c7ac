"""Buildings under the Hazus curves in PGA."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.assets import hazus_tables
from regionfrag.assets.base import (
    CONTENTS_ASSUMED,
    VALUE_ASSUMED,
    AssetKind,
    Consequences,
    Event,
    Vulnerability,
    contents_share,
)
from regionfrag.assets.building import inference
from regionfrag.assets.building.assumptions import BuildingAssumptions
from regionfrag.assets.building.casualties import casualty_rates
from regionfrag.assets.building.flood import flood_vulnerability
from regionfrag.assets.building.wind import wind_vulnerability
from regionfrag.flags import Flag, Marks
from regionfrag.fragility import Curves
from regionfrag.hazard.flood import FloodHazard
from regionfrag.inventory.codes import DESIGN_LEVELS, STRUCTURE_TYPES
from regionfrag.units import SQUARE_FOOT_M2

AREA_ASSUMED = Flag("area_assumed", "The floor area is unknown, so a typical one went into the value.")
CLASS_SUBSTITUTED = Flag(
    "class_substituted",
    "Hazus has no curves for this type at this height or design level; the nearest are used.",
)
CONTENTS_NOT_VALUED = Flag(
    "contents_not_valued", "The contents have no value in the inventory, so the loss omits them."
)

_WITHOUT_HEIGHT_CLASS = ("W1", "W2", "S3", "PC1", "MH")


class Buildings(AssetKind):
    """Structural, non-structural and contents loss all follow the structural damage state."""

    layer = "buildings"
    depends_on_earthquake = False
    assumptions_model = BuildingAssumptions
    assumptions: BuildingAssumptions

    def estimate_values(self, assets: pd.DataFrame, marks: Marks) -> pd.Series:
        floors, use = self._stories_and_use(assets, marks)
        area_m2 = inference.floor_areas_m2(assets, floors)
        marks.flag(AREA_ASSUMED, area_m2.isna())
        is_house = use.isin(["RES1", "RES2"])
        typical_m2 = is_house.map({True: self.assumptions.home_area_m2, False: self.assumptions.other_area_m2})
        cost_per_m2 = use.map(_occupancy_table()["cost_per_ft2"]).astype(float) / SQUARE_FOOT_M2
        return area_m2.fillna(typical_m2) * cost_per_m2 * self.assumptions.cost_factor

    def contents_values(self, assets: pd.DataFrame, marks: Marks) -> pd.Series:
        # A value that the user gave is not added to unasked: it may already include the contents.
        wanted = marks.has(VALUE_ASSUMED)[assets.index] | self.assumptions.infer_contents
        to_infer = assets["contents_value"].isna() & wanted
        marks.flag(CONTENTS_ASSUMED, to_infer)
        _, use = self._stories_and_use(assets[to_infer], marks)
        share = use.map(_occupancy_table()["contents_share"]).astype(float)
        return assets["contents_value"].fillna(assets["value"] * share)

    def is_described(self, assets: pd.DataFrame) -> pd.Series:
        return (
            inference.with_class_read(assets)[["structure_type", "material", "occupancy"]].notna().any(axis="columns")
        )

    def changed(self, assets: pd.DataFrame, values: Mapping[str, Any]) -> pd.DataFrame:
        if "class" in values:
            assets = assets.assign(structure_type=np.nan, design_level=np.nan).astype(assets.dtypes)
        elif {"structure_type", "design_level"} & set(values):
            assets = inference.with_class_read(assets).assign(**{"class": np.nan}).astype(assets.dtypes)
        return assets.assign(**values)

    def consequences(self, assets: pd.DataFrame, marks: Marks) -> Consequences:
        marks.flag(CONTENTS_NOT_VALUED, assets["contents_value"].isna())
        if len(unknown := assets[assets["occupancy"].isna()]):
            assets = assets.assign(occupancy=assets["occupancy"].fillna(self._stories_and_use(unknown, marks)[1]))
        parts = self._loss_ratios(assets)
        total = np.minimum(np.nansum(list(parts.values()), axis=0), 1.0)  # the parts may pass 1 by rounding
        return Consequences(total, by_occupancy(assets, "STR", "Time"), parts)

    def vulnerability(self, assets: pd.DataFrame, event: Event) -> Vulnerability:
        assets = inference.complete(assets, self.assumptions, event.marks)
        classes = _hazus_classes(assets, event.marks)
        medians, betas = (table.loc[classes].to_numpy() for table in _curve_tables())
        return Vulnerability(
            assets[["occupancy", "stories"]].assign(model="hazus:" + classes),
            event.shaking("PGA", assets),
            Curves.lognormal(medians, betas),
            replace(self.consequences(assets, event.marks), casualties=casualty_rates(classes)),
        )

    def under_wind(self, assets: pd.DataFrame, event: Event) -> Vulnerability:
        marks = event.marks.copy()
        completed = inference.complete(assets, self.assumptions, marks)
        for flag in marks.flags.keys() - {inference.DESIGN_INFERRED}:  # a seismic level says nothing of wind
            event.marks.flag(flag, pd.Series(marks.has(flag)))
        event.marks.flag(CONTENTS_NOT_VALUED, assets["contents_value"].isna())
        completed["year_built"] = completed["year_built"].fillna(self.assumptions.year_built)
        return wind_vulnerability(completed, self.assumptions, event, by_occupancy(completed, "STR", "Time"))

    def under_flood(self, assets: pd.DataFrame, event: Event) -> Vulnerability:
        assert isinstance(event.hazard, FloodHazard)
        event.marks.flag(CONTENTS_NOT_VALUED, assets["contents_value"].isna())
        floors, use = self._stories_and_use(assets, event.marks)
        described = assets.assign(stories=floors, occupancy=use)
        return flood_vulnerability(described, self.assumptions, event, event.hazard.flood.zone)

    def _stories_and_use(self, assets: pd.DataFrame, marks: Marks) -> tuple[pd.Series, pd.Series]:
        assets = inference.with_class_read(assets)
        floors = inference.stories(assets, self.assumptions, marks)
        return floors, inference.occupancies(assets, floors, marks)

    def _loss_ratios(self, assets: pd.DataFrame) -> dict[str, Floats]:
        share = contents_share(assets)
        structural = by_occupancy(assets, "STR", "Cost")
        others = by_occupancy(assets, "NSD", "Cost") + by_occupancy(assets, "NSA", "Cost")
        building = 1 - np.nan_to_num(share)
        return {
            "loss_str": building * structural,
            "loss_nstr": building * others,
            "loss_cont": share * np.array(self.assumptions.contents_loss_ratios),
        }


def _curve_tables() -> tuple[pd.DataFrame, pd.DataFrame]:
    return hazus_tables.curves(hazus_tables.BUILDINGS, "LF.")


def _hazus_classes(assets: pd.DataFrame, marks: Marks) -> pd.Series:
    """Each building's row of the Hazus table, such as "C1.L.HC"."""
    given, floors = assets["structure_type"], assets["stories"]
    base = given.map({name: name if name in STRUCTURE_TYPES else name[:-1] for name in given.unique()})
    is_low = (floors <= 2) | ((floors <= 3) & (base != "URM"))
    by_stories = pd.Series(np.select([is_low, floors <= 7], ["L", "M"], "H"), assets.index)
    letter = inference.height_letters(given).fillna(by_stories)
    wanted = base + ("." + letter).mask(base.isin(_WITHOUT_HEIGHT_CLASS), "") + "." + assets["design_level"]
    classes = wanted.map({name: _nearest_class(name) for name in wanted.unique()})
    marks.flag(CLASS_SUBSTITUTED, classes != wanted)
    return classes


@cache
def _nearest_class(wanted: str) -> str:
    """Step down in design level, and from high-rise to mid-rise, until Hazus has curves."""
    kind, _, level = wanted.rpartition(".")
    levels = DESIGN_LEVELS[: DESIGN_LEVELS.index(level) + 1][::-1]
    candidates = (f"{name}.{lower}" for name in (kind, kind.replace(".H", ".M")) for lower in levels)
    known = _curve_tables()[0].index
    return next(name for name in candidates if name in known)


def by_occupancy(assets: pd.DataFrame, component: str, quantity: str) -> Floats:
    """The Hazus "Cost" ratios or "Time" in days of each state, for STR, NSD or NSA."""
    use = assets["occupancy"].replace({f"RES3{size}": "RES3" for size in "ABCDEF"})
    return hazus_tables.building_consequences(component, quantity).loc[use].to_numpy(dtype=float)


@cache
def _occupancy_table() -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("occupancies.csv"), comment="#", index_col="occupancy")
