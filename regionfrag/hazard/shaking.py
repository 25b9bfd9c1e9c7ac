"""What every source of shaking gives: a median and its scatter at each site."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from regionfrag.arrays import Bools, Floats
from regionfrag.errors import Problem, bad_input
from regionfrag.flags import Flag
from regionfrag.hazard.measures import Peril, band_s, im_name

# For a source with only a total sigma: the share of the variance that lies between events.
# BSSA14 has 0.33 for PGA at M 5.5 and above (tau 0.348, phi 0.495).
BETWEEN_EVENT_SHARE = 1 / 3
_PERIODS_IN_A_BAND = 9

SIGMA_SPLIT = Flag("sigma_split", "The source has only a total sigma; a third of its variance is between events.")
NO_SCATTER = Flag(
    "no_scatter",
    "The hazard file gives no uncertainty, so its intensity is taken as exact. That biases mean losses (too low, "
    "unless the event is severe) and narrows their range. Set `sigma`, or add the hazard's uncertainty file.",
    warn=True,
)


@dataclass(frozen=True)
class Shaking:
    """One intensity measure at some sites: ln IM = ln median + tau eta + phi epsilon.

    Attributes
    ----------
    median : ndarray
        In g; m/s for PGV and gusts; m for depth. NaN where the source has nothing to say.
    tau, phi : ndarray
        Standard deviations of ln IM between events and within an event.
    flags : mapping
        The sites at which something was assumed or extrapolated.
    """

    im_type: str
    median: Floats
    tau: Floats
    phi: Floats
    flags: Mapping[Flag, Bools] = field(default_factory=dict)

    @property
    def sigma(self) -> Floats:
        """The total standard deviation of ln IM."""
        return np.hypot(self.tau, self.phi)

    def take(self, sites: Bools) -> "Shaking":
        """The shaking at some of the sites."""
        flags = {flag: where[sites] for flag, where in self.flags.items()}
        return Shaking(self.im_type, self.median[sites], self.tau[sites], self.phi[sites], flags)


def flags_of_any(parts: Iterable[Shaking]) -> dict[Flag, Bools]:
    """For shaking that is made from several parts: a site has a flag if any part gives it one."""
    flags: dict[Flag, Bools] = {}
    for part in parts:
        for flag, where in part.flags.items():
            flags[flag] = where | flags.get(flag, False)
    return flags


def split_sigma(sigma: Floats, between_share: float | Floats = BETWEEN_EVENT_SHARE) -> tuple[Floats, Floats]:
    """Between-event and within-event parts of a total standard deviation."""
    return sigma * np.sqrt(between_share), sigma * np.sqrt(1 - between_share)


def with_stated_sigma(im_type: str, median: Floats, sigma: float | None) -> Shaking:
    """Shaking with the total sigma that the user states; with none, it is taken as exact."""
    tau, phi = split_sigma(np.full_like(median, sigma or 0.0))
    known = np.isfinite(median)
    flags = {NO_SCATTER: known & (sigma is None), SIGMA_SPLIT: known & bool(sigma)}
    return Shaking(im_type, median, tau, phi, flags)


class Hazard(ABC):
    """One event over a region: an earthquake's shaking, or a hurricane's wind.

    Attributes
    ----------
    bounds : tuple or None
        West, south, east and north in degrees; None for a source without edges.
    problems : tuple of Problem
        What a user should know about the source.
    """

    title: str = "Earthquake"
    peril: Peril = "earthquake"
    needs_vs30: bool = False
    magnitude: float | None = None
    bounds: tuple[float, float, float, float] | None = None
    outline: shapely.Geometry | None = None
    paths: tuple[Path, ...] = ()
    problems: tuple[Problem, ...] = ()

    def shaking(self, im_type: str, lon: ArrayLike, lat: ArrayLike, vs30: ArrayLike = np.nan) -> Shaking:
        """The shaking at sites, given in degrees. Vs30 (m/s) matters only where `needs_vs30`."""
        sites = np.broadcast_arrays(*(np.atleast_1d(np.asarray(a, dtype=float)) for a in (lon, lat, vs30)))
        if (band := band_s(im_type)) is None:
            return self._shaking(im_name(im_type), *sites)
        # The mean of the medians over the band, with the scatter of its middle period.
        parts = [
            self._shaking(f"SA({round(float(period), 4)})", *sites) for period in np.linspace(*band, _PERIODS_IN_A_BAND)
        ]
        median = np.asarray(np.trapezoid([part.median for part in parts], axis=0)) / (len(parts) - 1)
        middle = parts[len(parts) // 2]
        return Shaking(im_type, median, middle.tau, middle.phi, flags_of_any(parts))

    def covers(self, lon: Floats, lat: Floats) -> Bools:
        """Whether the source has data at each position."""
        return np.isfinite(lon + lat)

    def reaches(self, lon: Floats, lat: Floats) -> Bools:
        """Whether each position is one that the source could be meant for."""
        return self.covers(lon, lat)

    def distance_km(self, lon: Floats, lat: Floats) -> Floats:
        """Distance to the rupture or hypocenter; NaN if the source does not say where that is."""
        return np.full(len(lon), np.nan)

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """Facts for `summary.json` and `regionfrag inspect`."""

    @abstractmethod
    def _shaking(self, im_type: str, lon: Floats, lat: Floats, vs30: Floats) -> Shaking: ...


@dataclass(frozen=True)
class FileOptions:
    """What a user may say about a hazard file; see `read_hazard`."""

    im: str | None = None
    unit: str | None = None
    sigma: float | None = None
    uncertainty: Path | None = None
    return_period: float | None = None
    pick: str | None = None

    def refuse(self, path: Path, reason: str, *names: str) -> None:
        """Raise for options that this kind of file would ignore."""
        if given := [name for name in names if getattr(self, name) is not None]:
            raise bad_input(path, f"{reason}, so {' and '.join(given)} cannot be set", "Leave that out.")
