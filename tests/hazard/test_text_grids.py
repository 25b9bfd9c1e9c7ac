import numpy as np
import pytest

from regionfrag import InputError, read_hazard
from regionfrag.hazard.reading import is_hazard_file

POINTS = [("-90.5", "35.5", "0.25"), ("-90.1", "35.5", "0.5"), ("-90.5", "35.1", "0.125"), ("-90.1", "35.1", "0.75")]
LON, LAT, PGA_G = np.array(POINTS, dtype=float).T


def grid(row="{},{},{}", header="", mark="."):
    rows = [row.format(*(cell.replace(".", mark) for cell in point)) for point in POINTS]
    return "\n".join([header, *rows] if header else rows) + "\n"


def read(write, text, **options):
    return read_hazard(write("map.txt", text), **{"im": "PGA", "unit": "g"} | options)


@pytest.mark.parametrize(
    "text",
    [
        grid(),
        grid().strip(),
        grid("  {}\t\t{}   {} "),
        grid("{} {},{};;", "Memphis, 2018\nlon lat PGA (g)"),
        grid(header="# longitude and latitude in degrees") + "# more\n",
        grid(header="lon,lat,2% in 50") * 2,
        grid('"{},{},{}"', '"lon,lat,pga"'),
        grid("{};{};{};", mark=","),
        grid('"{}","{}","{}"', mark=","),
        grid('"{}","{}","{}"', "Longitude,Latitude,Value", mark=","),
        grid("{1} {0} {2}", "# lat lon pga"),
        grid("7,{},{},9,{}", "id,x,y,SA(1.0),PGA"),
        grid("{} {} 9 {}", "lon lat pgv pga"),
        grid(header="Long.,Lat.,PGA"),
        grid(header="lon [deg],lat [deg],pga_g"),
        grid(header="# a remark\n" * 15 + "lon,lat,pga"),
        grid(header="# lat lon grid of PGA"),
    ],
)
def test_a_grid_is_the_same_however_it_was_saved(write, text):
    hazard = read(write, text)
    assert hazard.shaking("PGA", LON, LAT).median == pytest.approx(PGA_G)
    assert not hazard.problems


@pytest.mark.parametrize(
    "text",
    [
        grid() + "-90.9,35,\n",
        grid("{} {} {}") + "-90.9 35 NaN\n",
        grid("{}\t{}\t{}", mark=",") + "-90,9\t35\t\n",
        grid('"{}","{}","{}"', mark=",") + '"-90,9",35,\n',  # without its quotes, it would be three numbers
    ],
)
def test_a_blank_is_unknown_and_is_said(write, text):
    hazard = read(write, text)
    assert hazard.shaking("PGA", [-90.9, -90.1], [35, 35.1]).median == pytest.approx([np.nan, 0.75], nan_ok=True)
    assert "has no value in 1 row (row 5)" in str(hazard.problems[0])
    assert hazard.describe()["peak"] == {"PGA": 0.75}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (grid() + "-90.9,35,high\n", {}, r"a longitude, a latitude and a value in 1 row \(row 5: '-90.9, 35, high'\)"),
        (grid("{};{};{}", "lon;lat;pga", ",") + "-90;35,5\n", {}, r"in 1 row \(row 6"),
        ("lon,lat,pga\n,35,0.3\n", {}, r"in 1 row \(row 2: '35, 0.3'\)"),
        (grid() + "#VALUE!,35,0.3\n#N/A,35,0.3\n", {}, r"a latitude and a value in 2 rows \(row 5"),
        (grid("{1},{0},{2}"), {}, "in 4 rows"),
        (grid("{},{},"), {}, "every value is blank"),
        (grid() + "-90.5,35.5,0.3\n", {}, r"a position has two different values in 2 rows \(row 1"),
        (grid() + "-90.9,35,-9999\n", {}, "negative shaking"),
        (grid(header="lon,lat,pga"), {"im": "SA(1.0)"}, r"it says that it holds PGA, not SA\(1.0\)"),
        (grid(header="lon,lat,SA 1.0s (g)"), {}, r"it says that it holds SA\(1.0\), not PGA"),
        (grid(header="lon,lat,vs30"), {}, "it says that it holds vs30, not PGA"),
        (grid(header="lon,lat,PGA (%g)"), {}, "it says that its unit is %g"),
        (grid(header="lon,lat,PGV (cm/s)"), {"im": "PGV", "unit": "m/s"}, "it says that its unit is cm/s"),
        (grid("{},{},{},1", "lon,lat,pga,P_G_A"), {}, "2 columns are named PGA"),
        (grid(), {"im": "gust"}, "gust is not a measure of shaking"),
    ],
)
def test_a_doubtful_grid_is_refused(write, text, options, message):
    with pytest.raises(InputError, match=message):
        read(write, text, **options)


def test_a_bands_name_is_held_to_the_same(raster):
    with pytest.raises(InputError, match=r"it says that it holds SA\(1.0\), not PGA"):
        read_hazard(raster(0.3, labels=["SA 1.0s (g)"]), im="PGA", unit="g")
    with pytest.raises(InputError, match="it says that its unit is pctg"):
        read_hazard(raster(3, labels=["pga_pctg"]))


@pytest.mark.parametrize(
    ("row", "header"), [("7,{},{},{}", "id,lon,lat,value"), ("{},{},W1", "lon,lat,class"), ("{},{},1,2,3,4", "")]
)
def test_another_table_is_not_taken_for_a_grid(write, row, header):
    assert not is_hazard_file(write("a.csv", grid(row, header)))
