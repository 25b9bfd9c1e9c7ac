"""`regionfrag example`: a region to start from."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from regionfrag.cli import terminal


def example(
    name: Annotated[str, Argument(metavar="NAME", help="memphis, charleston, shelby_public or frames.")],
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to put it.")],
) -> None:
    """Copy an example region into a folder."""
    with terminal.reporting():
        from regionfrag.workflow.examples import copy_example

        copy_example(name, folder)
    terminal.say(f"Copied. {folder / 'README.md'} says how to run it.")
