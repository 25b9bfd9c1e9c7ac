"""The public `fit`: fragility curves from observed damage."""

import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from regionfrag.errors import InputError, InputWarning, Problem, bad_input, warn_of
from regionfrag.files.formats import read_table
from regionfrag.files.layers import frame_as_table
from regionfrag.files.spreadsheet import write_table
from regionfrag.files.table import Table
from regionfrag.files.writing import staged_results
from regionfrag.fragility.bootstrap import band, bootstrap, squared_error_score
from regionfrag.fragility.curve_file import read_curve_file
from regionfrag.fragility.estimation import Family, NoEstimate, Observations, estimate
from regionfrag.fragility.observed import LEVELS, ObservedColumns, intensity_column, read_observed, with_columns_beside
from regionfrag.hazard.measures import im_name_or_none
from regionfrag.loads.formats.units import unit_in
from regionfrag.states import ASSUMED_LOSS_RATIOS, STATES, StateShares
from regionfrag.workflow.region import Measure

CURVES_FILE, PLOT_FILE = "curves.csv", "curves.png"

_FEW_ASSETS = 30
# In a column's name, in lower case.
_OTHER_MEASURE = re.compile(
    r"pg[vd]|mmi|spectral|arias|wind|gust|depth|flood|inund|(?<![a-z])(?:p?s[adv]|cav)(?![a-z])"
)
_OTHER_UNIT = re.compile(r"log_?10|pctg|(?<![a-z])(?:cm|cms|mp?s2|ft|feet|mph|knots)(?![a-z])")


class FitSettings(ObservedColumns):
    """How curves are fitted."""

    im_type: Measure | None = None
    family: Family = "lognormal"
    dispersion: Literal["common", "separate"] = "common"
    group_size: int | None = Field(None, ge=2, description="Pool so many assets at a time, at their mean intensity.")
    replicates: int = Field(500, ge=0, description="Of the bootstrap.")
    seed: int = Field(1, ge=0)
    loss_ratios: StateShares = Field(ASSUMED_LOSS_RATIOS, description="Assumption: for the curves file.")


@dataclass(frozen=True, eq=False)
class FittedCurves:
    """`curves` has a row for each class and state, with the columns of a curves file and then the fit's figures."""

    curves: pd.DataFrame
    problems: tuple[Problem, ...]
    _observations: dict[str, Observations] = field(repr=False)
    _inputs: tuple[Path, ...] = field(repr=False)

    def save(self, folder: str | Path) -> None:
        """Write the curves file and a plot."""
        from regionfrag.workflow.fitting.plot import curve_plot  # matplotlib is slow to import

        with staged_results(Path(folder), keep=self._inputs) as stage:
            write_table(stage / CURVES_FILE, self.curves)
            curve_plot(self.curves, self._observations).savefig(stage / PLOT_FILE)
        try:
            read_curve_file(Path(folder) / CURVES_FILE, self.curves["im_type"].iloc[0])
        except InputError as error:
            warnings.warn(f"A region will refuse these curves until they are mended. {error}", InputWarning, 2)


def fit(observations: str | Path | pd.DataFrame, out: str | Path | None = None, **settings: Any) -> FittedCurves:
    """Fit fragility curves to observed damage, by maximum likelihood.

    Parameters
    ----------
    observations : path or DataFrame
        A row for each asset, or each group of them, with an intensity and a damage state.
    out : path, optional
        Where to write the curves file and a plot.
    **settings
        The options of `regionfrag fit`: `im`, `log`, `state`, `states`, `by`, `count`, `sigma`, `beside`, `im_type`,
        `family`, `dispersion`, `group_size`, `replicates`, `seed` and `loss_ratios`.

    Raises
    ------
    InputError
        If no class has a finite answer. Those that lack one among others give an `InputWarning`.
    """
    chosen = FitSettings.checked({name: value for name, value in settings.items() if value is not None}, "fit")
    is_table = isinstance(observations, pd.DataFrame)
    table = frame_as_table(observations, "table") if is_table else read_table(Path(observations))
    table = with_columns_beside(table, chosen)
    column = intensity_column(table, chosen)
    _check_unit(table, column)
    im_type = chosen.im_type or _measure(table, column)
    chosen = chosen.model_copy(update={"im_type": im_type})
    rows, problems = read_observed(table, chosen, im_type)
    data = {str(name): _observations(of_class, chosen.group_size) for name, of_class in rows.groupby("class")}
    found: list[dict[str, Any]] = []
    for name, of_class in data.items():
        notes: list[str] = []
        found += [{"class": name} | row for row in _fit_class(of_class, chosen, notes)]
        problems += [Problem(table.source, f"class {name}: {note}" if chosen.by else note) for note in notes]
    if not found:
        raise InputError(
            *problems, Problem(table.source, "no curve can be fitted", "Add data, or merge classes or states.")
        )
    warn_of(problems)
    inputs = (Path(table.source), *filter(None, [chosen.beside]))
    fitted = FittedCurves(pd.DataFrame(found), tuple(problems), data, inputs)
    if out is not None:
        fitted.save(out)
    return fitted


def _check_unit(table: Table, column: str) -> None:
    """Intensities are taken as they stand, so a name that gives another unit is refused."""
    if unit_in(column) not in (None, "g") or _OTHER_UNIT.search(column.lower()):
        message = f"by its name, {column} is not in g, m/s or m, or their natural logarithm"
        raise bad_input(table.source, message, "Convert it, and rename the column.")


def _measure(table: Table, column: str) -> str:
    """What a column's name says that it holds. One that says nothing holds PGA."""
    name = re.sub(r"^(ln|log)_?|_(g|m|ms|mps)$", "", column.lower())
    if measure := im_name_or_none(name):
        return measure
    if _OTHER_MEASURE.search(name):
        raise bad_input(table.source, f"{column} may not be PGA", 'Say what it is with --im-type, such as "SA(1.0)".')
    return "PGA"


def _observations(rows: pd.DataFrame, group_size: int | None) -> Observations:
    """Alike rows are pooled, and sorted, so that their order changes nothing."""
    rows = rows.sort_values(["ln_im", "sigma", "state"])
    if group_size is not None:
        # The last group takes the remainder, and equal intensities are never parted.
        before = (rows["count"].cumsum() - rows["count"]).groupby(rows["ln_im"]).transform("min")
        groups = (before // group_size).clip(upper=max(rows["count"].sum() // group_size - 1, 0))
        weighted = pd.DataFrame({"im": np.exp(rows["ln_im"]), "square": rows["sigma"] ** 2, "one": 1.0})
        sums = weighted.mul(rows["count"], axis="index").groupby(groups).transform("sum")
        rows = rows.assign(ln_im=np.log(sums["im"] / sums["one"]), sigma=np.sqrt(sums["square"] / sums["one"]))
    counts = rows.groupby(["ln_im", "sigma", "state"])["count"].sum().unstack(fill_value=0.0)
    ln_im, sigma = (counts.index.get_level_values(level).to_numpy() for level in (0, 1))
    return Observations(ln_im, sigma, counts.reindex(columns=range(len(LEVELS)), fill_value=0.0).to_numpy())


def _fit_class(data: Observations, settings: FitSettings, notes: list[str]) -> list[dict[str, Any]]:
    totals = data.counts.sum(axis=0)
    seen = [state for state in range(1, len(LEVELS)) if totals[state]]
    if totals.sum() < _FEW_ASSETS:
        notes.append(f"only {totals.sum():.0f} assets were observed, and {_FEW_ASSETS} or more are advised")
    if unseen := [name for state, name in enumerate(STATES, 1) if state not in seen]:
        notes.append(f"no asset is in the state {' or '.join(unseen)}, so that has no curve")
    parts = [([state], data.split_at(state)) for state in seen]
    if settings.dispersion == "common":
        parts = [(seen, Observations(data.ln_im, data.sigma, data.counts[:, [0, *seen]]))]
    rows = []
    for states, part in parts:
        try:
            rows += _curve_rows(part, states, settings, notes)
        except NoEstimate as error:
            notes.append(f"there is no finite answer{f' for {LEVELS[states[0]]}' if len(parts) > 1 else ''}: {error}")
    return rows


def _curve_rows(data: Observations, states: list[int], settings: FitSettings, notes: list[str]) -> list[dict[str, Any]]:
    curves = estimate(data, settings.family)
    spread = bootstrap(data, curves, settings.replicates, settings.seed)
    if spread.failed:
        notes.append(
            f"{spread.failed} of {settings.replicates} refits had no finite answer, so the bands are too narrow"
        )
    (low, high), score = band(curves.medians, spread.ln_median_std), squared_error_score(data, curves)
    return [
        {
            "state": LEVELS[state],
            "median": curves.medians[place],
            "beta": curves.beta,
            "loss_ratio": settings.loss_ratios[state - 1],
            "family": settings.family,
            "im_type": settings.im_type,
            "median_q05": low[place],
            "median_q95": high[place],
            "assets": int(data.counts.sum()),
            "reached": int(data.counts[:, place + 1 :].sum()),
            "p_value": spread.p_value,
            "report_p": score,
        }
        for place, state in enumerate(states)
    ]
