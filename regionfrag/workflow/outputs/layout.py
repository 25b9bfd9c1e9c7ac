"""The layout of a folder of results, which `saving` writes and `reading` opens."""

import pandas as pd

from regionfrag.export.analysis import AnalysisFiles
from regionfrag.workflow.outputs.results import Result, ScenarioResult

RUN_FORMAT = 1

# Of the whole run.
RUN_FILE = "run.json"
MAP_FILE = "map.html"
REPORT_FILE = "report.html"
PROJECT_FILE = "project.qgz"
PROBLEMS_FILE = "problems.csv"
EXPORT_FOLDER = "export"

# In the folder of an analysis, beside the GIS files that `export.analysis` names.
SUMMARY_FILE = "summary.json"
LOSSES_FILE = "losses.csv"
RECOVERY_PLOT = "recovery.png"
LIFETIME_PLOT = "lifetime.png"
RETROFIT_PLOT = "retrofit.png"
SHAPEFILE_FOLDER = "shapefiles"
TABLES = {
    "scenario": ("recovery",),
    "lifetime": ("events", "lives", "loss_curves", "event_classes"),
    "retrofit": ("candidates", "options", "budget_curve"),
}


def tables_of(result: Result) -> dict[str, pd.DataFrame]:
    """Each is stored as a CSV file of its name."""
    return {name: table for name in TABLES[result.kind] if (table := getattr(result, name)) is not None}


def as_files(result: Result) -> AnalysisFiles:
    """A result, as the writers take it."""
    hazard = (result.intensity, result.source_outline) if isinstance(result, ScenarioResult) else (None, None)
    return AnalysisFiles(
        result.name, result.kind, result.layers, tables_of(result), *hazard, warnings=result.summary["warnings"]
    )
