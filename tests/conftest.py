import gc
import os
import shutil
import subprocess
import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio

import regionfrag
from regionfrag.library.motions import synthetic_records
from regionfrag.workflow.examples import copy_example

ROOT = Path(__file__).parents[1]


def pytest_collection_finish():
    """Every full collection of garbage would otherwise walk all the modules that were imported."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)  # pandas makes many short-lived objects


@pytest.fixture(scope="session")
def real_data():
    """The folder of real public files, which are not part of the project."""
    folder = Path(os.environ.get("REGIONFRAG_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("real public files are absent: set REGIONFRAG_TEST_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def reference():
    return ROOT / "tests" / "reference"


@pytest.fixture(scope="session")
def library_records():
    """Those under which the shipped libraries were fitted."""
    return synthetic_records(80, seed=1)


@pytest.fixture(scope="session")
def qgis_python():
    python = shutil.which(os.environ.get("REGIONFRAG_QGIS_PYTHON", "/usr/bin/python3"))
    if not python or subprocess.run([python, "-c", "import qgis"], capture_output=True).returncode:
        pytest.skip("QGIS is absent: set REGIONFRAG_QGIS_PYTHON to a Python that can import qgis")
    return python


@pytest.fixture(scope="session")
def short_memphis():
    """Copy the Memphis example without its lifetime and with less traffic, and give its region file."""

    def short_memphis(folder):
        copy_example("memphis", folder)
        text = (path := folder / "region.toml").read_text(encoding="utf-8").partition("# Fifty years")[0]
        path.write_text(text.replace("[network]\n", "[network]\nrealizations = 40\n"), encoding="utf-8")
        return path

    return short_memphis


@pytest.fixture
def write(tmp_path):
    """Write a text file, without its indentation, into the test's folder."""

    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    return write


@pytest.fixture
def raster(tmp_path):
    """Write a GeoTIFF; by default it covers 91 to 89 W and 34 to 36 N."""

    def raster(values, name="shaking.tif", bounds=(-91, 34, -89, 36), crs=4326, labels=(), units=(), **options):
        bands = np.array(values, dtype=float, ndmin=3)
        count, height, width = bands.shape
        west, south, east, north = bounds
        transform = rasterio.Affine((east - west) / width, 0, west, 0, (south - north) / height, north)
        layout = {"count": count, "height": height, "width": width, "dtype": "float64", "transform": transform}
        with rasterio.open(tmp_path / name, "w", driver="GTiff", crs=crs, **layout, **options) as file:
            file.write(bands)
            file.descriptions = labels or file.descriptions
            file.units = units or file.units
        return tmp_path / name

    return raster


@pytest.fixture
def shakemap(write):
    """Write a synthetic 2 x 2 ShakeMap over 91 to 89 W and 34 to 36 N, from {field: (unit, values)}."""

    def shakemap(fields, name="grid.xml", version=1, lons=(-91, -89)):
        columns = {"LON": ("dd", [*lons, *lons]), "LAT": ("dd", [36, 36, 34, 34])} | fields
        tags = "".join(
            f'<grid_field index="{index}" name="{field}" units="{unit}" />'
            for index, (field, (unit, _)) in enumerate(columns.items(), 1)
        )
        data = np.column_stack([np.broadcast_to(values, 4) for _, values in columns.values()])
        rows = "\n".join(" ".join(map(str, row)) for row in data)
        return write(
            name,
            '<?xml version="1.0" encoding="UTF-8"?><shakemap_grid '
            f'xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" event_id="synthetic" shakemap_version="{version}">'
            '<event magnitude="7.0" depth="10" lat="35.5" lon="-90.0" event_description="Synthetic" />'
            f'<grid_specification lon_min="{lons[0]}" lat_min="34" lon_max="{lons[1]}" lat_max="36" nlon="2" nlat="2"/>'
            f"{tags}<grid_data>\n{rows}\n</grid_data></shakemap_grid>",
        )

    return shakemap


@pytest.fixture
def assess_rows(raster):
    """The result layer, by id, of assets at Memphis (unless they say otherwise) under uniform exact shaking."""

    def assess_rows(kind, rows, g=0.3, im="PGA", hazard=None, **options):
        table = pd.DataFrame([{"id": f"a{n}", "lon": -90.0, "lat": 35.0} | row for n, row in enumerate(rows)])
        if hazard is None:
            hazard = regionfrag.read_hazard(raster(g, bounds=(-180, -90, 180, 90)), im=im, unit="g")
        results = regionfrag.assess(table, hazard, kind=kind, realizations=2, **options)
        return results["scenario"].layers[f"{kind}s"]

    return assess_rows
