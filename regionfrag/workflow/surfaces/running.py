"""Compute all that a model file asks for, and write it."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from regionfrag.decisions.maintenance import Planner, plan_table
from regionfrag.errors import InputWarning, bad_input
from regionfrag.export.plots.surfaces import adequacy_figure, inspection_figure, surface_figure
from regionfrag.files.outputs import write_outputs
from regionfrag.fragility.surfaces.adequacy import scaled_responses, verdicts
from regionfrag.fragility.surfaces.earthquakes import SeismicModel
from regionfrag.fragility.surfaces.storms import StormModel
from regionfrag.hazard.earthquakes.activity import read_activity
from regionfrag.states import STATES
from regionfrag.threads import Progress, unreported
from regionfrag.workflow.surfaces import cautions
from regionfrag.workflow.surfaces.file import Inspection, SurfaceFile, read_surface_model
from regionfrag.workflow.surfaces.grids import earthquake_surface, in_earthquakes, wind_surface


@dataclass
class SurfaceResults:
    """Tables and figures, by the stem of their file's name."""

    model: SurfaceFile
    inputs: list[Path]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: dict[str, Figure] = field(default_factory=dict)

    def save(self, folder: Path) -> list[Path]:
        """Write them, and give their paths."""
        return write_outputs(folder, self.tables, self.figures, self.inputs)


def run_surface(path: Path, progress: Progress = unreported) -> SurfaceResults:
    """The tables are `earthquake` and `wind`, `adequacy` and `adequacy_verdicts`, and `inspection`, as asked for."""
    file = read_surface_model(path)
    results = SurfaceResults(file, [path])
    with _as_input(path):
        shaken = SeismicModel(file, file.earthquake) if file.earthquake else None
        blown = StormModel(file, file.wind) if file.wind else None
        activity = _activity(file.inspection, results)
        if blown and file.wind:
            _warn(path, cautions.of_storms(blown, file.wind))
            _add_surface(results, "wind", file.wind.method, wind_surface(file, blown, file.wind, progress))
        if shaken and (grid := file.earthquake):
            _warn(path, cautions.of_earthquakes(shaken, grid))
            _add_surface(results, "earthquake", grid.method, earthquake_surface(file, shaken, grid, progress))
        if shaken and file.adequacy:
            progress("Scaled records", 0, 1)
            responses = scaled_responses(shaken, file.adequacy, file.samples, file.seed)
            results.tables |= {"adequacy": responses, "adequacy_verdicts": verdicts(responses, file.adequacy.tolerance)}
            results.figures["adequacy"] = adequacy_figure(responses, {one.name: one.demand for one in file.component})
        if file.inspection:
            _add_plans(results, _planner(file, file.inspection, shaken, activity, progress), progress)
    return results


@contextmanager
def _as_input(path: Path) -> Iterator[None]:
    """The models refuse what they cannot compute with a plain ValueError."""
    try:
        yield
    except ValueError as error:
        if type(error) is not ValueError:
            raise
        raise bad_input(path, str(error).rstrip(".")) from None


def _warn(path: Path, messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(f"{path}: {message}.", InputWarning, stacklevel=3)


def _add_surface(results: SurfaceResults, name: str, method: str, table: pd.DataFrame) -> None:
    _warn(results.inputs[0], cautions.of_results(results.model, method, table))
    samples = results.model.samples if method == "monte-carlo" else None
    title = f"Chance of reaching each state ({f'{samples:,} samples' if samples else method})"
    results.tables[name], results.figures[name] = table, surface_figure(table, title, 1 / (samples or 1e6))


def _activity(inspection: Inspection | None, results: SurfaceResults) -> pd.DataFrame | None:
    if inspection is None or inspection.activity is None:
        return None
    results.inputs.append(path := results.inputs[0].parent / inspection.activity)
    bins = read_activity(path)
    if bins["magnitude"].max() > 9 or not bins["distance_km"].between(1, 1000).all():
        raise bad_input(path, "a bin is beyond the motion's range", "Keep to magnitude 9, and to 1 to 1,000 km.")
    return bins


def _planner(
    file: SurfaceFile, settings: Inspection, model: SeismicModel | None, bins: pd.DataFrame | None, progress: Progress
) -> Planner:
    if bins is None or model is None or file.earthquake is None:
        return Planner(settings, seed=file.seed)
    events = list(zip(bins["magnitude"], bins["distance_km"], strict=True))
    found = in_earthquakes(file, model, file.earthquake, events, lambda _, *counts: progress("Activity", *counts))
    states = [STATES.index(settings.repair_from), STATES.index(settings.replace_from)]
    chances = np.array([one[settings.system or file.classes[-1].name][states] for one in found])
    return Planner(settings, bins["annual_rate"].to_numpy(), chances, file.seed)


def _add_plans(results: SurfaceResults, planner: Planner, progress: Progress) -> None:
    plans, count = [], planner.settings.most_inspections + 1
    for number in range(count):
        progress("Inspection plans", number, count)
        plans.append(planner.best(number))
    results.tables["inspection"] = table = plan_table(plans)
    if not table["chosen"].any():
        _warn(results.inputs[0], ["no plan of inspections meets failure_limit. Raise most_inspections"])
    results.figures["inspection"] = inspection_figure(
        table, [plan.years for plan in plans], planner.settings.cost_limit
    )
