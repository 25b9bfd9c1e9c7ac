import gzip

import numpy as np
import pytest
from pygmm import BooreStewartSeyhanAtkinson2014, Scenario
from pyproj import Transformer

from regionfrag import InputError, read_hazard


def flags(shaking):
    return {flag.name for flag, where in shaking.flags.items() if where.any()}


def test_shakemap_3_is_interpolated_in_g_and_unknown_off_the_grid(shakemap):
    hazard = read_hazard(shakemap({"PGA": ("pctg", [10, 20, 30, 60]), "STDPGA": ("ln(pctg)", 0.6)}))
    shaking = hazard.shaking("PGA", [-91, -89, -90, -90.5, -88.9, -90], [36, 34, 35, 36, 35, 36.1])
    assert shaking.median == pytest.approx([0.1, 0.6, 0.3, 0.125, np.nan, np.nan], nan_ok=True)
    assert [shaking.sigma[0], shaking.tau[0]] == pytest.approx([0.6, 0.6 / np.sqrt(3)])


def test_shakemap_4_gzipped_takes_its_uncertainty_from_beside_it(shakemap, tmp_path):
    grid = shakemap({"MMI": ("intensity", 7), "PGA": ("%g", 30), "PGV": ("cm/s", 40), "PSA10": ("%g", 25)})
    (tmp_path / "grid.xml.gz").write_bytes(gzip.compress(grid.read_bytes()))
    shakemap({"STDPGA": ("ln(g)", 0.5), "STDPSA10": ("ln(g)", 0.7)}, "uncertainty.xml")
    hazard = read_hazard(tmp_path / "grid.xml.gz")
    assert hazard.describe()["peak"] == {"PGA": 0.3, "PGV": 0.4, "SA(1.0)": 0.25}
    assert hazard.shaking("SA(1.0)", -90, 35).sigma == pytest.approx([0.7])
    assert "sigma_from_pga" in flags(hazard.shaking("PGV", -90, 35))


def test_the_split_follows_the_files_own_components(shakemap):
    parts = {"STDPGA": ("", 0.25), "GMPE_INTER_STDPGA": ("", 0.3), "GMPE_INTRA_STDPGA": ("", 0.4)}
    shaking = read_hazard(shakemap({"PGA": ("", 30)} | parts)).shaking("PGA", -90, 35)
    assert [*shaking.tau, *shaking.phi] == pytest.approx([0.15, 0.2])


def test_the_uncertainty_of_another_run_is_not_used(shakemap):
    grid = shakemap({"PGA": ("%g", 30)})
    other = shakemap({"STDPGA": ("ln(g)", 0.5)}, "uncertainty.xml", version=2)
    hazard = read_hazard(grid)
    assert "It was not used" in str(hazard.problems[0])
    assert flags(hazard.shaking("PGA", -90, 35)) == {"no_scatter"}
    with pytest.raises(InputError, match=r"not the uncertainty of grid\.xml"):
        read_hazard(grid, uncertainty=other)


def test_a_shakemap_across_the_date_line(shakemap):
    hazard = read_hazard(shakemap({"PGA": ("%g", [10, 50, 10, 50])}, lons=(179, -179)))
    assert hazard.shaking("PGA", [179.5, -179.5, 0], 35).median == pytest.approx([0.2, 0.4, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</grid_data></shakemap_grid>", "", "damaged or cut short"),
        ("-89 34 30\n", "", "promises 4 points of 3 fields, but there are 3"),
        ("-91 36 30\n-89 36 30", "-89 36 30\n-91 36 30", "do not run from the north-west corner"),
        ("%g", "furlongs", "not a unit of PGA"),
        ("<shakemap_grid", '<!DOCTYPE a [<!ENTITY b "c">]><shakemap_grid', "entities, which are not expanded"),
    ],
)
def test_damaged_shakemaps_are_refused(shakemap, old, new, message):
    path = shakemap({"PGA": ("%g", 30)})
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_hazard(path)


def test_a_missing_measure_is_converted_by_the_reference_spectrum_and_flagged(shakemap):
    hazard = read_hazard(shakemap({"PGA": ("%g", 30), "PSA03": ("%g", 60), "STDPGA": ("", 0.5)}))
    shaking = hazard.shaking("SA(1.0)", -90, 35)
    spectrum = BooreStewartSeyhanAtkinson2014(Scenario(mag=7, dist_jb=20, v_s30=360, mechanism="SS"))
    short, long = spectrum.interp_spec_accels([0.3, 1.0])
    assert shaking.median == pytest.approx([0.6 * long / short], rel=1e-3)
    assert shaking.sigma[0] > 0.5
    assert "im_converted" in flags(shaking)


def test_a_raster_is_unknown_outside_and_on_nodata_but_zero_is_zero(raster):
    hazard = read_hazard(raster([[10, -9999], [0, 40]], nodata=-9999), im="PGA", unit="%g", sigma=0.5)
    shaking = hazard.shaking("PGA", [-90.5, -89.5, -90.5, -89.5, -88], [35.5, 35.5, 34.5, 34.5, 35])
    assert shaking.median == pytest.approx([0.1, np.nan, 0, 0.4, np.nan], nan_ok=True)
    assert shaking.sigma[0] == pytest.approx(0.5)
    assert "zero_shaking" in flags(shaking)


def test_a_projected_raster_that_names_its_bands(raster):
    x, y = Transformer.from_crs(4326, 2274, always_xy=True).transform(-90, 35)
    box = (x - 100, y - 100, x + 300, y + 100)
    path = raster([[[30, 1]], [[50, 2]]], bounds=box, crs=2274, labels=("PGA", "SA(1.0)"), units=("%g", "%g"))
    hazard = read_hazard(path)
    assert [hazard.shaking(im, -90, 35).median[0] for im in ("PGA", "SA(1.0)")] == pytest.approx([0.3, 0.5])
    assert hazard.problems == ()


def test_a_large_raster_is_read_across_its_tiles(raster):
    cells = np.arange(1100 * 1100).reshape(1100, 1100) / 1e6
    hazard = read_hazard(raster(cells, bounds=(0, 0, 11, 11)))
    assert hazard.shaking("PGA", [0.005, 10.995, 10.995], [10.995, 10.995, 0.005]).median.tolist() == [
        cells[0, 0],
        cells[0, -1],
        cells[-1, -1],
    ]


def test_a_silent_raster_is_taken_as_pga_in_g_with_a_warning(raster):
    said = " ".join(map(str, read_hazard(raster(0.3)).problems))
    assert "PGA is assumed" in said
    assert "g is assumed" in said


@pytest.mark.parametrize(
    ("made", "options", "message"),
    [
        ({"values": 35}, {}, "35 g, which is not credible. If it is in %g"),
        ({"values": 0.3}, {"im": "SA10"}, "could be two periods"),
        ({"values": 60, "labels": ("PGA (m/s2)",)}, {}, "would reach 6.118"),
        ({"values": -1.2}, {}, "negative shaking"),
        ({"values": 0.3, "name": "event_sa1p0.tif"}, {}, "does not hold PGA"),
        ({"values": 0.3, "labels": ("PGV",)}, {"im": "PGA"}, "says that it holds PGV"),
        ({"values": 0.3, "units": ("%g",)}, {"unit": "g"}, "says that its unit is %g"),
        ({"values": 0.3}, {"im": "PGV"}, "m/s or cm/s"),
        ({"values": 0.3, "crs": None, "bounds": (7e5, 3e5, 8e5, 4e5)}, {}, "names no CRS"),
    ],
)
def test_doubtful_rasters_are_refused(raster, made, options, message):
    with pytest.raises(InputError, match=message):
        read_hazard(raster(**made), **options)


@pytest.mark.parametrize(
    ("name", "peak_g", "place"),
    [
        ("loma_prieta_1989_grid.xml.gz", 0.8502, (-121.78, 37.04)),
        ("nyc_m5.8_scenario_grid.xml", 0.8279, (-73.98, 40.5749)),
    ],
)
def test_real_shakemaps_peak_where_they_should(real_data, name, peak_g, place):
    hazard = read_hazard(real_data / "hazard/shakemap" / name)
    assert hazard.describe()["peak"]["PGA"] == peak_g
    assert hazard.shaking("PGA", *place).median == pytest.approx([peak_g], rel=1e-3)


def test_a_real_uncertainty_file(real_data):
    hazard = read_hazard(real_data / "hazard/shakemap/loma_prieta_1989_cropped/grid.xml")
    assert hazard.shaking("SA(1.0)", -122.5, 37.2).sigma == pytest.approx([0.5367])


RUPTURES = """{"format": "nshmp", "events": [{"id": "north", "mag": 7, "rake": 90, "dip": 30, "ztor": 2, "width": 20,
    "lons": [-90, -90], "lats": [35, 35.5]}]}"""


def test_bands_that_share_a_name_are_refused(raster):
    with pytest.raises(InputError, match="2 bands are named PGA"):
        read_hazard(raster([[[0.3]], [[0.6]]], labels=["PGA", "pga"]), unit="g")


def test_a_band_of_depth_is_not_read_as_shaking(raster):
    with pytest.raises(InputError, match="depth is not a measure of shaking"):
        read_hazard(raster(2, labels=["depth"]))


def test_a_mean_over_periods_keeps_the_flags_of_each(shakemap):
    fields = {"PGA": ("%g", 30), "PSA03": ("%g", 60), "PSA30": ("%g", 9), "STDPGA": ("", 0.5), "STDPSA30": ("", 0.6)}
    assert "sigma_from_pga" in flags(read_hazard(shakemap(fields)).shaking("AVGSA(0.3,3.0)", -90, 35))


def test_a_rupture_is_picked_from_a_set(write):
    hazard = read_hazard(write("set.json", RUPTURES), pick="north")
    same = {"trace": [(-90, 35), (-90, 35.5)], "dip": 30, "top_km": 2, "bottom_km": pytest.approx(12), "rake": 90}
    assert {name: getattr(hazard.rupture, name) for name in same} == same | {"trace": tuple(same["trace"])}
    assert (hazard.magnitude, hazard.rupture.model) == (7, "NGA-East")


@pytest.mark.parametrize(
    ("text", "pick", "message"),
    [(RUPTURES, None, "Choose one"), (RUPTURES, "nort", "Did you mean 'north'"), (RUPTURES[:-3], "north", "damaged")],
)
def test_a_rupture_must_be_named_and_whole(write, text, pick, message):
    with pytest.raises(InputError, match=message):
        read_hazard(write("set.json", text), pick=pick)
