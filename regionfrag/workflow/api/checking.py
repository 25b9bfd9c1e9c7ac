"""What `regionfrag check` finds."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from regionfrag.errors import InputError, Problem, bad_input
from regionfrag.files.spreadsheet import write_table
from regionfrag.files.text import read_bytes
from regionfrag.files.writing import staged_result
from regionfrag.threads import Progress
from regionfrag.workflow.inputs.loading import Sources
from regionfrag.workflow.outputs.saving import problem_table
from regionfrag.workflow.preparing import prepare
from regionfrag.workflow.region import Region


@dataclass(frozen=True)
class CheckResult:
    """The outcome of `check`.

    Attributes
    ----------
    errors : tuple of Problem
        What a run would be refused with. If there are none, it can go ahead.
    problems : tuple of Problem
        What a run would go on with.
    statuses : dict
        By analysis, and then by kind of asset, how many assets would have each status.
    """

    errors: tuple[Problem, ...] = ()
    problems: tuple[Problem, ...] = ()
    statuses: dict[str, dict[str, dict[str, int]]] = field(default_factory=dict)

    def save(self, path: str | Path) -> None:
        """Write every row of every error and problem, as in a run's `problems.csv`."""
        if Path(path).suffix.lower() in (".xlsx", ".xls", ".json"):
            raise bad_input(path, "the list is written as CSV", "Give it a name that ends in .csv.")
        table = problem_table(self.errors + self.problems)
        # After an error, not all the inputs are known. So nothing but an earlier list may be in the way.
        if (path := Path(path)).is_file() and not all(name.encode() in read_bytes(path, 64) for name in table.columns):
            raise bad_input(path, "this exists, and is not a list of problems", "Name another file.")
        with staged_result(path) as draft:
            write_table(draft, table)


def findings_of(read: Callable[[], tuple[Region, Sources]], progress: Progress | None, strict: bool) -> CheckResult:
    """Of the region that `read` gives."""
    try:
        prepared = prepare(*read(), progress or (lambda name, done, total: None), strict=strict)
    except InputError as error:
        return CheckResult(error.problems)
    statuses = {
        name: {portfolio.inventory.kind: dict(Counter(marks.status_text())) for portfolio, marks in own}
        for name, own in prepared.marked.items()
    }
    return CheckResult((), prepared.problems + prepared.missed, statuses)
