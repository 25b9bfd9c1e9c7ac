import errno
import json
import os
import signal
import sqlite3
import subprocess
import sys
import warnings
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

from regionfrag import InputError, InputWarning
from regionfrag.files.moves import recover
from regionfrag.files.spreadsheet import write_table
from regionfrag.files.writing import staged_results

OLD = {"map.html": "old map", "quake/a.csv": "old a", "quake/stale.csv": "old stale"}
NEW = {"map.html": "new map", "quake/a.csv": "new a", "quake/b.csv": "new b"}
MOVES = 8  # three files and the record leave, and as many arrive

KILLED = """
import os, pathlib, sys
from regionfrag.files.writing import staged_results
left, rename = int(sys.argv[2]), pathlib.Path.rename
def dying(source, target):
    global left
    if (left := left - 1) < 0:
        os.kill(os.getpid(), 9)
    return rename(source, target)
pathlib.Path.rename = dying
with staged_results(pathlib.Path(sys.argv[1]), outdated=["quake"]) as stage:
    (stage / "quake").mkdir()
    for name, text in %r.items():
        (stage / name).write_text(text)
"""


def save(folder, files, **options):
    with staged_results(folder, **{"outdated": ["quake"]} | options) as stage:
        for name, text in files.items():
            (stage / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / name).write_text(text)


def held(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and ".regionfrag" not in str(path))
    return {path.relative_to(folder).as_posix(): path.read_text("latin-1") for path in paths}


def kill_after(moves, folder):
    done = subprocess.run([sys.executable, "-c", KILLED % NEW, folder, str(moves)])
    assert done.returncode == -signal.SIGKILL


@pytest.fixture
def out(tmp_path):
    save(tmp_path / "out", OLD)
    return tmp_path / "out"


def test_our_own_files_are_replaced_or_removed_without_a_word(out):
    (out / "quake/notes.txt").write_text("mine")
    with warnings.catch_warnings(action="error"):
        save(out, NEW)
    assert held(out) == NEW | {"quake/notes.txt": "mine"}
    assert [path.name for path in out.glob(".*")] == [".regionfrag-files.json"]


@pytest.mark.parametrize("move", range(MOVES))
def test_a_locked_file_leaves_the_earlier_results_whole(out, monkeypatch, move):
    calls, rename = iter(range(99)), Path.rename

    def locked(source, target):
        if next(calls) == move:
            raise PermissionError(errno.EACCES, "used by another process", str(source), None, str(target))
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", locked)
    with pytest.raises(
        OSError, match=r"out/\S+ could not be written \(used by .*results are whole. Close it in any GIS"
    ):
        save(out, NEW)
    assert held(out) == OLD
    save(out, NEW)
    assert held(out) == NEW


def test_a_full_disk_is_named(out):
    with (
        pytest.raises(OSError, match=r"No space left\). Any earlier results are whole. Make room"),
        staged_results(out),
    ):
        raise OSError(errno.ENOSPC, "No space left")
    assert held(out) == OLD


@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGKILL")
@pytest.mark.parametrize("moves", [0, 2, 4, 6, 7])
def test_a_kill_leaves_no_mixture_and_is_undone(out, moves):
    kill_after(moves, out)
    assert len({text.split()[0] for text in held(out).values()}) <= 1
    with pytest.warns(InputWarning, match="stopped before it finished. The results from before it were put back"):
        recover(out)
    assert held(out) == OLD
    save(out, NEW)
    assert held(out) == NEW


@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGKILL")
@pytest.mark.parametrize("moves", [2, 6])
def test_what_was_saved_after_a_kill_is_kept(out, moves):
    kill_after(moves, out)
    (out / "map.html").write_text("mine")
    recover(out)
    assert held(out) == OLD | {"map.kept-1.html": "mine"}


def test_edited_and_foreign_files_are_kept(out):
    for name in ("map.html", "map.kept-1.html", "quake/b.csv", "quake/stale.csv"):
        (out / name).write_text(f"my {name}")
    with pytest.warns(InputWarning) as caught:
        save(out, NEW)
    kept = {"map.kept-1.html": "my map.kept-1.html", "map.kept-2.html": "my map.html"}
    assert held(out) == NEW | kept | {"quake/b.kept-1.csv": "my quake/b.csv", "quake/stale.csv": "my quake/stale.csv"}
    said = " ".join(str(one.message) for one in caught)
    assert "map.html was changed after regionfrag wrote it, so it is kept as" in said
    assert "b.csv is not known to be regionfrag's" in said and "stale.csv is from an earlier run" in said


def test_an_edited_shapefile_is_kept_in_all_its_parts(tmp_path):
    save(tmp_path, {"a.shp": "1", "a.dbf": "1"})
    (tmp_path / "a.dbf").write_text("mine")
    save(tmp_path, {"a.shp": "2", "a.dbf": "2"})
    assert held(tmp_path) == {"a.shp": "2", "a.dbf": "2", "a.kept-1.shp": "1", "a.kept-1.dbf": "mine"}


def test_inputs_stay_even_if_we_wrote_them(out):
    with pytest.raises(InputError, match=r"a\.csv: this input would be overwritten"):
        save(out, NEW, keep=[out / "quake/a.csv"])
    assert held(out) == OLD
    save(out, NEW, keep=[out / "quake/stale.csv"])
    assert held(out) == NEW | {"quake/stale.csv": "old stale"}


def test_a_record_cannot_reach_outside_its_folder(out):
    record = json.loads((out / ".regionfrag-files.json").read_text())
    record["files"]["quake/../../beside.txt"] = record["files"]["map.html"]
    (out / ".regionfrag-files.json").write_text(json.dumps(record))
    (out.parent / "beside.txt").write_text(OLD["map.html"])
    save(out, NEW)
    assert (out.parent / "beside.txt").exists()


def save_database(folder):
    with staged_results(folder) as stage, closing(sqlite3.connect(stage / "a.gpkg")) as database:
        database.execute("CREATE TABLE notes (text)")


def test_a_geopackage_that_is_open_stops_the_write_and_one_that_was_only_opened_does_not(tmp_path):
    save_database(tmp_path)
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as gis:
        gis.executescript("PRAGMA journal_mode = WAL; SELECT * FROM notes")
        with pytest.raises(OSError, match=r"a\.gpkg could not be written \(it is open in another program\)"):
            save_database(tmp_path)
    save_database(tmp_path)
    assert list(held(tmp_path)) == ["a.gpkg"]


def test_edits_that_a_crashed_gis_left_in_a_log_are_kept(tmp_path):
    save_database(tmp_path)
    edit = "PRAGMA journal_mode = WAL; INSERT INTO notes VALUES (7)"
    code = f"import os, sqlite3, sys; gis = sqlite3.connect(sys.argv[1]); gis.executescript({edit!r}); os._exit(0)"
    subprocess.run([sys.executable, "-c", code, tmp_path / "a.gpkg"], check=True)
    assert (tmp_path / "a.gpkg-wal").stat().st_size
    save_database(tmp_path)
    assert not list(tmp_path.glob("a.gpkg-*"))
    for name, rows in (("a.gpkg", []), ("a.kept-1.gpkg", [(7,)])):
        with closing(sqlite3.connect(tmp_path / name)) as database:
            assert database.execute("SELECT * FROM notes").fetchall() == rows


def test_neither_headings_nor_cells_are_formulas(tmp_path):
    write_table(tmp_path / "a.csv", pd.DataFrame({"=1+1": ["@x", "-5"], "b": [1 / 3, None], "c": [True, None]}))
    found = pd.read_csv(tmp_path / "a.csv", dtype=str, keep_default_na=False)
    assert found.to_dict("list") == {"'=1+1": ["'@x", "-5"], "b": ["0.333333", ""], "c": ["True", ""]}


def test_new_files_are_on_the_disk_before_the_old_ones_leave(out, monkeypatch):
    flushed = {}
    monkeypatch.setattr(os, "fsync", lambda file: flushed.update({os.fstat(file).st_ino: held(out)}))
    save(out, NEW)
    assert [flushed[(out / name).stat().st_ino] for name in NEW] == [OLD] * len(NEW)
