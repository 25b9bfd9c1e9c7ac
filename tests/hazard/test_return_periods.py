import json

import numpy as np
import pytest

from regionfrag import InputError, read_hazard
from regionfrag.hazard.site_values import SiteValues
from regionfrag.inventory.reading import ReadOptions
from regionfrag.workflow.discovery.facts import inspect_file

LEVELS = [0.01, 0.1, 0.3, 1.0, 3.0]


def rates(scale=1.0):
    """A power law, whose level at a return period T is scale x sqrt(T / 10,000)."""
    return [1e-4 * (scale / level) ** 2 for level in LEVELS]


def curve_csv(write, name, sites):
    rows = [["lon", "lat", *LEVELS], *([lon, lat, *rates(scale)] for lon, lat, scale in sites)]
    return write(name, "\n".join(",".join(map(str, row)) for row in rows))


def pga(hazard, lon=-90.0, lat=35.0):
    return hazard.shaking("PGA", lon, lat).median


ABOUT = {"imt": {"value": "PGA"}, "vs30": {"value": "760"}, "longitude": -90, "latitude": 35}
TOTALS = [{"component": "Fault", "yvalues": rates(0.5)}, {"component": "Total", "yvalues": rates()}]
CURRENT = {"imt": {"value": "PGA"}, "data": [{"component": "Total", "values": {"xs": LEVELS, "ys": rates()}}]}
LAYOUTS = {
    "static": {"response": [{"metadata": ABOUT | {"xvals": LEVELS}, "data": [ABOUT | {"yvals": rates()}]}]},
    "dynamic": {"response": [{"metadata": ABOUT | {"xvalues": LEVELS}, "data": TOTALS}]},
    "current": {"request": {"longitude": -90, "latitude": 35, "vs30": 760}, "response": {"hazardCurves": [CURRENT]}},
    "regression": {"Peak Ground Acceleration": {"xs": np.log(LEVELS).tolist(), "ys": rates()}},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_json_layout_gives_the_level_of_its_curve(write, layout):
    hazard = read_hazard(write("a.json", json.dumps(LAYOUTS[layout])), return_period="2 % in 50 years")
    assert pga(hazard) == pytest.approx(np.sqrt(-50 / np.log(0.98) / 1e4))


def test_a_grid_is_interpolated_and_a_far_site_is_unknown(write):
    sites = [(lon, lat, 1 if lon == -90 else 2) for lon in (-90, -89.8) for lat in (35, 35.2)]
    hazard = read_hazard(curve_csv(write, "PGA_curves.csv", sites), return_period=2500)
    assert pga(hazard, [-89.9, -90.1, -91], 35.05) == pytest.approx([0.5 * np.sqrt(2), 0.5, np.nan], nan_ok=True)


def test_cities_are_not_interpolated_between(write):
    hazard = read_hazard(curve_csv(write, "PGA/curves.csv", [(-90, 35, 1), (-74, 41, 2)]), return_period=2500)
    assert pga(hazard, [-90.1, -82], [35, 38]) == pytest.approx([0.5, np.nan], nan_ok=True)


def test_other_periods_come_from_the_files_beside_it_and_no_scatter_is_added(write):
    for name, scale in (("SA0P2", 4), ("SA1P0", 1), ("PGA", 2)):
        path = curve_csv(write, f"{name}_total.csv", [(-90, 35, scale)])
    hazard = read_hazard(path, return_period=2500)
    assert hazard.shaking("SA(0.3)", -90, 35).median == pytest.approx(2 * 1.5 ** (np.log(0.25) / np.log(5)))
    assert [hazard.shaking(im, -90, 35).sigma[0] for im in ("PGA", "SA(0.3)", "SA(3.0)")] == [0, 0, 0]


def test_a_hazard_map_is_exact_without_a_warning_about_that(raster, write, assess_rows):
    text = write("map.txt", "".join(f"{lon}  {lat}  30\n" for lat in (35.05, 35) for lon in (-90.05, -90, -89.95)))
    for path in (raster(30), text):
        hazard = read_hazard(path, im="PGA", unit="%g", return_period=2475)
        house = assess_rows("building", [{"class": "W1.MC"}], hazard=hazard).iloc[0]
        assert (pga(hazard), house["im_sigma"], "no_scatter" in house["flags"]) == (pytest.approx(0.3), 0, False)
        assert "is not one earthquake" in str(hazard.problems[-1])


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("PGA.csv", {}, "need a return period"),
        ("PGA.csv", {"return_period": 1e6}, "do not reach a return period of 1,000,000 years"),
        ("PGA.csv", {"return_period": 475, "sigma": 0.6}, "the scatter is already in"),
        ("PGA.csv", {"return_period": 475, "im": "SA(1.0)"}, r"does not hold SA\(1.0\)"),
        ("curves.csv", {"return_period": 475}, "does not say what it holds"),
        ("curves.csv", {"return_period": 475, "im": "peak"}, "'peak' is neither PGA nor a spectral acceleration"),
        ("curves.csv", {"return_period": 475, "im": "PGV"}, "'PGV' is neither PGA nor a spectral acceleration"),
        ("SA0P0.csv", {"return_period": 475}, "does not say what it holds"),
    ],
)
def test_mistakes_are_named(write, name, options, message):
    with pytest.raises(InputError, match=message):
        read_hazard(curve_csv(write, name, [(-90, 35, 1)]), **options)


def test_damaged_files_are_refused(write):
    with pytest.raises(InputError, match="cut short"):
        read_hazard(write("a.json", json.dumps(LAYOUTS["static"])[:-30]), return_period=475)
    with pytest.raises(InputError, match=r"a rate is missing or not a number in 1 row \(row 2\)"):
        read_hazard(write("PGA.csv", "lon,lat,0.1,0.2,0.3,0.4\n-90,35,1,x,0.1,0.01"), return_period=475)


@pytest.mark.parametrize(
    "name", ["computed_nshm2018_sites/PGA_curves.csv", "computed_dynamic_service_2018_memphis.json"]
)
def test_memphis_has_its_known_levels(real_data, name):
    path = real_data / "hazard/hazard_curves" / name
    found = [pga(read_hazard(path, return_period=years), -90.05, 35.15)[0] for years in (475, 975, 2475)]
    assert found == pytest.approx([0.246, 0.434, 0.744], rel=0.01)


def test_every_real_layout_is_read(real_data):
    files = [path for path in (real_data / "hazard/hazard_curves").rglob("*") if path.is_file()]
    peaks = [inspect_file(path, ReadOptions(), None, None)["peak_2475"]["PGA"] for path in files]
    assert (len(peaks), min(peaks) > 0.1, max(peaks) < 3) == (16, True, True)


def test_a_node_of_zero_does_not_empty_its_cell():
    grid = SiteValues(np.array([0, 0.1, 0, 0.1]), np.array([0, 0, 0.1, 0.1]), np.array([0.4, 0, 0.4, 0]))
    assert grid.at(np.array([0.01, 0.05]), np.array([0.05, 0.05]))[0] == pytest.approx([0.36, 0.2])
