"""Bridges under the Hazus curves, the Northridge curves, or the pier-and-deck metamodel. See docs/bridges.md."""

from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.assets.base import OUTSIDE_DOMAIN, AssetKind, Consequences, Event, Vulnerability, filled, for_each
from regionfrag.assets.bridge.assumptions import BridgeAssumptions
from regionfrag.assets.bridge.classes import CULVERT_DESIGN_CODE, hazus_classes, is_seismic, with_class_read
from regionfrag.assets.bridge.columns import limits_from_drift
from regionfrag.assets.bridge.direction import direction_factors
from regionfrag.assets.bridge.hazus import hazus_curves
from regionfrag.assets.bridge.northridge import northridge_curves
from regionfrag.assets.bridge.piers import has_piers, oscillators
from regionfrag.flags import Flag, Marks, Status
from regionfrag.fragility import Curves
from regionfrag.states import STATES

BridgeModel = Literal["hazus", "northridge", "metamodel"]

CULVERT = Status("culvert", "A culvert is buried, and the curves of bridges do not apply to it.")
SPANS_INFERRED = Flag("spans_inferred", "The number of spans was inferred from the length.")
SKEW_ASSUMED = Flag("skew_assumed", "The skew is unknown (taken as 0) or varies (taken as an assumed angle).")
SIZE_ASSUMED = Flag("size_assumed", "The length or width is unknown, so a typical one is used.")
JACKET_ASSUMED = Flag("jacket_assumed", "The gain from its steel jackets is an assumption.")
PIER_HEIGHT_ASSUMED = Flag("pier_height_assumed", "The piers' height is unknown, so a range was assumed.", warn=True)
NO_PIER_MODEL = Flag(
    "no_pier_model", "It is not known to be a slab, beam or box on piers, so the Hazus curves are used.", warn=True
)

_SKEW_VARIES = 90  # NBI codes it as 99


class Bridges(AssetKind):
    """Shaking only: ground failure is not modeled."""

    layer = "bridges"
    assumptions_model = BridgeAssumptions
    assumptions: BridgeAssumptions

    def __init__(self, assumptions: BridgeAssumptions, model: BridgeModel = "hazus") -> None:
        super().__init__(assumptions)
        self.model = model

    def estimate_values(self, assets: pd.DataFrame, marks: Marks) -> pd.Series:
        length_m = filled(assets["length_m"], self.assumptions.length_m, SIZE_ASSUMED, marks)
        width_m = filled(assets["deck_width_m"], self.assumptions.deck_width_m, SIZE_ASSUMED, marks)
        return length_m * width_m * self.assumptions.cost_per_m2

    def is_described(self, assets: pd.DataFrame) -> pd.Series:
        return with_class_read(assets)[["hwb", "code"]].notna().any(axis="columns")

    def has_model(self, assets: pd.DataFrame, event: Event) -> pd.Series:
        is_culvert = assets["design_code"] == CULVERT_DESIGN_CODE
        event.marks.skip(CULVERT, is_culvert)
        return ~is_culvert

    def consequences(self, assets: pd.DataFrame, marks: Marks) -> Consequences:
        fallen_share = np.minimum(1, 2 / self._spans(with_class_read(assets), marks))
        loss_ratios = for_each(assets, self.assumptions.loss_ratios)
        loss_ratios[:, 3] = np.maximum(loss_ratios[:, 2], loss_ratios[:, 3] * fallen_share)
        return Consequences.of_structure(loss_ratios, for_each(assets, self.assumptions.down_days))

    def vulnerabilities(self, assets: pd.DataFrame, event: Event) -> list[Vulnerability]:
        if self.model != "metamodel":
            return [self.vulnerability(assets, event)]
        is_modeled = has_piers(self.completed(assets, event.marks))
        event.marks.flag(NO_PIER_MODEL, ~is_modeled)
        groups = ((self._on_piers, assets[is_modeled]), (self.vulnerability, assets[~is_modeled]))
        return [model(group, event) for model, group in groups if len(group)]

    def vulnerability(self, assets: pd.DataFrame, event: Event) -> Vulnerability:
        bridges = self.completed(assets, event.marks)
        if self.model == "northridge":
            skew_deg = bridges["skew_deg"].where(assets["skew_deg"].notna())  # unknown, it is left out of the choice
            sets = northridge_curves(bridges["spans"], skew_deg, assets["vs30"], self.assumptions.blank_is_never)
            shaking, names = event.shaking("PGA", assets), "northridge:" + sets["name"]
            medians, betas = sets[list(STATES)].to_numpy(), sets[["beta"]].to_numpy()
        else:
            shaking = event.shaking("SA(1.0)", assets)
            classes = hazus_classes(bridges, event.marks)
            names = "hazus:HWB" + classes.astype("str")
            medians, betas = hazus_curves(bridges, classes, shaking.median, event)
        curves = Curves.lognormal(medians * self._jacket_gains(bridges, event.marks) * _of_direction(bridges), betas)
        return Vulnerability(
            bridges[["spans"]].assign(model=names), shaking, curves, self.consequences(assets, event.marks)
        )

    def completed(self, assets: pd.DataFrame, marks: Marks) -> pd.DataFrame:
        """With the class read, and the spans and the skew filled in."""
        assets, varies = with_class_read(assets), assets["skew_deg"] >= _SKEW_VARIES
        marks.flag(SKEW_ASSUMED, varies)
        skew_deg = filled(assets["skew_deg"].mask(varies, self.assumptions.varying_skew_deg), 0, SKEW_ASSUMED, marks)
        return assets.assign(spans=self._spans(assets, marks), skew_deg=skew_deg)

    def piers(self, assets: pd.DataFrame, marks: Marks) -> tuple[pd.DataFrame, Floats]:
        """What the pier-and-deck model needs, but for an unknown height; and the ductility limits."""
        assumed, bridges = self.assumptions, self.completed(assets, marks)
        longest_m = bridges["max_span_m"]
        span_m = (bridges["length_m"] / bridges["spans"]).clip(upper=longest_m).fillna(longest_m)
        marks.flag(PIER_HEIGHT_ASSUMED, bridges["pier_height_m"].isna())
        bridges = bridges.assign(
            span_m=filled(span_m, assumed.span_m, SIZE_ASSUMED, marks),
            deck_width_m=filled(bridges["deck_width_m"], assumed.deck_width_m, SIZE_ASSUMED, marks),
            is_seismic=is_seismic(bridges, marks),
        )
        ultimate = assumed.ultimate_ductility
        limits = np.array(assumed.ductility_limits) if ultimate is None else limits_from_drift(ultimate)
        design_gains = np.where(bridges[["is_seismic"]], assumed.seismic_gain, 1.0)
        return bridges, limits * design_gains * self._jacket_gains(bridges, marks)

    def _on_piers(self, assets: pd.DataFrame, event: Event) -> Vulnerability:
        from regionfrag.assets.bridge import pier_curves  # scikit-learn is slow to import

        bridges, limits = self.piers(assets, event.marks)
        typical = oscillators(bridges.fillna({"pier_height_m": self.assumptions.pier_height_m}), self.assumptions)
        event.marks.flag(OUTSIDE_DOMAIN, pier_curves.is_outside(typical))
        return Vulnerability(
            bridges[["spans"]].assign(model="piers:bridge", period_s=typical["period_s"], yield_g=typical["yield_g"]),
            event.shaking("SA(1.0)", assets),
            pier_curves.curves_of(bridges, limits, _of_direction(bridges), self.assumptions),
            self.consequences(assets, event.marks),
            workings=partial(pier_curves.workings, typical, limits),
        )

    def _jacket_gains(self, bridges: pd.DataFrame, marks: Marks) -> Floats:
        """A single span has no columns to jacket."""
        is_jacketed = (bridges["jacketed"] == "yes") & (bridges["spans"] > 1)
        marks.flag(JACKET_ASSUMED, is_jacketed)
        return np.where(is_jacketed.to_numpy()[:, None], self.assumptions.jacket_gains, 1.0)

    def _spans(self, assets: pd.DataFrame, marks: Marks) -> pd.Series:
        """Unknown spans are never taken as one, the sturdiest case, unless the class or the lengths say so."""
        is_single = assets["hwb"].isin([3, 4]) | (assets["length_m"] <= 1.1 * assets["max_span_m"])
        span_m = assets["max_span_m"].fillna(self.assumptions.span_m)
        estimate = (assets["length_m"].fillna(self.assumptions.length_m) / span_m).round().clip(lower=2)
        return filled(assets["spans"], estimate.mask(is_single, 1.0), SPANS_INFERRED, marks)


def _of_direction(bridges: pd.DataFrame) -> Floats:
    return direction_factors(bridges["shaking_angle_deg"].fillna(0.0).to_numpy())
