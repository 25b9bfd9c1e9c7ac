"""What levees are worth, under either model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from regionfrag.assets.base import FLOOD_DEPTH, LENGTH_ASSUMED, AssetKind, Consequences, filled, for_each
from regionfrag.assets.levee.assumptions import LeveeAssumptions
from regionfrag.flags import Marks


class LeveeKind(AssetKind):
    """The loss is that of the levee itself, not of the flooding behind it."""

    layer = "levees"
    holds_water = True
    assumptions_model = LeveeAssumptions
    assumptions: LeveeAssumptions

    def estimate_values(self, assets: pd.DataFrame, marks: Marks) -> pd.Series:
        assumed = self.assumptions
        return filled(assets["length_m"], assumed.length_m, LENGTH_ASSUMED, marks) * assumed.cost_per_m

    def changed(self, assets: pd.DataFrame, values: Mapping[str, Any]) -> pd.DataFrame:
        if "water_depth_m" in values:  # which a water ratio would overrule
            assets = assets.assign(water_ratio=np.nan)
        return assets.assign(**values)

    def consequences(self, assets: pd.DataFrame, marks: Marks) -> Consequences:
        assumed = self.assumptions
        return Consequences.of_structure(for_each(assets, assumed.loss_ratios), for_each(assets, assumed.down_days))

    def in_flood(self, assets: pd.DataFrame) -> pd.DataFrame:
        depth_m = assets[FLOOD_DEPTH].where(assets[FLOOD_DEPTH] > 0)
        ratio = assets["water_ratio"].mask(depth_m.notna(), depth_m / assets["height_m"])
        return assets.assign(water_ratio=ratio, water_depth_m=depth_m.fillna(assets["water_depth_m"]))
