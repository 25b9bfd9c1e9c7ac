import html
import json
import re

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Transformer

from regionfrag.export import MapAnalysis, write_map
from regionfrag.export.roles import LIFE_ASSETS, RETROFIT_ASSETS
from regionfrag.export.web import encoding, selection
from regionfrag.export.web.cells import cells_of
from regionfrag.export.web.writing import map_page

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def page_of(tmp_path):
    def write(title="Region", **layers):
        write_map(tmp_path / "map.html", title, [MapAnalysis(title, layers, title)])
        return (tmp_path / "map.html").read_text(encoding="utf-8")

    return write


def data_in(page):
    return json.loads(re.search(r'class="results">(.*?)</script>', page)[1])


def facts_of(layer):
    return {fact["label"]: fact["values"] for fact in layer["facts"]}


def smallest_cells(page, count):
    """The first rows of the cells' facts, classes and unknowns."""
    cells = data_in(page)["layers"][0]
    assert cells["grid"]["depth"].count(max(cells["grid"]["depth"])) == count
    parts = (facts_of(cells), cells["classes"], cells["unknown"])
    return [{name: values[:count] for name, values in part.items()} for part in parts]


def test_a_map_needs_an_analysis(tmp_path):
    with pytest.raises(ValueError, match="at least one analysis"):
        write_map(tmp_path / "map.html", "Region", [])


def test_no_script_style_or_font_comes_from_elsewhere(page_of, results):
    page = page_of(dams=results())
    assert "Leaflet 1.9" in page
    assert re.findall(r"<script[^>]* src=|<link[^>]*stylesheet|@import|@font-face", page) == []
    assert re.findall(r"url\((?!data:|#)[^)]*\)", page) == []


def test_users_text_stays_text(page_of, results, awkward_text):
    page = page_of(awkward_text, **{awkward_text: results(1, asset_id=[awkward_text], flags=awkward_text)})
    assert "<script>document.title" not in page
    assert html.unescape(re.search("<title>(.*)</title>", page)[1]) == awkward_text
    [layer] = data_in(page)["layers"]
    assert [layer["name"], *layer["ids"], *layer["flags"]["texts"]] == [awkward_text] * 3


def test_unknown_numbers_stay_unknown(page_of, results):
    layer = results(3, skipped=[2], loss_mean=[1_234_567.0, None, 1.0], loss_ratio=[1.234e-6, 0.5, 0.5])
    [data] = data_in(page_of(dams=layer))["layers"]
    assert facts_of(data)["Mean loss"] == [1_230_000, None, None]
    assert facts_of(data)["Loss ratio"] == [1.23e-6, 0.5, None]
    assert data["permille"][2] == [400, 400, None]
    assert data["classes"] == {"loss_ratio": [0, 6, -1], "damage": [2, 2, -1], "down_days": [4, 4, -1]}


@pytest.mark.parametrize("own", [{"p_overtop": 9.0}, {"length_m": "long"}], ids=["number", "text"])
def test_a_users_column_with_the_name_of_a_result_is_not_shown_as_one(page_of, results, own):
    [data] = data_in(page_of(buildings=results(1).assign(owner="Ann", **own)))["layers"]
    assert list(facts_of(data)) == ["Model", "Median intensity", "Value", "Mean loss", "Loss ratio", "Mean downtime"]


def test_the_chances_of_an_earlier_run_are_not_shown_as_a_retrofits(results):
    layer = results(1, role=RETROFIT_ASSETS, bcr=2.0, chosen="yes")  # its own columns are a scenario's results
    page = map_page("Region", [MapAnalysis("retrofit", {"dams": layer}, "", kind="retrofit")])
    assert "permille" not in data_in(page)["layers"][0]


def test_polygons_keep_their_parts_and_holes(page_of, results):
    ring = shapely.box(0, 0, 3, 3).difference(shapely.box(1, 1, 2, 2))
    layer = results([shapely.MultiPolygon([ring, shapely.box(4, 0, 5, 1)]), shapely.box(6, 0, 7, 1)])
    shapes = data_in(page_of(buildings=layer))["layers"][0]["shapes"]
    assert (shapes["paths"], shapes["vertices"]) == ([3, 1], [5, 5, 5, 5])
    assert np.reshape(shapes["steps"], (-1, 2)).cumsum(axis=0).max(axis=0).tolist() == [7e6, 3e6]


def test_the_view_ignores_far_off_and_unassessed_assets(page_of, results):
    points = shapely.points([(-90, 35), (-89.9, 35.1), (-89.95, 35.2), (0, 0), (-90.1, 35)])
    view = data_in(page_of(dams=results(points, skipped=[4]).to_crs(3857)))["view"]
    assert np.ravel(view) == pytest.approx([35, -90, 35.2, -89.9])


def test_the_view_falls_back_on_unassessed_assets(page_of, results):
    assert data_in(page_of(dams=results(2, skipped=[0, 1])))["view"] == [[35, -90], [35, -89.99]]


def test_a_region_on_the_date_line_stays_whole(page_of, results):
    view = data_in(page_of(dams=results(shapely.points([(179, -17), (-179.5, -16)]))))["view"]
    assert view == [[-17, 179], [-16, 180.5]]


def test_assets_with_no_location_are_counted(page_of, results):
    page = page_of(dams=results([None, shapely.Point()]))
    assert "Not drawn, for lack of a location: 2 assets among the dams." in page
    assert data_in(page)["view"] is None


def test_roads_with_no_location_are_counted(page_of, results):
    page = page_of(dams=results(1), roads=results([None, shapely.LineString([(0, 0), (1, 1)])], p_closed=0.5))
    assert "Not drawn, for lack of a location: 1 feature among the roads." in page


def test_every_analysis_of_assets_switches_between_loss_damage_and_downtime(results):
    dams = results(1, role=LIFE_ASSETS, aal=100.0, aal_ratio=1e-4)
    lifetime = MapAnalysis("lifetime", {"dams": dams}, "", kind="lifetime")
    data = data_in(map_page("Region", [lifetime]))
    assert [theme["field"] for theme in data["themes"][:3]] == ["aal_ratio", "damage", "down_days"]
    assert data["layers"][0]["permille"] == [[100], [200], [400], [250], [50]]


def test_zones_take_the_mean_damage_and_downtime_of_their_assessed_assets(page_of, results):
    dams = results(4, skipped=[2, 3], zone_id=["a", "a", "a", "b"], down_days=[10.0, 200.0, 0, 0])
    columns = {"zone_id": ["b", "a", "c"], "status": ["not_assessed", "ok", "no_assets"], "n_assets": [1, 3, 0]}
    zones = gpd.GeoDataFrame(columns | {"loss_ratio": [None, 0.25, None]}, geometry=[shapely.box(0, 0, 1, 1)] * 3)
    layer = data_in(page_of(dams=dams, zones=zones.set_crs(4326)))["layers"][1]
    assert layer["ids"] == ["b", "a"]
    assert layer["classes"] == {"loss_ratio": [-1, 5], "damage": [-1, 2], "down_days": [-1, 5]}
    assert facts_of(layer)["Mean downtime"] == [None, 105]


@pytest.fixture
def small_cap(monkeypatch):
    monkeypatch.setattr(selection, "MAX_FEATURES", 5)
    monkeypatch.setattr(selection, "WORST_COUNT", 1)


def test_a_crowd_keeps_its_worst_by_each_measure_and_small_layers_stay_whole(page_of, results, small_cap):
    numbers = {"loss_mean": [0, 5, None, 9, 1, 7], "loss_ratio": [0, 0.1, 0.9, 0, 0, 0], "down_days": range(6)}
    page = page_of(buildings=results(6, skipped=[0], **numbers), dams=results(2, loss_mean=None))
    cells, buildings, dams = data_in(page)["layers"]
    assert (cells["count"], buildings["ids"], dams["ids"]) == (6, ["A0", "A2", "A3", "A5"], ["A0", "A1"])
    assert "The 6 buildings are too many to draw." in page


def test_cells_leave_unknowns_out_of_their_colors_and_count_them(page_of, results, small_cap):
    points = shapely.points([(-90, 35)] * 4 + [(-80, 35)] * 2)
    numbers = {"value": [100, 300, None, 1e9, 1, 1], "loss_mean": [50, 30, None, 0, 0, 0]}
    numbers |= {"loss_ratio": [0.5, 0.1, 0.9, 0, 0, 0], "down_days": [10, 20, None, 0, 0, 0]}
    facts, classes, unknown = smallest_cells(page_of(buildings=results(points, skipped=[3, 4, 5], **numbers)), 2)
    assert facts == {
        "Assets": [4, 2],
        "Assets assessed": [3, 0],
        "Assets not assessed": [1, 2],
        "Value": [400, None],
        "Mean loss": [80, None],
        "Loss ratio": [0.2, None],
        "Mean downtime": [15, None],
    }
    assert classes == {"loss_ratio": [5, -1], "damage": [2, -1], "down_days": [3, -1]}
    assert unknown == {"loss_ratio": [1, 2], "damage": [1, 2], "down_days": [2, 2]}


def test_cells_of_retrofit_options_weigh_the_ratio_by_cost(results, small_cap):
    options = {"opt_cost": [1, 1, 1, 1, 1, 5], "benefit": [0, 0, 0, 0, 0, 20], "bcr": [0, 0, 0, 0, 0, 4]}
    layer = results([shapely.Point(-90, 35)] * 6, role=RETROFIT_ASSETS, chosen=["no"] * 5 + ["yes"], **options)
    page = map_page("Region", [MapAnalysis("retrofit", {"buildings": layer}, "", kind="retrofit")])
    facts, classes, _ = smallest_cells(page, 1)
    assert (facts["Benefit / cost"], facts["Assets in the plan"]) == ([2], [1])
    assert classes == {"bcr": [4], "chosen": [1]}


@pytest.mark.parametrize(("middle", "crs"), [((-90, 35), 32615), ((-180, -17), 4326)], ids=["projected", "date line"])
def test_every_size_of_cell_holds_the_assets_that_lie_in_it(results, middle, crs):
    rng = np.random.default_rng(1)
    lon, lat = rng.normal(middle, 0.1, (500, 2)).T
    layer = results(shapely.points((lon + 180) % 360 - 180, lat), loss_mean=rng.random(500)).to_crs(crs)
    cells = cells_of([selection.place(layer)], ["loss_mean"], middle[0], 100)
    east, north = Transformer.from_crs(4326, 3857, always_xy=True, force_over=True).transform(lon, lat)
    assert 25 < (cells["depth"] == cells["depth"].max()).sum() <= 100
    for depth, level in cells.groupby("depth"):
        world_m = 2 * np.pi * 6378137
        x, y = (np.floor((0.5 + metres / world_m) * 2**depth) for metres in (east, -north))
        expected = layer["loss_mean"].groupby([x, y]).sum().to_dict()
        assert level.set_index(["x", "y"])["loss_mean"].to_dict() == pytest.approx(expected)


def test_too_many_roads_are_cut_to_the_worst(page_of, results, small_cap):
    page = page_of(dams=results(1), roads=results(6, p_closed=[0.5, 0, 0.1, 0.2, 0.3, 0.4]))
    assert sorted(data_in(page)["layers"][1]["ids"]) == ["A0", "A2", "A3", "A4", "A5"]
    assert "Of 6 roads, the worst 5 are drawn" in page


def test_detailed_shapes_are_simplified_to_fit(page_of, results, monkeypatch):
    monkeypatch.setattr(encoding, "_MAX_VERTICES", 100)
    shapes = data_in(page_of(dams=results([shapely.Point(0, 0).buffer(0.02, 500)])))["layers"][0]["shapes"]
    assert 10 < shapes["vertices"][0] <= 100


def test_a_city_takes_under_100_bytes_an_asset(page_of, results):
    rng = np.random.default_rng(1)
    count = selection.MAX_FEATURES
    points = shapely.points(rng.normal([-90, 35], 0.05, (count, 2)))
    numbers = {name: rng.random(count) for name in ("im", "loss_mean", "loss_ratio", "down_days")}
    page = page_of(buildings=results(points, **numbers))
    assert len(data_in(page)["layers"][0]["ids"]) == count
    assert len(page) < 100 * count
