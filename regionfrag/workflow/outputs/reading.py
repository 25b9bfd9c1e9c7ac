"""Stored results, opened again."""

import shutil
import tempfile
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from rasterio.errors import RasterioError

from regionfrag.errors import InputError, InputWarning, Problem, bad_input
from regionfrag.export.analysis import GEOPACKAGE_FILE, INTENSITY_FILE, SOURCE_FILE
from regionfrag.export.roles import OTHER_LAYERS, AnalysisKind
from regionfrag.export.writers.columns import read_layer
from regionfrag.export.writers.geotiff import read_geotiff
from regionfrag.files.moves import recover
from regionfrag.files.versioned import read_versioned_json
from regionfrag.workflow.outputs.layout import LOSSES_FILE, RUN_FILE, RUN_FORMAT, SUMMARY_FILE, TABLES
from regionfrag.workflow.outputs.results import LifetimeResult, Result, Results, RetrofitResult, ScenarioResult
from regionfrag.workflow.outputs.summary import RESULTS_FORMAT, kind_of

_TEXT_COLUMNS = ("kind", "asset_id", "status", "flags", "option", "chosen", "hazard", "source", "basis")
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, DataSourceError, DataLayerError, RasterioError)
_AGAIN = "Run the analysis again, or restore the file as it was written."


def read_results(folder: str | Path) -> Results:
    """Open the results that a run wrote.

    Parameters
    ----------
    folder : str or Path
        The run's output folder; or the folder of one analysis inside it, for that one alone.

    Returns
    -------
    Results
        As the run returned them, except that the tables stored as CSV have six figures.

    Raises
    ------
    InputError
        If a file is missing or damaged, or is in the format of a newer version.
    """
    folder, only = Path(folder), None
    for place in (folder, folder.resolve().parent):
        recover(place)
    if (folder / SUMMARY_FILE).is_file():
        folder, only = folder.resolve().parent, folder.resolve().name
    run = _record(folder, only)
    with _opening(folder / RUN_FILE):
        names = [name for name in run["analyses"] if only in (None, name) and Path(name).name == name != ".."]
        files = {name: set(run["analyses"][name]) for name in names}
        problems = tuple(Problem(**one | {k: tuple(one[k]) for k in ("rows", "values")}) for one in run["problems"])
    if not files:
        raise bad_input(folder, "this is not a folder of results", "Name the folder that a run wrote, its --out.")
    analyses = {name: _analysis(folder / name, files[name]) for name in names}
    summaries = [result.summary for result in analyses.values()]
    inputs = dict.fromkeys(Path(name).absolute() for summary in summaries for name in summary["input_checksums"])
    return Results(summaries[0]["region"], analyses, problems, tuple(inputs))


def _record(folder: Path, only: str | None) -> Any:
    """Which files are the run's: the folder may also hold what earlier runs left."""
    if (path := folder / RUN_FILE).is_file():
        run = _versioned(path, RUN_FORMAT, "the record of a run")
        with _opening(path):
            others = (one.parent for one in folder.glob(f"*/{SUMMARY_FILE}") if one.parent.name not in run["analyses"])
            for other in sorted(others) if only is None else ():
                warnings.warn(f"{other} is from an earlier run, and is left out. Name it to open it.", InputWarning, 3)
            if only is None or only in run["analyses"]:
                return run
    found = sorted(path.parent for path in folder.glob(f"*/{SUMMARY_FILE}") if only in (None, path.parent.name))
    if found:
        message = f"no {RUN_FILE} lists these results, so they are read as they are found, without their problems"
        warnings.warn(f"{folder / (only or '')}: {message}.", InputWarning, stacklevel=3)
    return {"analyses": {one.name: [path.name for path in one.iterdir()] for one in found}, "problems": []}


def _versioned(path: Path, newest: int, what: str) -> Any:
    content = read_versioned_json(path, newest, what, "regionfrag run")
    if content["format"] not in range(1, newest + 1):
        raise bad_input(path, f"format {content['format']!r} is not one of regionfrag's", _AGAIN)
    return content


@contextmanager
def _opening(path: Path) -> Iterator[Path]:
    try:
        yield path
    except InputError:
        raise
    except (*_DAMAGE, FileNotFoundError, shapely.errors.GEOSException) as error:
        fault = f"it is damaged or was edited ({str(error)[:100].strip()})" if path.exists() else "it is missing"
        raise bad_input(path, fault, _AGAIN) from None


def _analysis(folder: Path, files: Collection[str]) -> Result:
    summary = _versioned(folder / SUMMARY_FILE, RESULTS_FORMAT, "the summary of an analysis")
    if missing := [key for key in ("region", "assets", "warnings", "input_checksums") if key not in summary]:
        raise bad_input(folder / SUMMARY_FILE, f"it lacks {', '.join(missing)}", _AGAIN)
    kind = kind_of(summary)
    layers = _layers(folder / GEOPACKAGE_FILE, summary, kind)
    # Only a scenario's table is optional: it comes with a network.
    names = [name for name in TABLES[kind] if kind != "scenario" or f"{name}.csv" in files]
    tables = {name: _table(folder / f"{name}.csv") for name in names}
    if kind == "lifetime":
        return LifetimeResult(layers, summary, **tables, name=folder.name)
    if kind == "retrofit":
        return RetrofitResult(layers, summary, **tables, name=folder.name)
    with _opening(folder / SOURCE_FILE) as path:
        outline = shapely.from_geojson(path.read_bytes()) if path.name in files else None
    with _opening(folder / INTENSITY_FILE) as path:
        intensity = read_geotiff(path) if path.name in files else None
    losses = _losses(folder / LOSSES_FILE, summary, files)
    return ScenarioResult(folder.name, layers, summary, losses, outline, tables.get("recovery"), intensity)


def _layers(path: Path, summary: Any, kind: AnalysisKind) -> dict[str, gpd.GeoDataFrame]:
    with _opening(path), tempfile.TemporaryDirectory() as detour:
        # pyogrio takes a "!" for the end of an archive's name.
        source = shutil.copy(path, detour) if "!" in str(path.absolute()) else str(path.absolute())
        layers = {name: read_layer(source, name) for name, shape in pyogrio.list_layers(source) if shape is not None}
        found = sum(len(layer[["asset_id", "status"]]) for name, layer in layers.items() if name not in OTHER_LAYERS)
        if kind != "retrofit" and found != summary["assets"]["read"]:
            raise ValueError(f"it has {found:,} assets, and the summary {summary['assets']['read']:,}")
    return layers


def _table(path: Path) -> pd.DataFrame:
    """Undoes `write_table`. An id such as 007 or NA stays text."""
    with _opening(path):
        table = pd.read_csv(path, dtype=dict.fromkeys(_TEXT_COLUMNS, "str"), keep_default_na=False, na_values=[""])
        if table.columns.size < 2:
            raise ValueError("its columns are not separated by commas")
        for name in table.columns.intersection(_TEXT_COLUMNS):
            table[name] = table[name].str.replace(r"^'(\s*[=+\-@])", r"\1", regex=True)
        for name in table.select_dtypes(exclude=["number", "bool"]).columns.difference(_TEXT_COLUMNS):
            table[name] = table[name].astype(float)
    return table.fillna({"flags": ""})


def _losses(path: Path, summary: Any, files: Collection[str]) -> np.ndarray:
    if path.name not in files:
        warnings.warn(f"{path.parent}: its sampled losses were not stored, so `losses` is empty.", InputWarning, 2)
        return np.empty(0)
    with _opening(path):
        losses = np.array([float(text) for text in pd.read_csv(path, dtype=str)["loss"]])  # to the last digit
        if len(losses) != summary["realizations"]:
            raise ValueError(f"it has {len(losses):,} of {summary['realizations']:,} realizations")
    return losses
