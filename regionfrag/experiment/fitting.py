"""From a finished table of runs to a metamodel."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.doe.factors import Factor, as_points
from regionfrag.errors import InputError, Problem, bad_input, counted
from regionfrag.experiment.file import ExperimentFactor, ExperimentFile
from regionfrag.experiment.tables import COLLAPSE, RunTable
from regionfrag.files.cells import as_text
from regionfrag.metamodel import DualSurface, FitWarning, Metamodel, RecordSurfaces
from regionfrag.metamodel.collapse import fit_collapse
from regionfrag.metamodel.ensembles import Surface, new_surface
from regionfrag.metamodel.file import Fit, Intensity, MetamodelFile, PolynomialFit
from regionfrag.metamodel.storage import stored_fit
from regionfrag.metamodel.validation import FitStatistics

_LEAST_REACH = 0.6  # in coded units: ten Latin hypercube runs reach 0.8


def fit_metamodel(file: ExperimentFile, table: RunTable, kept_through: Sequence[str] = ()) -> Metamodel:
    """Fit the surfaces to the analyses that gave a number, and the chance of collapse to all."""
    table.require_done()
    table.require_logarithms(file.response)
    _check_records(file, table)
    if file.intensity and file.intensity.levels:
        _check_levels(file.intensity, table)
    points, responses, _ = table.by_run([factor.name for factor in file.inputs])
    _check_reach(file.inputs, points, table)
    fits, statistics = _fit_levels(file, table, points, responses)
    return Metamodel(
        MetamodelFile(
            format=1,
            name=file.name,
            source=_source(file, len(points), responses.shape[1]),
            caveats=(*_doubts(statistics), *_notes(file, table, responses, kept_through)),
            factors=file.varied,
            intensity=Intensity(**file.intensity.model_dump()) if file.intensity else None,
            response=file.response,
            fits=fits,
            collapse=_collapse((*file.varied, file.intensity.in_logs()) if file.intensity else file.varied, table),
            statistics=statistics,
        )
    )


def _fit_levels(
    file: ExperimentFile, table: RunTable, points: pd.DataFrame, responses: pd.DataFrame
) -> tuple[list[Fit], dict[str, FitStatistics]]:
    """A fit at each level of intensity, or a single one; and the statistics of their surfaces."""
    levels = file.intensity.levels if file.intensity else ()
    fits, statistics = [], dict[str, FitStatistics]()
    for level in map(float, levels or [np.nan]):
        chosen = np.isclose(points[file.inputs[-1].name], level) if levels else np.ones(len(points), dtype=bool)
        place = f" at {level} g" if levels else ""
        try:
            estimator = _fit(file, file.varied if levels else file.inputs, points[chosen], responses[chosen].to_numpy())
        except ValueError as error:
            remedy = "Runs that collapsed do not count: lower the intensity." * bool((table.status == COLLAPSE).any())
            raise bad_input(table.path, f"cannot be fitted{place}: {error}", remedy) from None
        fits.append(stored_fit(estimator))
        statistics |= {name + place: found for name, found in _statistics(estimator).items()}
    return fits, statistics


def _fit(
    file: ExperimentFile, factors: Sequence[Factor], points: pd.DataFrame, responses: Floats
) -> Surface | DualSurface | RecordSurfaces:
    settings = file.metamodel
    form = (factors, file.response.transform, settings.family, settings.degree, settings.extra_terms)
    with warnings.catch_warnings(action="ignore", category=FitWarning):  # doubts go into the file, as caveats
        if responses.shape[1] == 1:
            survived = np.isfinite(responses[:, 0])
            return new_surface(*form).fit(points[survived], responses[survived, 0])
        return (DualSurface if settings.scatter == "dual" else RecordSurfaces)(*form).fit(points, responses)


def _statistics(estimator: Surface | DualSurface | RecordSurfaces) -> dict[str, FitStatistics]:
    if isinstance(estimator, DualSurface):
        return {"mean": estimator.mean_.statistics_, "deviation": estimator.std_.statistics_}
    if isinstance(estimator, RecordSurfaces):
        ranked = sorted((surface.statistics_ for surface in estimator.surfaces_), key=lambda found: found.r2)
        return {"median record": ranked[len(ranked) // 2], "worst record": ranked[0]}
    return {"response": estimator.statistics_}


def _doubts(statistics: dict[str, FitStatistics]) -> list[str]:
    # A deviation from a few records is mostly sampling noise, so a low R2 there is no fault of the surface.
    judged = {name: found for name, found in statistics.items() if not name.startswith(("deviation", "worst"))}
    return [f"The {name} surface: {doubt}" for name, found in judged.items() if (doubt := found.doubt())]


def _notes(file: ExperimentFile, table: RunTable, responses: pd.DataFrame, kept_through: Sequence[str]) -> list[str]:
    caveats = []
    if kept_through:
        caveats.append(f"Its runs were kept through a change to the experiment's {', '.join(kept_through)}.")
    for factor in file.factor:
        if factor.fixed is not None and not _is_held(factor, table):
            caveats.append(f"Its runs do not all hold {factor.name} at {factor.fixed}, and the surfaces ignore that.")
    if responses.shape[1] == 1 and file.intensity:
        caveats.append(
            "Each run has one response, so its curves have only the fit's error, and no record-to-record scatter."
        )
    elif responses.shape[1] > 1 and (thin := int((responses.notna().sum(axis="columns") < 2).sum())):
        caveats.append(
            f"{thin} of {len(responses)} runs have fewer than two responses, and are left out of the surfaces."
        )
    if collapses := int((table.status == COLLAPSE).sum()):
        caveats.append(
            f"{collapses:,} of {len(table.status):,} analyses collapsed. They are left out of the surfaces, and give "
            "a chance of collapse that passes every limit."
        )
    return caveats


def _is_held(factor: ExperimentFactor, table: RunTable) -> bool:
    if factor.name not in table.inputs:
        return True
    return np.allclose(factor.numbers(table.inputs[factor.name]), factor.numbers(pd.Series([factor.fixed])))


def _collapse(factors: Sequence[Factor], table: RunTable) -> PolynomialFit | None:
    return fit_collapse(factors, as_points(factors, table.inputs), (table.status == COLLAPSE).to_numpy(dtype=float))


def _check_levels(intensity: Intensity, table: RunTable) -> None:
    """A surface is fitted at each level, so a run between them would be left out."""
    im_g = table.inputs[intensity.name]
    is_on_a_level = np.isclose(im_g.to_numpy()[:, None], intensity.levels).any(axis=1)
    if len(strays := as_text(im_g[~is_on_a_level])):
        message = f"{intensity.name} is not one of the levels {', '.join(map(str, intensity.levels))}"
        remedy = "Correct it, or give [intensity] these levels, or low and high."
        raise InputError(Problem(str(table.path), message, remedy, tuple(strays.index), tuple(strays)))


def _check_records(file: ExperimentFile, table: RunTable) -> None:
    if table.inputs["record"].nunique() > 1 and table.inputs["run"].is_unique:
        remedy = "Repeat each run under several; or, for a single surface, delete the record column."
        raise bad_input(table.path, "no run is under two records, so their scatter is unknown", remedy)
    if file.metamodel.scatter == "by-record" and (table.status == COLLAPSE).any():
        remedy = 'Use scatter = "dual", or lower the intensity.'
        raise bad_input(table.path, "some analyses collapsed, which a surface for each record cannot describe", remedy)


def _check_reach(factors: Sequence[Factor], points: pd.DataFrame, table: RunTable) -> None:
    """The domain is the factors' ranges, so the runs must span them."""
    for factor, values in zip(factors, as_points(factors, points).T, strict=True):
        coded = factor.code(values)
        if len(factor.levels) != 1 and min(-coded.min(), coded.max()) < _LEAST_REACH:
            message = f"its runs take {factor.name} only from {values.min():g} to {values.max():g}"
            remedy = f"The experiment claims {factor.low:g} to {factor.high:g}: narrow that, or add runs."
            raise bad_input(table.path, message, remedy)


def _source(file: ExperimentFile, runs: int, records: int) -> str:
    synthetic = "synthetic " * bool(file.records and file.records.synthetic)
    under = f" under {counted(records, synthetic + 'record')}" if file.records or records > 1 else ""
    held = "".join(f", with {f.name} held at {f.fixed}" for f in file.factor if f.fixed is not None)
    return f"Fitted by regionfrag to {counted(runs, 'run')}{under}{held}."
