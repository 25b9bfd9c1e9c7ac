"""`regionfrag building`: one building in depth."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from regionfrag.cli import options, terminal
from regionfrag.errors import InputError, bad_input, warn_of

if TYPE_CHECKING:
    from regionfrag.workflow.building.story_settings import StorySettings

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Study one building in depth.")

_Curves = Annotated[Path | None, Option(metavar="FILE", help="Also write a curves file for a region.")]
_MOST_LEVELS_SHOWN = 30
_LISTS = ("drift_limits", "acceleration_limits", "states", "loss_ratios")


@app.command()
def stories(
    context: typer.Context,
    table: Annotated[Path, Argument(metavar="TABLE", help="im or return_period, record, story, and the peaks.")],
    drift_limits: Annotated[str | None, Option(metavar="A,B,C,D", help="Of drift_pct, for each state.")] = None,
    acceleration_limits: Annotated[
        str | None, Option(metavar="A,B,C,D", help="Of acceleration_g, for each state or one for all.")
    ] = None,
    states: Annotated[str | None, Option(metavar="A,B", help="Those that the limits are for, if not all.")] = None,
    drift_cov: Annotated[float, Option(metavar="NUMBER", help="Of the drift limits. 0 is crisp.")] = 0.0,
    acceleration_cov: Annotated[float, Option(metavar="NUMBER", help="Of the acceleration limits.")] = 0.0,
    limits_are: Annotated[str | None, Option(metavar="NAME", help="mean or median. Needed with a COV.")] = None,
    drift_exponent: Annotated[
        float | None, Option(metavar="NUMBER", help="Of the interaction. Default: either limit decides.")
    ] = None,
    acceleration_exponent: Annotated[float, Option(metavar="NUMBER", help="Of the interaction.")] = 1.0,
    limit_correlation: Annotated[float, Option(metavar="NUMBER", help="Of the two limits' logarithms.")] = 0.0,
    response_correlation: Annotated[
        float | None, Option(metavar="NUMBER", help="Of the peaks' logarithms. Default: found.")
    ] = None,
    fit: Annotated[str, Option(metavar="NAME", help="least-squares or likelihood.")] = "least-squares",
    any_story: Annotated[bool, Option("--any-story", help="The building fails if any story does.")] = False,
    error: Annotated[float, Option(metavar="NUMBER", help="Of a mean response, for the number of records.")] = 0.1,
    im_type: Annotated[
        str | None, Option(metavar="MEASURE", help="What im is, such as PGA or SA(1.0). Needed for --curves.")
    ] = None,
    name: Annotated[
        str | None, Option("--class", metavar="NAME", help="In the curves file. Default: the table's name.")
    ] = None,
    loss_ratios: options.LossRatios = None,
    curves: _Curves = None,
    out: options.OutFolder = Path("stories"),
) -> None:
    """Fit curves by story to the peak drifts and floor accelerations of your own analyses."""
    with terminal.reporting():
        from regionfrag.files.formats import read_table
        from regionfrag.files.outputs import write_outputs
        from regionfrag.workflow.building.curves import write_curve_file
        from regionfrag.workflow.building.responses import read_responses
        from regionfrag.workflow.building.stories import story_curves
        from regionfrag.workflow.building.story_plot import story_plot

        settings, cells, name = _story_settings(context.params), read_table(table), name or table.stem
        responses = read_responses(cells, settings.responses)
        if curves and responses.axis == "return_period":
            raise bad_input("--curves", "a curve against return period belongs to one site", "Give an im column.")
        if curves and settings.im_type is None:
            raise bad_input("--curves", "the measure of im is unknown", "Name it with --im-type, such as PGA.")
        found = story_curves(responses, settings)
        written = write_outputs(out, found.tables, {"stories": story_plot(found, settings.im_type, name)}, [table])
        if curves and settings.im_type:
            write_curve_file(curves, found.building_fits, name, settings.im_type, settings.loss_ratios, [table])
        warn_of([*cells.problems, *found.problems])
    terminal.show_frame(found.fits.drop(columns="note"), text_columns=2)
    if len(found.damage_matrix) <= _MOST_LEVELS_SHOWN:
        terminal.say(f"\nChance of being in each state, by {found.building}:")
        terminal.show_frame(found.damage_matrix.round(dict.fromkeys(["none", *settings.states], 3)), text_columns=0)
    if len(found.records):
        terminal.say(f"\nRecords for an error of {error:.0%} in any mean: {found.records['for_true_mean'].max():,}.")
    _say_written(written, curves)


@app.command()
def design(
    file: Annotated[Path, Argument(metavar="FILE", help="A shear-wall building, as TOML.")],
    curves: _Curves = None,
    out: options.OutFolder = Path("design"),
) -> None:
    """Design a building's shear walls to a code, and find its chances of damage."""
    with terminal.reporting():
        from regionfrag.files.outputs import write_outputs
        from regionfrag.workflow.building.curves import write_curve_file
        from regionfrag.workflow.building.design import design_building
        from regionfrag.workflow.building.design_file import read_design
        from regionfrag.workflow.building.design_plot import design_plot
        from regionfrag.workflow.building.reliability import assess_reliability
        from regionfrag.workflow.building.site_curve import site_curve

        given = read_design(file)
        hazard, caveats = site_curve(given.hazard, file) if given.hazard else (None, [])
        designed = design_building(given, str(file))
        found = assess_reliability(given, designed.stick, hazard, str(file))
        inputs = [file, *([file.parent / given.hazard.curves] if given.hazard and given.hazard.curves else [])]
        figures = {"fragility": design_plot(found, given.name)}
        written = write_outputs(out, designed.tables | found.tables, figures, inputs)
        if curves:
            write_curve_file(curves, found.states, given.name, "PGA", given.capacity.loss_ratios, inputs)
        warn_of([*designed.problems, *caveats, *found.problems])
    terminal.show_frame(designed.summary)
    terminal.say("")
    terminal.show_frame(
        found.states.filter(["state", "median", "beta", "annual_rate", "rate_q05", "rate_q95", "years", "chance"])
    )
    made = found.states.iloc[0]
    terminal.say(f"\nFrom a {made['law']} law of {made['records']} synthetic records, cut at {made['cutoff_hz']} Hz.")
    if given.stick.overstrength is None:
        terminal.say("The web alone sets the stick's strength. To tie it to the code's force, set stick.overstrength.")
    else:
        terminal.say("The stick's strength and stiffness follow the code's force, by the assumed stick.overstrength.")
    _say_written(written, curves)


def _story_settings(typed: Mapping[str, Any]) -> "StorySettings":
    from regionfrag.workflow.building.story_settings import StorySettings

    given = {name: typed[name] for name in StorySettings.model_fields if typed[name] is not None}
    given |= {name: [word.strip() for word in given[name].split(",")] for name in _LISTS if name in given}
    try:
        return StorySettings.checked(given, "options")
    except InputError as error:
        raise InputError(*(replace(one, message=_as_options(one.message, given)) for one in error.problems)) from None


def _as_options(message: str, names: Iterable[str]) -> str:
    for name in (name for name in [*names, "drift_exponent"] if "_" in name):
        message = message.replace(name, "--" + name.replace("_", "-"))
    return message


def _say_written(paths: Sequence[Path], curves: Path | None) -> None:
    terminal.say_written(paths)
    if curves:
        terminal.say(f"Wrote {curves}.")
