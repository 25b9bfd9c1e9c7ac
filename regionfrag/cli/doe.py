"""`regionfrag doe`: from an experiment file to a validated metamodel."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from regionfrag.cli import terminal
from regionfrag.cli.options import Scheduler

if TYPE_CHECKING:
    from regionfrag.experiment import Experiment
    from regionfrag.metamodel.validation import FitStatistics

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Design, run and fit a metamodel.")

File = Annotated[Path, Argument(metavar="EXPERIMENT", help="An experiment file, or a folder with experiment.toml.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="Where to write. Default: a folder named as the file.")]
Only = Annotated[
    list[str] | None, Option(metavar="TABLE", help="screening, runs, validation or direct. May be repeated.")
]
Restart = Annotated[bool, Option("--restart", help="Set aside the tables that no longer fit the experiment.")]
Keep = Annotated[bool, Option("--keep", help="Go on with such tables as they are.")]


@app.command()
def design(file: File, out: Out = None, only: Only = None, restart: Restart = False, keep: Keep = False) -> None:
    """Write the tables of runs, to be filled by `doe run` or by any program."""
    with terminal.reporting():
        experiment = _open(file, out)
        paths = experiment.design(only or (), restart=restart, keep=keep)
    for path in paths.values():
        terminal.say(str(path))
    terminal.say(f"Fill the column {experiment.file.response.name} with a number, or the word collapse.")


@app.command()
def run(
    file: File,
    out: Out = None,
    only: Only = None,
    workers: Annotated[int | None, Option(min=1, metavar="N", help="Runs at once. Default: all cores.")] = None,
    restart: Restart = False,
    keep: Keep = False,
    scheduler: Scheduler = None,
) -> None:
    """Analyze every row without a result. This runs the code that the file names."""
    with terminal.reporting(), terminal.progress_bars() as progress:
        experiment = _open(file, out)
        try:
            statuses = experiment.run(
                only or (), restart=restart, keep=keep, workers=workers, progress=progress, scheduler=scheduler
            )
        except KeyboardInterrupt:
            terminal.say("Stopped. The finished analyses are saved: run again to resume.", sys.stderr)
            raise typer.Exit(1) from None
    failures = {name: status[status.str.startswith("failed")] for name, status in statuses.items()}
    counts = {n: (len(s), (s == "ok").sum(), (s == "collapse").sum(), len(failures[n])) for n, s in statuses.items()}
    rows = ([f"{name}.csv", *(f"{count:,}" for count in row)] for name, row in counts.items())
    terminal.show_table(("", "Analyses", "With a response", "Collapsed", "Failed"), rows)
    for name, failed in failures.items():
        if len(failed):
            terminal.say(f"Error: {experiment.out / name}.csv, row {failed.index[0]}: {failed.iloc[0]}", sys.stderr)
    if any(map(len, failures.values())):
        terminal.say("Each failure's reason is in the status column. Run again to retry those rows.", sys.stderr)
        raise typer.Exit(1)


@app.command()
def screen(file: File, out: Out = None) -> None:
    """Rank the factors by their Pareto shares."""
    with terminal.reporting():
        experiment = _open(file, out)
        shares = experiment.screen()
    for im_g, table in shares.groupby("im", dropna=False):
        rows = (
            [row.factor, f"{row.coefficient:.3g}", f"{row.share:.1%}", f"{row.cumulative:.1%}", "keep" * row.keep]
            for row in table.itertuples()
        )
        terminal.show_table((f"At {im_g:.3g} g" if im_g > 0 else "", "Coefficient", "Share", "Total", ""), rows)
    kept = {*shares.loc[shares["keep"], "factor"]}
    if minor := [f.name for f in experiment.file.factor if f.name in {*shares["factor"]} - kept]:
        terminal.say(f"\nBy linear effects alone these matter least, and may be `fixed`: {', '.join(minor)}.")
    terminal.say(f"Plot: {experiment.out / 'screening.png'}")


@app.command()
def fit(file: File, out: Out = None) -> None:
    """Fit the metamodel, and write the file that a region can use."""
    with terminal.reporting():
        experiment = _open(file, out)
        model = experiment.fit()
    _show_fit(model.file.statistics, model.file.caveats)
    terminal.say(f"\nWrote {experiment.out / 'metamodel.json'}. Check it with `regionfrag doe validate`.")


@app.command()
def validate(file: File, out: Out = None) -> None:
    """Fit, test on fresh runs, and draw the Pareto, prediction, profiler and fragility plots."""
    with terminal.reporting():
        experiment = _open(file, out)
        report = experiment.validate()
    _show_fit(report.statistics, report.doubts)
    if (errors := report.errors) is not None:
        sizes = f"average {errors.average_pct:.1f} %, rms {errors.rms_pct:.1f} %, largest {errors.maximum_pct:.1f} %"
        terminal.say(f"\nErrors on {errors.points} fresh points with a response, over the mean response: {sizes}.")
    if report.exceedance_rms is not None:
        terminal.say(f"Their chances of exceedance, collapses included, are off by {report.exceedance_rms:.3f} rms.")
    if report.direct is not None:
        gap = (report.direct["metamodel"] - report.direct["direct"]).abs().max()
        noise = report.direct["standard_error"].max()
        terminal.say(f"Largest gap from direct simulation: {gap:.3f} in exceedance (standard error up to {noise:.3f}).")
    terminal.say(f"The plots, validation.json and metamodel.json are in {experiment.out}.")


@app.command()
def optimize(
    model: Annotated[str, Argument(metavar="METAMODEL", help="A metamodel.json, or a published name.")],
    maximize: Annotated[bool, Option("--maximize/--minimize", help="What to do with its response.")],
    limit: Annotated[
        list[str] | None,
        Option(metavar="METAMODEL<=X", help='Bound another response, with <= or >=. Put it in "". May be repeated.'),
    ] = None,
    hold: Annotated[
        list[str] | None, Option(metavar="FACTOR=VALUE", help="Keep a factor, or im, at a value. May be repeated.")
    ] = None,
    worst_record: Annotated[
        bool, Option("--worst-record", help='Judge by the worst record. It needs scatter = "by-record".')
    ] = False,
) -> None:
    """Find the factor values that give the best response, within limits on other responses."""
    from regionfrag.experiment.optimum import find_optimum

    with terminal.reporting():
        rows = find_optimum(model, maximize, limit or (), hold or (), worst_record)
    terminal.show_table(("", "At the optimum", ""), rows)
    terminal.say("These are the surfaces' values: confirm them with an analysis at this point.")


def _open(file: Path, out: Path | None) -> "Experiment":
    from regionfrag.experiment import Experiment

    return Experiment(file, out)


def _show_fit(statistics: Mapping[str, "FitStatistics"], doubts: Iterable[str]) -> None:
    for doubt in doubts:
        terminal.say(f"Warning: {doubt}", sys.stderr)
    rows = (
        [name, str(fit.runs), *("-" if r2 is None else f"{r2:.3f}" for r2 in (fit.r2, fit.adjusted_r2, fit.loo_r2))]
        for name, fit in statistics.items()
    )
    terminal.show_table(("Surface", "Runs", "R2", "Adjusted", "Leave-one-out"), rows)
