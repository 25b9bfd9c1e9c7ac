"""Where results lie, and coordinate systems to show them in."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from regionfrag.arrays import Floats
from regionfrag.errors import bad_input, counted
from regionfrag.export.longitudes import in_degrees
from regionfrag.export.symbols import has_shape
from regionfrag.flags import OK

Box = tuple[float, float, float, float]

_SAMPLED = 500
_EDGE_POINTS = 9  # a straight edge in degrees is curved in another system
_MARGIN = 0.05
_WIDEST_UTM_DEGREES = 18
_LEAST_SPAN_DEGREES = 0.01
_NEAR_DEGREES = 3  # systems are often used a little beyond their stated area


@dataclass(frozen=True)
class Frame:
    """A view: west, south, east and north in a coordinate system."""

    crs: CRS
    bounds: Box


def box_around(lon: Floats, lat: Floats) -> Box:
    """In degrees, with a margin. Across the date line, east is over 180."""
    if np.ptp(lon % 360) < np.ptp(lon) - 1:
        lon = lon % 360
    margin = max(_MARGIN * max(np.ptp(lon), np.ptp(lat)), _LEAST_SPAN_DEGREES)
    return lon.min() - margin, max(lat.min() - margin, -90), lon.max() + margin, min(lat.max() + margin, 90)


def frame_of(layers: Collection[GeoDataFrame], crs: CRS | None = None, *, to_measure: bool = False) -> Frame | None:
    """Around what has a result, or else around everything; None if nothing has a position.

    Unless a system is named, it is the layers' own if that is projected, or else Mercator, in which north is up and
    base maps are sharp; or, `to_measure` in, the UTM zone.
    """
    lon, lat = _outer_points(layers, only_assessed=True)
    if not len(lon):
        lon, lat = _outer_points(layers, only_assessed=False)
    if not len(lon):
        return None
    box = box_around(lon, lat)
    projected = [layer.crs for layer in layers if layer.crs and layer.crs.is_projected]
    crs = crs or (projected[0] if projected else _local_crs(box, to_measure))
    west, south, east, north = box
    lon, lat = np.meshgrid(np.linspace(west, east, _EDGE_POINTS), np.linspace(south, north, _EDGE_POINTS))
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(lon, lat)
    shown = np.isfinite(x + y)
    return Frame(crs, (x[shown].min(), y[shown].min(), x[shown].max(), y[shown].max())) if shown.any() else None


def read_crs(text: str | int | CRS) -> CRS:
    """A coordinate system that a user named."""
    try:
        crs = CRS.from_user_input(text).to_2d()
        if crs.is_geographic or crs.is_projected:
            Transformer.from_crs(4326, crs)
            return crs
    except ProjError:
        pass
    remedy = "Give a code such as EPSG:2274, or WKT, or a PROJ string."
    raise bad_input("--crs", f"{str(text)[:60]!r} is not a coordinate system for maps of the Earth", remedy)


def in_crs(layers: Mapping[str, GeoDataFrame], crs: CRS) -> dict[str, GeoDataFrame]:
    """The layers in another system, which must be able to hold every position."""
    moved = {name: one.to_crs(crs) if one.crs else one.set_crs(crs) for name, one in layers.items()}
    for name, layer in moved.items():
        boxes = shapely.bounds(layer.geometry.to_numpy()[has_shape(layer)])
        if lost := int((~np.isfinite(boxes).all(axis=1)).sum()):
            message = f"{crs.name} cannot hold the position of {counted(lost, 'row')} of {name}"
            raise bad_input("--crs", message, "Choose a system for this region.")
    return moved


def is_meant_for(crs: CRS, layers: Collection[GeoDataFrame]) -> bool:
    """Whether any of the layers is near the area that the system states, if it states one."""
    lon, lat = _outer_points(layers, only_assessed=False)
    if crs.area_of_use is None or not len(lon):
        return True
    west, south, east, north = np.array(crs.area_of_use.bounds) + _NEAR_DEGREES * np.array([-1, -1, 1, 1])
    if crs.area_of_use.east < crs.area_of_use.west:  # it crosses the date line
        east += 360
    return bool((((lon - west) % 360 <= east - west) & (lat >= south) & (lat <= north)).any())


def _outer_points(layers: Collection[GeoDataFrame], only_assessed: bool) -> Floats:
    """Longitudes and latitudes of the outermost shapes and a sample of the rest, which is cheap for any size."""
    points = [np.empty((0, 2))]
    for layer in layers:
        boxes = shapely.bounds(layer.geometry.to_numpy())
        wanted = layer["status"].isin([OK, "partial"]).to_numpy() if only_assessed else True
        boxes = boxes[np.isfinite(boxes[:, 0]) & wanted]
        if layer.crs and len(boxes):
            outermost = boxes[np.r_[boxes.argmin(axis=0), boxes.argmax(axis=0)]]
            sample = boxes[:: 1 + len(boxes) // _SAMPLED]
            points.append(in_degrees(np.vstack([outermost, sample]).reshape(-1, 2), layer.crs))
    found = np.vstack(points)
    return found[np.isfinite(found[:, 0]) & (np.abs(found[:, 1]) <= 90)].T


def _local_crs(box: Box, to_measure: bool) -> CRS:
    west, south, east, north = box
    if not to_measure or east - west > _WIDEST_UTM_DEGREES:
        return CRS.from_epsg(3832 if east > 180 else 3857)  # about the Pacific, or Greenwich
    zone = int(((west + east) / 2 + 180) % 360 // 6) + 1
    return CRS.from_epsg((32600 if south + north >= 0 else 32700) + zone)
