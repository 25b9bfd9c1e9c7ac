"""`regionfrag run`, `assess`, `what-if` and `retrofit`: the commands that simulate a region."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

import regionfrag
from regionfrag.cli import options, terminal
from regionfrag.cli.headlines import show_results

if TYPE_CHECKING:
    from regionfrag import Results

_RESULTS_FOLDER = "results"


@options.with_groups
def run(
    region: options.Region,
    *,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where to write. Default: results, beside the region file.")
    ] = None,
    with_retrofit: Annotated[bool, Option("--retrofit", help="Appraise its retrofit options too.")] = False,
    scheduler: options.Scheduler = None,
    of_run: options.RunOptions,
) -> None:
    """Run a region's scenarios, what-ifs and lifetime."""
    out = out or (region if region.is_dir() else region.parent) / _RESULTS_FOLDER
    _simulate(partial(regionfrag.run, region, scheduler=scheduler, retrofit=with_retrofit), out, of_run)


@options.with_groups
def assess(
    inventories: Annotated[
        list[Path], Argument(metavar="INVENTORY", help="GIS layers, CSV or Excel tables, NBI or OpenQuake files.")
    ],
    *,
    hazard: Annotated[
        Path, Option(metavar="FILE", help="A ShakeMap grid.xml, a GeoTIFF, USGS curves or a deaggregation, or HURDAT2.")
    ],
    of_hazard: options.HazardOptions,
    of_assets: options.AssetOptions,
    realizations: Annotated[int | None, Option(min=2, metavar="N", help="Of the simulation. Default: 2000.")] = None,
    out: options.OutFolder = Path(_RESULTS_FOLDER),
    of_run: options.RunOptions,
) -> None:
    """Assess inventories under a hazard file, without a region file."""
    with terminal.reporting():
        settings = vars(of_hazard) | of_assets.keywords()
    _simulate(partial(regionfrag.assess, inventories, hazard, realizations=realizations, **settings), out, of_run)


@options.with_groups
def what_if(
    sources: options.RegionOrInventories,
    *,
    box: Annotated[str | None, Option(metavar="W,S,E,N", help="Select by a box, in degrees.")] = None,
    polygon: Annotated[Path | None, Option(metavar="FILE", help="Select by a file of polygons.")] = None,
    where: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=VALUES", help="Select by attribute: state=TN,MS or height_m=15..40. May be repeated."),
    ] = None,
    changes: Annotated[
        list[str] | None,
        Option("--set", metavar="FIELD=VALUE", help="Change a field, as in water_ratio=0.9. May be repeated."),
    ] = None,
    pga: Annotated[float | None, Option(metavar="G", help="An exact PGA, in place of the hazard's.")] = None,
    kind: Annotated[
        str | None, Option(metavar="KIND", help="building, bridge, dam or levee, if there are several.")
    ] = None,
    scenario: Annotated[str | None, Option(metavar="NAME", help="Of the region. Default: the first.")] = None,
    hazard: options.HazardOfInventories = None,
    of_hazard: options.HazardOptions,
    name: Annotated[str, Option(metavar="NAME", help="Of the new results.")] = "what_if",
    out: options.OutFolder = Path("what-if"),
    of_run: options.RunOptions,
) -> None:
    """Select assets, change some things, and assess them."""
    with terminal.reporting():
        conditions = options.pairs("--where", where, "height_m=15..40")
        values = options.pairs("--set", changes, "height_m=15")
    work = partial(
        regionfrag.what_if,
        sources,
        name=name,
        scenario=scenario,
        kind=kind,
        box=box and box.split(","),
        polygon=polygon,
        where={column: _condition(text) for column, text in conditions.items()},
        set={field: options.number_or_text(text) for field, text in values.items()},
        pga_g=pga,
        hazard={"hazard": hazard, **vars(of_hazard)},
    )
    _simulate(work, out, of_run)


@options.with_groups
def retrofit(
    region: Annotated[Path, Argument(metavar="REGION", help="A region.toml with [retrofit], or its folder.")],
    *,
    budget: Annotated[float | None, Option(metavar="AMOUNT", help="In place of the region file's.")] = None,
    goal: Annotated[
        str | None, Option(metavar="GOAL", help="What the budget buys: benefit, net_benefit or tail.")
    ] = None,
    rank_by: Annotated[
        str | None, Option(metavar="FIGURE", help="net_benefit, bcr, cost_limit or down_days_limit.")
    ] = None,
    out: options.OutFolder = Path("retrofit"),
    scheduler: options.Scheduler = None,
    of_run: options.RunOptions,
) -> None:
    """Appraise retrofit options, and choose under a budget."""
    work = partial(regionfrag.retrofit, region, budget=budget, goal=goal, rank_by=rank_by, scheduler=scheduler)
    _simulate(work, out, of_run)


def _simulate(work: Callable[..., "Results"], out: Path, of_run: options.RunOptions) -> None:
    """Call a public function with progress bars, and print the headlines of its results."""
    with terminal.reporting(), terminal.progress_bars() as progress:
        try:
            results = work(out=out, progress=progress, **vars(of_run))
        except KeyboardInterrupt:
            terminal.say("Stopped. What was simulated is saved: run the same command again to resume.", sys.stderr)
            raise typer.Exit(1) from None
    show_results(results, out)
    terminal.tell_program(results={"name": results.name, "analyses": list(results.analyses)})


def _condition(text: str) -> Any:
    """A range, or else a list. The whole text is in it too, as a value may hold a comma, and so is each number."""
    if ".." in text:
        return {end: bound for end, bound in zip(("min", "max"), text.split("..", 1), strict=True) if bound.strip()}
    return [value for part in (text, *text.split(",")) for value in dict.fromkeys((part, options.number_or_text(part)))]
