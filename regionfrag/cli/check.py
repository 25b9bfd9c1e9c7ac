"""`regionfrag check`: every check of a run, without the run."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from regionfrag.cli import options, terminal
from regionfrag.errors import InputError, counted


def check(
    sources: Annotated[list[Path], Argument(metavar="REGION | INVENTORY...", help="A region, or inventory files.")],
    hazard: Annotated[Path | None, Option(metavar="FILE", help="For inventory files, as in assess.")] = None,
    strict: options.Strict = False,
    out: Annotated[Path | None, Option(metavar="FILE", help="List every faulty row in a CSV file.")] = None,
    im: options.Im = None,
    unit: options.Unit = None,
    return_period: options.ReturnPeriod = None,
    magnitude: options.Magnitude = None,
    pick: options.Pick = None,
    sigma: options.Sigma = None,
    uncertainty: options.Uncertainty = None,
    kind: options.Kind = None,
    column: options.Columns = None,
    layer: options.Layer = None,
    crs: options.Crs = None,
    buildings: options.Buildings = None,
    bridges: options.Bridges = None,
    dams: options.Dams = None,
    levees: options.Levees = None,
    curves: options.Curves = None,
    curves_im: options.CurvesIm = None,
) -> None:
    """Check a region, or inventories and a hazard, without simulating."""
    with terminal.reporting(), terminal.progress_bars() as progress:
        from regionfrag.workflow.api import running as api

        found = api.check(
            sources,
            hazard,
            strict=strict,
            progress=progress,
            im=im,
            unit=unit,
            return_period=return_period,
            magnitude=magnitude,
            pick=pick,
            sigma=sigma,
            uncertainty=uncertainty,
            kind=kind,
            columns=options.column_mapping(column),
            layer=layer,
            crs=crs,
            buildings=buildings,
            bridges=bridges,
            dams=dams,
            levees=levees,
            curves=curves,
            curves_im=curves_im,
        )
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
