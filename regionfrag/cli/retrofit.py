"""`regionfrag retrofit`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from regionfrag.cli import options, terminal
from regionfrag.cli.headlines import show_results


def retrofit(
    region: Annotated[Path, Argument(metavar="REGION", help="A region.toml with [retrofit], or its folder.")],
    budget: Annotated[float | None, Option(metavar="AMOUNT", help="In place of the region file's.")] = None,
    goal: Annotated[
        str | None, Option(metavar="GOAL", help="What the budget buys: benefit, net_benefit or tail.")
    ] = None,
    rank_by: Annotated[
        str | None, Option(metavar="FIGURE", help="net_benefit, bcr, cost_limit or down_days_limit.")
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where to write.")] = Path("retrofit"),
    seed: options.Seed = None,
    workers: options.Workers = None,
    shapefile: options.Shapefile = False,
    scheduler: options.Scheduler = None,
    strict: options.Strict = False,
) -> None:
    """Appraise retrofit options, and choose under a budget."""
    with terminal.reporting(), terminal.progress_bars() as progress:
        from regionfrag.workflow.api import running as api

        results = api.retrofit(
            region,
            out,
            budget=budget,
            goal=goal,
            rank_by=rank_by,
            seed=seed,
            workers=workers,
            shapefile=shapefile,
            progress=progress,
            strict=strict,
            scheduler=scheduler,
        )
    show_results(results, out)
