"""`regionfrag check`: every check of a run, without the run."""

from pathlib import Path
from typing import Annotated

from typer import Option

import regionfrag
from regionfrag.cli import options, terminal
from regionfrag.errors import InputError, counted


@options.with_groups
def check(
    sources: options.RegionOrInventories,
    *,
    hazard: options.HazardOfInventories = None,
    of_hazard: options.HazardOptions,
    of_assets: options.AssetOptions,
    out: Annotated[Path | None, Option(metavar="FILE", help="List every faulty row in a CSV file.")] = None,
    strict: options.Strict = False,
) -> None:
    """Check a region, or inventories and a hazard, without simulating."""
    with terminal.reporting(), terminal.progress_bars() as progress:
        settings = vars(of_hazard) | of_assets.keywords()
        found = regionfrag.check(sources, hazard, strict=strict, progress=progress, **settings)
        if out is not None:
            found.save(out)
        if found.errors:
            raise InputError(*found.errors)
    for name, by_kind in found.statuses.items():
        for noun, counts in by_kind.items():
            statuses = ", ".join(f"{count:,} {status}" for status, count in counts.items())
            terminal.say(f"{name}, {noun}s: {statuses}")
    for problem in found.problems:
        terminal.say(f"Problem: {problem}")
    terminal.say(f"It can be run{', with ' + counted(len(found.problems), 'problem') if found.problems else ''}.")
