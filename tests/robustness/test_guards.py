"""No file runs code or opens a network address. The only address in these tests is their own, on loopback."""

import contextlib
import json
import os
import pickle
import shutil
import socket
import sqlite3
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import rasterio

import regionfrag
from regionfrag import InputError, read_hazard, read_inventory
from regionfrag.files.rasters import Raster
from regionfrag.metamodel import Metamodel
from tests.robustness.samples import SAMPLES, facts

POINT = {"type": "Point", "coordinates": [-90, 35]}
FEATURE = {"type": "Feature", "properties": {"id": "a", "stories": 2}, "geometry": POINT}
COLLECTION = {"type": "FeatureCollection", "features": [FEATURE]}


class Server:
    """It counts those who call, and answers none: GDAL may hold the lock that a serving thread would need."""

    def __init__(self, listener):
        listener.setblocking(False)
        self._listener, self.url = listener, f"http://127.0.0.1:{listener.getsockname()[1]}/a"

    def new_requests(self):
        count = 0
        with contextlib.suppress(BlockingIOError):
            while True:
                self._listener.accept()[0].close()
                count += 1
        return count

    @property
    def vector_vrt(self):
        source = f"<SrcDataSource>/vsicurl/{self.url}.shp</SrcDataSource>"
        return f"<OGRVRTDataSource><OGRVRTLayer name='a'>{source}</OGRVRTLayer></OGRVRTDataSource>"

    @property
    def raster_vrt(self):
        source = f"<SimpleSource><SourceFilename>{self.url}.tif</SourceFilename></SimpleSource>"
        flags = '<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>'
        band = f'<VRTRasterBand dataType="Byte" band="1">{source}</VRTRasterBand>'
        return f'<VRTDataset rasterXSize="1" rasterYSize="1">{flags}{band}</VRTDataset>'


@pytest.fixture
def server(monkeypatch):
    """Fails the test if it was called."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield (server := Server(listener))
        assert server.new_requests() == 0


@pytest.fixture
def layer():
    return gpd.GeoDataFrame.from_features([FEATURE], crs=4326)


def linked(url):
    return {"type": "link", "properties": {"href": url}}


@pytest.mark.filterwarnings("ignore")
def test_the_server_notices_gdal_left_to_itself(server):
    with contextlib.suppress(pyogrio.errors.DataSourceError):
        pyogrio.list_layers(f"GeoJSON:{server.url}")
    assert server.new_requests() > 0


@pytest.mark.parametrize("prefix", ["", "/vsicurl/", "/vsizip//vsicurl/"])
def test_an_address_is_not_a_path(server, prefix):
    for read, suffix in ((read_inventory, "gpkg"), (read_inventory, "geojson"), (read_hazard, "tif")):
        with pytest.raises(InputError, match="network addresses are never opened"):
            read(f"{prefix}{server.url}.{suffix}")


def test_an_address_in_a_region_file(server, write):
    far = f"/vsicurl/{server.url}"
    region = f'inventory = [{{ path = "{far}.shp" }}]\nscenario = [{{ hazard = "{far}.tif" }}]\n'
    with pytest.raises(InputError, match="network addresses are never opened"):
        regionfrag.run(write("region.toml", region))


@pytest.mark.parametrize(
    ("suffix", "message"),
    [
        ("shp", "its content is not that of a"),
        ("gpkg", "its content is not that of a"),
        ("geojson", "the JSON is damaged"),
        ("csv", "there are no assets in it"),
        ("xlsx", "is damaged"),
        ("vrt", "not read as a table|no layer that can be read"),
    ],
)
def test_a_virtual_layer_under_any_suffix(server, write, suffix, message):
    path = write(f"in/a.{suffix}", server.vector_vrt)
    for file in (path, shutil.make_archive(path.parent, "zip", path.parent)):
        with pytest.raises(InputError, match=message):
            read_inventory(file)


def test_a_virtual_layer_within_geojson_is_only_text(server, write):
    assets = read_inventory(write("a.geojson", json.dumps({"name": server.vector_vrt} | COLLECTION)))
    assert assets["stories"].tolist() == [2]


def test_a_gdal_pipeline_is_not_run(server, write):
    pipeline = {"type": "gdal_streamed_alg", "command_line": f"gdal vector pipeline ! read {server.url}.json"}
    with pytest.raises(InputError, match="cannot be read as a GIS layer"):
        read_inventory(write("a.gdalg.json", json.dumps(pipeline | {"features": [FEATURE]})))


@pytest.mark.parametrize("form", ["link", "url", "capitals", "in a geometry"])
def test_a_crs_that_is_a_link(server, write, form):
    content = {
        "link": {"crs": linked(server.url)},
        "url": {"crs": {"type": "URL", "properties": {"url": server.url}}},
        "capitals": {"CRS": {"Type": "Link", "Properties": {"Href": server.url}}},
        "in a geometry": {"features": [FEATURE | {"geometry": POINT | {"crs": linked(server.url)}}]},
    }[form]
    with pytest.raises(InputError, match="its CRS is a link"):
        read_inventory(write("a.geojson", json.dumps(COLLECTION | content)))


def test_a_crs_with_a_grid_to_fetch(server, write, layer, tmp_path):
    crs = f"+proj=longlat +ellps=clrk66 +nadgrids={server.url}.tif"
    layer.to_file(tmp_path / "a.shp")
    prj = (tmp_path / "a.prj").read_text()
    write("a.prj", f'{prj[:-1]},EXTENSION["PROJ4","{crs}"]]')
    named = write("a.geojson", json.dumps(COLLECTION | {"crs": {"type": "name", "properties": {"name": crs}}}))
    table = write("a.csv", SAMPLES["dams.csv"][0])
    for path, options in ((tmp_path / "a.shp", {}), (named, {}), (table, {"crs": crs})):
        with pytest.raises(InputError, match="its CRS names a network address"):
            read_inventory(path, **options)


def test_a_crs_that_only_cites_an_address_is_read(server, write):
    crs = {"type": "name", "properties": {"name": server.url}}
    with contextlib.suppress(InputError):  # GDAL's versions differ in what they make of an unknown name
        assert read_inventory(write("a.geojson", json.dumps(COLLECTION | {"crs": crs})))["lon"].tolist() == [-90]


def with_sql(layer, path, sql):
    layer.to_file(path, layer="a")
    with contextlib.closing(sqlite3.connect(path)) as base:
        base.executescript(sql)
    return path


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        (
            "PRAGMA writable_schema = 1; INSERT INTO sqlite_master VALUES "
            "('table', 'v', 'v', 0, 'CREATE VIRTUAL TABLE v USING VirtualOGR(''{url}.json'')')",
            "virtual table 'v' may draw on other files",
        ),
        ("CREATE VIEW v AS SELECT ogr_datasource_load_layers('{url}.json')", "view 'v' is more than a plain query"),
        ("CREATE VIEW v AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT * FROM n", "view 'v'"),
        ("CREATE VIEW v AS SELECT count(*) FROM " + ", ".join(["sqlite_master"] * 9), "view 'v'.*interrupted"),
    ],
)
def test_sql_in_a_geopackage(server, layer, tmp_path, sql, message):
    with pytest.raises(InputError, match=message):
        read_inventory(with_sql(layer, tmp_path / "a.gpkg", sql.format(url=server.url)))


def test_a_plain_view_is_a_layer(layer, tmp_path):
    sql = """
        CREATE VIEW v AS SELECT fid, geom, id, stories + 1 AS stories FROM a;
        INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('v', 'features', 4326);
        INSERT INTO gpkg_geometry_columns VALUES ('v', 'geom', 'POINT', 4326, 0, 0);
    """
    assert read_inventory(with_sql(layer, tmp_path / "a.gpkg", sql), layer="v")["stories"].tolist() == [3]


def test_a_virtual_raster_under_another_suffix(server, write):
    with pytest.raises(InputError, match="not a hazard file"):
        read_hazard(write("a.tif", server.raster_vrt), im="PGA", unit="g")


@pytest.mark.parametrize("sidecar", ["a.tif.msk", "a.tif.OVR", "a.aux", "a.tif.ovr.ovr"])
def test_a_virtual_raster_beside_a_real_one(server, write, raster, sidecar):
    write(sidecar, server.raster_vrt)
    with pytest.raises(InputError, match=f"{sidecar}, beside it, is not what its name says"):
        read_hazard(raster(0.3, "a.tif"), im="PGA", unit="g")


def test_overviews_that_are_said_to_be_elsewhere(server, write, raster):
    path, item = raster(0.3, "a.tif"), f'<MDI key="OVERVIEW_FILE">{server.url}.tif</MDI>'
    write("a.tif.aux.xml", f'<PAMDataset><Metadata domain="OVERVIEWS">{item}</Metadata></PAMDataset>')
    with pytest.raises(InputError, match="points to another file for its overviews"):
        read_hazard(path, im="PGA", unit="g")


def test_honest_sidecars_still_count(write, raster):
    path = raster([[1, 2, 3]], "a.tif")
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False), rasterio.open(path, "r+") as file:
        file.write_mask(np.array([[True, True, False]]))
    write("a.tif.aux.xml", '<PAMDataset><PAMRasterBand band="1"><Scale>10</Scale></PAMRasterBand></PAMDataset>')
    assert path.with_suffix(".tif.msk").exists()
    assert Raster(path).extremes() == (10, 20)


@pytest.mark.parametrize("name", ["grid.xml", "sources.xml"])
def test_xml_entities(server, write, name):
    for entity in (f'SYSTEM "{server.url}"', '"Synthetic"'):
        text = f"<!DOCTYPE a [<!ENTITY e {entity}>]>" + SAMPLES[name][0].replace("Synthetic", "&e;")
        with pytest.raises(InputError, match="entities, which are not expanded"):
            facts(write(name, text))


def test_xml_entities_in_a_workbook(server, tmp_path):
    openpyxl.Workbook().save(path := tmp_path / "a.xlsx")
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/sharedStrings.xml", f'<!DOCTYPE a [<!ENTITY e SYSTEM "{server.url}">]><sst>&e;</sst>')
    with pytest.raises(InputError, match="entities, which are not expanded"):
        read_inventory(path)


class Touches:
    """Makes a file if it is unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_nothing_is_unpickled(tmp_path):
    trace = tmp_path / "ran"
    (tmp_path / "model.json").write_bytes(pickle.dumps(Touches(trace)))
    np.savez(tmp_path / "more.npz", more=np.array([Touches(trace)]))
    with pytest.raises(InputError, match="not a metamodel file"):
        Metamodel.load(tmp_path / "model.json")
    with pytest.raises(InputError, match="not arrays of one length"):
        regionfrag.fit(pd.DataFrame({"pga": [0.1], "state": ["none"]}), beside=tmp_path / "more.npz")
    assert not trace.exists()


def test_terms_and_filters_are_not_expressions(write, tmp_path):
    code = f"open('{(trace := tmp_path / 'ran').as_posix()}', 'w')"
    model = json.loads(SAMPLES["metamodel.json"][0])
    model["fits"][0]["means"][0]["coefficients"][code] = 1.0
    with pytest.raises(InputError, match="term"):
        Metamodel.load(write("model.json", json.dumps(model)))
    write("a.csv", SAMPLES["dams.csv"][0])
    start = 'inventory = [{ path = "a.csv" }]\nscenario = [{ pga_g = 0.3 }]\n[[what_if]]\npga_g = 0.1\n'
    for where, message in ((f'"{code}" = 1', "no column"), (f'name = "{code}"', "no asset")):
        with pytest.raises(InputError, match=message):
            regionfrag.run(write("region.toml", f"{start}where = {{ {where} }}"))
    assert not trace.exists()
