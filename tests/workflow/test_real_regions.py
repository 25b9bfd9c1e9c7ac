import re

import pytest

import regionfrag

DAMS = "inventory/dams/nid_2019_newmadrid_california_converted.csv"


def test_loma_prieta_on_berkeley_and_the_dams(real_data):
    inventories = [real_data / "inventory/buildings/BerkeleyBuildings_full.csv", real_data / DAMS]
    grid = real_data / "hazard/shakemap/loma_prieta_1989_grid.xml.gz"
    result = regionfrag.assess(inventories, grid)["scenario"]
    buildings, dams = result.layers["buildings"], result.layers["dams"]
    assert (buildings["status"] == "ok").sum() == 27_014
    on_grid = dams["longitude"].between(-125.38, -119.38) & dams["latitude"].between(34.646, 39.434)
    assert dams.loc[~on_grid, "status"].value_counts()["no_position"] == 3
    assert ((dams["status"] == "outside_hazard") == (~on_grid & dams["latitude"].notna())).all()
    assert (dams["loss_mean"].notna() == (dams["status"] == "ok")).all()
    loss = result.summary["loss"]
    assert loss["mean"] == pytest.approx(loss["expected"], abs=4 * loss["standard_error"])


def test_the_shelby_example_on_the_real_public_files(real_data, root, write):
    text = (root / "example_regions/shelby_public/region.toml").read_text()
    for name, path in {
        "buildings": "inventory/buildings/shelby_nsi_sample.gpkg",
        "bridges": "inventory/bridges/nbi_north_mississippi_converted.csv",
        "dams": DAMS,
        "levees": "inventory/levees/nld_mississippi_embankments_converted.geojson.gz",
    }.items():
        text = re.sub(rf'"downloads/{name}\.\w+"', f'"{(real_data / path).resolve().as_posix()}"', text)
    text = re.sub(r"realizations = \d+", "realizations = 2", text)  # nothing below is sampled
    result = regionfrag.run(write("region.toml", text))["new_madrid"]
    buildings, bridges, dams, levees, _ = result.layers.values()
    given = buildings[~buildings["flags"].str.contains("value_assumed")]
    assert (given["value"] - given["value_cont"]).sum() == pytest.approx(11_225_534_545, abs=1)
    assert bridges["status"].value_counts().to_dict() == {"ok": 544, "culvert": 196}
    assert dams.loc[dams["state"] == "CA", "loss_ratio"].max() < 1e-9
    assert levees["flags"].str.contains("height_assumed").all()  # the National Levee Database has no heights
