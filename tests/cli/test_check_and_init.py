import json
import tomllib

import pandas as pd
import pytest
import shapely
from typer.testing import CliRunner

import regionfrag
from regionfrag.cli import app
from regionfrag.workflow.examples import copy_example

GOOD = "id,lon,lat,class,value\n1,-90,35,shed,5\n"
BAD = GOOD + "2,0,0,shed,5\n3,-95,35,shed,5\n"
CURVES = "class,state,median,beta,loss_ratio\nshed,complete,0.3,0.5,1\n"
REGION = """
    format = 1
    inventory = [{ path = "a.csv" }]
    fragility = { curves = "curves.csv" }
    scenario = [{ hazard = "shaking.tif", im = "PGA", unit = "g", realizations = 2 }]
    [lifetime]
    lives = 2
    sources = [{ lon = -90, lat = 35, depth_km = 9, rake = 0, model = "AB06", magnitudes = [6], annual_rates = [0.1] }]
    [[retrofit.option]]
    name = "brace"
    cost = { per_asset = 1 }
    capacity_factor = 2
"""
FILES = ("a.csv", "--hazard", "shaking.tif", "--curves", "curves.csv")


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


@pytest.fixture(autouse=True)
def here(write, raster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("a.csv", BAD), write("curves.csv", CURVES), write("region.toml", REGION), raster(0.3)


@pytest.mark.parametrize(
    "arguments", [("run", "."), ("assess", *FILES), ("what-if", "."), ("retrofit", "."), ("check", ".")]
)
def test_strict_refuses_bad_rows(arguments, tmp_path):
    done = command(*arguments, "--strict", "--out", "out")
    assert done.exit_code == 2 and not (tmp_path / "out").is_dir()
    assert "(row 3: '0, 0')" in done.stderr and "leave out --strict" in done.stderr


def test_strict_passes_sound_rows_whatever_was_assumed(write):
    results = regionfrag.assess(write("a.csv", GOOD), "shaking.tif", curves="curves.csv", strict=True)
    assert results.problems and results["scenario"].summary["assets"]["assessed"] == 1


@pytest.mark.parametrize("arguments", [["."], FILES])
def test_check_lists_the_problems_and_simulates_nothing(arguments, monkeypatch):
    monkeypatch.delattr("regionfrag.workflow.pipeline._results")
    done = command("check", *arguments, "--out", "found.csv")
    assert done.exit_code == 0 and "scenario, buildings: 1 ok, 1 no_position, 1 outside_hazard" in done.stdout
    assert "the hazard of 'scenario' misses the asset in 1 row (row 4: '3')" in done.stdout
    assert set(pd.read_csv("found.csv")["row"].dropna()) == {3, 4}


def test_check_gives_all_errors_together(write):
    write("a.csv", "id,lon,lat,class\n1,35,-120,shed\n"), write("curves.csv", "class\n")
    assert {error.file for error in regionfrag.check(".").errors} == {"a.csv", "curves.csv"}
    assert "there is no hazard" in command("check", "a.csv").stderr
    assert "so unit cannot be set" in command("check", ".", "--unit", "g").stderr


@pytest.mark.parametrize("name", ["a.csv", "shaking.tif", "region.toml"])
def test_the_list_of_problems_never_takes_the_place_of_an_input(name, write, tmp_path):
    write("curves.csv", "class\n")
    before = (tmp_path / name).read_bytes()
    assert command("check", ".", "--out", name).exit_code == 2 and (tmp_path / name).read_bytes() == before


def test_a_run_keeps_a_project_that_was_saved_since(tmp_path):
    assert command("assess", *FILES).exit_code == 0
    (tmp_path / "results/project.qgz").write_text("mine")
    assert "project.qgz was changed after regionfrag wrote it" in command("assess", *FILES, "--seed", 2).stderr
    assert {path.name: path.read_text() for path in tmp_path.rglob("*.kept-*")} == {"project.kept-1.qgz": "mine"}


def test_init_writes_a_region_that_runs_whatever_the_names(write, raster, tmp_path):
    name = "~a\"\n[[scenario]]\n#'\u201d\x7f.csv"
    zone = {"type": "Feature", "properties": {"id": "z"}, "geometry": shapely.box(-91, 34, -89, 36).__geo_interface__}
    files = [write(name, GOOD), "curves.csv", raster(30, "lifetime.tif"), raster(300, "vs30.tif")]
    files += [write("z.geojson", json.dumps({"type": "FeatureCollection", "features": [zone]})), write("x\ny = 1", "?")]
    done = command("init", *files, "--out", "new.toml", "--unit", "%g")
    assert done.exit_code == 0 and "To do" not in done.stderr
    region = tomllib.loads((tmp_path / "new.toml").read_text("utf-8"))
    assert set(region) == {"format", "name", "inventory", "zones", "fragility", "site", "scenario"}
    layers = regionfrag.run("new.toml")["lifetime_2"].layers
    assert layers["buildings"]["p_complete"].round(6).tolist() == [0.5] and len(layers["zones"]) == 1


def test_init_takes_a_text_grid_as_a_scenario(write):
    grid = write("grid.txt", "-91 36 30\n-89 36 30\n-91 34 30\n-89 34 30\n-90 35 30\n-90.1 35.1 30\n")
    command("init", write("good.csv", GOOD), "curves.csv", grid, "--out", "new.toml", "--im", "PGA", "--unit", "%g")
    assert regionfrag.run("new.toml")["grid"].layers["buildings"]["im"].tolist() == pytest.approx([0.3])


def test_init_never_overwrites_and_says_what_is_left_to_do(write, tmp_path):
    before = (tmp_path / "region.toml").read_text()
    assert "would be overwritten" in command("init", "a.csv").stderr
    assert (tmp_path / "region.toml").read_text() == before
    assert "none of the files is an inventory" in command("init", "curves.csv", "--out", "b").stderr
    done = command("init", write("feet.csv", "id,x,y,class\n1,760000,310000,shed\n"), "curves.csv", "--out", "c")
    assert "To do:" in done.stderr and "name their CRS" in done.stderr
    assert "PLACEHOLDER" in (tmp_path / "c/region.toml").read_text()


@pytest.mark.parametrize("example", ["memphis", "charleston"])
def test_init_finds_the_part_of_each_file_in_an_example(example, tmp_path, monkeypatch):
    monkeypatch.setattr("regionfrag.workflow.api.checking.check", lambda path: regionfrag.CheckResult())  # for speed
    copy_example(example, tmp_path / example)
    assert command("init", example, "--out", f"{example}/new.toml").exit_code == 0

    def parts(name):
        def files(given, place):
            if isinstance(given, dict | list):
                own = given.items() if isinstance(given, dict) else ((place[-1], one) for one in given)
                return {found for key, one in own for found in files(one, (*place, key))}
            is_file = place[0] != "scenario" and (tmp_path / example / str(given)).is_file()
            return {(frozenset(place) - {"path"}, given)} if is_file else set()

        return files(tomllib.loads((tmp_path / example / name).read_text("utf-8")), ())

    assert parts("new.toml") == parts("region.toml")


def test_faults_of_zones_and_of_the_network_come_together(write):
    write("zones.csv", f'id,geometry\nz,"{shapely.box(0, 1, 1, 2)}"')
    write("region.toml", REGION + '    [zones]\n    path = "zones.csv"\n    [network]\n    roads = "roads.csv"\n')
    assert {error.file for error in regionfrag.check(".").errors if not error.rows} == {"zones.csv", "[network]"}


@pytest.mark.parametrize("columns", [["value"], ["value=value", "value=lat"]])
def test_a_column_that_is_mapped_to_nothing_or_twice_is_refused(columns):
    done = command("check", *FILES, *(word for pair in columns for word in ("--column", pair)))
    assert done.exit_code == 2 and "is not NAME=VALUE, or repeats a name" in done.stderr
