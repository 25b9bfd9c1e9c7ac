"""Hazard maps as text: a longitude, a latitude and a value on each line, as the USGS has published them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regionfrag.arrays import Bools, Floats
from regionfrag.errors import InputError, bad_input
from regionfrag.files.cells import plain_name
from regionfrag.files.table import Table
from regionfrag.files.text import decode, read_bytes, read_text
from regionfrag.hazard.conversion import convert
from regionfrag.hazard.grid_table import parse_grid
from regionfrag.hazard.measures import check_credible, check_label, im_name, im_name_or_none, peril_of, to_standard_unit
from regionfrag.hazard.shaking import FileOptions, Hazard, Shaking, with_stated_sigma
from regionfrag.hazard.site_values import NEAREST_SITE, SiteValues

_POSITION = ["lon", "lat"]
_LABELS = ("id", "fid", "objectid", "name", "site", "column1")  # the last is an index without a name
_BYTES_SAMPLED, _ROWS_SAMPLED = 4096, 4


def is_text_grid(path: Path) -> bool:
    """Whether a file's header names a position and shaking alone, or else its first rows could be those of a grid."""
    try:
        table = parse_grid(decode(read_bytes(path, _BYTES_SAMPLED))[0], str(path))
    except InputError:
        return False
    table = replace(table, cells=table.cells.head(_ROWS_SAMPLED))
    columns = _value_columns(table)
    if len(table.cells) and any(map(_names_shaking, columns)):
        return True
    if len(table.cells) < _ROWS_SAMPLED or not columns:
        return False
    points, is_bad = _points(table, columns[0])
    return not is_bad.any() and bool((points[_POSITION].iloc[0] == points[_POSITION].iloc[1]).any())


class TextGrid(Hazard):
    """It never says its unit, and seldom its measure, so `im` and `unit` are needed. A blank value is unknown."""

    def __init__(self, path: Path, options: FileOptions) -> None:
        options.refuse(path, "this is not a ShakeMap", "uncertainty")
        if options.im is None or options.unit is None:
            raise bad_input(path, "a text grid does not say what it holds", "Set --im and --unit (`im` and `unit`).")
        table = parse_grid(read_text(path), str(path))
        try:
            self._im_type, self._sigma = im_name(options.im), options.sigma
            factor = to_standard_unit(self._im_type, options.unit)
            column = _column_of(table, self._im_type)
            check_label(column, self._im_type, factor)
        except ValueError as error:
            raise bad_input(path, str(error)) from None
        points = _checked_points(table, column)
        lon, lat, values = points["lon"], points["lat"], points["value"] * factor
        check_credible(path, self._im_type, values.min(), values.max())
        self._sites = SiteValues(lon.to_numpy(), lat.to_numpy(), values.to_numpy())
        self.title, self.paths = path.stem, (path,)
        self.bounds = (lon.min(), lat.min(), lon.max(), lat.max())
        blanks = table.problem("a point has no value", "Assets nearest to it have no result.", values.isna())
        self.problems = (*table.problems, blanks) if blanks.rows else table.problems

    def covers(self, lon: Floats, lat: Floats) -> Bools:
        return np.isfinite(self._sites.at(lon, lat)[0])

    def describe(self) -> dict[str, Any]:
        peak = {self._im_type: round(float(np.nanmax(self._sites.values)), 8)}
        return {"format": "text", "count": len(self._sites.lon), "bounds": list(self.bounds or ()), "peak": peak}

    def _shaking(self, im_type: str, lon: Floats, lat: Floats, vs30: Floats) -> Shaking:
        median, is_nearest = self._sites.at(lon, lat)
        shaking = with_stated_sigma(self._im_type, median, self._sigma)
        return convert(replace(shaking, flags={**shaking.flags, NEAREST_SITE: is_nearest}), im_type, None)


def _value_columns(table: Table) -> list[str]:
    """The only other column; or several, if each names a measure. An inventory has neither."""
    others = list(table.cells.columns.drop(_POSITION))
    if len(others) == 1:
        return others
    others = [name for name in others if plain_name(name) not in _LABELS]
    return others if all(map(_names_shaking, others)) else []


def _names_shaking(column: str) -> bool:
    im_type = im_name_or_none(column)
    return im_type is not None and peril_of(im_type) == "earthquake"


def _column_of(table: Table, im_type: str) -> str:
    columns = _value_columns(table)
    measures = [im_name_or_none(name) or im_type for name in columns]
    if im_type not in measures:
        raise ValueError(f"it says that it holds {', '.join(measures)}, not {im_type}. Correct --im (`im`)")
    if measures.count(im_type) > 1:
        raise ValueError(f"{measures.count(im_type)} columns are named {im_type}. Keep only one")
    return columns[measures.index(im_type)]


def _points(table: Table, column: str) -> tuple[pd.DataFrame, pd.Series]:
    """`lon`, `lat` and `value`, and which rows cannot be read as those."""
    values, is_unreadable = table.numbers(column)
    points = pd.DataFrame({axis: table.numbers(axis)[0] for axis in _POSITION}).assign(value=values)
    is_unplaced = points[_POSITION].isna().any(axis="columns")
    return points, is_unplaced | is_unreadable | points.index.isin(table.ragged)


def _checked_points(table: Table, column: str) -> pd.DataFrame:
    points, is_bad = _points(table, column)
    if (is_bad := is_bad | (points["lat"].abs() > 90)).any():
        message = "a line is not a longitude, a latitude and a value"
        raise InputError(table.problem(message, "Correct or remove it.", is_bad, *_POSITION, column))
    if points["value"].isna().all():
        raise bad_input(table.source, "every value is blank", "Check that it is the right file.")
    repeated = points[points.duplicated(_POSITION, keep=False)].drop_duplicates()
    if (differs := repeated.duplicated(_POSITION, keep=False)).any():
        message, remedy = "a position has two different values", "Keep one measure and one return period in a file."
        raise InputError(table.problem(message, remedy, differs, *_POSITION, column))
    return points
