"""Which assets the web map draws one by one."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from regionfrag.arrays import Bools, Floats
from regionfrag.export.longitudes import in_degrees
from regionfrag.flags import OK

MAX_FEATURES = 25_000  # in each analysis; beyond it, the largest layers become cells
WORST_COUNT = 1_000  # of such a layer, by each measure

# Those of scenarios, lifetimes and retrofit options. A layer is ranked by the ones that its role has.
RANKING_FIELDS = ("loss_mean", "loss_ratio", "aal", "aal_ratio", "down_days", "benefit", "bcr")


@dataclass(frozen=True)
class Placed:
    """The rows of a layer that have a place on a map, and the west, south, east and north of each in degrees."""

    rows: GeoDataFrame
    boxes: Floats

    def __len__(self) -> int:
        return len(self.boxes)

    @property
    def assessed(self) -> Bools:
        return self.rows["status"].isin([OK]).to_numpy()


def place(layer: GeoDataFrame) -> Placed:
    """Find the rows' boxes without projecting their shapes, most of which a large map never draws."""
    corners = shapely.bounds(layer.geometry.to_numpy()).reshape(-1, 2)
    boxes = in_degrees(corners, layer.crs).reshape(-1, 4)
    known = np.isfinite(boxes).all(axis=1)
    return Placed(layer, boxes) if known.all() else Placed(layer[known], boxes[known])


def too_large(layers: Mapping[str, Placed]) -> list[str]:
    """The layers to show as cells. The largest go first, so a few dams are never crowded out by buildings."""
    room, whole = MAX_FEATURES, set()
    for name in sorted(layers, key=lambda name: len(layers[name])):
        room -= len(layers[name])
        if room >= 0:
            whole.add(name)
    return [name for name in layers if name not in whole]


def worst(layer: Placed, fields: list[str], count: int) -> GeoDataFrame:
    """The `count` greatest by each field, and the rows with no result if they are no more than that."""
    unassessed = ~layer.assessed
    kept = unassessed & (unassessed.sum() <= count)
    for field in fields:
        values = pd.Series(layer.rows[field].to_numpy(dtype=float, na_value=np.nan))
        kept[values[values > 0].nlargest(count).index] = True
    return layer.rows[kept]
