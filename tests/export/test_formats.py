"""Each format is read back by a program other than the one that wrote it, where there is one."""

import csv
import functools
import json
import warnings
from datetime import datetime

import geopandas as gpd
import openpyxl
import pyarrow.parquet
import pyogrio
import pytest
from pyproj import Transformer
from typer.testing import CliRunner

from regionfrag import InputError, InputWarning, export_results
from regionfrag.cli.commands import app
from regionfrag.export.writers import excel
from regionfrag.export.writers.sheets import table_sheet
from tests.export.stored_run import IDS, OWN, TITLE

MARKUP = list(OWN)[3]
FIRST_IN_FEET = Transformer.from_crs(4326, 2274, always_xy=True).transform(-90.04, 35)


def command(*words):
    return CliRunner().invoke(app, ["export", *map(str, words)])


@functools.cache
def _exported(folder):
    out = folder.with_name("exported!")
    done = command(
        folder, "--format", "shp,gdb,gpkg,geojson,parquet", "--format", "csv,xlsx", "--crs", 2274, "--out", out
    )
    assert done.exit_code == 0, done.output
    return out.rename(out.with_name("exported")), done.stderr


@pytest.fixture
def out(run):
    return _exported(run[1])[0]


@pytest.mark.parametrize(
    ("analysis", "field"), [("quake 1", "loss_mean"), ("lifetime", "aal"), ("retrofit", "benefit")]
)
@pytest.mark.parametrize(
    "file",
    [
        "shapefile/buildings.shp",
        "filegdb/results.gdb",
        "geopackage/results.gpkg",
        "geojson/buildings.geojson",
        "geoparquet/buildings.parquet",
        "csv/buildings.csv",
    ],
)
def test_every_layer_has_its_results_and_own_columns_in_the_chosen_system(run, out, analysis, field, file):
    path, expected = out / analysis / file, run[0][analysis].layers["buildings"]
    found = gpd.read_parquet(path) if path.suffix == ".parquet" else gpd.read_file(path, layer="buildings")
    ids = ["'=1+1" if one == "=1+1" and path.suffix == ".csv" else one for one in expected["asset_id"]]
    assert found["asset_id"].tolist() == ids and found["block"].tolist() == expected["block"].tolist()
    assert found[field].tolist() == pytest.approx(expected[field].tolist(), rel=1e-9, abs=1e-9, nan_ok=True)
    assert found.crs.to_epsg() == 2274 and found.geometry[0].coords[0] == pytest.approx(FIRST_IN_FEET, abs=1e-3)
    assert analysis == "retrofit" or found[field].isna().sum() == 1


def test_a_geodatabase_has_aliases_and_only_names_and_types_that_arcgis_takes(run, out):
    path = out / "quake 1/filegdb/results.gdb"
    _, table = pyogrio.raw.read_arrow(path, layer="buildings")
    aliases = {one.name: (one.metadata or {}).get(b"GDAL:OGR:alternative_name", b"").decode() for one in table.schema}
    assert (
        aliases["down_days"] == "Mean downtime (days)" and aliases["in__2_2"] == "=2+2" and MARKUP in aliases.values()
    )
    assert aliases["p_overtop"] in ("", "p_overtop")
    assert table["in_OBJECTID"].to_pylist() == OWN["OBJECTID"] and table["in_order"].to_pylist() == OWN["order"]
    assert pyarrow.int64() not in table.schema.types and table["surveyed"][0].as_py().day == 29
    assert "'OBJECTID' is 'in_OBJECTID'" in _exported(run[1])[1]


def test_geoparquet_keeps_names_types_and_units(out):
    table = pyarrow.parquet.read_table(out / "quake 1/geoparquet/buildings.parquet")
    assert table.schema.field("down_days").metadata == {b"label": b"Mean downtime", b"unit": b"days"}
    assert table[MARKUP].to_pylist() == OWN[MARKUP] and table["loss_mean"].null_count == 1


def test_geojson_is_in_degrees_unless_a_system_is_named(run, tmp_path):
    (folder,) = export_results(run[1] / "quake 1", "geojson", tmp_path)
    found = json.loads((folder / "buildings.geojson").read_text("utf-8"))
    assert "crs" not in found and found["features"][0]["geometry"]["coordinates"] == [-90.04, 35]
    assert [one["properties"]["asset_id"] for one in found["features"]] == IDS
    assert found["features"][4]["properties"]["loss_mean"] is None


def test_csv_has_every_digit_and_no_formula(run, out):
    def rows(name):
        with (out / name).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    found = rows("quake 1/csv/buildings.csv")
    assert [row[MARKUP] for row in found] == ["'@SUM(A1)", "-12", "", "two\nlines", "NA", "{=1}"]
    assert (found[0]["'=2+2"], found[0]["surveyed"], found[4]["loss_mean"]) == ("0.123456789012", "2020-02-29", "")
    assert "has gained a leading ' in 'asset_id'" in _exported(run[1])[1]
    assert {row["option"] for row in rows("retrofit/csv/candidates.csv")} <= {"'=brace"}
    meanings = {row["field"]: (row["meaning"], row["unit"]) for row in rows("quake 1/csv/fields.csv")}
    assert meanings["down_days"] == ("Mean downtime", "days") and meanings["point_x"][1] == "US survey foot"
    assert meanings["p_overtop"] == meanings["'=2+2"] == ("From your own file", "")


def test_excel_holds_text_as_text_and_unknowns_as_empty_cells(run, out):
    book = openpyxl.load_workbook(out / "quake 1/excel/results.xlsx")
    columns = {cells[0].value: cells for cells in book["buildings"].columns}
    values = {name: [cell.value for cell in cells[1:]] for name, cells in columns.items()}
    assert (values["asset_id"], values[MARKUP], values["=2+2"]) == (IDS, OWN[MARKUP], OWN["=2+2"])
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]
    assert values["loss_mean"][4] is None and values["surveyed"][::5] == [datetime(2020, 2, 29), None]
    assert values["loss_mean"][0] == pytest.approx(run[0]["quake 1"].layers["buildings"]["loss_mean"][0], rel=1e-14)
    assert columns["down_days"][0].comment.text == "Mean downtime (days)"
    assert book["about"]["B2"].value.startswith(TITLE[:-1])
    assert "events" in openpyxl.load_workbook(out / "lifetime/excel/results.xlsx", read_only=True).sheetnames


def test_excel_goes_on_in_another_sheet_and_spells_out_long_integers(tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "MOST_ROWS", 4)
    sheet = table_sheet(gpd.pd.DataFrame({"parcel": OWN["parcel"], "text": "x" * 40_000}))
    notes = excel.write_workbook(tmp_path / "a.xlsx", {"many": sheet})
    pages = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [[row[0] for row in page.values] for page in pages] == [
        ["parcel", str(2**60 + 1), "2", None, "4"],
        ["parcel", "5", "6"],
    ]
    assert "goes on in many_2" in notes[0] and "cut to 32,767" in notes[1]


def test_a_second_export_leaves_no_part_of_the_first_to_be_trusted(run, tmp_path):
    gdb, shapes = export_results(run[1] / "quake 1", "gdb,shp", tmp_path)
    remnants = [gdb / "results.gdb/a000000ff.spx", shapes / "buildings.qix"]
    for path in (*remnants, shapes / "dams.shp"):
        path.write_text("old")
    with pytest.warns(InputWarning) as said:
        export_results(run[1] / "quake 1", "gdb,shp", tmp_path, crs=2274)
    assert any("dams.shp is not from this export" in str(one.message) for one in said)
    assert not any(path.exists() for path in remnants) and (shapes / "dams.shp").exists()


def test_a_system_for_another_place_draws_a_warning(run, tmp_path):
    with pytest.warns(InputWarning, match="meant for another part of the world"):
        export_results(run[0], "parquet", tmp_path, crs="EPSG:2227")
    with warnings.catch_warnings(action="error", category=InputWarning):
        export_results(run[0], "parquet", tmp_path, crs="EPSG:5070")
    with pytest.raises(InputError, match="Name a folder"):
        export_results(run[0], "parquet")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--format", "exel"], "'exel' is not a format. Did you mean 'excel'?"),
        (["--format", "csv", "--crs", "EPSG:99"], "'EPSG:99' is not a coordinate system"),
        (["--format", "csv", "--crs", "EPSG:5703"], "is not a coordinate system for maps"),
        (["--format", "csv", "--crs", "+proj=ortho +lon_0=90"], "cannot hold the position of 6 rows of buildings"),
        (["--format", "csv,geojson", "--crs", "+proj=laea +lon_0=-90"], "GeoJSON can name only a system with an EPSG"),
        (["--format", "tif", "--cell", "0"], "0 is not a size"),
        (["--format", "tif", "--cell", "0.01"], "Give larger cells"),
        (["--format", "tif,png", "--cell", "1e9"], "Give cells of at most 1,000,000 m"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(run, tmp_path, words, message):
    done = command(run[1] / "quake 1", *words, "--out", tmp_path)
    assert (done.exit_code, list(tmp_path.iterdir())) == (2, []) and message in done.stderr
