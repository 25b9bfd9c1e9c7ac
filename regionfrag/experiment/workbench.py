"""The steps of an experiment, as the `doe` commands and Python take them."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
from joblib import cpu_count

from regionfrag.cluster import cluster_threads, using_scheduler
from regionfrag.errors import InputWarning, Problem, bad_input
from regionfrag.experiment import checking
from regionfrag.experiment.analyses import Analyzer, make_analyzer
from regionfrag.experiment.checking import ValidationReport
from regionfrag.experiment.file import EXPERIMENT_FORMAT, ExperimentFile
from regionfrag.experiment.fitting import fit_metamodel
from regionfrag.experiment.runner import analysis_rows, check_cluster, fill_table, pending_rows
from regionfrag.experiment.screening import screen_table
from regionfrag.experiment.store import Store
from regionfrag.experiment.tables import COLLAPSE, RunTable
from regionfrag.files.toml import read_toml
from regionfrag.files.writing import staged_results
from regionfrag.metamodel import Metamodel
from regionfrag.threads import unreported

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EXPERIMENT_FILE = "experiment.toml"
METAMODEL_FILE = "metamodel.json"

_PLOTS = ("pareto.png", "actual_predicted.png", "profiler.png", "fragility.png")


class Experiment:
    """An experiment file, and the folder of its tables and results.

    Parameters
    ----------
    path : path
        The file, or a folder with an `experiment.toml`.
    out : path, optional
        By default a folder beside the file, with its name.
    """

    def __init__(self, path: str | Path, out: str | Path | None = None) -> None:
        self.path = Path(path) / EXPERIMENT_FILE if Path(path).is_dir() else Path(path)
        self.file = ExperimentFile.checked(read_toml(self.path, EXPERIMENT_FORMAT, several=("factor",)), self.path)
        beside = self.path.with_name(self.path.stem if self.path.suffix else f"{self.path.name}_out")
        self.out = beside if out is None else Path(out)
        self._store = Store(self.file, self.path, self.out)

    def design(self, only: Sequence[str] = (), *, restart: bool = False, keep: bool = False) -> dict[str, Path]:
        """Write each table that is missing, or that is still empty and no longer fits the experiment.

        A table with responses is never replaced. If the experiment has changed, `restart` sets the table
        aside under a new name and `keep` accepts it as it is; otherwise that is an error.
        """
        names = self._store.chosen(only)
        with self._store.locked():
            self._store.apply(names, self._store.plans(names, restart, keep))
        return {name: self._store.path(name) for name in names}

    def run(
        self,
        only: Sequence[str] = (),
        *,
        restart: bool = False,
        keep: bool = False,
        workers: int | None = None,
        progress: Callable[[str, int, int], None] | None = None,
        scheduler: str | None = None,
    ) -> dict[str, pd.Series]:
        """Design, then analyze every row that has no result; so it resumes, and retries failures.

        This runs the function or command that the file names. It returns each table's statuses.
        With the address of a `dask.distributed` scheduler, the analyses run on its workers.
        """
        if self.file.analysis is None:
            raise bad_input(self.path, "there is no [analysis] to run", "Add one, or fill the tables yourself.")
        store, report = self._store, progress or unreported
        analyzer, names = make_analyzer(self.file, self.file.analysis, self.path.parent), store.chosen(only)
        with store.locked(), using_scheduler(scheduler):
            check_cluster(analyzer)
            workers = workers or 2 * sum(cluster_threads()) or cpu_count()  # two a thread, so that none waits
            plans = store.plans(names, restart, keep)
            self._check(analyzer, (analysis_rows(plan, self.file) for plan in plans.values()))
            store.apply(names, plans)
            tables = {name: store.read_as_saved(name) for name in names}
            pending = {name: pending_rows(table, self.file, store.motions) for name, table in tables.items()}
            self._check(analyzer, pending.values())
            for name in (name for name in names if len(pending[name])):
                tell = partial(report, f"Analyzing {name}.csv")
                fill_table(tables[name], pending[name], analyzer, store.motions, workers, tell)
        return {name: table.status for name, table in tables.items()}

    def screen(self) -> pd.DataFrame:
        """Pareto shares from the screening table, or without one from the main runs; writes `screening.png`."""
        from regionfrag.experiment import plots  # matplotlib is slow to import

        is_screening = self.file.screening is not None
        table = self._store.read("screening" if is_screening else "runs")
        shares = screen_table(self.file, table, is_screening)
        if collapses := int((table.status == COLLAPSE).sum()):
            message = f"{collapses:,} analyses collapsed and are left out, which understates what causes collapse"
            warnings.warn(str(Problem(str(table.path), message, "Screen at a lower intensity.")), InputWarning, 2)
        self._write({"screening.png": plots.pareto_plot(shares), "shares.csv": shares.to_csv(index=False)})
        return shares

    def fit(self) -> Metamodel:
        """Fit the metamodel and write `metamodel.json`, with whatever doubts the finished tables raise."""
        return self._fit(self._store.read("runs"))[0]

    def validate(self) -> ValidationReport:
        """Fit, report the tests on runs that the fit never saw, and draw the plots."""
        from regionfrag.experiment import plots  # matplotlib is slow to import

        runs = self._store.read("runs")
        model, report = self._fit(runs)
        points = {"Design runs": checking.actual_and_predicted(model, runs)}
        points |= {} if report.fresh is None else {"Fresh points": report.fresh}
        figures = [
            plots.pareto_plot(screen_table(self.file, runs, is_screening=False).assign(keep=True)),
            plots.prediction_plot(self.file.response, points),
            plots.profiler_plot(model),
        ]
        if self.file.intensity and self.file.response.limits:
            figures.append(plots.fragility_plot(model, self.file.intensity, report.direct))
        self._write(dict(zip(_PLOTS, figures, strict=False)))
        return report

    def _fit(self, runs: RunTable) -> tuple[Metamodel, ValidationReport]:
        model = fit_metamodel(self.file, runs, self._store.ledger.kept_through("runs"))
        report = checking.validate(model, self._store.read_if_run("validation"), self._store.read_if_run("direct"))
        model = Metamodel(model.file.model_copy(update={"errors": report.errors, "caveats": tuple(report.doubts)}))
        path, outdated = self.out / METAMODEL_FILE, list[str]()
        with staged_results(self.out, [self.path], outdated) as stage:
            model.save(stage / path.name)
            (stage / "validation.json").write_text(report.to_json(), encoding="utf-8", newline="")
            if path.is_file() and path.read_bytes() != (stage / path.name).read_bytes():
                outdated += _PLOTS  # they show the earlier fit
        return model, report

    def _check(self, analyzer: Analyzer, tables: Iterable[pd.DataFrame]) -> None:
        has_records = all(self._store.motions.records.values())
        try:
            for rows in filter(len, tables):
                analyzer.check(rows, has_records)
        except ValueError as error:
            raise bad_input(self.path, str(error).rstrip(".")) from None

    def _write(self, files: Mapping[str, "Figure | str"]) -> None:
        with staged_results(self.out, [self.path]) as stage:
            for name, content in files.items():
                if isinstance(content, str):
                    (stage / name).write_text(content, encoding="utf-8", newline="")
                else:
                    content.savefig(stage / name)
