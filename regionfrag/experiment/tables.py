"""Tables of runs as CSV files, which the user or `doe run` fills with responses."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from regionfrag.doe import Factor
from regionfrag.errors import InputError, Problem, bad_input
from regionfrag.experiment.file import ExperimentFile
from regionfrag.files.cells import as_text
from regionfrag.files.formats import read_table
from regionfrag.files.table import Table
from regionfrag.files.writing import write_text
from regionfrag.metamodel.file import Response
from regionfrag.metamodel.transforms import forward

OK, COLLAPSE, FAILED = "ok", "collapse", "failed"

COLLAPSE_WORDS = "collapsed?|diverged"
_DIGITS = "%.12g"


@dataclass
class RunTable:
    """One table, indexed by line number.

    Attributes
    ----------
    inputs : DataFrame
        `run`, `record`, `scale`, and the factors and intensity that the file has.
    response : Series
        NaN unless the analysis gave a number.
    status : Series
        "ok", "collapse", "failed: why", or "" for a row that has not been run.
    """

    path: Path
    cells: pd.DataFrame
    response_column: str
    status_column: str
    inputs: pd.DataFrame
    response: pd.Series
    status: pd.Series

    @classmethod
    def read(cls, path: Path, file: ExperimentFile) -> Self:
        """Read and check a table, however a spreadsheet saved it."""
        if not path.exists():
            raise bad_input(path, "no such table", "Make it with `regionfrag doe design`, or `doe run`.")
        table = read_table(path)
        if missing := [name for name in (*(f.name for f in file.inputs), file.response.name) if not table.has(name)]:
            remedy = "Name the columns as the experiment names its factors and its response."
            raise bad_input(path, f"no column {', '.join(missing)}", remedy)
        inputs, problems = _inputs(table, file)
        response, status, faults = _responses(table, file.response)
        if problems := [problem for problem in (*problems, *faults) if problem.rows]:
            raise InputError(*problems)
        columns = table.column(file.response.name), table.column("status")
        # It is saved with commas between cells, so its numbers must lose their decimal commas.
        numeric = [name for name in inputs.select_dtypes("number") if table.decimal_comma and table.has(name)]
        cells = table.cells.assign(**{table.column(name): as_text(inputs[name]) for name in numeric})
        return cls(path, cells, *columns, inputs, response, status)

    @property
    def is_done(self) -> pd.Series:
        """Whether each row has a result. A failure is not one."""
        return self.status.isin([OK, COLLAPSE])

    def save(self) -> None:
        """Write the responses back. The user's other columns stay as they were."""
        responses = self.response.map(lambda value: _DIGITS % value, na_action="ignore")
        cells = self.cells.assign(**{self.response_column: responses, self.status_column: self.status})
        write_text(self.path, cells.to_csv(index=False, lineterminator="\n"), "utf-8-sig")

    def with_collapses(self, response: Response) -> "RunTable":
        """A copy in which a response past `collapse_at` is a collapse. Without that setting, wild ones are refused."""
        if response.collapse_at is not None:
            past = (self.response - response.collapse_at) * (1 if response.damage_when == "above" else -1) >= 0
            return replace(self, response=self.response.mask(past), status=self.status.mask(past, COLLAPSE))
        sizes = self.response.abs()
        usual = min(100 * sizes.quantile(0.9, "lower"), 1000 * sizes.quantile(0.6, "lower"))
        if usual > 0 and len(wild := as_text(self.response[sizes > usual])):
            message = f"{response.name} is hundreds of times the usual"
            remedy = "If those analyses diverged, write collapse. Or set `collapse_at` under [response]."
            raise InputError(Problem(str(self.path), message, remedy, tuple(wild.index), tuple(wild)))
        return self

    def require_done(self) -> None:
        """Refuse a table with gaps: the runs that are hardest to finish are seldom a fair sample."""
        if self.status.empty:
            raise bad_input(self.path, "there are no rows below the header", "Add runs, or delete it and design again.")
        if not self.is_done.all():
            remedy = "Run them with `doe run`, or fill in a number or the word collapse. To do without, delete them."
            gaps = self.status[~self.is_done]
            shown = tuple(gaps) if gaps.any() else ()
            raise InputError(Problem(str(self.path), "no response", remedy, tuple(gaps.index), shown))

    def require_logarithms(self, response: Response) -> None:
        """Refuse a response that has no t(y), since a mean over the records would leave it out."""
        if response.transform != "none" and len(wrong := self.response[self.response <= 0]):
            message = f"{response.name} has no logarithm"
            remedy = 'Set transform = "none", or enter a zero as a small number well below the first limit.'
            raise InputError(Problem(str(self.path), message, remedy, tuple(wrong.index), tuple(map(str, wrong))))

    def by_run(self, names: list[str]) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        """Each run's inputs, and by run and record its responses (NaN unless a number) and collapses (1 or 0)."""
        keys = [self.inputs["run"], self.inputs["record"]]
        points = self.inputs.groupby("run", sort=False)[names].first()
        collapsed = (self.status == COLLAPSE).astype(float)
        responses, collapses = (
            cells.set_axis(keys).unstack().loc[points.index] for cells in (self.response, collapsed)
        )
        return points, responses, collapses


def mean_by_run(response: Response, responses: pd.DataFrame) -> pd.Series:
    """The mean of t(y) over the records that did not collapse."""
    values = forward(response.transform, responses)
    return pd.DataFrame(np.where(np.isfinite(values), values, np.nan), responses.index).mean(axis="columns")


def has_responses(path: Path) -> bool:
    """Whether anything was entered since `write_plan`, even if the factors or the response have been renamed."""
    table = read_table(path)
    status = table.find("status")
    if status is None or status != table.cells.columns[-1] or len(table.cells.columns) < 2:
        return True  # its columns have been changed, so there may be work in it
    entered = table.cells.iloc[:, -2:].apply(as_text)
    return bool(entered.iloc[:, 0].notna().any() or not entered.iloc[:, 1].dropna().str.startswith(FAILED).all())


def write_plan(path: Path, plan: pd.DataFrame, response_name: str) -> None:
    """Write a new table, with empty columns for the response and the status."""
    table = plan.assign(**{response_name: None, "status": None})
    write_text(path, table.to_csv(index=False, float_format=_DIGITS, lineterminator="\n"), "utf-8-sig")


def _inputs(table: Table, file: ExperimentFile) -> tuple[pd.DataFrame, list[Problem]]:
    index, inputs = table.cells.index, {}
    problems = [table.ragged_problem()]
    for factor in file.settable:
        if (column := table.find(factor.name)) is None:
            continue
        cells = table.cells[column] if factor.has_names else table.numbers(column)[0]
        numbers = factor.numbers(cells)
        wrong = pd.Series(~np.isfinite(numbers), index)
        expected = f"one of {', '.join(map(str, factor.levels))}" if factor.has_names else "a number"
        problems.append(table.problem(f"{column} is not {expected}", "Correct it.", wrong, column))
        if not factor.has_names and getattr(factor, "fixed", None) is None:
            outside = pd.Series(~_is_planned(factor, numbers, file), index) & ~wrong
            message = f"{column} is outside {factor.low:g} to {factor.high:g}"
            problems.append(table.problem(message, "Correct it, or widen the factor's range.", outside, column))
        inputs[factor.name] = factor.labels(np.where(wrong, 0, numbers))
    frame = pd.DataFrame(inputs, index)
    # Without a `run` column, rows with the same inputs are one run under several records.
    same_inputs = frame.groupby(list(inputs), sort=False).ngroup()
    # Unless every run has several rows, a repeat is only a repeat, such as a design's extra center runs.
    run = as_text(table.cells[table.column("run")]).fillna("") if table.has("run") else same_inputs.astype("str")
    if not (file.records or table.has("record") or run.duplicated(keep=False).all()):
        run = index.to_series().astype("str")
    in_turn = (run.groupby(run).cumcount() + 1).astype("str")
    record = as_text(table.cells[table.column("record")]).fillna("") if table.has("record") else in_turn
    scale = table.numbers(table.column("scale"))[0] if table.has("scale") else np.nan
    frame = frame.assign(run=run, record=record, scale=scale)
    clashes = frame.duplicated(["run", "record"]) | (same_inputs != same_inputs.groupby(run).transform("first"))
    remedy = "Give each set of factor values its own run number, and each record once in it."
    return frame, [*problems, table.problem("a run repeats a record, or changes its factors", remedy, clashes)]


def _is_planned(factor: Factor, numbers: np.ndarray, file: ExperimentFile) -> np.ndarray:
    """Whether values lie where a design could have put them: a rotatable one reaches past the range."""
    is_rotatable = "rotatable" in (file.design.axial, file.screening and file.screening.axial)
    reach = 2 ** (len(file.settable) / 4) if is_rotatable else 1.0
    if len(factor.levels) == 1:  # it has no range to be coded by
        reach = 0.0
    stated = [*file.validation.intensities, *(file.screening.intensities if file.screening else ())]
    is_stated = np.isclose(numbers[:, None], stated).any(axis=1) & (factor is file.intensity)
    return (np.abs(factor.code(numbers)) <= reach + 1e-3) | is_stated


def _responses(table: Table, response: Response) -> tuple[pd.Series, pd.Series, list[Problem]]:
    column, status_column = table.column(response.name), table.find("status")
    (numbers, unreadable), typed = table.numbers(column), as_text(table.cells[column])
    said = as_text(table.cells[status_column]).fillna("") if status_column else pd.Series("", typed.index, "str")
    words = COLLAPSE_WORDS + r"|inf(?:inity)?" * (response.damage_when == "above")
    collapsed = typed.str.fullmatch(words, case=False) | said.str.fullmatch(COLLAPSE_WORDS, case=False)
    doubted = numbers.notna() & ~said.str.lower().isin(["", OK])
    not_a_number = "Give a finite number, or the word collapse for an analysis that diverged."
    problems = [
        table.problem(f"{column} is not a number", not_a_number, unreadable & ~collapsed, column),
        table.problem("a number has a status other than ok", "Clear one of the two.", doubted, status_column or column),
    ]
    status = said.where(said.str.startswith(FAILED), "").mask(numbers.notna(), OK).mask(collapsed, COLLAPSE)
    return numbers, status, problems
