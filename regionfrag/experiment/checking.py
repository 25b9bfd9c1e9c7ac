"""A metamodel against the runs of an experiment: how well it predicts."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd

from regionfrag.experiment.tables import COLLAPSE, RunTable, mean_by_run
from regionfrag.metamodel import Metamodel, prediction_errors
from regionfrag.metamodel.file import Response
from regionfrag.metamodel.transforms import backward
from regionfrag.metamodel.validation import FitStatistics, PredictionErrors
from regionfrag.states import State

_DRAWS = 4096
# Our own rules of thumb: for fresh points, and for a chance of exceedance beyond two standard errors.
_MOST_RMS_PCT = 20.0
_MOST_GAP = 0.05
_MOST_GAP_AT_A_POINT = 0.15


@dataclass(frozen=True, eq=False)
class ValidationReport:
    """What `doe validate` found.

    Attributes
    ----------
    statistics : dict
        Of each surface on its own runs.
    errors : PredictionErrors or None
        On fresh points, if they have been run.
    direct : DataFrame or None
        By `im` and `state`: the population's chance of exceedance from the `metamodel` and by `direct`
        simulation, with the latter's `standard_error`.
    doubts : list of str
    fresh : DataFrame or None
        The `actual` and `predicted` response of each fresh point that most records did not collapse.
    exceedance_rms : float or None
        Over the fresh points and limits: predicted chance less the share of records that pass, collapses included.
    """

    statistics: dict[str, FitStatistics]
    errors: PredictionErrors | None
    direct: pd.DataFrame | None
    doubts: list[str]
    fresh: pd.DataFrame | None
    exceedance_rms: float | None

    def to_json(self) -> str:
        """The content of `validation.json`."""
        content = {
            "format": 1,
            "statistics": {name: found.model_dump() for name, found in self.statistics.items()},
            "errors": self.errors and self.errors.model_dump(),
            "exceedance_rms": self.exceedance_rms,
            "direct": None if self.direct is None else self.direct.to_dict("records"),
            "doubts": self.doubts,
        }
        return json.dumps(content, indent=2) + "\n"


def validate(model: Metamodel, fresh: RunTable | None, simulated: RunTable | None) -> ValidationReport:
    """Test a metamodel on whichever of the two tables there are."""
    points = None if fresh is None else actual_and_predicted(model, fresh)
    errors = prediction_errors(*points.to_numpy().T) if points is not None and points["actual"].any() else None
    gaps = None if fresh is None else _gaps_at_points(model, fresh)
    direct = None if simulated is None else _against_direct(model, simulated)
    rms = None if gaps is None else float(np.sqrt((gaps["gap"] ** 2).mean()))
    doubts = [*model.file.caveats, *_doubts(errors, gaps, direct)]
    return ValidationReport(model.file.statistics, errors, direct, doubts, points, rms)


def actual_and_predicted(model: Metamodel, table: RunTable) -> pd.DataFrame:
    """Each run's central response over its records, beside the metamodel's.

    A run that most records collapse has no central response, and is left out.
    """
    table.require_logarithms(model.file.response)
    points, responses, collapses = table.by_run([factor.name for factor in model.factors])
    responses.loc[collapses.mean(axis="columns") > 0.5] = np.nan
    actual = backward(model.file.response.transform, mean_by_run(model.file.response, responses).to_numpy())
    # A rotatable design's own axis points lie beyond the domain.
    return pd.DataFrame({"actual": actual, "predicted": model.predict(points, "extrapolate")}).dropna()


def _passes(response: Response, state: State, table: RunTable) -> pd.Series:
    margin = (table.response - response.limits[state]) * (1 if response.damage_when == "above" else -1)
    return (margin >= 0) | (table.status == COLLAPSE)


def _gaps_at_points(model: Metamodel, table: RunTable) -> pd.DataFrame | None:
    """By fresh point and limit: the predicted chance less the observed one, and the latter's standard error."""
    file, runs = model.file, table.inputs["run"]
    if file.intensity is None or not file.response.limits or not runs.duplicated().any():
        return None
    # The points are known exactly, so they take no scatter about their values.
    exact = Metamodel(
        file.model_copy(update={"factors": tuple(f.model_copy(update={"scatter": None}) for f in file.factors)})
    )
    passes = pd.DataFrame({state: _passes(file.response, state, table) for state in file.response.states})
    parts = []
    for run, rows in table.inputs.groupby("run"):
        predicted = exact.exceedance(rows[:1], rows[file.intensity.name].to_numpy()[:1], draws=1)[0, :, 0]
        observed = passes.loc[rows.index].mean().to_numpy()
        middle = (predicted + observed) / 2
        parts.append(
            pd.DataFrame({"run": run, "gap": predicted - observed, "error": np.sqrt(middle * (1 - middle) / len(rows))})
        )
    return pd.concat(parts)


def _against_direct(model: Metamodel, table: RunTable) -> pd.DataFrame:
    """The population's chance of passing each limit, from the metamodel and by counting direct simulations."""
    response, im_g = model.file.response, table.inputs[model.factors[-1].name]
    rows = []
    for state in response.states:
        counts = _passes(response, state, table).groupby(im_g).agg(["mean", "size"])
        error = np.sqrt(counts["mean"] * (1 - counts["mean"]) / counts["size"])
        rows.append(
            pd.DataFrame({"im": counts.index, "state": state, "direct": counts["mean"], "standard_error": error})
        )
    curves = model.exceedance(pd.DataFrame(index=[0]), rows[0]["im"].to_numpy(), _DRAWS)[0]
    return pd.concat(rows, ignore_index=True).assign(metamodel=curves.ravel())


def _doubts(errors: PredictionErrors | None, at_points: pd.DataFrame | None, direct: pd.DataFrame | None) -> list[str]:
    """What the tests on fresh runs leave in doubt."""
    found = []
    if errors is None:
        found.append("It has not been tested on fresh points.")
    elif errors.rms_pct > _MOST_RMS_PCT:
        found.append(f"On fresh points its rms error is {errors.rms_pct:.0f} % of the mean response.")
    if at_points is not None:
        wide = at_points[at_points["gap"].abs() > _MOST_GAP_AT_A_POINT + 2 * at_points["error"]]
        if len(wide):
            share = f"{wide['run'].nunique()} of {at_points['run'].nunique()} fresh points"
            found.append(f"At {share}, a chance of exceedance is off by up to {wide['gap'].abs().max():.2f}.")
    if direct is not None:
        gaps = (direct["metamodel"] - direct["direct"]).abs()
        if (gaps > _MOST_GAP + 2 * direct["standard_error"]).any():
            found.append(f"Its chances of exceedance differ from direct simulation by up to {gaps.max():.2f}.")
    return found
