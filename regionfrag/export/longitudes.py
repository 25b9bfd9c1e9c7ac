"""Positions in degrees, and longitudes about a region's own meridian, which keep it whole on the date line."""

import numpy as np
from pyproj import CRS, Transformer

from regionfrag.arrays import Floats


def in_degrees(points: Floats, crs: CRS | None) -> Floats:
    """Rows of x and y as longitude and latitude, which are NaN where there is no such place."""
    if crs is not None and not crs.equals("EPSG:4326", ignore_axis_order=True):
        points = np.column_stack(Transformer.from_crs(crs, 4326, always_xy=True).transform(*points.T))
    return np.where(np.isfinite(points), points, np.nan)  # a position outside a projection's domain comes back infinite


def mean_longitude(lon: Floats) -> float:
    """The mean direction; 0 if there are none."""
    angles = np.radians(lon)
    return float(np.degrees(np.arctan2(np.sin(angles).sum(), np.cos(angles).sum())))


def near_meridian(lon: Floats, meridian: float) -> Floats:
    """The same longitudes, within 180 degrees of the meridian.

    Examples
    --------
    >>> near_meridian(np.array([179.0, -179.0]), 178).tolist()
    [179.0, 181.0]
    """
    return lon - 360 * np.round((lon - meridian) / 360)
