"""`regionfrag qgis`: the QGIS plugin."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from regionfrag.cli import terminal

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Install or package the QGIS plugin.")


@app.command()
def install(
    profile: Annotated[
        str | None, Option(metavar="NAME|DIR", help="A QGIS user profile, or its folder. Default: the usual one.")
    ] = None,
) -> None:
    """Install the plugin, and record where this command is."""
    with terminal.reporting():
        from regionfrag.cli import qgis_plugin

        for folder in qgis_plugin.profile_folders(profile):
            terminal.say(f"Installed in {qgis_plugin.install(folder)}.")
            if not qgis_plugin.enable(folder):
                terminal.say("In QGIS, tick regionfrag under Plugins > Manage and Install Plugins > Installed.")
    terminal.say("Restart QGIS. The algorithms are in the Processing Toolbox, under regionfrag.")


@app.command()
def package(
    out: Annotated[Path, Option(metavar="FILE|DIR", help="The zip file, or a folder for it.")] = Path(),
) -> None:
    """Write the plugin as a zip, for QGIS's "Install from ZIP"."""
    with terminal.reporting():
        from regionfrag.cli import qgis_plugin

        terminal.say(f"Wrote {qgis_plugin.package(out)}.")
