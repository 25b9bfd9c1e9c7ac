"""`regionfrag init`: a region file from the files at hand."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import regionfrag
from regionfrag.cli import options, terminal


def init(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE", help="Inventories, hazards, zones, roads, curves and so on; or folders."),
    ],
    out: Annotated[
        Path, Option(metavar="FILE", help="The region file to write, or its folder. It must not exist.")
    ] = Path("region.toml"),
    im: options.Im = None,
    unit: options.Unit = None,
    crs: options.Crs = None,
) -> None:
    """Write a commented region file from what files hold."""
    with terminal.reporting():
        from regionfrag.workflow.discovery.first_region import start_region

        path, found = start_region(files, out, im=im, unit=unit, crs=crs)
        errors = regionfrag.check(path).errors
    for one in found:
        terminal.say(f"{one.path}: {one.description}")
    for error in errors:
        terminal.say(f"To do: {error}", sys.stderr)
    step = "Edit it, and try `regionfrag check`" if errors else "Read it through, and then use `regionfrag run`"
    terminal.say(f"Wrote {path}. {step}.")
