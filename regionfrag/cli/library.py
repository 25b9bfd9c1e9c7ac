"""`regionfrag library`: the metamodels of buildings, bridges and levees."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from regionfrag.cli import options, terminal
from regionfrag.errors import bad_input

if TYPE_CHECKING:
    import pandas as pd

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Rebuild or test the built-in metamodels.")

Records = Annotated[list[Path] | None, Argument(metavar="RECORD", help="Ground motions. Default: synthetic ones.")]
Only = Annotated[
    list[str] | None, Option(metavar="CLASS", help="A type or class, such as C2 or C2:4-7. May be repeated.")
]
Seed = Annotated[int, Option(min=0, metavar="N", help="Seed of the designs and the synthetic records.")]


@app.command()
def build(
    records: Records = None,
    out: options.OutFile = Path("library.json"),
    only: Only = None,
    unit: options.RecordUnit = None,
    seed: Seed = 1,
    workers: options.Workers = None,
) -> None:
    """Run the time histories, fit the surfaces, and test them on fresh buildings."""
    with terminal.reporting(), terminal.progress_bars() as progress:
        from regionfrag.files.writing import staged_result
        from regionfrag.library import buildings
        from regionfrag.library.records import load_records

        _check_name(out)
        classes, motions = buildings.chosen_classes(only or ()), load_records(records or (), unit, seed)
        out.parent.mkdir(parents=True, exist_ok=True)  # so that a bad path is found before the work
        library = buildings.build_library(classes, motions, seed, workers, progress)
        with staged_result(out) as draft:
            buildings.save_library(library, draft)
    _show(buildings.error_table({name: fit.errors for name, fit in library.classes.items() if fit.errors}))
    terminal.say(f"Library: {out}")


@app.command()
def check(
    records: Records = None,
    library: Annotated[
        Path | None, Option(metavar="FILE", help="The library to test. Default: the one that ships.")
    ] = None,
    only: Only = None,
    unit: options.RecordUnit = None,
    seed: Seed = 1,
    workers: options.Workers = None,
) -> None:
    """Compare a library with direct time histories of fresh buildings, under any records."""
    with terminal.reporting(), terminal.progress_bars() as progress:
        from regionfrag.assets.building.physical.file import read_library
        from regionfrag.library import buildings
        from regionfrag.library.records import load_records

        known = read_library(library).classes
        fits = {one: known[one.name] for one in buildings.chosen_classes(only or ())}
        errors = buildings.check_library(fits, load_records(records or (), unit, seed), seed, workers, progress)
    _show(buildings.error_table(errors))


@app.command()
def bridges(
    records: Records = None,
    out: options.OutFile = Path("piers.json"),
    unit: options.RecordUnit = None,
    seed: Seed = 1,
) -> None:
    """Run the pier-and-deck model, fit its surface, and test it on fresh piers."""
    with terminal.reporting():
        from regionfrag.files.writing import staged_result
        from regionfrag.library.bridges import fit_piers
        from regionfrag.library.records import load_records

        _check_name(out)
        file = fit_piers(load_records(records or (), unit, seed), seed)
        with staged_result(out) as draft:
            draft.write_text(file.model_dump_json(exclude_none=True) + "\n", encoding="utf-8", newline="")
    terminal.say(f"The rms error in the chance of passing a limit is {file.error:.3f}. Surface: {out}")


@app.command()
def levees(
    out: options.OutFile = Path("stability.json"),
    seed: Seed = 1,
    workers: options.Workers = None,
) -> None:
    """Run the slope model, fit the levee surfaces, and test them on fresh sections."""
    with terminal.reporting():
        from regionfrag.files.writing import staged_result
        from regionfrag.library.levees import fit_stability

        _check_name(out)
        file = fit_stability(seed, workers)
        with staged_result(out) as draft:
            draft.write_text(file.model_dump_json() + "\n", encoding="utf-8", newline="")
    rows = ([face, *(f"{100 * error:.1f} %" for error in errors.values())] for face, errors in file.errors.items())
    terminal.show_table(("Face", "Factor of safety, rms error", "Yield coefficient, rms error"), rows)
    terminal.say(f"Surfaces: {out}")


def _check_name(out: Path) -> None:
    if out.is_dir() or out.suffix.lower() != ".json":
        raise bad_input(out, "a library is one JSON file", "Give --out a name that ends in .json.")


def _show(errors: "pd.DataFrame") -> None:
    terminal.say("Error in the chance of passing a limit, against direct time histories (rms, but for bias and rare):")
    headings = (
        "Class",
        "All factors known",
        "Inventory's known",
        "One class curve",
        "Bias",
        "Fittings",
        "Equipment",
        "Rare",
    )
    terminal.show_table(headings, ([str(name), *(f"{x:.3f}" for x in row)] for name, row in errors.iterrows()))
