"""Dams: damage states from crest settlement, over height and against freeboard."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.assets.base import (
    FLOOD_DEPTH,
    HEIGHT_ASSUMED,
    LENGTH_ASSUMED,
    LIMITS_ASSUMED,
    NOT_EMBANKMENT,
    AssetKind,
    Consequences,
    Event,
    Vulnerability,
    filled,
    for_each,
)
from regionfrag.assets.dam.assumptions import DamAssumptions
from regionfrag.assets.dam.conditions import possible_conditions, typical_conditions
from regionfrag.assets.dam.settlement import DamModel, Settlement, empirical_share
from regionfrag.assets.dam.surface import PGA, pga_knots_g
from regionfrag.flags import Flag, Marks
from regionfrag.fragility import Curves
from regionfrag.hazard.flood import DEPTH
from regionfrag.inventory.codes import dam_type
from regionfrag.states import STATES
from regionfrag.tables import distinct_rows

EARTH_ASSUMED = Flag("earth_assumed", "The dam's type is unknown, so it is taken to be an earth dam.")
COMPOSITE_DAM = Flag("composite_dam", "The dam is mainly an embankment; its other sections are not modeled.")
PGA_BELOW_DOMAIN = Flag(
    "pga_below_domain",
    f"The median PGA is below the {PGA.low} g from which the dam models hold, so the result rests on an assumed "
    "straight-line taper to zero.",
    warn=True,
)
PGA_ABOVE_DOMAIN = Flag(
    "pga_above_domain",
    f"The median PGA is beyond the dam surface ({PGA.high} g) or the case histories.",
)
EMPIRICAL_SETTLEMENT = Flag(
    "empirical_settlement", "Settlement comes, in part or whole, from case histories, and so ignores water and soil."
)

_TALL_M = 50.0
TALL_DAM = Flag(
    "tall_dam",
    f"For dams over {_TALL_M:g} m the published surface gives far more settlement than has been observed, "
    "so damage and loss are probably overstated.",
    warn=True,
)

_EMBANKMENTS = ("earth", "rockfill", "earth;rockfill")
_SECTION_AREA = 2.6  # times height squared: the analyzed section has 2.5H:1V faces and a crest of H / 10
_DAMS_AT_ONCE = 500


class Dams(AssetKind):
    """Liquefaction and the damage of a breach downstream are not modeled."""

    layer = "dams"
    holds_water = True
    assumptions_model = DamAssumptions
    assumptions: DamAssumptions

    def __init__(self, assumptions: DamAssumptions, model: DamModel = "combined") -> None:
        super().__init__(assumptions)
        self.model = model

    def estimate_values(self, assets: pd.DataFrame, marks: Marks) -> pd.Series:
        unmeasured = assets[assets["volume_m3"].isna()]
        height_m = filled(unmeasured["height_m"], self.assumptions.height_m, HEIGHT_ASSUMED, marks)
        length_m = filled(unmeasured["length_m"], self.assumptions.length_m, LENGTH_ASSUMED, marks)
        estimate_m3 = _SECTION_AREA * height_m**2 * length_m * self.assumptions.valley_factor
        return assets["volume_m3"].fillna(estimate_m3) * self.assumptions.cost_per_m3

    def is_described(self, assets: pd.DataFrame) -> pd.Series:
        return _types(assets).notna()

    def has_model(self, assets: pd.DataFrame, event: Event) -> pd.Series:
        is_embankment = filled(_types(assets), "earth", EARTH_ASSUMED, event.marks).isin(_EMBANKMENTS)
        is_mainly_one = ~is_embankment & assets["primary_type"].isin(_EMBANKMENTS)
        event.marks.flag(COMPOSITE_DAM, is_mainly_one)
        event.marks.skip(NOT_EMBANKMENT, ~(is_embankment | is_mainly_one))
        return is_embankment | is_mainly_one

    def consequences(self, assets: pd.DataFrame, marks: Marks) -> Consequences:
        assumed = self.assumptions
        return Consequences.of_structure(for_each(assets, assumed.loss_ratios), for_each(assets, assumed.down_days))

    def changed(self, assets: pd.DataFrame, values: Mapping[str, Any]) -> pd.DataFrame:
        if "freeboard_m" in values:  # which a water ratio would overrule
            assets = assets.assign(water_ratio=np.nan)
        return assets.assign(**values)

    def vulnerability(self, assets: pd.DataFrame, event: Event) -> Vulnerability:
        typical = typical_conditions(assets, self.assumptions, event.marks)
        shaking = event.shaking("PGA", assets)
        pga_g = pd.Series(shaking.median, assets.index)
        # Where the surface alone is used, magnitude bears only on the second opinion.
        is_empirical = pd.Series(empirical_share(self.model, typical, self.assumptions) > 0, assets.index)
        settlement = Settlement(self.model, self.assumptions, event.magnitude(assets[is_empirical]))
        event.marks.flag(EMPIRICAL_SETTLEMENT, is_empirical)
        event.marks.flag(PGA_BELOW_DOMAIN, pga_g < PGA.low)
        event.marks.flag(PGA_ABOVE_DOMAIN, pga_g > np.where(is_empirical, self.assumptions.strongest_case_g, PGA.high))
        event.marks.flag(TALL_DAM, (typical["height_m"] > _TALL_M) & ~is_empirical)
        event.marks.flag(LIMITS_ASSUMED, pga_g.notna())

        states, overtopping = self._curves(settlement, typical)
        details = _details(settlement, typical, pga_g)
        details["p_overtop"] = overtopping.exceedance(shaking.median, shaking.sigma)[:, 0]
        return Vulnerability(details, shaking, states, self.consequences(assets, event.marks))

    def in_flood(self, assets: pd.DataFrame) -> pd.DataFrame:
        usual = typical_conditions(assets, self.assumptions, Marks(assets.index.max() + 1))
        ratio = (assets[FLOOD_DEPTH] / usual["height_m"]).clip(upper=1)
        return assets.assign(water_ratio=assets["water_ratio"].mask(ratio > usual["water_ratio"], ratio))

    def under_flood(self, assets: pd.DataFrame, event: Event) -> Vulnerability | None:
        """Only overtopping is modeled. The depth is taken from the dam's foot."""
        if (assets := assets[self.has_model(assets, event)]).empty:
            return None
        water = event.shaking(DEPTH, assets)
        height_m = filled(assets["height_m"], self.assumptions.height_m, HEIGHT_ASSUMED, event.marks)
        details = pd.DataFrame({"model": "overtopping:dam", "height_m": height_m, "water": water.median / height_m})
        details["p_overtop"] = (details["water"] > 1).astype(float)
        event.marks.flag(LIMITS_ASSUMED, height_m.notna())
        chances = np.tile(details[["p_overtop"]].to_numpy() * self.assumptions.breach_if_overtopped, len(STATES))
        return Vulnerability(details, water, Curves.constant(chances), self.consequences(assets, event.marks))

    def _curves(self, settlement: Settlement, typical: pd.DataFrame) -> tuple[Curves, Curves]:
        distinct, rows = distinct_rows(typical)
        knots_g = pga_knots_g(self.assumptions.onset_pga_g)
        batches = (distinct[at : at + _DAMS_AT_ONCE] for at in range(0, len(distinct), _DAMS_AT_ONCE))
        chances = np.concatenate([settlement.exceedance(possible_conditions(batch), knots_g) for batch in batches])

        def curves(of: Floats) -> Curves:
            found = Curves.from_chances(knots_g, of)
            found.probits[:, :, 1] = found.probits[:, :, 0]  # nothing at all settles at the onset
            return found.shared(rows)

        return curves(chances[:, :-1]), curves(chances[:, -1:])


def _details(settlement: Settlement, typical: pd.DataFrame, pga_g: pd.Series) -> pd.DataFrame:
    height_m, at_median = typical["height_m"], pga_g.to_numpy()[:, None]
    published, empirical = (ratios[:, 0] for ratios in settlement.both_ratios(typical, at_median))
    ratio = settlement.ratios(typical, at_median)[:, 0]
    share = empirical_share(settlement.model, typical, settlement.assumed)
    mean_m, std_m = settlement.moments_m(possible_conditions(typical), pga_g)
    return typical[["height_m"]].assign(
        model=np.select([share == 0, share == 1], ["ds5:dam", "empirical:dam"], "combined:dam"),
        water=typical["water_ratio"],
        freebrd_m=(1 - typical["water_ratio"]) * height_m,
        settle_m=ratio * height_m,
        settle_pct=100 * ratio,
        settle_ds5=published * height_m,
        settle_emp=empirical * height_m,
        settle_avg=mean_m,
        settle_sd=std_m,
    )


def _types(assets: pd.DataFrame) -> pd.Series:
    from_class = assets["class"].map({name: dam_type(name) for name in assets["class"].dropna().unique()})
    return assets["dam_type"].fillna(assets["primary_type"]).fillna(from_class.astype("str"))
