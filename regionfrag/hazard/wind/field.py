"""The peak gusts of one storm, from its track.

The profile is that of Willoughby, Darling and Rahn (2006), with the steps to the surface of Phadke et al. (2003).
Both are second-hand, from the manual of the R package stormwindmodel.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
import shapely

from regionfrag.arrays import Bools, Floats
from regionfrag.errors import Problem
from regionfrag.flags import Flag
from regionfrag.hazard.geometry import offsets_km
from regionfrag.hazard.shaking import FileOptions, Hazard, Shaking, split_sigma
from regionfrag.hazard.wind.speeds import GUST, to_gust
from regionfrag.hazard.wind.tracks import find_storm

ASSUMED_SIGMA = 0.12
WIND_MODELED = Flag("wind_modeled", "The wind comes from the track and a typical storm's size, not from measurements.")

_STEP_HOURS = 0.05  # a fast storm moves 2 km, so that no site misses its eyewall
_FAR_KM, _FAR_STEPS = 100.0, 5  # farther off the wind changes slowly, and one step in so many will do
_FELT_WITHIN_DEGREES = 6.0  # about 600 km
_SURFACE_OVER_GRADIENT = 0.9
_LAND_OVER_WATER = 0.9  # as Kaplan and DeMaria take it at landfall
_FAST_DECAY_KM = 25.0
_XI = np.linspace(0, 1, 201)


def _ramp(x: Floats) -> Floats:
    x = x.clip(0, 1)
    return x**5 * (126 - 420 * x + 540 * x**2 - 315 * x**3 + 70 * x**4)


@dataclass(frozen=True)
class Profile:
    """The gradient wind against radius: a power law inside the eyewall, and two exponentials outside."""

    peak_m_s: float
    radius_km: float
    decay_km: float
    power: float
    fast_share: float

    @classmethod
    def typical(cls, peak_m_s: float, lat: float) -> Self:
        """Equations 7a and 10a to 10c."""
        return cls(
            peak_m_s,
            46.4 * np.exp(-0.0155 * peak_m_s + 0.0169 * abs(lat)),
            317.1 - 2.026 * peak_m_s + 1.915 * abs(lat),
            0.4067 + 0.0144 * peak_m_s - 0.0038 * abs(lat),
            max(0.0696 + 0.0049 * peak_m_s - 0.0064 * abs(lat), 0.0),
        )

    def at(self, r_km: Floats) -> Floats:
        """The two parts are blended over a band that keeps the peak at its radius."""
        beyond_km, fast = r_km - self.radius_km, self.fast_share
        reach_km = self.power * ((1 - fast) * self.decay_km + fast * _FAST_DECAY_KM)
        band_km = 25.0 if self.radius_km > 20 else 15.0
        outer_share = _ramp(beyond_km / band_km + np.interp(reach_km / (reach_km + self.radius_km), _ramp(_XI), _XI))
        outer = (1 - fast) * np.exp(-beyond_km / self.decay_km) + fast * np.exp(-beyond_km / _FAST_DECAY_KM)
        return self.peak_m_s * ((1 - outer_share) * (r_km / self.radius_km) ** self.power + outer_share * outer)


class TrackWind(Hazard):
    """Every site is taken to be on land. A best track already holds the storm's decay there."""

    peril = "hurricane"

    def __init__(self, path: Path, options: FileOptions) -> None:
        options.refuse(path, "a track says what it holds", "im", "unit", "uncertainty", "return_period")
        self._storm = find_storm(path, options.pick)
        self._steps = _in_steps(self._storm.track())
        self._sigma = ASSUMED_SIGMA if options.sigma is None else options.sigma
        self.title, self.paths = self._storm.title, (path,)
        self.outline = shapely.LineString(self._steps[["lon", "lat"]]).simplify(0.01)
        self.bounds = self.outline.bounds
        if options.sigma is None:
            message = f"the wind field is a typical one, and its error is assumed to be {ASSUMED_SIGMA} in ln speed"
            self.problems = (Problem(str(path), message, "Set `sigma`, or use a raster of measured wind."),)

    def reaches(self, lon: Floats, lat: Floats) -> Bools:
        return shapely.dwithin(self.outline, shapely.points(lon, lat), _FELT_WITHIN_DEGREES)

    def describe(self) -> dict[str, Any]:
        return {
            "format": "hurdat2",
            "storm": self._storm.id,
            "name": self.title,
            "bounds": list(self.bounds or ()),
            "sigma": self._sigma,
        }

    def _shaking(self, im_type: str, lon: Floats, lat: Floats, vs30: Floats) -> Shaking:
        peak = np.where(np.isfinite(lon + lat), 0.0, np.nan)
        box = shapely.box(np.nanmin(lon), np.nanmin(lat), np.nanmax(lon), np.nanmax(lat))
        is_near = shapely.dwithin(box, shapely.points(self._steps[["lon", "lat"]]), _FELT_WITHIN_DEGREES)
        for step in self._steps[is_near].itertuples():
            is_close = np.hypot(*offsets_km(lon, lat, step.lon, step.lat)) < _FAR_KM
            at = is_close if step.Index % _FAR_STEPS else slice(None)
            peak[at] = np.maximum(peak[at], _surface_wind(step, lon[at], lat[at]))
        tau, phi = split_sigma(np.full(len(lon), self._sigma))
        return Shaking(GUST, to_gust("wind_1min") * peak, tau, phi, {WIND_MODELED: np.isfinite(peak)})


def _in_steps(track: pd.DataFrame) -> pd.DataFrame:
    """Straight between the track's points, with the storm's `velocity` in m/s as east + i north."""
    track = track.assign(lon=np.unwrap(track["lon"], period=360))
    hours = np.arange(track["hours"].iloc[0], track["hours"].iloc[-1] + _STEP_HOURS, _STEP_HOURS)
    steps = pd.DataFrame({name: np.interp(hours, track["hours"], track[name]) for name in ("lon", "lat", "peak_m_s")})
    east, north = offsets_km(
        steps["lon"] + np.gradient(steps["lon"]), steps["lat"] + np.gradient(steps["lat"]), steps["lon"], steps["lat"]
    )
    return steps.assign(velocity=(east + 1j * north) / _STEP_HOURS / 3.6)


def _surface_wind(step: Any, lon: Floats, lat: Floats) -> Floats:
    """The 1-minute wind over land, at one moment."""
    east, north = offsets_km(lon, lat, step.lon, step.lat)
    r_km, turn = np.hypot(east, north).clip(min=1e-6), np.sign(step.lat)
    profile = Profile.typical(max(step.peak_m_s - abs(step.velocity) / 2, 0.0) / _SURFACE_OVER_GRADIENT, step.lat)
    speed = profile.at(r_km) * np.interp(r_km, [100, 700], [_SURFACE_OVER_GRADIENT, 0.75]) * _LAND_OVER_WATER
    inflow_deg = np.interp(r_km / profile.radius_km, [0, 1, 1.2], [10, 20, 25]) + 20
    direction = (east + 1j * north) / r_km * np.exp(1j * turn * np.radians(90 + inflow_deg))
    carried = step.velocity * profile.radius_km * r_km / (profile.radius_km**2 + r_km**2)
    return np.asarray(np.abs(speed * direction + carried))
