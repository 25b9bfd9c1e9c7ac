import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from geopandas.testing import assert_geodataframe_equal

import regionfrag
from regionfrag import InputError, InputWarning, read_results
from tests.export.stored_run import IDS, TITLE


@pytest.fixture
def copy(run, tmp_path):
    return shutil.copytree(run[1], tmp_path / "copy")


def test_stored_results_are_those_of_the_run(run):
    results, folder = run
    found = read_results(folder)
    assert (found.name, list(found.analyses)) == (TITLE, ["quake 1", "lifetime", "retrofit"])
    assert found.problems == results.problems and found.problems
    for name, result in results.analyses.items():
        assert (type(found[name]), found[name].summary) == (type(result), result.summary)
        assert list(found[name].layers) == list(result.layers)
        for layer, expected in result.layers.items():
            assert_geodataframe_equal(found[name].layers[layer], expected.reset_index(drop=True), check_dtype=False)
    quake, stored = results["quake 1"], found["quake 1"]
    assert stored.losses.tolist() == quake.losses.tolist() and stored.source_outline == quake.source_outline
    np.testing.assert_array_equal(stored.intensity.values, quake.intensity.values)
    assert stored.intensity.bounds == pytest.approx(quake.intensity.bounds)
    assert (stored.intensity.title, stored.intensity.note) == ("Median PGA (g)", quake.intensity.note)


@pytest.mark.parametrize(
    "table", ["events", "lives", "loss_curves", "event_classes", "candidates", "options", "budget_curve"]
)
def test_tables_come_back_to_six_figures_with_their_text(run, table):
    name = "lifetime" if hasattr(run[0]["lifetime"], table) else "retrofit"
    found, expected = (getattr(results[name], table) for results in (read_results(run[1] / name), run[0]))
    pd.testing.assert_frame_equal(
        found, expected.reset_index(drop=True), check_dtype=False, check_categorical=False, rtol=5e-6
    )
    assert table != "candidates" or {IDS[1], IDS[3]} <= set(found["asset_id"])


def test_what_an_earlier_run_left_is_not_taken_for_this_ones(run, copy):
    quake = run[0]["quake 1"]
    bare = regionfrag.ScenarioResult(quake.name, quake.layers, quake.summary, quake.losses, None)
    with pytest.warns(InputWarning) as said:
        regionfrag.Results("again", {quake.name: bare}, (), ()).save(copy)
    assert any("lifetime is from an earlier run" in str(one.message) for one in said)
    assert not (copy / "quake 1/intensity.tif").exists()
    with pytest.warns(InputWarning, match="is from an earlier run, and is left out"):
        found = read_results(copy)
    assert list(found.analyses) == ["quake 1"] and found["quake 1"].intensity is None


def test_results_from_before_there_was_a_record_still_open(copy):
    for name in ("run.json", "quake 1/losses.csv"):
        (copy / name).unlink()
    with pytest.warns(InputWarning, match="no run.json|`losses` is empty") as said:
        found = read_results(copy)
    assert len(said) == 2 and len(found["quake 1"].losses) == 0 and len(found.analyses) == 3


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("run.json", {"format": 2}, "format 2 is newer than this version reads"),
        ("run.json", {"format": 1, "analyses": 3}, "run.json: it is damaged"),
        ("lifetime/summary.json", {"format": 2}, "summary.json: format 2 is newer"),
        ("lifetime/summary.json", {"format": "one"}, "format 'one' is not one of"),
        ("lifetime/summary.json", {"format": 1}, "it lacks region"),
        ("lifetime/lives.csv", None, "lives.csv: it is missing"),
        ("lifetime/lives.csv", "life;cost\n1;2", "not separated by commas"),
        ("quake 1/results.gpkg", "cut", "results.gpkg: it is damaged"),
        ("quake 1/intensity.tif", "cut", "intensity.tif: it is damaged"),
        ("quake 1/source.geojson", "cut", "source.geojson: it is damaged"),
        ("quake 1/losses.csv", "realization,loss\n1,2", "it has 1 of 20 realizations"),
    ],
)
def test_a_damaged_or_newer_file_is_named(copy, name, content, message):
    (copy / name).unlink()
    if content:
        (copy / name).write_text(content if isinstance(content, str) else json.dumps(content))
    with pytest.raises(InputError, match=message):
        read_results(copy)


def test_another_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="this is not a folder of results"):
        read_results(tmp_path / "nothing")


def test_reading_puts_back_what_a_stopped_write_had_moved(run, copy, monkeypatch):
    calls, rename = iter(range(999)), Path.rename

    def failing(source, target):  # from some move on, so that undoing fails too
        if next(calls) > 3:
            raise OSError("the drive is gone")
        return rename(source, target)

    with monkeypatch.context() as patch, pytest.raises(OSError, match="the next run puts them back"):
        patch.setattr(Path, "rename", failing)
        regionfrag.Results("again", {"quake 1": run[0]["quake 1"]}, (), ()).save(copy)
    with pytest.warns(InputWarning, match="were put back"):
        assert read_results(copy)["quake 1"].losses.tolist() == run[0]["quake 1"].losses.tolist()
