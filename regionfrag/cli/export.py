"""`regionfrag export`: results in the formats of other programs."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import regionfrag
from regionfrag.cli import terminal

_FORMATS = "shapefile, filegdb, geopackage, geojson, geoparquet, csv, excel, geotiff, sld, png, pdf"


def export(
    results: Annotated[Path, Argument(metavar="RESULTS", help="A run's folder, or that of one analysis in it.")],
    formats: Annotated[
        list[str], Option("--format", metavar="NAME", help=f"{_FORMATS}, or all. May be repeated, or use commas.")
    ],
    crs: Annotated[
        str | None, Option("--crs", metavar="CRS", help="Such as EPSG:2274. Default: that of each inventory.")
    ] = None,
    cell: Annotated[
        float | None, Option(metavar="METERS", help="The side of a cell of loss density. Default: to suit the region.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Where to write. Default: RESULTS/export.")] = None,
) -> None:
    """Write results for ArcGIS, spreadsheets, map servers and print."""
    with terminal.reporting(), terminal.progress_bars() as progress:
        folders = regionfrag.export_results(results, formats, out, crs=crs, cell_m=cell, progress=progress)
    for folder in folders:
        terminal.say(f"Wrote {folder}")
