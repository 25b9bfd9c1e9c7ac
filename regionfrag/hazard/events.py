"""What a lifetime draws from: classes of events, each with an annual rate and a footprint."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Self

import numpy as np
from pydantic import model_validator
from scipy.spatial import KDTree

from regionfrag.arrays import Bools, Floats, Ints
from regionfrag.errors import Problem
from regionfrag.flags import Flag
from regionfrag.hazard.geometry import offsets_km, on_the_globe_km
from regionfrag.hazard.measures import Peril
from regionfrag.hazard.rupture import Latitude, Longitude
from regionfrag.hazard.shaking import Hazard
from regionfrag.settings import OrPath

Place = tuple[float, float]  # longitude and latitude
Where = Callable[[Floats, Floats], Bools]


class PlacedFile(OrPath):
    """A file, with its position where it does not say. A path alone also serves."""

    path: str
    lon: Longitude | None = None
    lat: Latitude | None = None

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.lon is None) != (self.lat is None):
            raise ValueError("lon and lat go together")
        return self

    @property
    def place(self) -> Place | None:
        """As given."""
        return None if self.lon is None or self.lat is None else (self.lon, self.lat)


def nearest_place(places: Sequence[Place], lon: Floats, lat: Floats, within_km: float) -> Ints:
    """For each position, the number of the nearest place; -1 if none is that near."""
    found, known = np.full(len(lon), -1), np.isfinite(lon + lat)
    tree = KDTree(on_the_globe_km(*np.transpose(places)))
    found[known] = tree.query(on_the_globe_km(lon[known], lat[known]), distance_upper_bound=within_km)[1]
    return np.where(found == len(places), -1, found)


@dataclass(frozen=True)
class Area:
    """The positions that are nearest to one of some places; or only those in one square of a grid centered on it."""

    places: tuple[Place, ...]
    own: int
    cell_km: float = np.inf
    cell: tuple[int, int] = (0, 0)

    def cells_of(self, lon: Floats, lat: Floats) -> Ints:
        """The column and row of each position."""
        return np.rint(np.column_stack(offsets_km(lon, lat, *self.places[self.own])) / self.cell_km).astype(int)

    def holds(self, lon: Floats, lat: Floats) -> Bools:
        """Whether each position is in it."""
        is_own = len(self.places) == 1 or nearest_place(self.places, lon, lat, np.inf) == self.own
        return (self.cells_of(lon, lat) == self.cell).all(axis=1) & is_own


@dataclass(frozen=True)
class EventClass:
    """Events that are alike, but for their scatter.

    Attributes
    ----------
    parts : tuple
        Pairs of a hazard and the area in which it holds, or None for all. Where several hold, the strongest counts.
    source : str
        A name for the event loss table.
    """

    annual_rate: float
    source: str
    parts: tuple[tuple[Hazard, Area | None], ...]
    magnitude: float = np.nan
    distance_km: float = np.nan
    gust_m_s: float = np.nan
    return_period: float = np.nan

    @property
    def hazard(self) -> Hazard:
        """That of the first part, which stands for the class where only one is wanted."""
        return self.parts[0][0]


@dataclass(frozen=True)
class EventSet:
    """The classes of one peril. `covers` says where they stand for its whole hazard."""

    peril: Peril
    classes: tuple[EventClass, ...]
    covers: Where
    problems: tuple[Problem, ...] = ()
    facts: Mapping[str, Any] = field(default_factory=dict)
    flags: Mapping[Flag, Where] = field(default_factory=dict)

    @property
    def annual_rates(self) -> Floats:
        """Of each class."""
        return np.array([one.annual_rate for one in self.classes])


def together(by_place: Sequence[Sequence[EventClass]]) -> list[EventClass]:
    """Join the events that several places list into single ones, strongest with strongest.

    Each place's classes come strongest first, and are laid end to end along an axis of rate. A stretch of the axis is
    one class of the result. So each place keeps its own rates, and their sum is not the region's.
    """
    ends = [np.cumsum([one.annual_rate for one in classes]) for classes in by_place]
    edges, joined = np.unique(np.concatenate([[0.0], *ends])), []
    for start, stop in pairwise(edges):
        if stop - start > 1e-9 * stop:
            at = [np.searchsorted(own, (start + stop) / 2) for own in ends]
            members = [classes[i] for classes, i in zip(by_place, at, strict=True) if i < len(classes)]
            parts = tuple(part for one in members for part in one.parts)
            joined.append(replace(min(members, key=_strongest_first), annual_rate=float(stop - start), parts=parts))
    return joined


def _strongest_first(one: EventClass) -> list[float]:
    return list(np.nan_to_num([one.distance_km, -one.gust_m_s, -one.magnitude]))
