import json

import pytest
from typer.testing import CliRunner

from regionfrag.cli.commands import app

ASSETS = "id,lon,lat,class,value\na,-90,35,W1,2000000\nb,-80,35.5,W1,50\n"


def command(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def test_example_then_run(tmp_path):
    assert command("example", "memphis", tmp_path / "m").exit_code == 0
    path = tmp_path / "m/region.toml"  # test_wheel.py runs the whole of it
    text = path.read_text(encoding="utf-8").partition("[[what_if]]")[0]
    path.write_text(text.replace("[network]\n", "[network]\nrealizations = 4\n"), encoding="utf-8")
    result = command("run", tmp_path / "m", "--seed", 3, "--workers", 2)
    assert result.exit_code == 0
    assert f"Open {tmp_path / 'm/results/map.html'}" in result.stdout
    assert all(kind in result.stdout for kind in ("buildings", "bridges", "dams", "levees"))
    assert json.loads((tmp_path / "m/results/new_madrid/summary.json").read_text())["seed"] == 3


def test_example_never_replaces_an_edited_file(write, tmp_path):
    mine = write("m/region.toml", "mine")
    result = command("example", "memphis", tmp_path / "m")
    assert (result.exit_code, mine.read_text()) == (2, "mine")
    assert "Did you mean 'memphis'" in command("example", "memfis", tmp_path / "n").stderr


def test_assess_keeps_progress_and_warnings_off_standard_output(write, raster, tmp_path):
    options = ("--hazard", raster(30), "--im", "PGA", "--unit", "%g", "--out", tmp_path / "out", "--shapefile")
    result = command("assess", write("a.csv", ASSETS), *options)
    assert result.exit_code == 0
    assert "Warning: 1 building not assessed (outside_hazard)" in result.stderr
    assert "Simulating scenario" in result.stderr
    assert "Warning" not in result.stdout
    assert "2 M" in result.stdout
    assert (tmp_path / "out/scenario/shapefiles/buildings.shp").exists()


@pytest.mark.parametrize("arguments", [("run", "nowhere"), ("inspect", "nowhere.csv")])
def test_bad_input_exits_with_2_and_a_message(arguments):
    result = command(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert f"Error: {arguments[1]}: no such file" in result.stderr


def test_a_folder_that_cannot_be_written_exits_with_1(write, raster, tmp_path):
    (tmp_path / "out/map.html/occupied").mkdir(parents=True)
    result = command("assess", write("a.csv", ASSETS), "--hazard", raster(0.3), "--out", tmp_path / "out")
    assert result.exit_code == 1
    assert "map.html could not be written (a folder has its name). Any earlier results are whole" in result.stderr


def test_inspect(write, shakemap):
    facts = json.loads(command("inspect", write("a.csv", ASSETS + "c,-85,35,W1,x\n"), "--json").stdout)
    assert [facts[name] for name in ("kind", "format", "count", "bounds")] == [
        "building",
        "plain",
        3,
        [-90, 35, -80, 35.5],
    ]
    assert "row 4: 'x'" in facts["problems"][0]
    grid = shakemap({"PGA": ("%g", [10, 20, 30, 60])})
    facts = json.loads(command("inspect", grid, "--json").stdout)
    assert [facts[name] for name in ("kind", "count", "peak", "problems")] == ["shaking", 4, {"PGA": 0.6}, []]
    assert "PGA 0.6" in command("inspect", grid).stdout


def test_inspect_a_record(write):
    facts = json.loads(command("inspect", write("a.txt", "0 0.1\n0.02 -0.25\n0.04 0\n"), "--json").stdout)
    assert [facts[name] for name in ("kind", "count", "dt_s", "peak_g")] == ["record", 3, 0.02, 0.25]
