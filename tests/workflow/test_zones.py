import json
import re

import geopandas as gpd
import jsonschema
import numpy as np
import pandas as pd
import pytest
import shapely
from typer.testing import CliRunner

import regionfrag
from regionfrag import InputError
from regionfrag.cli.commands import app
from regionfrag.export.fields import STATE_FIELDS, ZONE_FIELDS

N = 20_000
ASSETS = [
    "a,-90.6,35,shed,100",
    "b,-90.3,35,shed,300",
    "c,-89.5,35,shed,70",
    "off_grid,-88.5,35,shed,50",
    "no_model,-90.5,35,hut,20",
    "astray,-90,35.9,shed,11",
    "nowhere,,,shed,2",
]
BOXES = {
    "01": shapely.box(-91, 34.5, -90, 35.5),
    "02": shapely.box(-90, 34.5, -89, 35.5),
    "03": shapely.box(-89, 34.5, -88, 35.5),
    "04": shapely.box(-88, 34.5, -87, 35.5),
}
LOSS_RATIOS = np.array([0.1, 0.3, 0.6, 1])
LOSSES = ["value", "loss_mean", "loss_ratio", "loss_std", "loss_q05", "loss_q50", "loss_q95"]


def layer_of(shapes=BOXES, **columns):
    return gpd.GeoDataFrame({"GEOID": list(shapes)} | columns, geometry=list(shapes.values()), crs=4326)


@pytest.fixture
def region(write, raster, tmp_path):
    """Sheds under exact shaking, which makes them independent."""
    raster(0.3)
    rows = "".join(f"shed,{state},{ratio},0.5,{ratio}\n" for state, ratio in enumerate(LOSS_RATIOS, 1))
    write("curves.csv", "class,state,median,beta,loss_ratio\n" + rows)

    def region(zones=None, assets=ASSETS, name="zones.gpkg", settings=""):
        write("assets.csv", "\n".join(["id,lon,lat,class,value", *assets]))
        if isinstance(zones, str):
            write(name, zones)
        elif zones is not None:
            (tmp_path / name).unlink(missing_ok=True)
            zones.to_file(tmp_path / name)
        text = '[[inventory]]\npath = "assets.csv"\n[fragility]\ncurves = "curves.csv"\n'
        text += f'[[scenario]]\nname = "q"\nhazard = "shaking.tif"\nrealizations = {N}\n'
        return write("region.toml", text + f'[zones]\npath = "{name}"\n{settings}' * (zones is not None))

    return region


def test_zones_have_the_mean_and_variance_of_their_independent_assets(region):
    layers = regionfrag.run(region(layer_of()))["q"].layers
    chances, ratios = layers["buildings"].loc[0, list(STATE_FIELDS)].to_numpy(float), np.append(0, LOSS_RATIOS)
    mean = chances @ ratios
    second, fourth = (chances @ (ratios - mean) ** power for power in (2, 4))
    for row, values in enumerate([np.array([100.0, 300.0]), np.array([70.0])]):
        zone, variance = layers["zones"].loc[row], second * (values**2).sum()
        assert zone[["value", "loss_mean", "loss_ratio"]].tolist() == pytest.approx(
            [values.sum(), mean * values.sum(), mean]
        )
        error = np.sqrt(((fourth - 3 * second**2) * (values**4).sum() + 2 * variance**2) / N)
        assert zone["loss_std"] ** 2 == pytest.approx(variance, abs=4 * error)


def test_unknown_is_null_and_every_asset_is_accounted_for(region):
    results = regionfrag.run(region(layer_of()))
    zones, summary = results["q"].layers["zones"], results["q"].summary
    assert zones["status"].tolist() == ["ok", "ok", "not_assessed", "no_assets"]
    counts = zones[["n_assets", "n_assessed", "n_skipped", "value_skip"]].to_numpy().tolist()
    assert counts == [[3, 2, 1, 20], [1, 1, 0, 0], [1, 0, 1, 50], [0, 0, 0, 0]]
    assert zones.loc[2:, LOSSES].isna().all(axis=None)
    assert results["q"].layers["buildings"]["zone_id"].fillna("").tolist() == ["01", "01", "02", "03", "01", "", ""]
    outside = summary["zones"]["outside"]
    assert (outside["count"], outside["assessed"], outside["value"]) == (2, 1, 13)
    assert zones["loss_mean"].sum() + outside["loss"] == pytest.approx(summary["loss"]["expected"])
    (problem,) = (problem for problem in results.problems if "no zone" in problem.message)
    assert (problem.rows, problem.values) == ((7, 8), ("astray", "nowhere"))
    assert "Their value is 13." in problem.remedy


def test_a_zone_whose_only_asset_is_off_the_grid_has_no_loss(region):
    result = regionfrag.run(region(layer_of({"03": BOXES["03"]})))["q"]
    assert result.layers["zones"][LOSSES].isna().all(axis=None)
    assert result.summary["zones"]["outside"]["loss"] == pytest.approx(result.summary["loss"]["expected"])


def test_a_zone_around_memphis_equals_the_total_and_changes_nothing(tmp_path, short_memphis):
    path = short_memphis(tmp_path / "m")
    text = re.sub(r"\[(zones|network)\][^\[]*", "", path.read_text(encoding="utf-8").partition("[[what_if]]")[0])
    path.write_text(text, encoding="utf-8")
    plain = regionfrag.run(path)["new_madrid"]
    layer_of({"all": shapely.box(-95, 30, -85, 40)}).to_file(tmp_path / "m/all.geojson")
    path.write_text(text + '\n[zones]\npath = "all.geojson"\n', encoding="utf-8")
    zoned = regionfrag.run(path)["new_madrid"]
    assert zoned.losses.tolist() == plain.losses.tolist()
    assert all(zoned.summary[name] == plain.summary[name] for name in ("loss", "assets", "by_kind", "flags"))
    zone, assets, loss = zoned.layers["zones"].loc[0], plain.summary["assets"], plain.summary["loss"]
    assert (zone["n_assets"], zone["n_assessed"]) == (assets["read"], assets["assessed"])
    totals = [assets["value"], loss["expected"], loss["expected"] / assets["value"], loss["std"]]
    assert zone[LOSSES].tolist() == pytest.approx([*totals, *list(loss["quantiles"].values())[:3]], rel=1e-12)


@pytest.mark.parametrize("with_ids", [True, False])
def test_borders_and_overlaps_follow_the_rule_in_any_row_order(region, with_ids):
    zones = layer_of(BOXES | {"small": shapely.box(-90.7, 34.9, -90.5, 35.1)})
    zones, assets = zones if with_ids else zones[["geometry"]], [*ASSETS, "border,-90,35,shed,5"]
    first = regionfrag.run(region(zones, assets), workers=1)["q"]
    second = regionfrag.run(region(zones[::-1], assets[::-1]), workers=2)["q"]
    found = first.layers["buildings"].set_index("asset_id")["zone_id"]
    assert found[["a", "border"]].tolist() == (["small", "01"] if with_ids else ["2", "1"])
    assert first.summary["zones"]["assets_in_several"] == 3
    assert first.layers["zones"]["n_assets"].sum() == len(assets) - 2
    reversed_back = second.layers["zones"][::-1].reset_index(drop=True)
    pd.testing.assert_frame_equal(first.layers["zones"], reversed_back, check_exact=True)


@pytest.mark.parametrize(
    ("zones", "name", "settings"),
    [
        (layer_of().to_crs(32615), "zones.shp", ""),
        (layer_of().rename(columns={"GEOID": "tract"}), "zones.geojson", 'id = "Tract"'),
        (layer_of().to_crs(3857).to_csv(index=False), "zones.csv", 'crs = "EPSG:3857"'),
    ],
    ids=["projected", "named id", "wkt"],
)
def test_formats_and_coordinate_systems(region, zones, name, settings):
    layer = regionfrag.run(region(zones, name=name, settings=settings))["q"].layers["zones"]
    assert dict(zip(layer["zone_id"], layer["n_assets"], strict=True)) == {"01": 3, "02": 1, "03": 1, "04": 0}


@pytest.mark.parametrize(
    ("zones", "settings", "message"),
    [
        (layer_of(BOXES | {"p": shapely.Point(-90, 35)}), "", r"not a polygon in 1 row \(row 5: 'Point'\)\. Remove"),
        (layer_of(BOXES | {"p": None}), "", r"not a polygon in 1 row \(row 5: 'no geometry'\)"),
        (layer_of(GEOID=list("abca")), "", r"duplicate zone id \(GEOID\) in 2 rows \(row 1: 'a', row 4: 'a'\)\. Merge"),
        (layer_of(GEOID=["a", None, "b", "c"]), "", r"is empty in 1 row \(row 2\)\. Fill"),
        (layer_of(), 'id = "GEOD"', r"no column 'GEOD'\. Did you mean 'GEOID'"),
        (layer_of({"x": shapely.box(1, 2, 3, 4)}), "", r"no overlap .* zones at longitude 1\.00 to 3\.00.* crs ="),
    ],
)
def test_bad_zones_are_refused(region, zones, settings, message):
    with pytest.raises(InputError, match=rf"zones\.gpkg: .*{message}"):
        regionfrag.run(region(zones, settings=settings))


def test_what_is_written_and_said(region, tmp_path, root):
    own = {"value": list("wxyz"), "spans": list("abcd"), "label": ["</script><b>", "=1", "é", "x"]}
    path = region(layer_of(**own).to_crs(32615))
    run = CliRunner().invoke(app, ["run", str(path), "--out", str(tmp_path / "out"), "--shapefile"])
    assert "Zones: 3 of 4 hold assets. In no zone: 2 assets, value 13, mean loss" in run.stdout
    schema = json.loads((root / "data_schemas/zone_row.schema.json").read_text())
    for name in ("results.gpkg", "shapefiles/zones.shp"):
        zones = gpd.read_file(tmp_path / "out/q" / name, layer="zones")
        assert zones.crs.to_epsg() == 32615
        assert [zones[column].tolist() for column in ("in_value", "spans", "label")] == list(own.values())
        assert zones["loss_q95"].isna().tolist() == [False, False, True, True]
        for feature in zones.iterfeatures():
            jsonschema.validate(feature["properties"], schema)
    styles = gpd.read_file(tmp_path / "out/q/results.gpkg", layer="layer_styles")
    assert styles.loc[styles["f_table_name"] == "zones", "styleName"].tolist() == ["Loss ratio"]
    assert '"ids":["01","02","03"]' in (tmp_path / "out/map.html").read_text(encoding="utf-8")


def test_zone_fields_fit_a_shapefile_and_are_in_the_manual(root):
    manual = (root / "docs/results.md").read_text(encoding="utf-8")
    assert [field.name for field in ZONE_FIELDS if len(field.name) > 10 or f"`{field.name}`" not in manual] == []


def test_real_tracts_agree_with_the_census_codes_of_the_buildings(real_data, write, raster):
    raster(0.3)
    folder = (real_data / "inventory").resolve().as_posix()
    text = f'[[inventory]]\npath = "{folder}/buildings/shelby_nsi_sample.gpkg"\n'
    text += f'[zones]\npath = "{folder}/zones/shelby_tracts_converted.geojson"\n'
    text += '[[scenario]]\nhazard = "shaking.tif"\nrealizations = 2\n'
    buildings = regionfrag.run(write("region.toml", text))["scenario"].layers["buildings"]
    assert (buildings["zone_id"] == buildings["cbfips"].str[:11]).mean() > 0.98  # the outlines are generalized
