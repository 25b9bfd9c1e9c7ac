"""Every kind of table, and the region file, gives the same values however it was saved."""

import csv
import gzip
import io
import re
import shutil
import zipfile

import geopandas as gpd
import openpyxl
import pytest
import shapely
import xlsxwriter

from regionfrag import InputError, InputWarning, read_inventory
from regionfrag.files.formats import read_table
from regionfrag.workflow.region import read_region
from tests.robustness.samples import TABLES, facts, write_sample

NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")


def delimited(rows, delimiter=",", end="\n", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=end, **options).writerows(rows)
    return text.getvalue()


def with_decimal_commas(rows):
    return [[cell.replace(".", ",") if NUMBER.fullmatch(cell) else cell for cell in row] for row in rows]


def titled(rows):
    return [["Données de la région"], [], *rows, []]


def european(path, rows):
    path.write_bytes(delimited(titled(with_decimal_commas(rows)), ";", "\r\n").encode("cp1252"))
    return path


def unicode_text(path, rows):
    (path := path.with_suffix(".txt")).write_bytes(delimited(with_decimal_commas(rows), "\t", "\r\n").encode("utf-16"))
    return path


def typed_by_hand(path, rows):
    loose = [[f" {name.upper()} " for name in rows[0]], *([f" {cell} " for cell in row] for row in rows[1:])]
    path.write_bytes(delimited(loose, end="\r\r").encode("utf-8-sig"))
    return path


def workbook(path, rows):
    with xlsxwriter.Workbook(path := path.with_suffix(".xlsx")) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(titled(rows)):
            sheet.write_row(number, 0, [float(cell) if NUMBER.fullmatch(cell) else cell for cell in row])
        book.add_worksheet()
    return path


def gzipped(path, rows):
    (path := path.with_suffix(".csv.gz")).write_bytes(gzip.compress(delimited(rows, quoting=csv.QUOTE_ALL).encode()))
    return path


def zipped(path, rows):
    with zipfile.ZipFile(path.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"folder/{path.name}", delimited(rows))
    return path.with_suffix(".zip")


@pytest.mark.parametrize("name", [name for name in TABLES if name not in ("bridges.csv", "dams.csv")])
def test_every_table_in_every_form(tmp_path, name):
    text, read = TABLES[name]
    clean, found = read(write_sample(tmp_path, name)), {}
    for save in (european, unicode_text, typed_by_hand, workbook, gzipped, zipped):
        (folder := tmp_path / f"São Tomé {save.__name__}").mkdir()
        found[save.__name__] = read(save(folder / name, list(csv.reader(io.StringIO(text)))))
    assert clean
    assert found == dict.fromkeys(found, clean)


def test_a_peak_file_as_excel_saves_unicode_text(real_data, tmp_path):
    clean = real_data / "hazard/usgs_peaks/03335500_wabash_lafayette.rdb"
    rows = [line.split("\t") for line in clean.read_text().splitlines()]
    width = max(map(len, rows))
    padded = [[re.sub(r"^(\d{4})-0?(\d+)-0?(\d+)$", r"\2/\3/\1", cell) for cell in row] for row in rows]
    padded = [row + [""] * (width - len(row)) for row in padded]
    assert facts(unicode_text(tmp_path / "peaks", padded)) == facts(clean)
    opened_as_csv = [line.split(",") for line in clean.read_text().splitlines()]
    (tmp_path / "peaks.txt").write_bytes(delimited(opened_as_csv, "\t").encode("utf-16"))
    assert facts(tmp_path / "peaks.txt") == facts(clean)


@pytest.mark.parametrize("name", ["grid.xml", "record.AT2", "net.tntp"])
def test_other_files_can_be_zipped(tmp_path, name):
    path = write_sample(tmp_path, name)
    with zipfile.ZipFile(packed := tmp_path / f"{path.stem}.zip", "w") as archive:
        archive.write(path, name)
    assert facts(packed) == facts(path)


def test_blanks_and_money(write):
    cells = ['"$1,200,000"', "N/A", "<Null>", "", " "]
    assets = read_inventory(
        write("a.csv", "lon,lat,value,occupancy\n" + "".join(f"-90,35,{c}, res1 \n" for c in cells))
    )
    assert assets["value"].fillna(-1).tolist() == [1_200_000, -1, -1, -1, -1]
    assert set(assets["status"] + assets["occupancy"]) == {"okRES1"}


def saved_book(path, *sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def test_the_cells_of_a_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A2", ["id", "lon", "lat", "stories", "value", "height_m", "note"])
        sheet.write_row("A3", ["007", -90.125, 35.125, 2, "$1,200,000", 7.125, "two\nlines"])
        sheet.write_row("A5", [None, -90.0, 35.0, 3])
        sheet.write("A5", 8, book.add_format({"num_format": "000"}))
        sheet.write_formula("E5", "=D5*1000", book.add_format({"num_format": "$#,##0"}), 3000)
        sheet.write_row("A6", ["009", -90.0, 35.0, 1])
        sheet.write_formula("E6", "=1/0", None, "#DIV/0!")
    with pytest.warns(InputWarning, match="row 6: '#DIV/0!'"):
        assets = read_inventory(tmp_path / "a.xlsx")
    assert assets[["asset_id", "lon", "value"]][:2].to_numpy().tolist() == [["007", -90.125, 1.2e6], ["008", -90, 3000]]
    assert (assets["height_m"][0], assets["status"].tolist()) == (7.125, ["ok", "ok", "bad_value"])


def test_a_sheet_is_chosen_or_is_the_only_one_shown(tmp_path):
    book = saved_book(path := tmp_path / "a.xlsx", ("Old", [["id"], [1]]), ("New", [["id"], [2]]), ("Empty", []))
    with pytest.raises(InputError, match=r"several sheets \(Old, New\)"):
        read_table(path)
    assert read_table(path, "Old").cells["id"].tolist() == ["1"]
    book["Old"].sheet_state, book.active = "hidden", 1
    book.save(path)
    assert read_table(path).cells["id"].tolist() == ["2"]
    assert read_table(shutil.copyfile(path, tmp_path / "misnamed.csv")).cells["id"].tolist() == ["2"]


def test_a_fault_in_a_zipped_workbook_names_the_zip(tmp_path):
    saved_book(tmp_path / "a.xlsx", ("Old", [["id"], [1]]))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "a.xlsx", "a.xlsx")
    assert read_table(tmp_path / "a.zip").cells["id"].tolist() == ["1"]
    with pytest.raises(InputError, match=r"a\.zip: it has no sheet 'Olde'\. Did you mean 'Old'"):
        read_table(tmp_path / "a.zip", "Olde")


def test_a_formula_that_was_never_calculated_is_no_blank(tmp_path):
    saved_book(tmp_path / "a.xlsx", ("A", [["id", "value"], [1, "=2*3"]]))
    with pytest.raises(InputError, match="formula in cell B2 has no stored value"):
        read_table(tmp_path / "a.xlsx")


@pytest.fixture
def layer():
    points = gpd.points_from_xy([-90.05, -89.95], [35.15, 35.05], [70, 80])
    return gpd.GeoDataFrame({"id": ["Söhne", "\u20ac 2"], "stories": [2, 3]}, geometry=points, crs=4326)


def assert_is_the_layer(assets):
    assert assets[["asset_id", "stories", "lon", "lat"]].to_numpy().tolist() == [
        ["Söhne", 2, -90.05, 35.15],
        ["\u20ac 2", 3, -89.95, 35.05],
    ]
    assert not assets.has_z.any()


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_3d_shapefile_without_its_cpg_and_shx(layer, tmp_path, encoding):
    (folder := tmp_path / "in").mkdir()
    layer.to_file(folder / "a.shp", encoding=encoding)
    for suffix in ("cpg", "shx"):
        (folder / f"a.{suffix}").unlink()
        assert_is_the_layer(read_inventory(folder / "a.shp"))
    assert sorted(part.suffix for part in folder.iterdir()) == [".dbf", ".prj", ".shp"]
    for part in list(folder.iterdir()):
        part.rename(folder / part.name.upper())
    assert_is_the_layer(read_inventory(folder / "A.SHP"))
    assert_is_the_layer(read_inventory(shutil.make_archive(tmp_path / "a", "zip", folder)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_a_prj_with_accents(layer, tmp_path, encoding):
    layer.to_crs(32616).to_file(tmp_path / "a.shp")
    prj = tmp_path / "a.prj"
    prj.write_text(prj.read_text().replace("UTM_Zone", "Région"), encoding)
    assert read_inventory(tmp_path / "a.shp", layer="a")["lon"].tolist() == pytest.approx([-90.05, -89.95])


def test_a_shapefile_that_lost_attributes_says_so(layer, tmp_path):
    layer.to_file(tmp_path / "a.shp")
    (dbf := tmp_path / "a.dbf").write_bytes(dbf.read_bytes()[:-20])
    with pytest.raises(InputError, match=r"2 shapes, but its \.dbf has 1 row"):
        read_inventory(tmp_path / "a.shp")
    dbf.unlink()
    with pytest.warns(InputWarning, match=r"no \.dbf, so no attributes"):
        read_inventory(tmp_path / "a.shp", kind="building")


def test_a_packed_geopackage(layer, tmp_path):
    (folder := tmp_path / "in").mkdir()
    layer.to_file(folder / "a.gpkg")
    (tmp_path / "a.gpkg.gz").write_bytes(gzip.compress((folder / "a.gpkg").read_bytes(), 1))
    for path in (tmp_path / "a.gpkg.gz", shutil.make_archive(tmp_path / "a", "zip", folder)):
        assert_is_the_layer(read_inventory(path))


def test_3d_unclosed_and_crossed_polygons(write):
    shapes = {
        "POLYGON Z ((0 0 5, 20 0 5, 20 20 5, 0 20 5, 0 0 5))": 400,
        "POLYGON ((0 0, 20 0, 20 20, 0 20))": 400,
        "POLYGON ((0 0, 20 20, 20 0, 0 20, 0 0))": 200,  # two triangles, whose signed areas cancel
    }
    text = "stories,wkt\n" + "".join(f'1,"{shape}"\n' for shape in shapes)
    assets = read_inventory(write("a.csv", text + '1,"POINT (5000 5000)"\n'), crs="EPSG:6933")[:3]
    assert assets["footprint_m2"].tolist() == pytest.approx(list(shapes.values()))
    assert shapely.is_valid(assets.geometry.array).all()
    assert assets["lon"].tolist() == pytest.approx([assets["lon"][0]] * 3)


def test_a_stray_cell_does_not_cost_a_bridge_its_result(write):
    header = "STRUCTURE_NUMBER_008,LAT_016,LONG_017,DEGREES_SKEW_034,MAIN_UNIT_SPANS_045,STRUCTURE_LEN_MT_049"
    with pytest.warns(InputWarning, match="DEGREES_SKEW_034 is not a number.*taken as unknown"):
        bridge = read_inventory(write("a.txt", f"{header}\n0012,35090000,090030000,*,3,61.5\n")).iloc[0]
    assert bridge[["status", "spans", "length_m", "skew_deg"]].fillna(-1).tolist() == ["ok", 3, 61.5, -1]


REGION = """\
name = "Région"
[[inventory]]
path = "a.csv"
kind = "bridge"
columns = { id = "Name" }
[fragility]
levees = "ds5"
[[scenario]]
pga_g = 0.3
correlation = "none"
realizations = 1200000
"""
REGION_FORMS = {
    "byte-order mark": REGION.encode("utf-8-sig"),
    "utf-16": REGION.replace("\n", "\r\n").encode("utf-16"),
    "windows code page": REGION.encode("cp1252"),
    "bare cr": REGION.replace("\n", "\r").encode(),
    "curly quotes": re.sub('"(.*?)"', "\u201c\\1\u201d", REGION).replace(" ", "\u00a0").encode(),
    "capital names": re.sub(r"(?m)^\[*\w+", lambda name: name[0].upper(), REGION).encode(),
    "loose choices": REGION.replace("none", " None ").replace("ds5", "DS5").replace("bridge", "Bridges").encode(),
    "thousands": REGION.replace("1200000", '"1,200,000"').encode(),
}


@pytest.mark.parametrize("content", REGION_FORMS.values(), ids=REGION_FORMS)
def test_the_region_file(write, tmp_path, content):
    (tmp_path / "saved.toml").write_bytes(content)
    assert read_region(tmp_path / "saved.toml", {}) == read_region(write("clean.toml", REGION), {})


@pytest.mark.parametrize(
    ("line", "message"), [("PGA_G = 0.5", "PGA_G is not a setting"), ('sigma = "1,200"', "valid number")]
)
def test_a_setting_that_could_mean_two_things_is_refused(write, line, message):
    with pytest.raises(InputError, match=message):
        read_region(write("region.toml", REGION + line), {})
