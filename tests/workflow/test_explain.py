import json
import re

import pytest
from typer.testing import CliRunner

import regionfrag
from regionfrag.assets.building.physical.file import SHIPPED
from regionfrag.cli.commands import app
from regionfrag.workflow.explain.asset import explain_asset
from regionfrag.workflow.lifetime import footprints

pytestmark = pytest.mark.filterwarnings("ignore::regionfrag.InputWarning")

LIFETIME = """
site = { vs30 = 300 }
[lifetime]
lives = 2
sources = [{ lon = -90.1, lat = 35.2, model = "BSSA14", magnitudes = [6, 7], annual_rates = [0.01, 0.002] }]
floods = [
    { raster = "depth.tif", unit = "m", return_period = 100 },
    { raster = "deeper.tif", unit = "m", return_period = 500 },
]
"""


@pytest.fixture
def region(write, shakemap):
    shakemap({"PGA": ("pctg", 30), "PSA03": ("pctg", 60), "PSA10": ("pctg", 30)})
    write(
        "town.csv",
        """
        id,lon,lat,material,stories,year_built,value,contents_value,occupants_day,occupants_night
        007,-90,35,concrete,5,1962,2000000,500000,80,3
        ../$x$,-90,35.1,wood,1,1990,200000,,,
        far,-50,35,wood,1,1990,200000,,,
        twin,-90.02,35.01,concrete,5,1962,2000000,,,
        """,
    )
    write("bridges.csv", "id,lon,lat,class,value\n007,-90,35,HWB17,1000000\n")
    return write(
        "region.toml",
        """
        inventory = [{ path = "town.csv" }, { path = "bridges.csv", kind = "bridge" }]
        scenario = [{ name = "quake", hazard = "grid.xml", sigma = 0.5, realizations = 2, time_of_day = "day" }]
        """,
    )


@pytest.fixture
def with_lifetime(region, raster):
    raster(1.5, "depth.tif"), raster(3, "deeper.tif")
    region.write_text(region.read_text() + LIFETIME)
    return region


def facts(explanation, title):
    return dict(explanation.tables[title].to_numpy())


def explain(region, *words):
    return CliRunner().invoke(app, ["explain", str(region), *words, "--out", str(region.parent / "plots")])


@pytest.mark.parametrize("kind", ["building", "bridge"])
def test_the_tables_add_up_to_the_loss_of_a_run(region, kind):
    tables = explain_asset(region, "007", None, kind).tables
    losses = [table["Mean loss"].sum() for title, table in tables.items() if title.startswith("Damage and loss")]
    assert len(losses) == (3 if kind == "building" else 1)
    assert sum(losses) == pytest.approx(regionfrag.run(region)["quake"].layers[f"{kind}s"]["loss_mean"][0])


def test_casualties_are_the_runs_at_the_scenarios_time_of_day(region):
    found = facts(explain_asset(region, "007", None, "Building"), "Indoor casualties (day)")
    row = regionfrag.run(region)["quake"].layers["buildings"].loc[0]
    assert list(found.values()) == pytest.approx([80, *(row[f"cas_sev{n}"] for n in (1, 2, 3, 4))], rel=1e-12)
    assert not any("casualties" in title for title in explain_asset(region, "007", None, "bridge").tables)


def test_annual_losses_are_the_runs_even_where_sites_are_merged(with_lifetime, monkeypatch):
    monkeypatch.setattr(footprints, "MOST_ENTRIES", 1)
    found = facts(explain_asset(with_lifetime, "007", None, "building"), "Lifetime")
    row = regionfrag.run(with_lifetime)["lifetime"].layers["buildings"].loc[0]
    assert "sites_merged" in row["flags"]
    assert found["Average annual loss"] == row["aal"]
    assert found["Annual loss from earthquakes"] == row["aal_quake"] > 0
    assert found["Annual loss from floods"] == row["aal_flood"] > 0


def test_a_region_with_only_a_lifetime_is_explained(with_lifetime):
    with_lifetime.write_text(re.sub("scenario = .*", "", with_lifetime.read_text()))
    printed = explain(with_lifetime, "007", "--kind", "bridge").stdout
    assert "Bridge 007, over its lifetime" in printed and "Average annual loss" in printed
    assert re.search(r"Annual loss from floods +-", printed) and "No result for floods" in printed
    assert "No result: outside_hazard" in explain(with_lifetime, "far").stdout


def test_a_what_if_is_not_shown_beside_the_lifetime_of_the_unchanged_asset(with_lifetime):
    with_lifetime.write_text(with_lifetime.read_text() + '[[what_if]]\nname = "hard"\npga_g = 0.9\n')
    assert "Lifetime" not in explain_asset(with_lifetime, "007", "hard", "bridge").tables
    assert "Result" not in explain_asset(with_lifetime, "007", "lifetime", "bridge").tables


def test_it_prints_what_was_given_assumed_and_modeled(region):
    result = explain(region, "007", "--kind", "building")
    for text in ("town.csv", "1962", "type_inferred", "C2:4-7", "takeda", "Median SA(1.0)", "acceleration-sensitive"):
        assert text in result.stdout
    assert (region.parent / "plots" / "explain_007.png").stat().st_size > 10_000


def test_an_id_stays_text_and_an_asset_without_a_result_says_why(region):
    assert explain(region, "../$x$").exit_code == 0
    assert "outside_hazard" in explain(region, "far").stdout
    assert [path.name for path in (region.parent / "plots").glob("[!.]*")] == ["explain_..__x_.png"]


@pytest.mark.parametrize(
    ("words", "message"),
    [(["007"], "Choose with --kind"), (["7"], "no asset has the id '7'"), (["far", "--scenario", "quak"], "quake")],
)
def test_an_unclear_request_is_refused(region, words, message):
    result = explain(region, *words)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_region_can_name_its_own_library(region, write):
    library = json.loads(SHIPPED.read_text(encoding="utf-8"))
    wood = library["classes"]["W1:1-3"]
    wood["drift_pct"]["means"][0]["coefficients"]["1"] += 1
    write("own.json", json.dumps(library | {"classes": {"W1:1-3": wood}}))
    before = regionfrag.run(region)["quake"].layers["buildings"]["loss_mean"]
    region.write_text(region.read_text() + 'fragility = { library = "own.json" }\n')
    after = regionfrag.run(region)["quake"]
    assert after.layers["buildings"]["loss_mean"][0] == before[0]
    assert after.layers["buildings"]["loss_mean"][1] > 1.5 * before[1]
    assert any(name.endswith("own.json") for name in after.summary["input_checksums"])
