"""A scenario's hazard on a grid, to lay beneath its assets."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.errors import InputError
from regionfrag.export.frames import Box, box_around
from regionfrag.export.grids import Grid
from regionfrag.files.rasters import Raster
from regionfrag.flags import Marks
from regionfrag.hazard.flood import FloodHazard
from regionfrag.hazard.measures import unit_of
from regionfrag.hazard.uniform import UniformShaking
from regionfrag.hazard.wind.field import TrackWind
from regionfrag.hazard.wind.speeds import GUST
from regionfrag.units import LENGTH_UNITS_M
from regionfrag.workflow.scenario.assessment import Assessment
from regionfrag.workflow.scenario.planning import Analysis

# Along the longer side. It grows with the assets, so that the grid stays a small part of any run.
_CELLS_ACROSS = (96, 240)
_CELLS_ACROSS_A_TRACK = 64  # its wind is smooth, and is computed anew for every step of the storm
_UNDECLARED_NODATA = -999.0

_Field = tuple[Floats, str, str, str]  # values, name, unit, note


def intensity_grid(analysis: Analysis, assessments: Sequence[Assessment]) -> Grid | None:
    """The median around the assessed assets. None for a hazard that is known only at them, or is one number."""
    hazard = analysis.hazard
    lon, lat = np.hstack([[one.portfolio.assets[name][one.marks.ok] for name in ("lon", "lat")] for one in assessments])
    if not len(lon) or isinstance(hazard, UniformShaking):
        return None
    box = box_around(lon, lat)
    across = int(np.clip(4 * np.sqrt(len(lon)), *_CELLS_ACROSS))
    lons, lats = _centers(box, _CELLS_ACROSS_A_TRACK if isinstance(hazard, TrackWind) else across)
    try:
        if isinstance(hazard, FloodHazard):
            field = _depth(hazard, analysis, lons.ravel(), lats.ravel())
        else:
            field = _median(analysis, assessments, lons.ravel(), lats.ravel())
    except InputError:  # a file that served the assets need not serve the ground between them
        return None
    if field is None or np.isnan(field[0]).all():
        return None
    return Grid(field[0].reshape(lons.shape).astype(np.float32), box, "EPSG:4326", *field[1:])


def _centers(box: Box, across: int) -> Sequence[Floats]:
    """Of cells that are about square on the ground."""
    west, south, east, north = box
    sides = np.array([(east - west) * np.cos(np.radians((south + north) / 2)), north - south])
    columns, rows = np.ceil(across * sides / sides.max()).astype(int)
    lon, lat = np.linspace(west, east, 2 * columns + 1)[1::2], np.linspace(north, south, 2 * rows + 1)[1::2]
    return np.meshgrid((lon + 180) % 360 - 180, lat)


def _median(analysis: Analysis, assessments: Sequence[Assessment], lon: Floats, lat: Floats) -> _Field:
    hazard, note = analysis.hazard, "At each cell's center."
    held = list(hazard.describe().get("peak") or ["PGA"])  # never a measure that would have to be converted
    im_type = GUST if hazard.peril == "hurricane" else "PGA" if "PGA" in held else held[0]
    vs30 = np.full(len(lon), np.nan)
    if hazard.needs_vs30:
        vs30, ground = _vs30(analysis, assessments, lon, lat)
        note = f"At each cell's center, {ground}. An asset with its own Vs30 may differ."
    values, known = np.full(len(lon), np.nan), hazard.covers(lon, lat) & ~(np.isnan(vs30) & hazard.needs_vs30)
    if known.any():
        values[known] = hazard.shaking(im_type, lon[known], lat[known], vs30[known]).median
    return values, f"Median {im_type}", unit_of(im_type), note


def _vs30(analysis: Analysis, assessments: Sequence[Assessment], lon: Floats, lat: Floats) -> tuple[Floats, str]:
    """The region's, or if it states none, the median of the assets'."""
    stated = analysis.inputs.region.site.vs30
    if isinstance(stated, str):
        cells = pd.DataFrame({"lon": lon, "lat": lat, "vs30": np.nan})
        return analysis.inputs.site.vs30(cells, Marks(len(cells))).to_numpy(), "on the region's Vs30 raster"
    vs30 = stated or float(np.median(np.concatenate([one.layer["vs30"][one.marks.ok] for one in assessments])))
    return np.full(len(lon), vs30), f"on ground with a Vs30 of {vs30:.0f} m/s"


def _depth(hazard: FloodHazard, analysis: Analysis, lon: Floats, lat: Floats) -> _Field | None:
    flood = hazard.flood
    if flood.raster is None or (flood.measure == "elevation" and not flood.ground):
        return None
    levels = Raster(hazard.paths[0]).sample(lon, lat, blank=-np.inf)
    ground = Raster(analysis.inputs.sources.path(flood.ground)).sample(lon, lat) if flood.ground else 0.0
    depths = np.where(levels <= _UNDECLARED_NODATA, np.nan, np.maximum(levels - ground, 0))
    depths_m = np.where(np.isneginf(levels), 0.0, depths) * LENGTH_UNITS_M[flood.unit]
    return depths_m, "Flood depth", "m", "At each cell's center; 0 is dry."
