"""Past a limit, a file is refused before the work begins."""

import gzip
import os
import struct
import zipfile

import geopandas as gpd
import openpyxl
import pytest
import rasterio

from regionfrag import InputError, read_hazard, read_inventory
from regionfrag.files import limits, workbooks
from regionfrag.files.formats import read_table
from regionfrag.files.rasters import Raster
from regionfrag.workflow.region import read_region
from tests.robustness.samples import SAMPLES, facts

DEEP = 100_000


@pytest.mark.skipif(os.name == "nt", reason="needs sparse files")
def test_a_huge_file_is_not_read(write):
    os.truncate(path := write("a.csv", "id\n"), limits.MOST_BYTES + 1)
    with pytest.raises(InputError, match="more than 4,000,000,000 bytes"):
        read_table(path)
    with pytest.raises(InputError, match="more than 10,000,000 bytes"):
        read_region(path, {})


@pytest.mark.skipif(os.name == "nt", reason="needs named pipes")
def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "a.csv")
    with pytest.raises(InputError, match="not an ordinary file"):
        read_inventory(tmp_path / "a.csv")


def test_gzip_that_unpacks_without_end(tmp_path):
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(b"0" * 5_000_000) * 12)
    with pytest.raises(InputError, match="unpacks to more than 500 times its size"):
        read_table(tmp_path / "a.csv.gz")


def zip_that_states(path, member, size):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, "0" * 10_000)
    content = bytearray(path.read_bytes())
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, size)
    path.write_bytes(content)
    return path


@pytest.mark.parametrize(("name", "member"), [("a.zip", "a.csv"), ("a.zip", "a.shp"), ("a.xlsx", "xl/workbook.xml")])
@pytest.mark.parametrize(
    ("size", "message"),
    [(60_000_000, "more than 500 times its size"), (4_100_000_000, "bytes when unpacked"), (10, "damaged")],
)
def test_a_zip_is_held_to_the_size_that_it_states(tmp_path, name, member, size, message):
    with pytest.raises(InputError, match=message):
        read_table(zip_that_states(tmp_path / name, member, size))


def test_a_zip_of_too_many_files(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for number in range(limits.MOST_MEMBERS + 1):
            archive.writestr(f"{number}.csv", "")
    with pytest.raises(InputError, match="more than 10,000 files"):
        read_table(tmp_path / "a.zip")


def test_a_name_in_a_zip_does_not_place_a_file(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr(f"../..{tmp_path.as_posix()}/out.gpkg", "")
    with pytest.raises(InputError, match="not that of a"):
        read_table(tmp_path / "a.zip")
    assert [path.name for path in tmp_path.iterdir()] == ["a.zip"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a," * 20_001 + "\n1\n", "20,000 columns"),
        ("a\n" + "\n" * 20_000_000, "20,000,000 rows"),
        ("a," * 15_000 + "\n" + ("1," * 15_000 + "\n") * 50 + "1\n" * 40_000, "500,000,000 cells"),
    ],
    ids=["columns", "rows", "cells"],
)
def test_the_shape_of_a_table(tmp_path, text, message):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=f"more than {message}"):
        read_table(tmp_path / "a.csv")


def test_a_cell_in_the_far_corner_of_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD40000"] = "id", 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="more than 500,000,000 cells"):
        read_table(tmp_path / "a.xlsx")


def test_the_cells_of_a_sheet_are_counted_as_they_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_SHEET_CELLS", 5)
    book = openpyxl.Workbook()
    book.active["C1"], book.active["C2"] = "id", 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"more than 5 cells in a sheet.*Save it as CSV"):
        read_table(tmp_path / "a.xlsx")


def test_a_row_past_the_last_that_excel_has(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "_LAST_ROW", 5)
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A6"] = "id", 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="more than 5 rows"):
        read_table(tmp_path / "a.xlsx")


def test_the_shape_of_a_layer(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 1)
    gpd.GeoSeries.from_xy([-90, -91], [35, 35], crs=4326).to_file(tmp_path / "a.shp")
    with pytest.raises(InputError, match="more than 1 rows"):
        read_table(tmp_path / "a.shp")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("region.toml", "a = " + "[" * DEEP),
        ("region.toml", "a = " + "{a = " * DEEP),
        ("region.toml", "a" + '.a."a"' * DEEP + " = 1"),
        ("levees.geojson", '{"features": ' + "[" * DEEP),
        ("curves.json", '{"xs": ' + "[" * DEEP),
        ("metamodel.json", "[" * 101 + "]" * 101),
        ("grid.xml", "<shakemap_grid>" + "<a>" * 100 + "</a>" * 100 + "</shakemap_grid>"),
    ],
    ids=lambda text: text[:14],
)
def test_nesting(write, name, text):
    with pytest.raises(InputError, match="more than 100 levels of nesting"):
        SAMPLES[name][1](write(name, text))


def test_brackets_in_names_and_comments_are_not_nesting(write):
    brackets = "([" * 100
    region = write("region.toml", f"# {brackets}\n" + SAMPLES["region.toml"][0])
    assert read_region(region, {}).inventory
    assert facts(write("a.geojson", SAMPLES["levees.geojson"][0].replace('"a"', f'"{brackets}"')))["count"] == 1


def test_nested_wkt_is_a_bad_row(write):
    deep = "GEOMETRYCOLLECTION (" * DEEP + "POINT (-90 35)" + ")" * DEEP
    assets = read_inventory(write("a.csv", f"id,stories,wkt\na,1,POINT (-90 35)\nb,1,{deep}\n"))
    assert assets["status"].tolist() == ["ok", "no_position"]


def test_too_many_reaches(write):
    line = ", ".join(["-90 35, 60 35"] * 5)
    with pytest.raises(InputError, match=r"more than 5,000,000 reaches.*Raise `reach_m`"):
        read_inventory(write("a.csv", f'id,wkt\na,"LINESTRING ({line})"\n'), kind="levee", reach_m=10)


@pytest.mark.parametrize(
    ("side", "count", "block", "message"),
    [(200_000, 1, 8192, "20,000,000,000 cells"), (16, 1001, 16, "1,000 bands")],
)
def test_the_size_of_a_raster(tmp_path, side, count, block, message):
    shape = {"width": side, "height": side, "count": count, "blockxsize": block, "blockysize": block}
    place = {"crs": 4326, "transform": rasterio.Affine(1 / side, 0, -90, 0, -1 / side, 36)}
    rasterio.open(tmp_path / "a.tif", "w", "GTiff", dtype="uint8", tiled=True, sparse_ok=True, **shape, **place).close()
    with pytest.raises(InputError, match=f"more than {message}"):
        read_hazard(tmp_path / "a.tif", im="PGA", unit="g")


def test_the_size_of_one_block_of_a_raster(raster, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BLOCK_BYTES", 15)
    assert Raster(raster([[1.0]])).cell_count == 1
    with pytest.raises(InputError, match=r"more than 15 bytes in one block.*tiled GeoTIFF"):
        Raster(raster([[1.0, 2.0]]))


def test_a_wide_raster_is_searched_to_its_end(raster):
    assert Raster(raster([[1.0] * 40_000 + [7.0]])).extremes() == (1, 7)


@pytest.mark.parametrize("setting", ["[[scenario]]\npga_g = 0.3\nrealizations", "[lifetime]\nlives"])
def test_realizations_and_lives(write, setting):
    with pytest.raises(InputError, match="less than or equal to 10000000"):
        read_region(write("region.toml", f'inventory = [{{ path = "a.csv" }}]\n{setting} = 10_000_001'), {})


def test_the_manual_states_every_limit(root):
    page = (root / "docs/files.md").read_text(encoding="utf-8")
    units = (("", 1), (" million", 10**6), (" MB", 10**6), (" billion", 10**9), (" GB", 10**9))
    for name, most in vars(limits).items():
        if name.isupper() and isinstance(most, int):
            assert any(f"{most // size:,}{unit}" in page for unit, size in units if most >= size), name
