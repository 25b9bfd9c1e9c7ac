"""`regionfrag slope`: one levee section, by the slope model itself."""

from pathlib import Path
from typing import Annotated

from typer import Option

from regionfrag.cli import terminal
from regionfrag.errors import bad_input


def slope(
    height: Annotated[float, Option(metavar="M", help="Above the toe.")],
    riverside: Annotated[float, Option(metavar="H/V", help="The riverside slope.")] = 3.0,
    landside: Annotated[float, Option(metavar="H/V", help="The landside slope.")] = 3.0,
    crest: Annotated[float, Option(metavar="M", help="The crest's width.")] = 3.0,
    water: Annotated[float, Option(metavar="RATIO", help="Water over height, from 0 to 1.")] = 0.0,
    soil_index: Annotated[float, Option(metavar="NUMBER", help="From -1 (poor) to 1 (good).")] = 0.0,
    weight: Annotated[float | None, Option(metavar="KN/M3", help="In place of the index's.")] = None,
    cohesion: Annotated[float | None, Option(metavar="KPA", help="In place of the index's.")] = None,
    friction: Annotated[float | None, Option(metavar="DEGREES", help="In place of the index's.")] = None,
    seismic: Annotated[float, Option(min=0, max=2, metavar="G", help="A horizontal load.")] = 0.0,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the critical circles, as .png, .pdf or .svg.")
    ] = None,
) -> None:
    """Find a levee's factors of safety and yield coefficients."""
    with terminal.reporting():
        from dataclasses import replace

        from regionfrag.structures.slope import FACES, Embankment, levee_soil

        given = {"weight_kn_m3": weight, "cohesion_kpa": cohesion, "friction_deg": friction}
        try:
            soil = replace(levee_soil(soil_index), **{name: x for name, x in given.items() if x is not None})
            section = Embankment(height, riverside, landside, crest, water, soil)
        except ValueError as error:
            raise bad_input("slope", str(error)) from None
        slips = {face: (section.slope(face).safety(seismic), section.slope(face).yield_coefficient()) for face in FACES}
        if plot is not None:
            from regionfrag.workflow.slope_plot import save_slope_plot

            save_slope_plot(plot, section, slips)
    terminal.say(f"Soil: {soil.weight_kn_m3:.1f} kN/m3, {soil.cohesion_kpa:.1f} kPa, {soil.friction_deg:.1f} degrees")
    rows = ([face, *(f"{slip.value:.3f}" for slip in pair)] for face, pair in slips.items())
    terminal.show_table(("Face", f"Factor of safety at {seismic:g} g", "Yield coefficient (g)"), rows)
