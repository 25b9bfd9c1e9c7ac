"""`regionfrag bridge`: design and retrofit calculations of MCEER-07-0023."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from regionfrag.cli import options, terminal
from regionfrag.errors import bad_input, warn_of

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Check, calibrate and retrofit bridges.")


@app.command()
def check(
    inventory: Annotated[Path, Argument(metavar="INVENTORY", help="Bridges.")],
    hazard: Annotated[Path, Option(metavar="FILE", help="USGS hazard curves.")],
    return_periods: Annotated[str, Option(metavar="A,B,C", help="Of the three levels, in years.")] = "72,475,2475",
    record: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Use time histories, not the capacity spectrum. May be repeated."),
    ] = None,
    unit: options.RecordUnit = None,
    limits: Annotated[str | None, Option(metavar="A,B,C,D", help="Ductility at the onset of each state.")] = None,
    out: options.OutFile = Path("design_check.csv"),
) -> None:
    """Make the three-level design check of each bridge's piers."""
    with terminal.reporting():
        from regionfrag.assets.bridge import Bridges
        from regionfrag.files.spreadsheet import write_table
        from regionfrag.files.writing import staged_result
        from regionfrag.inventory.reading import ReadOptions, load_inventory
        from regionfrag.loads.reading import horizontal_records, refuse_still
        from regionfrag.workflow.bridge.design_check import check_designs

        kind = Bridges(
            Bridges.assumptions_model.checked({"ductility_limits": limits.split(",")} if limits else {}, "--limits")
        )
        records, problems = horizontal_records(record, unit, "--record") if record else ([], [])
        refuse_still(records)
        bridges = load_inventory(inventory, ReadOptions(kind="bridge"))
        years = _numbers("--return-periods", return_periods)
        table, notes = check_designs(bridges, kind, hazard, years, records)
        with staged_result(out, keep=[inventory, hazard, *(record or ())]) as draft:
            write_table(draft, table)
        warn_of([*problems, *notes])
    outcomes = table["verdict"].fillna(table["status"]).value_counts()
    terminal.show_table(("Outcome", "Bridges"), ([str(name), f"{count:,}"] for name, count in outcomes.items()))
    terminal.say(f"The piers are sized by rule, not from drawings, so this is a screening. Table: {out}")


@app.command()
def calibrate(
    table: Annotated[Path, Argument(metavar="TABLE", help="A row for each analysis or test reading.")],
    response: Annotated[str, Option(metavar="COLUMN", help="Such as peak ductility.")] = "ductility",
    medians: Annotated[str | None, Option(metavar="A,B,...", help="Of the empirical curves to match, in g.")] = None,
    beta: Annotated[float | None, Option(min=0.01, metavar="NUMBER", help="Their dispersion, to match it too.")] = None,
    im: Annotated[str, Option(metavar="COLUMN", help="With --medians: each analysis's intensity, in g.")] = "im",
    state: Annotated[str, Option(metavar="COLUMN", help="Without them: the state seen at each reading.")] = "state",
) -> None:
    """Find damage limits that match empirical curves, or the states seen in tests."""
    with terminal.reporting():
        from regionfrag.workflow.bridge.limit_calibration import calibrated_limits

        found = calibrated_limits(
            table, response, im if medians else state, _numbers("--medians", medians) if medians else None, beta
        )
    terminal.show_frame(found)


@app.command()
def direction(
    table: Annotated[Path, Argument(metavar="TABLE", help="Response histories: r1x, r1y and, if any, r2x, r2y.")],
) -> None:
    """Find the peak response as one or two components turn about the bridge."""
    with terminal.reporting():
        import numpy as np

        from regionfrag.assets.bridge.direction import peaks_by_angle
        from regionfrag.files.formats import read_table
        from regionfrag.fragility.observed import whole_columns

        cells, angles_deg = read_table(table), np.arange(0.0, 180, 15)
        first = whole_columns(cells, ["r1x", "r1y"])
        second = whole_columns(cells, ["r2x", "r2y"]) if cells.find("r2x", "r2y") else None
        peaks = peaks_by_angle(first, second, angles_deg)
    terminal.show_table(
        ("Degrees from the axis", "Peak"), ([f"{a:g}", f"{x:.4g}"] for a, x in zip(angles_deg, peaks, strict=True))
    )


@app.command()
def jacket(
    diameter: Annotated[float, Option(metavar="M", help="Of the column.")],
    strain: Annotated[float, Option(metavar="NUMBER", help="That the concrete must reach, such as 0.02.")],
    concrete: Annotated[float, Option(metavar="MPA", help="Its confined strength.")],
    steel: Annotated[float, Option(metavar="MPA", help="The jacket's yield stress.")],
    steel_strain: Annotated[
        float, Option(metavar="NUMBER", help="The jacket's strain at its peak stress, such as 0.15.")
    ],
) -> None:
    """Find the thickness of a steel jacket for a round column."""
    with terminal.reporting():
        from regionfrag.assets.bridge.columns import jacket_thickness_m

        try:
            thickness_m = jacket_thickness_m(diameter, strain, concrete, steel, steel_strain)
        except ValueError as error:
            raise bad_input("jacket", str(error)) from None
    terminal.say(f"Thickness: {1000 * thickness_m:.1f} mm")


def _numbers(option: str, text: str) -> list[float]:
    try:
        if all(0 < number < float("inf") for number in map(float, text.split(","))):
            return [float(word) for word in text.split(",")]
    except ValueError:
        pass
    raise bad_input(option, f"{text!r} is not a list of numbers above 0", "Separate them with commas.")
