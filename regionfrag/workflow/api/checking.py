"""The public `check`: every check of a run, without the run."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from regionfrag.errors import InputError, Problem, bad_input, suggestion
from regionfrag.files.spreadsheet import write_table
from regionfrag.files.text import read_bytes
from regionfrag.files.writing import staged_result
from regionfrag.threads import Progress, unreported
from regionfrag.workflow.api.arguments import (
    HazardSource,
    InventorySources,
    given,
    open_region,
    region_among,
)
from regionfrag.workflow.api.assessing import EVENT_OPTIONS, region_of_event
from regionfrag.workflow.inputs.sources import Sources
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
        path = Path(path)
        if path.suffix.lower() in (".xlsx", ".xls", ".json"):
            raise bad_input(path, "the list is written as CSV", "Give it a name that ends in .csv.")
        table = problem_table(self.errors + self.problems)
        # After an error, not all the inputs are known. So nothing but an earlier list may be in the way.
        if path.is_file() and not all(name.encode() in read_bytes(path, 64) for name in table.columns):
            raise bad_input(path, "this exists, and is not a list of problems", "Name another file.")
        with staged_result(path) as draft:
            write_table(draft, table)


def check(
    source: InventorySources,
    hazard: HazardSource | None = None,
    *,
    strict: bool = False,
    progress: Progress | None = None,
    **options: Any,
) -> CheckResult:
    """Make every check of a run, without simulating or writing anything.

    Parameters
    ----------
    source : path, (Geo)DataFrame, or a list of them
        A region file or its folder; or inventories.
    hazard, **options
        For inventories, as for `assess`.
    strict, progress
        As for `run`.

    Returns
    -------
    CheckResult
        Bad input raises nothing: it is among their `errors`.
    """
    if unknown := set(options) - set(EVENT_OPTIONS):
        raise TypeError(f"check() has no option {min(unknown)!r}. {suggestion(min(unknown), EVENT_OPTIONS)}")
    try:
        region, sources = _region_to_check(source, hazard, given(**options))
        prepared = prepare(region, sources, progress or unreported, strict=strict)
    except InputError as error:
        return CheckResult(error.problems)
    statuses = {
        name: {portfolio.inventory.kind: dict(Counter(marks.status_text())) for portfolio, marks in own}
        for name, own in prepared.marked.items()
    }
    return CheckResult((), prepared.problems + prepared.missed, statuses)


def _region_to_check(
    source: InventorySources, hazard: HazardSource | None, options: dict[str, Any]
) -> tuple[Region, Sources]:
    if (path := region_among(source)) is not None:
        if idle := ", ".join(given(hazard=hazard, **options)):
            raise bad_input(path, f"a region file has its own settings, so {idle} cannot be set", "Leave it out.")
        return open_region(path, {})
    if hazard is None:
        raise bad_input("check", "there is no hazard", "Give a region, or --hazard. For one file alone, use `inspect`.")
    return region_of_event(source, hazard, **options)
