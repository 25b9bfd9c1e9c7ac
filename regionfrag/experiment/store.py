"""An experiment's folder of tables: which exist, and whether they still fit the experiment."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import count
from pathlib import Path

import pandas as pd
from filelock import FileLock, Timeout

from regionfrag.errors import Checks, InputError, InputWarning, bad_input, suggestion, warn_of
from regionfrag.experiment.file import ExperimentFile
from regionfrag.experiment.ledger import Ledger, can_be_kept
from regionfrag.experiment.motions import Motions, load_motions
from regionfrag.experiment.plans import TableName, plan, table_names
from regionfrag.experiment.tables import RunTable, has_responses, write_plan


class Store:
    """The tables of the experiment in `source`, kept in the folder `out`."""

    def __init__(self, file: ExperimentFile, source: Path, out: Path) -> None:
        self._file, self._source, self._out = file, source, out
        self.ledger = Ledger(file, source.parent, out)

    @cached_property
    def motions(self) -> Motions:
        """The records, read on first use."""
        motions = load_motions(self._file, self._source.parent)
        warn_of(motions.problems)
        return motions

    def path(self, name: str) -> Path:
        """Where a table is."""
        return self._out / f"{name}.csv"

    def chosen(self, only: Sequence[str]) -> list[TableName]:
        """The named tables, or all that the experiment asks for."""
        names = table_names(self._file)
        if unknown := [name for name in only if name not in names]:
            raise bad_input(self._source, f"the experiment has no table {unknown[0]!r}", suggestion(unknown[0], names))
        return [name for name in names if name in only or not only]

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep a second command from writing the same tables."""
        self._out.mkdir(parents=True, exist_ok=True)
        try:
            with FileLock(self._out / ".lock", blocking=False):
                yield
        except Timeout:
            raise bad_input(self._out, "another `doe` command is working on it", "Wait for that one.") from None

    def plans(self, names: Sequence[TableName], restart: bool, keep: bool) -> dict[TableName, pd.DataFrame]:
        """The tables that must be made anew. Nothing is written, so that all can be checked first."""
        checks, plans = Checks(), {}
        for name in names:
            with checks.step():
                if self._needs_plan(name, restart, keep):
                    plans[name] = self._plan(name)
        checks.finish()
        return plans

    def apply(self, names: Sequence[TableName], plans: dict[TableName, pd.DataFrame]) -> None:
        """Write the new tables, setting aside any with responses, and accept the others as they are."""
        for name in names:
            path, kept = self.path(name), [*self.ledger.kept_through(name), *self.ledger.changes(name)]
            if name in plans:
                if path.exists() and has_responses(path):
                    path.rename(next(old for n in count(1) if not (old := path.with_suffix(f".old{n}.csv")).exists()))
                write_plan(path, plans[name], self._file.response.name)
            self.ledger.record(name, [] if name in plans else kept)

    def read(self, name: TableName) -> RunTable:
        """A table to draw conclusions from."""
        return self.read_as_saved(name).with_collapses(self._file.response)

    def read_as_saved(self, name: TableName) -> RunTable:
        """A table that fits the experiment."""
        if self.path(name).exists() and (changes := self.ledger.changes(name)):
            raise self._stale(name, changes)
        return RunTable.read(self.path(name), self._file)

    def read_if_run(self, name: TableName) -> RunTable | None:
        """As `read`, for an optional table; None unless every row has a result."""
        path = self.path(name)
        if name not in table_names(self._file) or not path.exists() or not has_responses(path):
            return None
        table = self.read(name)
        if not table.is_done.all():
            warnings.warn(f"{path} is not finished, so it was not used.", InputWarning, stacklevel=2)
        return table if table.is_done.all() else None

    def _needs_plan(self, name: TableName, restart: bool, keep: bool) -> bool:
        if not self.path(name).exists():
            return True
        if not (changes := self.ledger.changes(name)):
            return False
        if restart or not has_responses(self.path(name)):
            return True
        if keep and can_be_kept(changes):
            return False
        raise self._stale(name, changes)

    def _plan(self, name: TableName) -> pd.DataFrame:
        motions = self.motions
        try:
            return plan(self._file, name, motions)
        except ValueError as error:
            raise bad_input(self._source, f"{name} cannot be designed: {error}") from None

    def _stale(self, name: TableName, changes: list[str]) -> InputError:
        remedy = "Give `doe design` or `doe run` --restart, to set it aside and begin again"
        remedy += "; or --keep, if its responses still hold." if can_be_kept(changes) else "."
        return bad_input(self.path(name), f"it was made before a change to the {', '.join(changes)}", remedy)
