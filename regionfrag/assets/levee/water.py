"""The water against each levee: a number, a column, a raster or a gauge's annual peaks."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from regionfrag.assets.levee.assumptions import LeveeAssumptions
from regionfrag.errors import InputError, Problem, bad_input
from regionfrag.files.cells import as_numbers, as_text
from regionfrag.files.rasters import Raster
from regionfrag.flags import Flag, Marks, Status
from regionfrag.hazard.peaks import read_peaks
from regionfrag.inventory.model import Inventory, problems_by_file
from regionfrag.inventory.selection import column
from regionfrag.inventory.transects import across, points_along
from regionfrag.settings import Settings
from regionfrag.units import LENGTH_UNITS_M, LengthUnit

# A Pearson type III distribution of water over height; or, with `water_in_m`, of depth above the toe.
WATER_FIELDS = ["water_mean", "water_std", "water_skew", "water_in_m"]

NO_WATER_LEVEL = Status(
    "no_water_level", "The scenario's water is not known here: an empty cell, off its raster, or no toe elevation."
)
WATER_ASSUMED = Flag(
    "water_assumed", "No water level was given, so a low one is assumed. For a flood, set [scenario.water].", warn=True
)
TAKEN_AS_DRY = Flag("taken_as_dry", "The water raster has only nodata beside this reach, so it is dry.", warn=True)
AT_ANNUAL_PEAK = Flag(
    "at_annual_peak",
    "The earthquake is taken to strike at the year's highest water, at one gauge. On most days the river is far lower.",
    warn=True,
)
WATER_IGNORED = Flag(
    "water_ignored", "The levee is on your own curves, which take no account of the scenario's water.", warn=True
)

_SOURCES = ("level", "column", "raster", "peaks")
_HIGHEST = {"ratio": 3.0, "depth": 100.0}
_NODATA_FROM = -999.0


class WaterLevel(Settings):
    """The water against levees in one scenario. It takes the place of the inventory's own."""

    level: float | None = Field(None, description="One level for all.")
    column: str | None = Field(None, description="The inventory's column that holds it.")
    raster: str | None = Field(None, description="The highest cell beside each reach is used; nodata is dry.")
    peaks: str | None = Field(None, description="A USGS annual peak file, to whose stages a distribution is fitted.")
    measure: Literal["ratio", "depth", "elevation"] | None = Field(
        None, description="Over the levee's height; above its toe; or above the datum of toe_elevation_m."
    )
    unit: LengthUnit | None = Field(None, description="Of a depth, an elevation or toe_stage.")
    spread: float = Field(0.0, ge=0, description="The level's standard deviation, in the same measure and unit.")
    toe_stage: float | None = Field(None, description="With peaks: the gauge's reading when water reaches the toe.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if sum(getattr(self, name) is not None for name in _SOURCES) != 1:
            raise ValueError(f"give one of {', '.join(_SOURCES)}")
        if (self.peaks is None) != (self.toe_stage is None):
            raise ValueError("peaks and toe_stage go together: give the gauge's reading when water reaches the toe")
        if self.peaks is not None and (self.measure or self.spread):
            raise ValueError("the peak file gives the measure and the spread: leave them out")
        if self.peaks is None and self.measure is None:
            raise ValueError('say what the level is: measure = "ratio", "depth" or "elevation"')
        if (self.measure == "ratio") != (self.unit is None):
            raise ValueError('a ratio has no unit, and anything else needs one: unit = "m" or "ft"')
        return self


def water_at(levees: pd.DataFrame, assumed: LeveeAssumptions, marks: Marks) -> pd.DataFrame:
    """The scenario's water where it has any; else the inventory's; else the assumed."""
    if "water_mean" in levees:
        return levees
    in_m = levees["water_ratio"].isna() & levees["water_depth_m"].notna()
    given = levees["water_ratio"].fillna(levees["water_depth_m"])
    marks.flag(WATER_ASSUMED, given.isna())
    mean, std = given.fillna(assumed.water_ratio), given.isna() * assumed.water_spread
    return levees.assign(water_mean=mean, water_std=std, water_skew=0.0, water_in_m=in_m)


def with_water(
    inventory: Inventory, water: WaterLevel, assumed: LeveeAssumptions, locate: Callable[[str], Path]
) -> Inventory:
    """The levees with the `WATER_FIELDS` of one scenario."""
    marks, problems = inventory.marks.copy(), inventory.problems
    to_si = 1.0 if water.unit is None else LENGTH_UNITS_M[water.unit]
    assets, std, skew = inventory.assets, water.spread * to_si, 0.0
    if water.peaks is not None:
        peaks = read_peaks(locate(water.peaks))
        stage_m, std, skew = peaks.moments
        mean = pd.Series(stage_m - (water.toe_stage or 0) * to_si, assets.index)
        problems = problems + peaks.problems
        marks.flag(AT_ANNUAL_PEAK, mean.notna())
    else:
        levels = _levels(inventory, water, assumed, locate, marks)
        _check_not_nodata(levels[marks.ok], water, inventory)
        mean = levels * to_si
        if water.measure == "elevation":
            mean = mean.where(np.isneginf(mean), mean - assets["toe_elevation_m"])
    _check_credible(mean[marks.ok], water, inventory)
    if np.isfinite(mean).any() and (mean + 3 * std).max() < 0:
        remedy = "They are all taken as dry. Check the datum, the unit and any toe_stage."
        problems += (Problem("[scenario.water]", "it stays below the toe of every levee", remedy),)
    marks.skip(NO_WATER_LEVEL, mean.isna())
    is_dry, in_m = np.isneginf(mean), water.measure != "ratio"
    assets = assets.assign(water_mean=mean.mask(is_dry, 0.0), water_std=std * ~is_dry, water_skew=skew, water_in_m=in_m)
    # The ds5 surfaces, and a user's metamodel, can take only an exact ratio.
    assets["water_ratio"] = (assets["water_mean"] / (assets["height_m"] if in_m else 1)).where(assets["water_std"] == 0)
    return replace(inventory, assets=assets, marks=marks, problems=problems)


def _levels(
    inventory: Inventory, water: WaterLevel, assumed: LeveeAssumptions, locate: Callable[[str], Path], marks: Marks
) -> pd.Series:
    """In the user's measure and unit: missing where unknown, and minus infinity where dry."""
    if water.raster is not None:
        levels = highest_beside(inventory, Raster(locate(water.raster)), assumed.transect_m)
        marks.flag(TAKEN_AS_DRY, np.isneginf(levels))
        return levels
    if water.column is None:
        return pd.Series(water.level, inventory.assets.index, dtype=float)
    return numbers_in(inventory, water.column)


def numbers_in(inventory: Inventory, name: str) -> pd.Series:
    """A column that the user named. An empty cell is missing, and any other that is no number an error."""
    cells = column(inventory, name)
    levels, unreadable = as_numbers(cells)
    if unreadable.any():
        raise bad_rows(inventory, as_text(cells[unreadable]), f"{name} is not a number", "Correct or empty it.")
    return levels


def highest_beside(inventory: Inventory, raster: Raster, transect_m: float) -> pd.Series:
    """A levee's own line runs along its crest, where a flood grid is dry."""
    along = points_along(inventory.geometry, transect_m)
    others = inventory.assets.loc[inventory.assets.index.difference(along.index), ["lon", "lat"]].dropna()
    points = pd.concat([along, others.assign(azimuth=0.0), others.assign(azimuth=90.0)])
    lon, lat = across(points, np.linspace(-transect_m, transect_m, 25))
    cells = raster.sample(lon.ravel(), lat.ravel(), blank=-np.inf).reshape(lon.shape)
    highest = pd.Series(np.fmax.reduce(cells, axis=1), points.index)
    return highest.groupby(level=0).max().reindex(inventory.assets.index)


def _check_not_nodata(levels: pd.Series, water: WaterLevel, inventory: Inventory) -> None:
    is_low = levels < 0 if water.measure == "ratio" else levels <= _NODATA_FROM
    if (wrong := is_low & np.isfinite(levels)).any():
        remedy = (
            "Where it is unknown, empty the cell or set the raster's nodata. A dry levee has a ratio or depth of 0."
        )
        raise bad_rows(inventory, levels[wrong].map("{:g}".format), "the scenario's water is impossibly low", remedy)


def _check_credible(levels: pd.Series, water: WaterLevel, inventory: Inventory) -> None:
    if levels.isna().all():
        remedy = "Check that it is for the same place. An elevation needs toe_elevation_m, or terrain under [levees]."
        raise bad_input("[scenario.water]", "it gives no levee a water level", remedy)
    measure = "ratio" if water.measure == "ratio" else "depth"
    if (wrong := levels > _HIGHEST[measure]).any():
        shown = levels[wrong].map("{:g}".format)
        unit = " m" if measure == "depth" else ""
        message = f"the scenario's water {measure} is over {_HIGHEST[measure]:g}{unit}"
        raise bad_rows(inventory, shown, message, "Check the measure, unit and datum under [scenario.water].")


def bad_rows(inventory: Inventory, cells: pd.Series, message: str, remedy: str) -> InputError:
    """The error for some cells, by file and row."""
    rows = inventory.assets.loc[cells.index].drop_duplicates(["file", "row"])  # a line's reaches share a row
    return InputError(*problems_by_file(rows, cells[rows.index], message, remedy))
