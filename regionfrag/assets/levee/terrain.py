"""Levee heights from a terrain raster."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from regionfrag.files.rasters import Raster
from regionfrag.flags import Flag
from regionfrag.inventory.model import Inventory, problems_by_file
from regionfrag.inventory.transects import across, points_along

HEIGHT_FROM_TERRAIN = Flag(
    "height_from_terrain", "The height was read from the terrain raster. Cells over about 5 m wide make it too low."
)

_SPACING_M = 50.0
_CREST_WITHIN_M = 10.0  # of the mapped line
_LEAST_HEIGHT_M = 0.5


def with_terrain(inventory: Inventory, path: Path, unit_m: float, transect_m: float) -> Inventory:
    """Fill in `height_m` and `toe_elevation_m` by their medians over transects of each reach.

    The toe is the higher of the two sides' lowest points, since the river's side may fall on into the channel.
    """
    assets, marks = inventory.assets, inventory.marks.copy()
    points = points_along(inventory.geometry, _SPACING_M)
    offsets_m = np.linspace(-transect_m, transect_m, 81)
    lon, lat = across(points, offsets_m)
    ground_m = Raster(path).sample(lon.ravel(), lat.ravel()).reshape(lon.shape) * unit_m
    crest_m = np.fmax.reduce(ground_m[:, np.abs(offsets_m) <= _CREST_WITHIN_M], axis=1)
    toe_m = np.maximum(*(np.fmin.reduce(ground_m[:, side], axis=1) for side in (offsets_m < 0, offsets_m > 0)))
    found = pd.DataFrame({"height": crest_m - toe_m, "toe": toe_m}, points.index).groupby(level=0).median()
    found = found.reindex(assets.index)
    height_m = found["height"].where(found["height"] >= _LEAST_HEIGHT_M)
    marks.flag(HEIGHT_FROM_TERRAIN, assets["height_m"].isna() & height_m.notna())
    assets = assets.fillna({"height_m": height_m.round(2), "toe_elevation_m": found["toe"]})
    message, remedy = f"{path} shows no levee", "Its height is assumed. Check the raster's extent, cell size and unit."
    problems = problems_by_file(assets, assets["asset_id"][assets["height_m"].isna() & marks.ok], message, remedy)
    return replace(inventory, assets=assets, marks=marks, problems=(*inventory.problems, *problems))
