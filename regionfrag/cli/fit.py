"""`regionfrag fit`: fragility curves from observed damage."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import regionfrag
from regionfrag.cli import options, terminal


def fit(
    table: Annotated[Path, Argument(metavar="TABLE", help="A row for each asset, with its intensity and state.")],
    im: Annotated[str | None, Option(metavar="COLUMN", help="The intensity, in g or m/s.")] = None,
    log: Annotated[bool, Option("--log", help="That column holds its natural logarithm.")] = False,
    im_type: Annotated[
        str | None, Option(metavar="MEASURE", help="What the intensity is. Default: its column's name, or PGA.")
    ] = None,
    state: Annotated[str | None, Option(metavar="COLUMN", help="The damage state: 0 to 4, or its name.")] = None,
    states: Annotated[
        str | None, Option(metavar="STATE,...", help="Our state for each of your grades, from 0 up: none,slight,...")
    ] = None,
    by: Annotated[str | None, Option(metavar="COLUMN", help="Classes, each fitted apart.")] = None,
    count: Annotated[str | None, Option(metavar="COLUMN", help="How many assets each row stands for.")] = None,
    sigma: Annotated[
        str | None, Option(metavar="NUMBER|COLUMN,...", help="The intensity is a median, with this scatter of its ln.")
    ] = None,
    beside: Annotated[Path | None, Option(metavar="FILE", help="More columns, row for row: a table or .npz.")] = None,
    family: Annotated[str | None, Option(metavar="NAME", help="lognormal (the default) or weibull.")] = None,
    dispersion: Annotated[
        str | None, Option(metavar="NAME", help="common to all states (the default), or separate.")
    ] = None,
    group_size: Annotated[int | None, Option(metavar="N", help="Pool assets, at their mean intensity.")] = None,
    replicates: Annotated[int | None, Option(metavar="N", help="Of the bootstrap. Default: 500.")] = None,
    loss_ratios: options.LossRatios = None,
    seed: options.Seed = None,
    out: options.OutFolder = Path("fit"),
) -> None:
    """Fit a region's fragility curves to observed damage."""
    with terminal.reporting():
        from regionfrag.workflow.fitting.curves import CURVES_FILE, PLOT_FILE

        curves = regionfrag.fit(
            table,
            out,
            im=im,
            log=log,
            im_type=im_type,
            state=state,
            states=states and [word.strip().lower() for word in states.split(",")],
            by=by,
            count=count,
            sigma=sigma and [options.number_or_text(word) for word in sigma.split(",")],
            beside=beside,
            family=family,
            dispersion=dispersion,
            group_size=group_size,
            replicates=replicates,
            loss_ratios=loss_ratios and loss_ratios.split(","),
            seed=seed,
        ).curves
    shown = curves[["class", "state", "median", "median_q05", "median_q95", "beta", "p_value", "report_p"]]
    headings = ("Class", "State", f"Median {curves['im_type'].iloc[0]}", "5 %", "95 %", "Beta", "p-value", "Report's P")
    terminal.show_frame(shown, text_columns=2, headings=headings)
    terminal.say("A p-value under 0.05, or a P over 0.9, says that the curves do not fit.")
    terminal.say_written([out / CURVES_FILE, out / PLOT_FILE])
    if loss_ratios is None:
        terminal.say("Its loss ratios are assumptions: edit them before using it in a region.")
