"""Where the web map looks first. A box is a row of west, south, east and north, in degrees."""

from collections.abc import Collection

import numpy as np

from regionfrag.arrays import Floats
from regionfrag.export.longitudes import mean_longitude, near_meridian
from regionfrag.export.web.selection import Placed

_BULK = 0.9
_FAR_OFF = 3  # times the radius that holds the bulk
_NEVER_FAR_DEGREES = 0.02


def central_meridian(layers: Collection[Placed]) -> float:
    """The mean longitude. Drawing within 180 degrees of it keeps a region on the date line whole."""
    return round(mean_longitude(_stacked([layer.boxes for layer in layers])[:, 0]), 3)


def first_view(layers: Collection[Placed], meridian: float) -> list[list[float]] | None:
    """Bound the bulk of the assessed assets, or of all assets if none was assessed.

    Returns
    -------
    list or None
        [[south, west], [north, east]], or None if there are no assets.
    """
    boxes = _stacked([layer.boxes[layer.assessed] for layer in layers])
    if not len(boxes):
        boxes = _stacked([layer.boxes for layer in layers])
    if not len(boxes):
        return None
    bulk = _near(boxes[_in_bulk(centers(boxes, meridian))], meridian)
    lons, lats = bulk[:, ::2], bulk[:, 1::2]
    return [[float(lats.min()), float(lons.min())], [float(lats.max()), float(lons.max())]]


def centers(boxes: Floats, meridian: float) -> Floats:
    """Longitude, within 180 degrees of the meridian, and latitude."""
    boxes = _near(boxes, meridian)
    return (boxes[:, :2] + boxes[:, 2:]) / 2


def _near(boxes: Floats, meridian: float) -> Floats:
    boxes = boxes.copy()
    for side in (0, 2):
        boxes[:, side] = near_meridian(boxes[:, side], meridian)
    return boxes


def _stacked(boxes: list[Floats]) -> Floats:
    return np.vstack([np.empty((0, 4)), *boxes])


def _in_bulk(points: Floats) -> np.ndarray:
    """Leave out what lies far from nearly all the rest. Unlike a quantile, this trims no compact region."""
    distance = np.hypot(*(points - np.median(points, axis=0)).T)
    reach = _FAR_OFF * np.quantile(distance, _BULK, method="lower")
    return distance <= max(reach, _NEVER_FAR_DEGREES)
