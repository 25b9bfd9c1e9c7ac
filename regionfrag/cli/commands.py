"""The commands and their options. Each imports its work only when it runs, to keep --help quick."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from regionfrag._version import __version__
from regionfrag.cli import (
    bridge,
    building,
    check,
    doe,
    explain,
    export,
    fit,
    init,
    library,
    options,
    qgis,
    retrofit,
    slope,
    study,
    surface,
    terminal,
    what_if,
)
from regionfrag.cli.headlines import show_results
from regionfrag.cli.options import (
    Crs,
    Im,
    Kind,
    Layer,
    Magnitude,
    ReturnPeriod,
    Scheduler,
    Seed,
    Shapefile,
    Unit,
    Workers,
)

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.add_typer(bridge.app, name="bridge")
app.add_typer(building.app, name="building")
app.add_typer(doe.app, name="doe")
app.add_typer(library.app, name="library")
app.add_typer(qgis.app, name="qgis")

_RESULTS_FOLDER = "results"


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"regionfrag {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[bool, Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Earthquake, hurricane and flood loss for buildings, bridges, dams and levees."""


@app.command()
def run(
    region: Annotated[Path, Argument(metavar="REGION", help="A region.toml, or its folder.")],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where to write. Default: results, beside the region file.")
    ] = None,
    seed: Seed = None,
    workers: Workers = None,
    shapefile: Shapefile = False,
    scheduler: Scheduler = None,
    with_retrofit: Annotated[bool, Option("--retrofit", help="Appraise its retrofit options too.")] = False,
    strict: options.Strict = False,
) -> None:
    """Run a region's scenarios, what-ifs and lifetime."""
    out = out or (region if region.is_dir() else region.parent) / _RESULTS_FOLDER
    with terminal.reporting(), terminal.progress_bars() as progress:
        from regionfrag.workflow.api import running as api

        try:
            results = api.run(
                region,
                out,
                seed=seed,
                workers=workers,
                shapefile=shapefile,
                progress=progress,
                scheduler=scheduler,
                retrofit=with_retrofit,
                strict=strict,
            )
        except KeyboardInterrupt:
            terminal.say("Stopped. What was simulated is saved: run the same command again to resume.", sys.stderr)
            raise typer.Exit(1) from None
    show_results(results, out)
    terminal.tell_program(results={"name": results.name, "analyses": list(results.analyses)})


@app.command()
def assess(
    inventories: Annotated[
        list[Path], Argument(metavar="INVENTORY...", help="GIS layers, CSV or Excel tables, NBI or OpenQuake files.")
    ],
    hazard: Annotated[
        Path, Option(metavar="FILE", help="A ShakeMap grid.xml, a GeoTIFF, USGS curves or a deaggregation, or HURDAT2.")
    ],
    im: Im = None,
    unit: Unit = None,
    return_period: ReturnPeriod = None,
    magnitude: Magnitude = None,
    pick: options.Pick = None,
    sigma: options.Sigma = None,
    uncertainty: options.Uncertainty = None,
    kind: Kind = None,
    column: options.Columns = None,
    layer: Layer = None,
    crs: Crs = None,
    buildings: options.Buildings = None,
    bridges: options.Bridges = None,
    dams: options.Dams = None,
    levees: options.Levees = None,
    curves: options.Curves = None,
    curves_im: options.CurvesIm = None,
    realizations: Annotated[int | None, Option(min=2, metavar="N", help="Default: 2000.")] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where to write.")] = Path(_RESULTS_FOLDER),
    seed: Seed = None,
    workers: Workers = None,
    shapefile: Shapefile = False,
    strict: options.Strict = False,
) -> None:
    """Assess inventories under a hazard file, without a region file."""
    with terminal.reporting(), terminal.progress_bars() as progress:
        from regionfrag.workflow.api import running as api

        results = api.assess(
            inventories,
            hazard,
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
            realizations=realizations,
            out=out,
            seed=seed,
            workers=workers,
            shapefile=shapefile,
            progress=progress,
            strict=strict,
        )
    show_results(results, out)
    terminal.tell_program(results={"name": results.name, "analyses": list(results.analyses)})


app.command()(check.check)
app.command()(init.init)
app.command()(what_if.what_if)
app.command()(retrofit.retrofit)
app.command()(explain.explain)
app.command()(export.export)
app.command()(fit.fit)
app.command()(slope.slope)
app.command()(surface.surface)
app.command()(study.study)


@app.command()
def inspect(
    file: Annotated[Path, Argument(metavar="FILE", help="An inventory, road, hazard, peak, record or metamodel file.")],
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    kind: Kind = None,
    layer: Layer = None,
    crs: Crs = None,
    im: Im = None,
    unit: Unit = None,
) -> None:
    """Say what a file holds, and what is wrong with it."""
    with terminal.reporting():
        from regionfrag.inventory.reading import ReadOptions
        from regionfrag.workflow.discovery.facts import inspect_file

        is_roads = (kind or "").lower() in ("road", "roads")
        given = {"kind": None if is_roads else kind, "layer": layer, "crs": crs}
        facts = inspect_file(file, ReadOptions.checked(given, file), im, unit, is_roads)
    if as_json:
        print(json.dumps(facts, indent=2))
    else:
        terminal.show_facts(facts)


@app.command()
def example(
    name: Annotated[str, Argument(metavar="NAME", help="memphis, charleston, shelby_public or frames.")],
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to put it.")],
) -> None:
    """Copy an example region into a folder."""
    with terminal.reporting():
        from regionfrag.workflow.examples import copy_example

        copy_example(name, folder)
    terminal.say(f"Copied. {folder / 'README.md'} says how to run it.")
