"""What users stored in each released format opens whole. The folders beside this file are never regenerated."""

import json
import shutil
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest

import regionfrag
from regionfrag.assets.building.physical.file import read_library
from regionfrag.metamodel import Metamodel

EXACT = {"quake": "loss_mean", "stronger": "loss_mean", "lifetime": "aal", "retrofit": "bcr"}


@pytest.fixture(scope="module", params=sorted(Path(__file__).parent.glob("format_*")), ids=lambda path: path.name)
def stored(request, tmp_path_factory):
    return shutil.copytree(request.param, tmp_path_factory.mktemp("stored") / "copy")


def layer_of(stored, analysis, name="buildings"):
    return gpd.read_file(stored / "run" / analysis / "results.gpkg", layer=name)


def holds(new, old):
    """Whether all that is in `old` is in `new`, which may have gained more."""
    if isinstance(old, dict):
        return all(name in new and holds(new[name], value) for name, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_a_region_file_and_its_metamodel_give_what_they_gave(stored):
    results = regionfrag.run(stored, retrofit=True)
    for analysis, field in EXACT.items():
        old, new = layer_of(stored, analysis), results[analysis].layers["buildings"]
        assert set(old) <= set(new) and new["status"].tolist() == old["status"].tolist()
        assert new[field].tolist() == pytest.approx(old[field].tolist(), rel=1e-5, nan_ok=True)
    assert results["quake"].layers["buildings"]["model"][2].startswith("metamodel:")


def test_a_metamodel_loses_nothing_when_it_is_saved_again(stored, tmp_path):
    Metamodel.load(stored / "metamodel.json").save(tmp_path / "again.json")
    new, old = (json.loads(path.read_text("utf-8")) for path in (tmp_path / "again.json", stored / "metamodel.json"))
    assert holds(new, {name: part for name, part in old.items() if name != "format"})


def test_a_building_library_opens_whole(stored):
    old = json.loads((stored / "library.json").read_text("utf-8"))
    assert holds(read_library(stored / "library.json").model_dump(mode="json")["classes"], old["classes"])


def test_results_open_whole_and_can_be_saved_again(stored, tmp_path):
    results = regionfrag.read_results(stored / "run")
    assert list(results.analyses) == list(EXACT) and results.problems
    for analysis, result in results.analyses.items():
        folder = stored / "run" / analysis
        old = json.loads((folder / "summary.json").read_text("utf-8"))
        assert holds(result.summary, {name: part for name, part in old.items() if name != "format"})
        for name in (name for name, shape in pyogrio.list_layers(folder / "results.gpkg") if shape):
            old = layer_of(stored, analysis, name)
            new = result.layers[name][old.columns]
            pd.testing.assert_frame_equal(new, old.astype(new.dtypes))  # an empty column has no type of its own
        for path in folder.glob("*.csv"):
            assert len(getattr(result, path.stem)) == len(pd.read_csv(path))
    assert results["quake"].intensity is not None and results["quake"].source_outline is not None
    results.save(tmp_path)
    assert "Format 1" in (tmp_path / "report.html").read_text("utf-8")
