"""What the commands print. Results go to standard output; progress, warnings and errors to standard error."""

import json
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import typer

from regionfrag.errors import InputError, InputWarning

if TYPE_CHECKING:
    import pandas as pd

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def say(text: str, stream: TextIO | None = None) -> None:
    """Print text that may quote a user's file, whatever it holds and whatever the terminal's encoding."""
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    print(_CONTROL_CHARACTERS.sub("?", text).encode(encoding, "replace").decode(encoding), file=stream)


def tell_program(**event: Any) -> bool:
    """With REGIONFRAG_EVENTS=json, as the QGIS plugin sets it, write a line of JSON. Returns whether it did."""
    if is_wanted := os.environ.get("REGIONFRAG_EVENTS") == "json":
        sys.stdout.flush()  # the reader may have both streams in one pipe
        sys.stderr.write(json.dumps(event) + "\n")
    return is_wanted


def _complain(kind: str, text: object) -> None:
    if not tell_program(**{kind: str(text)}):
        say(f"{kind.capitalize()}: {text}", sys.stderr)


@contextmanager
def reporting() -> Iterator[None]:
    """Print input warnings plainly, and turn expected failures into a message and an exit status."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            yield
    except InputError as error:
        for problem in error.problems:
            _complain("error", problem)
        raise typer.Exit(2) from None
    except ConnectionError as error:
        _complain("error", f"{error}.")
        raise typer.Exit(1) from None
    except OSError as error:
        from regionfrag.files.writing import WriteError

        remedy = ". Any earlier results are whole. Check that the disk has room, and that no program holds the file."
        _complain("error", error if isinstance(error, WriteError) else f"{error}{remedy}")
        raise typer.Exit(1) from None
    for warning in caught:
        _complain("warning", warning.message)


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """A bar for each stage on a terminal; in a log, a line as each begins."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskID, TaskProgressColumn, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    tasks: dict[str, TaskID] = {}
    with Progress(*columns, console=console, disable=not console.is_terminal) as bars:

        def report(stage: str, done: int, total: int) -> None:
            if tell_program(stage=stage, done=int(done), total=int(total)):
                return
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage, total=None)  # pulses until there is progress to show
                if not console.is_terminal:
                    say(stage, sys.stderr)
            if done:
                bars.update(tasks[stage], completed=done, total=total)

        yield report


def show_table(headings: Sequence[str], rows: Iterable[Iterable[str]], text_columns: int = 1) -> None:
    """A table whose first columns are text and whose others are numbers."""
    from rich.box import SIMPLE_HEAD
    from rich.console import Console
    from rich.table import Table

    table = Table(box=SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for number, heading in enumerate(headings):
        table.add_column(heading, justify="left" if number < text_columns else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    Console(markup=False).print(table)


def cell(value: Any) -> str:
    """A number to three figures, a dash for an unknown, or text."""
    if value is None or value != value:  # NaN
        return "-"
    return (f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}") if isinstance(value, float) else str(value)


def show_frame(table: "pd.DataFrame", text_columns: int = 1, headings: Sequence[str] | None = None) -> None:
    """A DataFrame, by default under its own column names."""
    rows = (map(cell, row) for row in table.itertuples(index=False))
    show_table(headings or list(table.columns), rows, text_columns)


def say_written(paths: Sequence[Path]) -> None:
    """Name files that are all in one folder."""
    say(f"Wrote {', '.join(path.name for path in paths)} in {paths[0].parent}.")
