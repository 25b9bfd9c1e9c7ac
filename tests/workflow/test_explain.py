import json

import pytest
from typer.testing import CliRunner

import regionfrag
from regionfrag.assets.building.physical.file import SHIPPED
from regionfrag.cli.commands import app
from regionfrag.workflow.explain.tables import explain_asset

pytestmark = pytest.mark.filterwarnings("ignore::regionfrag.InputWarning")


@pytest.fixture
def region(write, shakemap):
    shakemap({"PGA": ("pctg", 30), "PSA03": ("pctg", 60), "PSA10": ("pctg", 30)})
    write(
        "town.csv",
        """
        id,lon,lat,material,stories,year_built,value,contents_value
        007,-90,35,concrete,5,1962,2000000,500000
        ../$x$,-90,35.1,wood,1,1990,200000,
        far,-80,35,wood,1,1990,200000,
        """,
    )
    write("bridges.csv", "id,lon,lat,class,value\n007,-90,35,HWB17,1000000\n")
    return write(
        "region.toml",
        """
        inventory = [{ path = "town.csv" }, { path = "bridges.csv", kind = "bridge" }]
        scenario = [{ name = "quake", hazard = "grid.xml", sigma = 0.5, realizations = 2 }]
        """,
    )


def explain(region, *words):
    return CliRunner().invoke(app, ["explain", str(region), *words, "--out", str(region.parent / "plots")])


@pytest.mark.parametrize("kind", ["building", "bridge"])
def test_the_tables_add_up_to_the_loss_of_a_run(region, kind):
    tables = explain_asset(region, "007", None, kind).tables
    losses = [table["Mean loss"].sum() for title, table in tables.items() if title.startswith("Damage and loss")]
    assert len(losses) == (3 if kind == "building" else 1)
    assert sum(losses) == pytest.approx(regionfrag.run(region)["quake"].layers[f"{kind}s"]["loss_mean"][0])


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
