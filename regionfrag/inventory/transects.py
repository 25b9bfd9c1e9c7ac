"""Points along lines, and across them."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from regionfrag.arrays import Floats
from regionfrag.inventory.positions import ELLIPSOID, lines_in_degrees


def points_along(shapes: gpd.GeoSeries, spacing_m: float) -> pd.DataFrame:
    """The middles of equal pieces of each line: `lon`, `lat`, `piece_m` and `azimuth`, under that line's index.

    Shapes that are not lines have none.
    """
    lines = lines_in_degrees(shapes).explode()
    pieces = [_pieces(shapely.get_coordinates(line), spacing_m) for line in lines]
    index = lines.index.repeat([len(of_line) for of_line in pieces])
    return pd.DataFrame(np.vstack([np.empty((0, 4)), *pieces]), index, ["lon", "lat", "piece_m", "azimuth"])


def across(points: pd.DataFrame, offsets_m: Floats) -> tuple[Floats, Floats]:
    """Longitudes and latitudes at right angles to the line, each of shape (n_points, n_offsets)."""
    starts = (points[[name]].to_numpy() for name in ("lon", "lat", "azimuth"))
    lon, lat, azimuth, distance_m = map(np.array, np.broadcast_arrays(*starts, offsets_m))
    lon, lat, _ = ELLIPSOID.fwd(lon, lat, azimuth + 90, distance_m)
    return lon, lat


def _pieces(vertices: Floats, spacing_m: float) -> Floats:
    azimuths, _, steps_m = ELLIPSOID.inv(*vertices[:-1].T.tolist(), *vertices[1:].T.tolist())
    along_m = np.r_[0.0, np.cumsum(steps_m)]
    count = int(np.ceil(along_m[-1] / spacing_m))
    piece_m = np.full(count, along_m[-1] / max(count, 1))
    stations_m = piece_m.cumsum() - piece_m / 2
    lon, lat = (np.interp(stations_m, along_m, axis) for axis in vertices.T)
    return np.column_stack([lon, lat, piece_m, np.array(azimuths)[np.searchsorted(along_m, stations_m) - 1]])
