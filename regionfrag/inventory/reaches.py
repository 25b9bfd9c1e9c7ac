"""Lengths of lines, and long lines cut into reaches that each get their own shaking."""

from dataclasses import replace
from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from regionfrag.arrays import Floats
from regionfrag.errors import Problem
from regionfrag.files.limits import MOST_REACHES, refuse_over
from regionfrag.inventory.ids import unique_ids, without_repeat
from regionfrag.inventory.model import Inventory
from regionfrag.inventory.positions import ELLIPSOID, WGS84, lines_in_degrees, middles

DEFAULT_REACH_M = 1000.0

_SLACK = 1.001  # so that a reach which was cut before is not cut again


def lengths_m(shapes: gpd.GeoSeries) -> pd.Series:
    """The length of each line on the ellipsoid; missing for other shapes."""
    lines = lines_in_degrees(shapes)
    length_m = pd.Series([ELLIPSOID.geometry_length(line) for line in lines], lines.index, dtype=float)
    return length_m.where(length_m > 0).reindex(shapes.index)


def cut_into_reaches(inventory: Inventory, longest_m: float) -> Inventory:
    """Cut each line into equal reaches. They share its value by length, and are named "id/1", "id/2"."""
    to_degrees = Transformer.from_crs(inventory.geometry.crs, WGS84, always_xy=True)
    line_lengths_m = lengths_m(inventory.geometry)
    count, remedy = line_lengths_m.sum() / longest_m, "Raise `reach_m`, or cut the file to the region."
    refuse_over(inventory.assets["file"].iloc[0], count, MOST_REACHES, "reaches", remedy)
    pieces = [
        _cut(shape, to_degrees, longest_m) if length_m > longest_m * _SLACK else [shape]
        for shape, length_m in zip(inventory.geometry, line_lengths_m, strict=True)
    ]
    parents = np.repeat(np.arange(len(pieces)), [len(reaches) for reaches in pieces])
    cut = inventory.take(parents)
    geometry = gpd.GeoSeries([reach for reaches in pieces for reach in reaches], crs=inventory.geometry.crs)
    length_m, (lon, lat) = lengths_m(geometry), middles(geometry)
    siblings = length_m.groupby(parents)
    suffix = ("/" + (siblings.cumcount() + 1).astype("str")).where(siblings.transform("size") > 1, "")
    assets = cut.assets.assign(
        asset_id=cut.assets["asset_id"] + suffix,
        system_id=cut.assets["system_id"].fillna(without_repeat(cut.assets["asset_id"])),
        value=cut.assets["value"] * (length_m / siblings.transform("sum")).fillna(1.0),
        length_m=length_m.fillna(cut.assets["length_m"]),
        lon=lon,
        lat=lat,
    )
    assets["asset_id"] = unique_ids(assets.drop(columns=["file", "row"]), cut.marks)  # a line may be "a/1" already
    return replace(cut, assets=assets, geometry=geometry, problems=(*cut.problems, *_drawn_as_areas(inventory)))


def _drawn_as_areas(inventory: Inventory) -> list[Problem]:
    areas = inventory.assets[shapely.get_dimensions(inventory.geometry.array) == 2]
    message = "a levee is a polygon, so it is assessed at one point, with its length_m or else an assumed length"
    return [Problem(file, message, "Use centerlines.", tuple(rows["row"])) for file, rows in areas.groupby("file")]


def _cut(shape: shapely.Geometry, to_degrees: Transformer, longest_m: float) -> list[shapely.LineString]:
    reaches = []
    for part in shapely.get_parts(shapely.line_merge(shape, directed=True)):
        points = shapely.get_coordinates(part)
        along_m = np.r_[0.0, np.cumsum(ELLIPSOID.line_lengths(*to_degrees.transform(*points.T)))]
        ends_m = np.linspace(0, along_m[-1], int(np.ceil(along_m[-1] / longest_m)) + 1)
        reaches += [_between(points, along_m, start_m, end_m) for start_m, end_m in pairwise(ends_m)]
    return reaches


def _between(points: Floats, along_m: Floats, start_m: float, end_m: float) -> shapely.LineString:
    stations_m = np.r_[start_m, along_m[(along_m > start_m) & (along_m < end_m)], end_m]
    return shapely.LineString(np.column_stack([np.interp(stations_m, along_m, axis) for axis in points.T]))
