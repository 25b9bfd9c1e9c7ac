"""Grids as cloud-optimized GeoTIFF."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import rasterio
from pyproj import CRS, Transformer
from rasterio.io import MemoryFile
from rasterio.warp import reproject

from regionfrag.export.grids import Grid

NODATA = -9999.0  # not NaN, which some programs draw as a value

_FINER = 2  # so that no cell is lost between two grids that are turned against each other


def write_geotiff(path: Path, grid: Grid) -> None:
    """One band, with its name and unit. An unknown cell is nodata."""
    height, width = grid.values.shape
    layout = {"height": height, "width": width, "transform": _transform(grid), "crs": grid.crs}
    options = {"compress": "deflate", "predictor": "yes", "overview_resampling": "average"}
    with MemoryFile() as memory:
        with memory.open(driver="COG", count=1, dtype="float32", nodata=NODATA, **layout, **options) as file:
            file.write(np.where(np.isnan(grid.values), np.float32(NODATA), grid.values), 1)
            file.descriptions, file.units = (grid.name,), (grid.unit,)
            file.update_tags(note=grid.note)
        path.write_bytes(memory.read())


def read_geotiff(path: Path) -> Grid:
    """What `write_geotiff` wrote."""
    with MemoryFile(path.read_bytes()) as memory, memory.open(driver="GTiff") as file:
        values, name, unit = file.read(1, masked=True).filled(np.nan), file.descriptions[0], file.units[0]
        return Grid(values, tuple(file.bounds), file.crs.to_string(), name, unit or "", file.tags().get("note", ""))


def regridded(grid: Grid, crs: CRS) -> Grid:
    """In another system. Each cell takes the value under its center, so none is invented."""
    if crs.equals(grid.crs, ignore_axis_order=True):
        return grid
    west, south, east, north = Transformer.from_crs(grid.crs, crs, always_xy=True).transform_bounds(*grid.bounds)
    if crs.is_geographic and east < west:  # it crosses the date line
        east += 360
    west, east = sorted((west, east))
    rows, columns = grid.values.shape
    cell = max(east - west, north - south) / (_FINER * max(rows, columns))
    height, width = int(np.ceil((north - south) / cell)), int(np.ceil((east - west) / cell))
    bounds = (west, north - height * cell, west + width * cell, north)
    values = np.full((height, width), np.nan, np.float32)
    with rasterio.Env():
        reproject(
            grid.values,
            values,
            src_transform=_transform(grid),
            src_crs=grid.crs,
            src_nodata=np.nan,
            dst_transform=rasterio.Affine(cell, 0, west, 0, -cell, north),
            dst_crs=crs.to_wkt(),
            dst_nodata=np.nan,
        )
    return replace(grid, values=values, bounds=bounds, crs=crs.to_wkt())


def _transform(grid: Grid) -> rasterio.Affine:
    (west, south, east, north), (rows, columns) = grid.bounds, grid.values.shape
    return rasterio.Affine((east - west) / columns, 0, west, 0, (south - north) / rows, north)
