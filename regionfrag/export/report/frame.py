"""The window of a report's map: where it looks, its scale bar and its lines of longitude and latitude."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from geopandas import GeoSeries

from regionfrag.arrays import Floats
from regionfrag.export.longitudes import in_degrees, mean_longitude, near_meridian
from regionfrag.export.rounding import length_in_unit, round_above
from regionfrag.units import EARTH_RADIUS_KM

WIDTH = 1440  # in the units of the drawing, which are rounded to whole ones
_HEIGHTS = (560, 880)
_MARGIN = 1.1
_KM_A_DEGREE = np.radians(EARTH_RADIUS_KM)
_LEAST_SPAN_KM = 1.0
_STRAYS = 0.02  # the share of the assets, on each side, that may be left off
_FAR_OFF = 1.5  # times the span of the rest
_SAMPLED = 1000
_LINES_WITHIN = (-0.33, 0.38)  # of the span, about the middle: their labels stay clear of the corners


def centers_of(shapes: GeoSeries) -> Floats:
    """The longitude and latitude of the middle of each shape's box."""
    boxes = shapely.bounds(np.asarray(shapes.array))
    return in_degrees((boxes[:, :2] + boxes[:, 2:]) / 2, shapes.crs)


@dataclass(frozen=True)
class Frame:
    """A plain projection about the middle of the map, where its scale is true. North is up."""

    lon: float
    lat: float
    km_a_unit: float
    height: int

    @classmethod
    def around(cls, places: Floats) -> Self:
        """Hold these longitudes and latitudes, but for a few that lie far from all the rest."""
        meridian = mean_longitude(places[:: len(places) // _SAMPLED + 1, 0])
        places = np.column_stack([_east_of(places[:, 0], meridian), places[:, 1]])
        low, high = np.quantile(places, [_STRAYS, 1 - _STRAYS], axis=0, method="nearest")
        reach = _FAR_OFF * max((high - low).max(), _LEAST_SPAN_KM / _KM_A_DEGREE)
        near = places[((places >= low - reach) & (places <= high + reach)).all(axis=1)]
        low, high = near.min(axis=0), near.max(axis=0)
        lon, lat = (low + high) / 2
        across_km, up_km = _MARGIN * np.maximum((high - low) * _km_a_degree(lat), _LEAST_SPAN_KM)
        height = int(np.clip(WIDTH * up_km / across_km, *_HEIGHTS))
        return cls(meridian + lon, lat, max(across_km / WIDTH, up_km / height), height)

    def place(self, places: Floats) -> Floats:
        """Longitudes and latitudes as units from the left and from the top."""
        degrees = np.column_stack([_east_of(places[:, 0], self.lon), self.lat - places[:, 1]])
        return degrees * _km_a_degree(self.lat) / self.km_a_unit + (WIDTH / 2, self.height / 2)

    def holds(self, points: Floats) -> np.ndarray:
        """Which of the placed points are on the map."""
        x, y = points.T
        return (x >= 0) & (x < WIDTH) & (y >= 0) & (y < self.height)

    def scale_bar(self) -> tuple[float, str]:
        """Its length as a percentage of the width, and its label."""
        km = round_above(WIDTH * self.km_a_unit / 10)
        return round(100 * km / self.km_a_unit / WIDTH, 2), length_in_words(km)

    def graticule(self, axis: int) -> list[tuple[float, str]]:
        """Meridians (0) or parallels (1): each one's percentage from the left or the top, and its label."""
        middle = (self.lon, self.lat)[axis]
        span = (WIDTH, self.height)[axis] * self.km_a_unit / _km_a_degree(self.lat)[axis]
        step = round_above(span / 6)
        low, high = middle + span * np.array(_LINES_WITHIN)
        lines = step * np.arange(np.ceil(low / step), high / step)
        shares = (lines - middle) / span
        percents = 50 + 100 * (shares if axis == 0 else -shares)  # parallels are placed from the top
        positive, negative = ("EW", "NS")[axis]
        labels = [f"{abs(at):g}°{negative if at < 0 else positive}" for at in near_meridian(lines, 0).round(6)]
        return list(zip(percents.round(2).tolist(), labels, strict=True))


def length_in_words(km: float) -> str:
    """With its unit."""
    return "{:,g} {}".format(*length_in_unit(km))


def _east_of(lon: Floats, meridian: float) -> Floats:
    return near_meridian(lon, meridian) - meridian


def _km_a_degree(lat: float) -> Floats:
    return _KM_A_DEGREE * np.array([max(np.cos(np.radians(lat)), 0.01), 1])
