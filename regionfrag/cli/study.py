"""`regionfrag study`: the published case studies."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from regionfrag.cli import terminal
from regionfrag.studies import STUDIES, Comparison, run_study

_VERDICTS = {True: "met", False: "MISSED", None: ""}


def study(
    name: Annotated[str | None, Argument(metavar="NAME", help="Leave it out to list them.")] = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where to write. Default: a folder named as the study.")
    ] = None,
) -> None:
    """Run a published case study, and show its values beside ours."""
    if name is None:
        terminal.show_table(("Study", "Subject"), STUDIES.items(), text_columns=2)
        return
    with terminal.reporting():
        findings = run_study(name)
        paths = findings.save(out or Path(name))
    terminal.say(f"{STUDIES[name]}\n{findings.source}\n")
    notes = list(dict.fromkeys(one.note for one in findings.comparisons if one.note))
    terminal.show_table(("", "Published", "Ours", "", "Note"), (_cells(one, notes) for one in findings.comparisons))
    for number, note in enumerate(notes, 1):
        terminal.say(f"{number}. {note}")
    terminal.say("\nWhat the report leaves unrecoverable:")
    for line in findings.unrecoverable:
        terminal.say(f"- {line}")
    terminal.say("")
    terminal.say_written(paths)


def _cells(one: Comparison, notes: list[str]) -> list[str]:
    numbers = (
        "-" if value is None else f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:.5g}"
        for value in (one.published, one.ours)
    )
    return [one.quantity, *numbers, _VERDICTS[one.is_met], str(notes.index(one.note) + 1) if one.note else ""]
