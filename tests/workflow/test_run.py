import hashlib
import json

import geopandas as gpd
import jsonschema
import pandas as pd
import pytest

import regionfrag
from regionfrag import InputError, InputWarning
from regionfrag.workflow.scenario import running

ASSETS = "id,lon,lat,class,value\na,-90,35,W1,100\nb,-90.2,35.1,C1L,300\nfar,-80,35,W1,50\n"
REGION = '[[inventory]]\npath = "assets.csv"\n[[scenario]]\nname = "quake"\nhazard = "grid.xml"\n'
CURVES = "class,state,median,beta,loss_ratio,down_days\n" + "".join(
    f"shed,{state},{median},0.5,{median},{100 * median}\n" for state, median in enumerate([0.1, 0.3, 0.6, 1], 1)
)


@pytest.fixture
def grid(shakemap):
    return shakemap({"PGA": ("%g", 30), "STDPGA": ("ln(g)", 0.5)})


@pytest.fixture
def region(write, grid):
    write("assets.csv", ASSETS)
    return write("region.toml", REGION)


@pytest.fixture(scope="module")
def memphis(short_memphis, tmp_path_factory):
    return regionfrag.run(short_memphis(tmp_path_factory.mktemp("memphis")), workers=1)["new_madrid"]


def test_what_is_written(region, tmp_path, root):
    regionfrag.run(region, tmp_path / "out", seed=5, shapefile=True)
    summary = json.loads((tmp_path / "out/quake/summary.json").read_text())
    jsonschema.validate(summary, json.loads((root / "data_schemas/summary.schema.json").read_text()))
    assert (summary["format"], summary["seed"], summary["version"]) == (1, 5, regionfrag.__version__)
    assert [summary["assets"][name] for name in ("read", "assessed", "skipped", "skipped_value")] == [3, 2, 1, 50]
    assert summary["input_checksums"][region.as_posix()] == hashlib.sha256(region.read_bytes()).hexdigest()
    assert list(summary["timings_s"]) == ["read", "assess", "compile", "simulate", "write"]
    for name in ("results.gpkg", "shapefiles/buildings.shp"):
        layer = gpd.read_file(tmp_path / "out/quake" / name, layer="buildings")
        assert layer["status"].tolist() == ["ok", "ok", "outside_hazard"]
        assert layer.loc[2, ["im", "p_none", "loss_mean", "loss_ratio", "down_days"]].isna().all()
        assert layer["loss_mean"].sum() == pytest.approx(summary["loss"]["expected"], abs=0.01)
    assert "leaflet" in (tmp_path / "out/map.html").read_text(encoding="utf-8").lower()


def test_memphis_has_all_kinds_and_its_two_methods_agree(memphis):
    assert list(memphis.layers) == ["buildings", "bridges", "dams", "levees", "levee_systems", "zones", "roads"]
    assert {entry["model"] for entry in memphis.summary["correlation"].values()} == {"jayaram-baker"}
    for kind in memphis.summary["by_kind"].values():
        assert kind["loss"]["mean"] == pytest.approx(kind["loss"]["expected"], abs=4 * kind["loss"]["standard_error"])
    assert memphis.losses.max() <= memphis.summary["assets"]["value"]


def test_shuffled_rows_and_two_workers_give_identical_results(memphis, short_memphis, tmp_path):
    folder = short_memphis(tmp_path / "memphis").parent
    for path in folder.glob("synthetic_*.csv"):
        pd.read_csv(path, dtype=str).sample(frac=1, random_state=1).to_csv(path, index=False)
    levees = json.loads((folder / "synthetic_levees.geojson").read_text())
    (folder / "synthetic_levees.geojson").write_text(json.dumps(levees | {"features": levees["features"][::-1]}))
    shuffled = regionfrag.run(folder, workers=2)["new_madrid"]
    assert shuffled.losses.tolist() == memphis.losses.tolist()
    for name in ("loss", "assets", "by_kind", "flags", "network"):
        assert shuffled.summary[name] == memphis.summary[name]
    for name, layer in memphis.layers.items():
        ours, theirs = (table.set_index(table.columns[0]).sort_index() for table in (layer, shuffled.layers[name]))
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)


def test_the_share_on_assumed_values(write, grid):
    dams = write("dams.csv", "id,lon,lat,dam_type,height_m\n1,-90,35,earth,20\n")
    summary = regionfrag.assess([write("a.csv", ASSETS), dams], grid)["scenario"].summary
    building, dam = (summary["by_kind"][kind]["loss"] for kind in ("building", "dam"))
    assert (building["share_on_assumed_values"], dam["share_on_assumed_values"]) == (0, 1)
    assert summary["loss"]["share_on_assumed_values"] == pytest.approx(dam["expected"] / summary["loss"]["expected"])
    assert summary["assumptions"]["dam.cost_per_m3"]["basis"].startswith("Assumption")


def test_all_faults_are_reported_together_before_any_simulation(region, write, monkeypatch):
    monkeypatch.delattr(running, "simulate_scenario")
    write("assets.csv", ASSETS + "c,-90,35,W1,lots\n")
    write("curves.csv", CURVES.replace("0.3,0.5", "0.3,-1"))
    more = '[[inventory]]\npath = "gone.shp"\n[[scenario]]\nhazard = "assets.csv"\n[fragility]\ncurves = "curves.csv"'
    with pytest.raises(InputError) as raised:
        regionfrag.run(write("region.toml", REGION + more))
    for part in ("gone.shp: no such file", "row 3: '-1'", "not a hazard file", "row 5: 'lots'"):
        assert part in str(raised.value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'name = "quake"',
            "realisations = 5",
            r"scenario\[1\].realisations is not a setting. Did you mean 'realizations'",
        ),
        ('"quake"', '"../quake"', "it names a folder"),
        ('hazard = "grid.xml"', "", "give either `hazard`"),
        ('hazard = "grid.xml"', 'hazard = "grid.xml"\nunit = "g"', "unit cannot be set"),
        ("[[inventory]]", "format = 2\n[[inventory]]", "format 2 is newer"),
        ("[[inventory]]", "[inventory]", "single brackets"),
        ("[[inventory]]", "[site]\nvs30 = 0.26\n[[inventory]]", "site.vs30 is '0.26': give a speed"),
        ("[[inventory]]", "[assumptions.dam]\nloss_ratios = [1, 0, 0, 0]\n[[inventory]]", "must not fall"),
        ('"assets.csv"', "assets.csv", "not valid TOML.*line 2"),
        ("[[scenario]]", '[[inventory]]\npath = "assets.csv"\n[[scenario]]', "List each file once"),
    ],
)
def test_faults_in_a_region_file(region, write, old, new, message):
    with pytest.raises(InputError, match=message):
        regionfrag.run(write("region.toml", REGION.replace(old, new)))


def test_exchanged_coordinates_are_recognized(write, grid):
    with pytest.raises(InputError, match=r"(?s)no overlap.*longitude and latitude exchanged"):
        regionfrag.assess(write("a.csv", "id,lon,lat,class\n1,35,-89.5,W1\n"), grid)


def test_own_curves_beside_built_in_ones(write, grid):
    assets = write("a.csv", ASSETS + "c,-90,35,Shed,10\nd,-90,35,shad,10\ne,-90,35,,10\n")
    with pytest.warns(InputWarning) as caught:
        layer = regionfrag.assess(assets, grid, curves=write("curves.csv", CURVES))["scenario"].layers["buildings"]
    assert layer["status"].tolist()[3:] == ["ok", "unknown_class", "unknown_class"]
    assert layer["model"][[0, 3]].tolist() == ["library:W1.LC", "curves:shed"]
    assert "class_not_in_curves" in layer["flags"][0]
    assert layer["down_days"][3] == pytest.approx(100 * layer["loss_ratio"][3])
    assert any("row 6: 'shad'" in str(w.message) and "Did you mean 'shed'" in str(w.message) for w in caught)


def test_curves_that_nothing_uses_and_classes_without_curves_are_refused(write, grid):
    with pytest.raises(InputError, match="no asset has any of its classes"):
        regionfrag.assess(write("a.csv", ASSETS), grid, curves=write("curves.csv", CURVES))
    with pytest.raises(InputError, match=r"unknown class in 1 row \(row 2: 'shed'\). Give its curves"):
        regionfrag.assess(write("a.csv", "id,lon,lat,class\n1,-90,35,shed\n"), grid)


def test_with_nothing_assessed_the_loss_is_unknown_not_zero(write, grid, tmp_path):
    levees = write("a.csv", "id,lon,lat,soil_index\n1,-90,35,0\n")
    summary = regionfrag.assess(levees, grid, levees="ds5", out=tmp_path / "out")["scenario"].summary
    assert (summary["loss"]["mean"], summary["loss"]["expected"]) == (None, None)
    assert summary["assets"]["by_status"]["missing_attributes"]["count"] == 1


def test_two_files_of_one_kind_share_a_layer(write, grid, tmp_path):
    first = write("first.csv", ASSETS)
    squares = regionfrag.read_inventory(first)[["id", "class", "geometry"]].to_crs(3857)
    squares.set_geometry(squares.buffer(9)).to_file(tmp_path / "second.gpkg")
    results = regionfrag.assess([first, tmp_path / "second.gpkg"], grid, out=tmp_path / "out")
    layer = results["scenario"].layers["buildings"]
    assert layer["asset_id"].tolist()[::3] == ["first.csv:a", "second.gpkg:a"]
    assert layer.geometry.x.tolist() == pytest.approx([-90, -90.2, -80] * 2)


def test_an_inventory_can_be_read_edited_and_assessed(write, grid):
    nsi = write("a.csv", "fd_id,occtype,bldgtype,val_struct,x,y\n1,RES1,W,100,-90,35\n2,RES1,W,7,-90,35\n")
    assets = regionfrag.read_inventory(nsi)
    assets["value"] = [500, None]
    layer = regionfrag.assess(assets, regionfrag.read_hazard(grid))["scenario"].layers["buildings"]
    assert layer["value"][0] == 500
    assert "value_assumed" in layer["flags"][1]


def test_the_summary_says_where_shaking_was_correlated(region):
    assert regionfrag.run(region)["quake"].summary["correlation"] == {"SA(0.3)": {"model": "jayaram-baker", "sites": 2}}


def test_problems_are_listed_by_row_and_stay_text(region, write, tmp_path):
    write("assets.csv", ASSETS + "c,-90,35,W1,=1+1\n")
    regionfrag.run(region, tmp_path / "out")
    assert pd.read_csv(tmp_path / "out/problems.csv")[["row", "value"]].to_numpy().tolist() == [[5, "'=1+1"]]


def test_an_input_is_never_overwritten(write, grid, tmp_path):
    assets = write("problems.csv", ASSETS)
    with pytest.raises(InputError, match="this input would be overwritten"):
        regionfrag.assess(assets, grid, out=tmp_path)
    assert assets.read_text() == ASSETS


def test_a_bad_row_stays_bad_after_reading_and_editing(write, grid):
    assets = regionfrag.read_inventory(write("a.csv", ASSETS + "c,-90,35,W1,1O0\n"))
    assets.loc[0, "lon"] = -89.5
    with pytest.warns(InputWarning) as caught:
        results = regionfrag.assess(assets.set_index("asset_id"), grid)
    assert results["scenario"].layers["buildings"].iloc[3][["asset_id", "status"]].tolist() == ["c", "bad_value"]
    assert any("lon and lat differ from the geometry in 1 row" in str(warning.message) for warning in caught)
    assert results.name == "Synthetic"


def test_results_are_not_an_inventory(region, grid):
    with pytest.raises(InputError, match="these are results"):
        regionfrag.assess(regionfrag.run(region)["quake"].layers["buildings"], grid)


def test_a_positive_west_longitude_is_caught_under_a_rupture_too(write):
    earthquake = regionfrag.Rupture(magnitude=6, epicenter=(-90, 35.5))
    with pytest.raises(InputError, match="West longitudes are negative"):
        regionfrag.assess(write("a.csv", "id,lon,lat,class\n1,90,35,W1\n"), earthquake)


def test_a_value_of_zero_is_said(write, grid):
    with pytest.warns(InputWarning) as caught:
        regionfrag.assess(write("a.csv", ASSETS.replace("W1,100", "W1,0")), grid)
    assert any("1 asset flagged value_zero" in str(warning.message) for warning in caught)


def test_a_vs30_raster_of_another_place_is_refused(write, raster):
    earthquake = regionfrag.Rupture(magnitude=6, epicenter=(-90, 35.5))
    with pytest.raises(InputError, match="no value at any asset"):
        regionfrag.assess(write("a.csv", ASSETS), earthquake, vs30=raster(300, bounds=(0, 1, 1, 2)))


def test_copies_in_two_files_and_folders_of_earlier_runs_are_said(write, grid, tmp_path):
    write("out/old/summary.json", "{}"), write("out/export/scenario/csv/buildings.csv", "a,b")
    with pytest.warns(InputWarning) as caught:
        regionfrag.assess([write("a.csv", ASSETS), write("b.csv", ASSETS)], grid, out=tmp_path / "out")
    said = " ".join(str(warning.message) for warning in caught)
    assert "b.csv: the same id at the same place as in an earlier file in 3 rows" in said
    assert "old is from an earlier run" in said and "export is from an earlier run" in said


def test_one_misspelling_gives_one_problem(region, write):
    with pytest.raises(InputError) as raised:
        regionfrag.run(write("region.toml", REGION + "realisations = 5"))
    assert len(raised.value.problems) == 1


def test_correlated_capacities_widen_the_loss_as_the_bivariate_normal_says(write):
    write("two.csv", "id,lon,lat,class,value\na,-90,35,c,1\nb,-89,35,c,1")
    write(
        "curves.csv", "class,state,median,beta,loss_ratio\n" + "".join(f"c,{n},0.{n + 2},0.5,1\n" for n in range(1, 5))
    )
    text = '[[inventory]]\npath = "two.csv"\nkind = "bridge"\n[fragility]\ncurves = "curves.csv"\n[[scenario]]\n'
    region = write("region.toml", text + "pga_g = 0.3\nrealizations = 40000\nclass_correlation = 0.5")
    both_or_neither = 2 / 3  # at the median, 1/2 + arcsin(0.5) / pi; and the variance of the total
    loss = regionfrag.run(region)["scenario"].summary["loss"]
    assert loss["std"] ** 2 == pytest.approx(both_or_neither, abs=4 * (2 / 9 / 40000) ** 0.5)
