import geopandas as gpd
import numpy as np
import pytest
import shapely
from scipy import stats

import regionfrag
from regionfrag import InputError
from regionfrag.assets.levee.stability import FACTORS
from regionfrag.hazard.peaks import read_peaks
from regionfrag.workflow.explain.asset import explain_asset

SECTION = dict(zip((factor.name for factor in FACTORS), (6, 3, 2.5, 3, 0.7, -0.3), strict=True))
LINE = shapely.LineString([(-90.1, 35.001), (-90.0, 35.031), (-89.9, 35.001)])
RUPTURE = "rupture = { magnitude = 7, epicenter = [-90.1, 35.3], strike = 0 }"
UTM = 32615


@pytest.fixture
def run(tmp_path, write):
    """Run levees, in UTM, with more settings for their inventory, their scenario or the region."""

    def run(rows=(SECTION,), lines=(LINE,), inventory="", scenario="pga_g = 0.3", more=""):
        levees = gpd.GeoDataFrame([{"id": f"L{n}"} | row for n, row in enumerate(rows)], geometry=[*lines], crs=4326)
        levees.to_crs(UTM).to_file(tmp_path / "levees.gpkg")
        text = f'[[inventory]]\npath = "levees.gpkg"\nkind = "levee"\n{inventory}\n[[scenario]]\n{scenario}\n{more}'
        return regionfrag.run(write("region.toml", text))["scenario"]

    return run


def systems(result):
    return result.layers["levee_systems"].set_index("system_id")


@pytest.mark.parametrize("section", [SECTION, {"crest_width_m": 3}])
def test_the_chance_of_failing_does_not_depend_on_the_cutting(run, section):
    results = [run([section], inventory=f"reach_m = {m}", scenario=RUPTURE) for m in (50, 1000, 30_000)]
    chances = [systems(result).loc["L0", "p_fail"] for result in results]
    assert [len(result.layers["levees"]) for result in results] == [389, 20, 1]
    assert chances == pytest.approx([chances[0]] * 3, rel=0.01)
    assert results[1].layers["levees"]["p_complete"].max() < chances[0] < 0.9


def test_nor_on_how_the_file_divides_a_system(run):
    halves = [shapely.LineString(LINE.coords[1::-1]), shapely.LineString(LINE.coords[1:])]
    whole, split = run(scenario=RUPTURE), run([SECTION | {"system_id": "L0"}] * 2, halves, scenario=RUPTURE)
    assert systems(split)["p_fail"].tolist() == pytest.approx(systems(whole)["p_fail"].tolist(), rel=0.01)


def test_with_no_shaking_each_stretch_of_soil_is_one_more_trial(run):
    result = run([SECTION | {"soil_index": -0.2}], scenario="pga_g = 0")
    system, section = systems(result).loc["L0"], result.layers["levees"]["p_unshaken"][0]
    assert 0.001 < system["p_fail"] < 0.9
    assert [system["p_fail"], system["p_unshaken"]] == pytest.approx(
        [1 - (1 - section) ** (system["length_m"] / 300)] * 2
    )


def test_a_very_short_system_fails_as_its_cross_section_does(run):
    line = shapely.LineString([(-90.1, 35.201), (-90.099, 35.201)])
    water = 'water = { level = 2.5, spread = 0.6, measure = "depth", unit = "m" }'
    result = run([{"crest_width_m": 3}], [line], scenario=f"realizations = 40000\n{RUPTURE}\n{water}")
    system = systems(result).loc["L0"]
    assert system["p_fail"] == pytest.approx(result.layers["levees"]["p_complete"][0], abs=4 * system["p_fail_se"])


def test_one_flood_overtops_a_whole_system_or_none_of_it(run):
    scenario = 'pga_g = 0\nrealizations = 8000\nwater = { level = 0.9, spread = 0.1, measure = "ratio" }'
    shared, apart = (
        systems(
            run([SECTION | {"soil_index": 1}], scenario=scenario, more=f"[assumptions.levee]\nwater_range_km = {km}")
        )
        for km in (1e7, 5)
    )
    assert shared["p_fail"].item() == pytest.approx(stats.norm.sf(1), abs=4 * shared["p_fail_se"].item())
    assert apart["p_fail"].item() > 0.8


def test_a_system_with_a_floodwall_is_partial(run):
    halves = [shapely.LineString(LINE.coords[:2]), shapely.LineString(LINE.coords[1:])]
    rows = [SECTION | {"system_id": "s", "material": name} for name in ("Earthen", "Concrete")]
    system = systems(run(rows, halves)).loc["s"]
    assert (system["status"], system["skipped_m"]) == ("partial", pytest.approx(system["length_m"], rel=1e-3))


def test_the_value_behind_each_system(run, write):
    rows = "1,-90,35.1,W1.MC,100\n2,-90.01,35.11,W1.MC,20\n3,-89.5,35.5,W1.MC,3"
    write("houses.csv", f"id,lon,lat,class,value\n{rows}")
    boxes = {
        "L0": (-90.1, 35, -89.9, 35.2),
        "L1": (-89.8, 35.2, -89.7, 35.3),
        "L2": (-80, 30, -79, 31),
        "x": (0, 1, 1, 2),
    }
    cells = "".join(f'{name},7,"{shapely.box(*box)}"\n' for name, box in boxes.items())
    write("areas.csv", f"SYSTEM_ID,PROPERTY_VALUE,geometry\n{cells}")
    result = run([SECTION] * 3, [LINE] * 3, more='[levees]\nareas = "areas.csv"\n[[inventory]]\npath = "houses.csv"')
    assert systems(result)["val_behind"].fillna(-1).tolist() == [120, 0, -1]  # the last is beyond the inventory
    assert result.summary["levee_systems"]["first"][0]["val_stated"] == 7
    assert any("no levee has this system id" in warning for warning in result.summary["warnings"])


@pytest.fixture
def valley(raster):
    """A straight levee, 5 m high on ground at 70 m, with a channel beside it; and a way to write rasters there."""
    line = gpd.GeoSeries([shapely.LineString([(760_000, 3_880_100), (760_000, 3_880_900)])], crs=UTM).to_crs(4326)[0]
    east_m = np.arange(-199.5, 200)
    ground_m = 70 + np.interp(np.abs(east_m), [2, 17], [5, 0]) - 3 * (east_m < -40)

    def write(name, profile):
        raster(np.tile(profile, (10, 1)), name, (759_800, 3_880_000, 760_200, 3_881_000), UTM, nodata=-9999)

    write("ground.tif", ground_m / 0.3048)
    write("flood.tif", np.where(east_m < -5, 74, -9999))
    write("dry.tif", np.where(east_m < -150, 2, -9999))
    return line


def test_terrain_gives_the_height_and_a_raster_the_water(run, valley):
    water = 'pga_g = 0.2\nwater = { raster = "flood.tif", measure = "elevation", unit = "m" }'
    more = '[levees]\nterrain = "ground.tif"\nterrain_unit = "ft"'
    result = run([{"crest_width_m": 4}] * 2, [valley, LINE], scenario=water, more=more)
    levee, elsewhere = result.layers["levees"].iloc[0], result.layers["levees"].iloc[1]
    assert (levee["height_m"], levee["water"]) == pytest.approx((5, 0.8))
    assert "height_from_terrain" in levee["flags"]
    assert elsewhere["status"] == "no_water_level"
    assert any("ground.tif shows no levee" in warning for warning in result.summary["warnings"])


def test_nodata_beside_a_levee_is_dry(run, valley):
    water = 'pga_g = 0.2\nwater = { raster = "dry.tif", measure = "depth", unit = "m" }'
    levee = run(lines=[valley], scenario=water).layers["levees"].iloc[0]
    assert (levee["water"], "taken_as_dry" in levee["flags"]) == (0, True)


def test_water_from_a_column_in_feet(run):
    water = 'pga_g = 0.2\nwater = { column = "Flood 100", measure = "depth", unit = "ft" }'
    assert run([SECTION | {"flood_100": 10}], scenario=water).layers["levees"]["water"][0] == pytest.approx(3.048 / 6)
    with pytest.raises(InputError, match=r"Flood 100 is not a number in 1 row \(row 1: 'high'\)"):
        run([SECTION | {"flood_100": "high"}], scenario=water)


@pytest.mark.parametrize(
    ("water", "message"),
    [
        ("level = 3", "say what the level is"),
        ('level = 3, measure = "depth"', "anything else needs one"),
        ('level = 80, measure = "ratio"', "water ratio is over 3"),
        ('level = 80, measure = "elevation", unit = "m"', "An elevation needs toe_elevation_m"),
        ('peaks = "a.rdb", unit = "ft"', "peaks and toe_stage go together"),
    ],
)
def test_unclear_water_is_refused(run, water, message):
    with pytest.raises(InputError, match=message):
        run(scenario=f"pga_g = 0.2\nwater = {{ {water} }}")


@pytest.fixture
def peaks(write):
    """A synthetic peak file whose usable stages are 10 to 21 ft and, last, 30 ft."""
    header = [
        "agency_cd",
        "site_no",
        "peak_dt",
        "peak_va",
        "peak_cd",
        "gage_ht",
        "gage_ht_cd",
        "ag_gage_ht",
        "ag_gage_ht_cd",
    ]
    cells = [("", 10 + n, "", "") for n in range(12)] + [("7", 50, "", ""), ("", 9, "3,5", ""), ("", "", "", "")]
    cells += [("", 12, "2", 30)]
    rows = ["\t".join(map(str, ["USGS", "01", f"{1990 + n}-03-00", 99, *row, ""])) for n, row in enumerate(cells)]
    return write("peaks.rdb", "\n".join(["# Synthetic", "\t".join(header), "5s\t15s", *rows]))


def test_a_distribution_is_fitted_to_annual_peaks(run, peaks):
    stages_m = np.r_[10:22, 30] * 0.3048
    fitted = stats.pearson3(stats.skew(stages_m, bias=False), stages_m.mean(), stages_m.std(ddof=1))
    result = run(scenario='pga_g = 0\nwater = { peaks = "peaks.rdb", toe_stage = 5, unit = "ft" }')
    assert result.layers["levees"]["p_overtop"][0] == pytest.approx(fitted.sf(6 + 5 * 0.3048))
    assert read_peaks(peaks).problems[0].rows == (16, 17, 18)


def test_the_wabash_peaks(real_data):
    peaks = read_peaks(real_data / "hazard/usgs_peaks/03335500_wabash_lafayette.rdb")
    assert (peaks.site, len(peaks.stages_m) + len(peaks.problems[0].rows)) == ("03335500", 116)


def test_explain_sets_the_metamodel_beside_the_slope_model(run, tmp_path):
    run()
    table = explain_asset(tmp_path, "L0/3", None, None).tables["Its stability"]
    assert table["Safety: metamodel"].tolist() == pytest.approx(table["Safety: Bishop"].tolist(), rel=0.05)


def test_every_real_dam_and_levee_gets_a_result_or_a_reason(real_data):
    names = ["nld_indiana/Centerline.geojson", "nld_mississippi_embankments_converted.geojson.gz"]
    files = [real_data / "inventory/dams/nid_2019_newmadrid_california_converted.csv"]
    files += [real_data / "inventory/levees" / name for name in names]
    rupture = regionfrag.Rupture(magnitude=7.5, epicenter=(-89.6, 36.3), strike=40, model="AB06")
    layers = regionfrag.assess(files, rupture, realizations=20)["scenario"].layers
    assert layers["dams"]["status"].value_counts().to_dict() == {"ok": 3547, "not_embankment": 281, "no_position": 3}
    assert layers["levees"]["status"].value_counts().to_dict() == {"ok": 3033, "not_embankment": 1}
    for layer in (layers["dams"], layers["levees"]):
        assert (layer["loss_mean"].notna() == (layer["status"] == "ok")).all()
    assert layers["levee_systems"]["p_fail"].between(0, 1).all()


def warned(result):
    return " ".join(result.summary["warnings"])


def test_a_point_in_the_file_leaves_the_lines_chances_alone(run):
    settings = {"inventory": "reach_m = 50000", "scenario": RUPTURE}
    alone, mixed = run(**settings), run([SECTION] * 2, [LINE, shapely.Point(-90.5, 35)], **settings)
    assert systems(mixed).loc["L0", "p_fail"] == pytest.approx(systems(alone).loc["L0", "p_fail"])
    assert set(mixed.layers["levees"].geom_type) == {"Point"}


def test_lines_of_one_id_in_two_files_are_two_systems(run, write):
    write("more.csv", 'id,wkt\nL0,"LINESTRING (-89 35, -89 35.001)"')
    result = run(more='[[inventory]]\npath = "more.csv"\nkind = "levee"')
    assert sorted(systems(result).index) == ["levees.gpkg:L0", "more.csv:L0"]


@pytest.mark.parametrize("water", ['level = -0.1, measure = "ratio"', 'level = -9999, measure = "depth", unit = "ft"'])
def test_impossibly_low_water_is_refused(run, water):
    with pytest.raises(InputError, match="impossibly low"):
        run(scenario=f"pga_g = 0.3\nwater = {{ {water} }}")


def test_water_below_every_toe_is_said(run):
    water = 'water = { level = 9, measure = "elevation", unit = "ft" }'
    assert "below the toe of every" in warned(run([SECTION | {"toe_elevation_m": 60}], scenario=f"pga_g = 0\n{water}"))


def test_polygons_and_floodwalls_are_said(run):
    assert "a levee is a polygon" in warned(run(lines=[LINE.buffer(0.001)]))
    assert "has_floodwall" in warned(run([SECTION | {"leveeLengthInMiles": 9, "floodwallLengthInMiles": 3}]))


def test_own_curves_say_that_they_ignore_the_flood(run, write):
    write("curves.csv", "class,state,median,beta,loss_ratio\n" + "".join(f"a,{n},{n},0.5,1\n" for n in range(1, 5)))
    flood = 'pga_g = 0.3\nwater = { level = 1.2, measure = "ratio" }'
    assert "water_ignored" in warned(run([{"class": "a"}], scenario=flood, more='[fragility]\ncurves = "curves.csv"'))


def test_a_longer_levee_is_not_called_partly_assessed(write):
    levees = write("levees.csv", "id,lon,lat,system_id,height_m,length_m\na,-90,35,S,5,500\nb,-90,35.1,S,5,700\n")

    def system(**selection):
        results = regionfrag.what_if(levees, kind="levee", set={"length_m": 900}, pga_g=0.3, **selection)
        return systems(results["what_if"]).loc["S", ["status", "length_m", "skipped_m"]].tolist()

    assert system() == ["ok", 1800, 0]
    assert system(where={"id": "a"}) == ["partial", 900, 700]


@pytest.mark.parametrize("scenario", [RUPTURE, 'flood = { raster = "depth.tif", unit = "m" }'])
def test_explain_gives_the_runs_chance_that_the_system_fails(run, raster, tmp_path, scenario):
    raster(4.5, "depth.tif")
    other = shapely.LineString([(-90.3, 35.2), (-90.29, 35.2)])
    expected = systems(run([SECTION] * 2, [other, LINE], scenario=f"realizations = 50\n{scenario}")).loc["L1"]
    facts = dict(explain_asset(tmp_path, "L1/3", None, None).tables["Its levee system"].to_numpy())
    assert (facts["Levee system"], facts["Length assessed (m)"]) == ("L1", expected["length_m"])
    assert facts["Chance of failing anywhere"] == expected["p_fail"] > 0
