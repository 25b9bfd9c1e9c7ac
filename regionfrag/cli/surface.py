"""`regionfrag surface`: fragility surfaces from a model file."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from regionfrag.cli import terminal

if TYPE_CHECKING:
    import pandas as pd


def surface(
    file: Annotated[Path, Argument(metavar="FILE", help="A structure, its components, systems and loads, as TOML.")],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where to write. Default: beside the file, a folder named as it is.")
    ] = None,
) -> None:
    """Compute fragility surfaces for earthquakes or wind."""
    with terminal.reporting(), terminal.progress_bars() as progress:
        from regionfrag.workflow.surfaces.running import run_surface

        results = run_surface(file, progress)
        paths = results.save(out or file.with_name(file.stem if file.suffix else f"{file.name}_surfaces"))
    for name, grid in (("earthquake", results.model.earthquake), ("wind", results.model.wind)):
        if grid:
            resolved = f", which resolves no chance below {1 / results.model.samples:.2g}"
            terminal.say(f"{name.capitalize()}: {grid.method}{resolved if grid.method == 'monte-carlo' else ''}")
            by_state = results.tables[name].groupby(["class", "state"], sort=False)["chance"]
            _show(by_state.agg(least_chance="min", greatest_chance="max").reset_index(), text_columns=2)
    for name, text_columns in (("adequacy_verdicts", 2), ("inspection", 0)):
        if name in results.tables:
            _show(results.tables[name], text_columns)
    terminal.say_written(paths)


def _show(table: "pd.DataFrame", text_columns: int) -> None:
    answers = {name: table[name].map({True: "yes", False: "no"}) for name in table.select_dtypes("bool")}
    headings = [name.replace("_", " ").capitalize() for name in table.columns]
    terminal.show_frame(table.assign(**answers), text_columns, headings)
    terminal.say("")
