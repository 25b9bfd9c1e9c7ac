"""The list of commands. Each imports its work only when it runs, to keep --help quick."""

from typing import Annotated

import typer
from typer import Option

from regionfrag._version import __version__
from regionfrag.cli import (
    bridge,
    building,
    check,
    doe,
    example,
    explain,
    export,
    fit,
    init,
    inspecting,
    library,
    qgis,
    running,
    slope,
    study,
    surface,
)

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"regionfrag {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[bool, Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Earthquake, hurricane and flood loss for buildings, bridges, dams and levees."""


app.command()(running.run)
app.command()(running.assess)
app.command()(running.what_if)
app.command()(running.retrofit)
app.command()(init.init)
app.command()(check.check)
app.command()(inspecting.inspect)
app.command()(explain.explain)
app.command()(export.export)
app.command()(fit.fit)
app.command()(surface.surface)
app.command()(slope.slope)
app.command()(study.study)
app.command()(example.example)
app.add_typer(bridge.app, name="bridge")
app.add_typer(building.app, name="building")
app.add_typer(doe.app, name="doe")
app.add_typer(library.app, name="library")
app.add_typer(qgis.app, name="qgis")
