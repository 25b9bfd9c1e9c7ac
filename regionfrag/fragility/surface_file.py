"""Fragility surfaces by class: the chance of each state, over magnitude and distance or over speed and direction."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.interpolate import RegularGridInterpolator
from scipy.special import ndtr, ndtri

from regionfrag.arrays import Bools, Floats
from regionfrag.errors import InputError, bad_input
from regionfrag.files.formats import read_table
from regionfrag.files.table import Table
from regionfrag.fragility.curve_file import CONSEQUENCE_RANGES, class_rows
from regionfrag.hazard.measures import Peril
from regionfrag.states import STATES

_AXES: dict[Peril, dict[str, tuple[float, float]]] = {
    "earthquake": {"magnitude": (3, 10), "distance_km": (0, 2000)},
    "hurricane": {"speed_m_s": (0, 150), "direction_deg": (0, 360)},
}
_RAREST = 1e-9
_NOISE = 0.01  # of a chance: a surface by Monte Carlo may cross the one below it by this much


@dataclass(frozen=True, eq=False)
class ClassSurface:
    """One class under one peril.

    Attributes
    ----------
    axes : tuple
        The magnitudes and distances, or the speeds and directions.
    chances : ndarray, shape (n_sizes, n_places, n_states)
        Of reaching each state.
    loss_ratios, down_days : ndarray, shape (n_states,)
    """

    source: str
    name: str
    peril: Peril
    axes: tuple[Floats, Floats]
    chances: Floats
    loss_ratios: Floats
    down_days: Floats

    def at(self, sizes: Floats, places: Floats) -> tuple[Floats, Bools]:
        """The chances, with states last; and whether each point is off the grid, where its edge is used.

        Probits are interpolated, since chances fall off too fast for straight lines.
        """
        (first, second), probits = self.axes, ndtri(self.chances.clip(_RAREST, 1 - _RAREST))
        if self.peril == "hurricane":  # directions go round
            second, probits = np.r_[second - 360, second, second + 360], np.tile(probits, (1, 3, 1))
        points = np.stack(np.broadcast_arrays(sizes, places), axis=-1)
        inside = points.clip([first[0], second[0]], [first[-1], second[-1]])
        chances = ndtr(RegularGridInterpolator((first, second), probits)(inside))
        return np.where(chances > 1.001 * _RAREST, chances, 0.0), (np.abs(points - inside) > 1e-6).any(axis=-1)


def read_surface_file(path: Path) -> list[ClassSurface]:
    """Read `class,state,chance,loss_ratio`, the two columns of the grid, and optionally `down_days`."""
    table = read_table(path)
    peril: Peril = "hurricane" if table.has("speed_m_s") else "earthquake"
    if missing := [name for name in ("class", "state", *_AXES[peril], "chance", "loss_ratio") if not table.has(name)]:
        remedy = "It needs class, state, chance, loss_ratio; and magnitude, distance_km or speed_m_s, direction_deg."
        raise bad_input(path, f"no column {', '.join(missing)}", remedy)
    rows, faults = class_rows(table, _AXES[peril] | {"chance": (0, 1)} | CONSEQUENCE_RANGES)
    repeats = rows.duplicated(["key", "state", *_AXES[peril]])
    if faults or repeats.any():
        raise InputError(*faults or [table.problem("a point of a surface is given twice", "Keep one row.", repeats)])
    if peril == "hurricane":
        rows = _with_one_north(table, rows)
    return [_surface(table, own, peril) for _, own in rows.groupby("key")]


def _with_one_north(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """It may be given as both 0 and 360."""
    rows, point = rows.assign(direction_deg=rows["direction_deg"] % 360), ["key", "state", *_AXES["hurricane"]]
    gaps = rows["chance"] - rows.groupby(point)["chance"].transform("first")
    if (differs := gaps.abs() > _NOISE).any():
        raise InputError(table.problem("the chances at 0 and 360 degrees differ", "Both are north: keep one.", differs))
    return rows.drop_duplicates(point)


def _surface(table: Table, rows: pd.DataFrame, peril: Peril) -> ClassSurface:
    name, (size, place) = rows["class"].iloc[0], _AXES[peril]
    axes, given = (np.unique(rows[size]), np.unique(rows[place])), [s for s in STATES if s in set(rows["state"])]
    grid = rows.pivot(index=[size, place], columns="state", values="chance").reindex(pd.MultiIndex.from_product(axes))
    if grid.isna().any(axis=None):
        first, second, state = grid.isna().stack().idxmax()
        message = f"{name} has no chance of {state} damage at {size} {first:g}, {place} {second:g}"
        raise bad_input(table.source, message, "Give every state at every point of the grid.")
    if len(axes[0]) < 2 or len(axes[1]) < 1 + (peril == "earthquake"):
        raise bad_input(table.source, f"the grid of {name} is a single line", "Give two or more values on each axis.")
    costs = rows.groupby("state")[list(CONSEQUENCE_RANGES)]
    if (costs.nunique(dropna=False) > 1).any(axis=None):
        raise bad_input(table.source, f"a state of {name} has several loss ratios or downtimes", "Give it one of each.")
    crosses = (grid[given].diff(axis="columns") > _NOISE).any(axis=None)
    if crosses or not costs.first().loc[given, "loss_ratio"].is_monotonic_increasing:
        message = f"a state of {name} is likelier or cheaper than a lesser one"
        raise bad_input(table.source, message, "`chance` is that of reaching or passing it. Check the states' order.")
    # An asset is in the highest state that it reaches, so none is ever in a state that the file lacks.
    chances = np.maximum.accumulate(grid.reindex(columns=STATES[::-1], fill_value=0.0).to_numpy(), axis=1)[:, ::-1]
    by_state = costs.first().reindex(STATES, fill_value=0.0)
    shaped = chances.reshape(len(axes[0]), len(axes[1]), len(STATES))
    return ClassSurface(table.source, name, peril, axes, shaped, *by_state.to_numpy().T)
