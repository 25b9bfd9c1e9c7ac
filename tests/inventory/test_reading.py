import shutil

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from regionfrag import InputError, InputWarning, read_inventory

PLAIN = "id,lon,lat,class,value\n001,-90.05,35.15,W1,250000\n002,-89.95,35.05,C1L,900000\n"
STATE_PLANE_FEET = 2274


@pytest.fixture
def layer():
    points = gpd.points_from_xy([-90.05, -89.95], [35.15, 35.05])
    return gpd.GeoDataFrame(
        {"id": ["001", "002"], "class": ["W1", "C1L"], "value": [25e4, 9e5]}, geometry=points, crs=4326
    )


def assert_is_the_plain_table(assets):
    assert assets[["asset_id", "kind", "status", "class", "value"]].to_numpy().tolist() == [
        ["001", "building", "ok", "W1", 250_000],
        ["002", "building", "ok", "C1L", 900_000],
    ]
    assert [*assets["lon"], *assets["lat"]] == pytest.approx([-90.05, -89.95, 35.15, 35.05], abs=1e-6)


@pytest.mark.parametrize("crs", [4326, 3857, STATE_PLANE_FEET])
@pytest.mark.parametrize("suffix", ["shp", "gpkg", "geojson", "zip"])
def test_every_container_in_any_crs(layer, tmp_path, suffix, crs):
    name = f"a.{suffix.replace('zip', 'shp')}"
    (tmp_path / "made").mkdir()
    layer.to_crs(crs).to_file(tmp_path / "made" / name)
    folder = (tmp_path / "made").rename(tmp_path / "São Tomé #1 data!")
    path = shutil.make_archive(tmp_path / "a", "zip", tmp_path, folder.name) if suffix == "zip" else folder / name
    assets = read_inventory(path)
    assert_is_the_plain_table(assets)
    assert assets.crs.equals(crs, ignore_axis_order=True)


def test_a_projected_table_needs_its_crs(layer, tmp_path):
    projected = layer.to_crs(STATE_PLANE_FEET)
    projected.drop(columns="geometry").join(projected.get_coordinates()).to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(InputError, match="If the coordinates are projected, name their CRS"):
        read_inventory(tmp_path / "a.csv")
    assert_is_the_plain_table(read_inventory(tmp_path / "a.csv", crs=f"EPSG:{STATE_PLANE_FEET}"))


def test_several_layers_need_a_choice(layer, tmp_path):
    layer[:1].to_file(tmp_path / "a.gpkg", layer="old")
    layer.to_file(tmp_path / "a.gpkg", layer="new")
    with pytest.raises(InputError, match=r"several layers \(old, new\)"):
        read_inventory(tmp_path / "a.gpkg")
    assert_is_the_plain_table(read_inventory(tmp_path / "a.gpkg", layer="new"))


def test_ids_kept_as_feature_numbers_are_found(layer, tmp_path):
    numbered = layer.assign(id=[17, 42])
    numbered.to_file(tmp_path / "a.gpkg", FID="id")
    numbered.to_file(tmp_path / "a.geojson", ID_FIELD="id")
    for name in ("a.gpkg", "a.geojson"):
        assert read_inventory(tmp_path / name)["asset_id"].tolist() == ["17", "42"]


def test_footprints_keep_their_shape_and_give_an_area(layer, tmp_path):
    projected = layer.to_crs(32616)
    projected.set_geometry(projected.buffer(10, cap_style="square")).to_file(tmp_path / "a.gpkg")
    assets = read_inventory(tmp_path / "a.gpkg")
    assert_is_the_plain_table(assets)
    assert set(assets.geom_type) == {"Polygon"}
    assert assets["footprint_m2"].tolist() == pytest.approx([400, 400], rel=0.002)  # the projection's own scale error


def test_mapped_columns_with_their_units(write):
    path = write("a.csv", "Name,East,North,Tall,Cost\nMill,-90,35,100,5\n")
    columns = {"id": "name", "lon": "East", "lat": "North", "height_ft": "Tall", "value": "Cost"}
    dam = read_inventory(path, kind="dam", columns=columns).iloc[0]
    assert (dam["asset_id"], dam["height_m"], dam["value"], dam["Tall"]) == ("Mill", pytest.approx(30.48), 5, 100)


def test_a_height_without_a_unit_is_not_guessed(write):
    with pytest.warns(InputWarning, match="'Height' is not used, as its unit is unknown"):
        assets = read_inventory(write("a.csv", "id,lon,lat,Height\n1,-90,35,100\n"), kind="dam")
    assert assets["height_m"].isna().all()


def test_bad_rows_are_kept_with_a_status_and_named(write):
    rows = "3,-90,35,W1,ten\n4,-90,35,W1,-5\n5,0,0,W1,1\n6,,35,W1,1\n7,-90,35\n8,-90,35,W1,N/A\n"
    with pytest.warns(InputWarning) as caught:
        assets = read_inventory(write("a.csv", PLAIN + rows))
    statuses = ["bad_value", "bad_value", "no_position", "no_position", "damaged_row", "ok"]
    assert assets["status"].tolist()[2:] == statuses
    assert assets["asset_id"].tolist()[2:] == list("345678")
    said = " ".join(str(warning.message) for warning in caught)
    assert "a.csv: value is not a number from 0 to 1e+15 in 2 rows (row 4: 'ten', row 5: '-5'). Correct it" in said


def test_missing_and_repeated_ids_do_not_depend_on_row_order(write):
    header, rows = (
        "id,lon,lat,class,value\n",
        [f"{name},-90,35,W1,{n}\n" for n, name in enumerate(["a", "a", "a#2", "", ""])],
    )
    with pytest.warns(InputWarning, match="a duplicate id in 2 rows"):
        forward = read_inventory(write("a.csv", header + "".join(rows)))
    backward = read_inventory(write("b.csv", header + "".join(rows[::-1])))
    assert forward["asset_id"].is_unique
    assert forward["asset_id"].tolist() == backward["asset_id"].tolist()[::-1]


def test_a_long_line_is_cut_into_equal_reaches_that_share_its_value(tmp_path):
    line = shapely.LineString([(500_000, 3_880_000), (501_500, 3_880_000), (501_500, 3_882_000)])
    gpd.GeoDataFrame({"id": ["L"], "value": [1000.0]}, geometry=[line], crs=32615).to_file(tmp_path / "a.gpkg")
    reaches = read_inventory(tmp_path / "a.gpkg", kind="levee")
    assert reaches["asset_id"].tolist() == ["L/1", "L/2", "L/3", "L/4"]
    assert reaches["length_m"].tolist() == pytest.approx([875 / 0.9996] * 4, rel=1e-5)  # UTM's central scale
    assert reaches["value"].tolist() == pytest.approx([250] * 4, rel=1e-5)
    assert shapely.hausdorff_distance(reaches.union_all(), line) < 1e-6
    assert reaches["lon"].nunique() > 1


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("id,lon,lat,class\n1,37.8,-122.3,W1\n", {}, "seem to be exchanged"),
        ("id,lon,lat\n1,-90,35\n", {}, "do not tell what kind of asset"),
        ("id,east,north,class\n1,-90,35,W1\n", {}, "no longitude and latitude among its columns"),
        ("id,lon,lat,class\n", {}, "no assets in it"),
        (PLAIN, {"columns": {"valeu": "value"}}, "Did you mean 'value'"),
        (PLAIN, {"columns": {"value": "cost"}}, "no column 'cost'"),
        (PLAIN, {"kind": "brige"}, "Did you mean 'bridge'"),
        (PLAIN, {"crs": "EPSG:2274"}, "look like degrees"),
        ("nidid,nid_height,lon,lat\n1,20,-90,35\n", {"kind": "building"}, "it holds dams"),
    ],
)
def test_unusable_files_say_why(write, text, options, message):
    with pytest.raises(InputError, match=message):
        read_inventory(write("a.csv", text), **options)


def test_own_columns_come_through(write):
    assets = read_inventory(write("a.csv", "id,lon,lat,class,zip,Status,rooms\n1,-90,35,W1,02134,open,3\n"))
    assert assets.loc[0, ["zip", "in_Status", "rooms", "status"]].tolist() == ["02134", "open", 3, "ok"]
    assert pd.api.types.is_integer_dtype(assets["rooms"])


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
def test_cut_names_are_used_only_where_they_can_mean_one_thing(layer, tmp_path):
    long_names = {"structure_type": "C2", "NumberOfStories": 4, "floor_area_ft2": 2000, "contents_value": 5}
    layer[["geometry"]].assign(**long_names).to_file(tmp_path / "a.shp")
    with pytest.warns(InputWarning, match="'floor_area' is not used, as its unit is unknown"):
        building = read_inventory(tmp_path / "a.shp").iloc[0]
    assert building[["structure_type", "stories", "contents_value"]].tolist() == ["C2", 4, 5]
    assert pd.isna(building["floor_area_m2"])
    assert "id_generated" in building["flags"]

    layer[["geometry"]].assign(structure_number="15432", spans=3).to_file(tmp_path / "b.shp")
    with pytest.warns(InputWarning, match="'structure_' is not used: it may be"):
        assert read_inventory(tmp_path / "b.shp")["length_m"].isna().all()


def test_reaches_never_share_an_id(write):
    lines = 'id,wkt\na,"LINESTRING (-90 35, -90 35.015)"\na/1,"LINESTRING (-91 35, -91 35.001)"\n'
    assert sorted(read_inventory(write("a.csv", lines), kind="levee")["asset_id"]) == ["a/1", "a/1#2", "a/2"]


def test_a_stated_crs_does_not_move_a_file_that_has_its_own(layer, tmp_path):
    layer.to_crs(STATE_PLANE_FEET).to_file(tmp_path / "a.shp")
    with pytest.warns(InputWarning, match="its own CRS .* is used, not EPSG:32615"):
        assert_is_the_plain_table(read_inventory(tmp_path / "a.shp", crs="EPSG:32615"))


@pytest.mark.parametrize("name", ["HWB17", "MSC_Steel"])
def test_a_plain_table_of_bridge_classes_holds_bridges(write, name):
    assets = read_inventory(write("a.csv", f"id,lon,lat,class,value,year_built\n1,-90,35,{name},5,1960\n"))
    assert assets["kind"].tolist() == ["bridge"]


def test_zeros_are_no_position_in_a_projected_crs_either(write):
    path = write("a.csv", "id,x,y,class\na,760000,310000,W1\nb,0,0,W1\n")
    assert read_inventory(path, crs=f"EPSG:{STATE_PLANE_FEET}")["status"].tolist() == ["ok", "no_position"]


def test_a_row_that_says_it_is_a_dam_is_not_read_as_a_building(write):
    path = write("a.csv", "id,lon,lat,kind\na,-90,35,building\nb,-90,35,Dam\n")
    with pytest.raises(InputError, match=r"its `kind` column says dam, not building\. Keep one kind to a file"):
        read_inventory(path, kind="building")


@pytest.mark.parametrize(
    ("kind", "field", "cell", "expected"),
    [
        ("building", "material", "Reinforced concrete", "concrete"),
        ("building", "material", "Concrete masonry", "masonry"),
        ("building", "material", "Masonry (concrete block)", "masonry"),
        ("building", "material", "Wood frame with masonry veneer", "wood"),
        ("building", "material", "Steel frame with masonry infill", None),
        ("building", "foundation", "Slab (no basement)", "slab"),
        ("building", "foundation", "No basement", None),
        ("building", "foundation", "Basement walls", "basement"),
        ("levee", "landside_h_per_v", "1V on 3H", 3),
        ("levee", "landside_h_per_v", "0.5H:1V", 0.5),
        ("levee", "landside_h_per_v", "4:1 & 1:2", 2),
        ("levee", "landside_h_per_v", "0:1", None),
    ],
)
def test_words_are_not_read_as_what_they_do_not_say(write, kind, field, cell, expected):
    assets = read_inventory(write("a.csv", f"lon,lat,{field}\n-90,35,{cell}\n-90,35,\n"), kind=kind)
    assert assets[field].dropna().tolist() == ([] if expected is None else [expected])
