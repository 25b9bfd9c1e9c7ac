"""Amounts at assets, summed on a grid."""

from collections.abc import Collection

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from pyproj import Transformer

from regionfrag.arrays import Floats
from regionfrag.errors import bad_input
from regionfrag.export.fields import MONEY
from regionfrag.export.frames import Frame
from regionfrag.export.grids import Grid
from regionfrag.export.roles import AnalysisKind
from regionfrag.export.rounding import FINE_STEPS, round_above
from regionfrag.inventory.positions import ELLIPSOID
from regionfrag.units import EARTH_RADIUS_KM

_AMOUNTS = {
    "scenario": ("loss_mean", "Density of mean loss"),
    "lifetime": ("aal", "Density of annual loss"),
    "retrofit": ("aal_saved", "Density of annual loss avoided"),
}
_CELLS_ACROSS = (30, 1000)
_MOST_CELLS = 50_000_000
_LARGEST_CELL_M = 1_000_000  # a larger one can reach beyond its projection, and then has no area


def density_grids(
    assets: Collection[GeoDataFrame], kind: AnalysisKind, frame: Frame, cell_m: float | None = None
) -> tuple[Grid, Grid]:
    """Loss for each km², and the number of assets whose loss that omits in whole or part.

    An asset counts in the cell of one point on it. A cell in which no asset has a result has no loss: it is unknown.
    """
    table = pd.concat([_amounts(layer, kind, frame) for layer in assets]).dropna(subset=["x", "y"])
    cell = _cell_size(frame, cell_m, len(table))
    known = table[table["amount"].notna()]
    corners = np.vstack([np.reshape(frame.bounds, (2, 2)), known[["x", "y"]]]) / cell
    (west, south), (east, north) = np.floor(corners.min(axis=0)), np.floor(corners.max(axis=0)) + 1
    shape = int(north - south), int(east - west)
    if shape[0] * shape[1] > _MOST_CELLS:
        raise bad_input("--cell", f"the raster would have {shape[0]:,} by {shape[1]:,} cells", "Give larger cells.")
    table = table.assign(row=north - 1 - np.floor(table["y"] / cell), column=np.floor(table["x"] / cell) - west)
    table = table[table["row"].between(0, shape[0] - 1) & table["column"].between(0, shape[1] - 1)]
    sums = table.groupby(["row", "column"])[["amount", "omitted"]].sum(min_count=1)
    rows, columns = (sums.index.get_level_values(level).to_numpy(int) for level in (0, 1))
    loss, omitted = np.full((2, *shape), np.nan, np.float32)
    loss[rows, columns] = sums["amount"] / _areas_km2((west + columns) * cell, (north - 1 - rows) * cell, cell, frame)
    omitted[rows, columns] = sums["omitted"]
    place = (west * cell, south * cell, east * cell, north * cell), frame.crs.to_wkt()
    _, title = _AMOUNTS[kind]
    return (
        Grid(loss, *place, title, f"{MONEY} per km²", "A cell in which no asset has a result has no value."),
        Grid(omitted, *place, "Assets with no result, or a partial one", "", "A cell without assets has no value."),
    )


def _amounts(layer: GeoDataFrame, kind: AnalysisKind, frame: Frame) -> pd.DataFrame:
    """A row for each asset: `x` and `y` in the frame's system, its `amount`, and 1 in `omitted` if that lacks any."""
    field, _ = _AMOUNTS[kind]
    amount = layer[field].astype(float)
    if kind == "retrofit":
        amount = amount * (layer["chosen"] == "yes")
    points = layer.geometry.representative_point()
    x, y = shapely.bounds((points.to_crs(frame.crs) if layer.crs else points).to_numpy())[:, :2].T
    omitted = amount.isna() | layer["flags"].str.contains(r"(?:^|;)partial(?:;|$)", na=False)
    table = pd.DataFrame({"x": x, "y": y, "amount": amount.to_numpy(), "omitted": omitted.to_numpy(float)})
    return table.replace([np.inf, -np.inf], np.nan)


def _cell_size(frame: Frame, cell_m: float | None, count: int) -> float:
    """In the system's own unit. By default, round, and finer where the assets are more."""
    if cell_m is None:
        west, south, east, north = frame.bounds
        return round_above(max(east - west, north - south) / np.clip(1.5 * np.sqrt(count), *_CELLS_ACROSS), FINE_STEPS)
    if cell_m > _LARGEST_CELL_M:
        raise bad_input("--cell", f"{cell_m:,.0f} m is too large", f"Give cells of at most {_LARGEST_CELL_M:,} m.")
    unit = frame.crs.axis_info[0].unit_conversion_factor  # to meters, or to radians
    return cell_m / unit / (1000 * EARTH_RADIUS_KM if frame.crs.is_geographic else 1)


def _areas_km2(west: Floats, south: Floats, cell: float, frame: Frame) -> Floats:
    """On the ground, whatever the projection makes of them: half the cross product of the diagonals."""
    to_degrees = Transformer.from_crs(frame.crs, 4326, always_xy=True).transform
    center = to_degrees(west + cell / 2, south + cell / 2)
    corners = []
    for east, north in ((0, 0), (1, 1), (1, 0), (0, 1)):
        azimuth, _, length_m = ELLIPSOID.inv(*center, *to_degrees(west + east * cell, south + north * cell))
        corners.append(length_m / 1000 * np.exp(1j * np.radians(azimuth)))
    return np.abs(((corners[1] - corners[0]).conjugate() * (corners[3] - corners[2])).imag) / 2
