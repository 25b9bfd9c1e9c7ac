"""Results as a folder of files."""

import json
import time
import warnings
from collections.abc import Collection
from pathlib import Path

import pandas as pd
import shapely

from regionfrag import export
from regionfrag.errors import InputWarning, Problem
from regionfrag.export.analysis import GEOPACKAGE_FILE, INTENSITY_FILE, SOURCE_FILE
from regionfrag.export.styles.qgis_project import write_project
from regionfrag.export.templating import printable
from regionfrag.export.writers.geotiff import write_geotiff
from regionfrag.files.spreadsheet import write_table
from regionfrag.files.writing import staged_results
from regionfrag.workflow.outputs.captions import for_map
from regionfrag.workflow.outputs.layout import (
    EXPORT_FOLDER,
    LIFETIME_PLOT,
    LOSSES_FILE,
    MAP_FILE,
    PROBLEMS_FILE,
    PROJECT_FILE,
    RECOVERY_PLOT,
    REPORT_FILE,
    RETROFIT_PLOT,
    RUN_FILE,
    RUN_FORMAT,
    SHAPEFILE_FOLDER,
    SUMMARY_FILE,
    as_files,
    tables_of,
)
from regionfrag.workflow.outputs.results import LifetimeResult, Result, Results, RetrofitResult, ScenarioResult
from regionfrag.workflow.report import write_report


def save_results(results: Results, folder: str | Path, shapefile: bool, keep: Collection[Path]) -> None:
    """No file in `keep` is overwritten."""
    folder, started, notes = Path(folder), time.perf_counter(), []
    with staged_results(folder, keep, outdated=results.analyses) as stage:
        for result in results.analyses.values():
            notes += _write_analysis(stage / result.name, printable(results.name), result, shapefile)
        export.write_map(stage / MAP_FILE, results.name, [for_map(result) for result in results.analyses.values()])
        write_project(stage / PROJECT_FILE, results.name, [as_files(result) for result in results.analyses.values()])
        write_report(stage / REPORT_FILE, results)
        write_table(stage / PROBLEMS_FILE, problem_table(results.problems))
        for result in results.analyses.values():
            result.summary["timings_s"]["write"] = round(time.perf_counter() - started, 3)
            text = json.dumps(result.summary, indent=2, ensure_ascii=False, allow_nan=False)
            (stage / result.name / SUMMARY_FILE).write_text(text + "\n", encoding="utf-8")
        _write_record(stage, results)
    earlier_analyses = (path.parent for path in sorted(folder.glob(f"*/{SUMMARY_FILE}")))
    stale = [path for path in earlier_analyses if path.name not in results.analyses]
    stale += folder.glob(EXPORT_FOLDER) if EXPORT_FOLDER not in results.analyses else []
    notes += [f"{earlier} is from an earlier run, and was not updated." for earlier in stale]
    for note in dict.fromkeys(notes):
        warnings.warn(note, InputWarning, stacklevel=2)


def problem_table(problems: tuple[Problem, ...]) -> pd.DataFrame:
    """The content of `problems.csv`."""
    cells = []
    for problem in problems:
        rows = [str(row) for row in problem.rows] or [""]
        for row, value in zip(rows, problem.values or [""] * len(rows), strict=True):
            cells.append((problem.file, row, value, problem.message, problem.remedy))
    return pd.DataFrame(cells, columns=["file", "row", "value", "problem", "remedy"])


def _write_record(folder: Path, results: Results) -> None:
    files = {name: sorted(path.name for path in (folder / name).iterdir()) for name in results.analyses}
    record = {"format": RUN_FORMAT, "analyses": files, "problems": [vars(one) for one in results.problems]}
    text = json.dumps(record, default=lambda number: number.item())  # rows may be NumPy's integers
    (folder / RUN_FILE).write_text(text + "\n", encoding="utf-8")


def _write_analysis(folder: Path, title: str, result: Result, shapefile: bool) -> list[str]:
    """All but the summary. Returns what a shapefile forced."""
    folder.mkdir()
    export.write_geopackage(folder / GEOPACKAGE_FILE, result.layers, kind=result.kind)
    for name, table in tables_of(result).items():
        write_table(folder / f"{name}.csv", table)
    if isinstance(result, LifetimeResult):
        _plot_lifetime(folder, title, result)
    elif isinstance(result, RetrofitResult):
        _plot_retrofit(folder, title, result)
    else:
        _write_scenario(folder, title, result)
    return export.write_shapefiles(folder / SHAPEFILE_FOLDER, result.layers, kind=result.kind) if shapefile else []


def _write_scenario(folder: Path, title: str, result: ScenarioResult) -> None:
    losses = pd.Series(result.losses, pd.RangeIndex(1, len(result.losses) + 1, name="realization"), name="loss")
    losses.to_csv(folder / LOSSES_FILE, lineterminator="\r\n")  # with every digit
    if result.source_outline is not None:
        (folder / SOURCE_FILE).write_text(shapely.to_geojson(result.source_outline) + "\n", encoding="utf-8")
    if result.intensity is not None:
        write_geotiff(folder / INTENSITY_FILE, result.intensity)
    if result.recovery is not None:
        from regionfrag.export.plots.recovery import recovery_figure  # matplotlib is slow to import

        figure = recovery_figure(f"{title}: {result.name}", result.recovery)
        figure.savefig(folder / RECOVERY_PLOT)


def _plot_lifetime(folder: Path, title: str, result: LifetimeResult) -> None:
    from regionfrag.export.plots.lifetime import lifetime_figure  # matplotlib is slow to import

    figure = lifetime_figure(f"{title}: lifetime", result.summary, result.loss_curves, result.lives["cost"])
    figure.savefig(folder / LIFETIME_PLOT)


def _plot_retrofit(folder: Path, title: str, result: RetrofitResult) -> None:
    from regionfrag.export.plots.retrofit import retrofit_figure  # matplotlib is slow to import

    figure = retrofit_figure(f"{title}: retrofit", result.options, result.budget_curve, result.summary)
    figure.savefig(folder / RETROFIT_PLOT)
