"""An earthquake rupture, and the shaking that a ground-motion model predicts from it."""

from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
import shapely
from pydantic import Field, field_validator, model_validator

from regionfrag.arrays import Bools, Floats
from regionfrag.errors import Problem
from regionfrag.hazard.geometry import LocalFrame, distance_to_panels_km, great_circle_km
from regionfrag.hazard.gmm import Predictors, checked_choice, weighted_models
from regionfrag.hazard.gmm.fault_plane import FaultPlane, strike_distances_km
from regionfrag.hazard.gmm.regions import region_problems
from regionfrag.hazard.shaking import Hazard, Shaking
from regionfrag.settings import Settings

Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Depth = Annotated[float, Field(ge=0, le=700)]

# The settings that go with each way of placing a rupture: those it needs, and those it may have.
_FORMS = {
    "corners": (set(), set()),
    "trace": ({"bottom_km"}, {"dip", "top_km"}),
    "epicenter": (set(), {"depth_km", "strike", "dip"}),
}
_POINT_SOURCE_BELOW_MAGNITUDE = 6.5
_FELT_WITHIN_KM = 2000.0  # if no asset is this near, a position is wrong


class Rupture(Settings):
    """An earthquake, placed by exactly one of `corners`, `trace` and `epicenter`."""

    magnitude: float = Field(ge=3, le=9.7, description="Moment magnitude.")
    rake: float = Field(0.0, ge=-180, le=180, description="Degrees: 0 strike-slip, 90 reverse, -90 normal.")
    model: str | dict[str, float] = Field(
        "BSSA14",
        description="Ground-motion model, or a table of models and weights that sum to 1. For active crust: NGA-West2 "
        "(a set), ASK14, BSSA14, CB14, CY14, I14. For central and eastern North America: NGA-East, AB06, C03.",
    )
    corners: tuple[tuple[Longitude, Latitude, Depth], ...] | None = Field(
        None,
        min_length=4,
        max_length=4,
        description="[lon, lat, depth km] of top start, top end, bottom end, bottom start.",
    )
    trace: tuple[tuple[Longitude, Latitude], ...] | None = Field(
        None, min_length=2, description="[lon, lat] along the top edge. The fault dips to the right."
    )
    epicenter: tuple[Longitude, Latitude] | None = Field(None, description="[lon, lat].")
    dip: float = Field(90.0, ge=5, le=90, description="Degrees from horizontal.")
    top_km: Depth = Field(0.0, description="Depth of a trace.")
    bottom_km: Depth | None = Field(None, description="Depth of the bottom edge below a trace.")
    depth_km: Depth = Field(10.0, description="Depth of the hypocenter below an epicenter.")
    strike: float | None = Field(
        None, ge=0, le=360, description="Degrees from north. Turns an epicenter into a plane of typical size."
    )

    @field_validator("model", mode="before")
    @classmethod
    def _known_model(cls, choice: object) -> str | dict[str, float]:
        return checked_choice(choice)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {name for name in self.model_fields_set if getattr(self, name) is not None}
        forms = [form for form in _FORMS if form in given]
        if len(forms) != 1:
            raise ValueError("give exactly one of corners, trace and epicenter")
        needed, allowed = _FORMS[forms[0]]
        if needed - given:
            raise ValueError(f"a {forms[0]} needs {', '.join(sorted(needed))}")
        if unused := given - needed - allowed - {"magnitude", "rake", "model", forms[0]}:
            raise ValueError(f"{', '.join(sorted(unused))} has no effect with {forms[0]}: remove it")
        if self.epicenter and "dip" in given and self.strike is None:
            raise ValueError("dip has no effect without strike: add the strike")
        return self

    @model_validator(mode="after")
    def _sound_shape(self) -> Self:
        if self.bottom_km is not None and self.bottom_km <= self.top_km:
            raise ValueError("bottom_km must be deeper than top_km")
        if self.trace and self.trace[0] == self.trace[-1]:
            raise ValueError("the trace ends where it starts: give two different ends")
        panels = _place(self)[1]
        length_km = np.linalg.norm(panels[:, 1] - panels[:, 0], axis=1).sum()
        if length_km > min(10 * typical_size_km(self.magnitude)[0] + 20, 2500):
            raise ValueError(f"{length_km:,.0f} km is far too long for M{self.magnitude:g}: check the coordinates")
        if self.corners:
            top_start, top_end, bottom_end, bottom_start = panels[0]
            is_twisted = (top_end - top_start) @ (bottom_end - bottom_start) <= 0
            if is_twisted or top_start[2] >= bottom_start[2] or top_end[2] >= bottom_end[2]:
                raise ValueError("list the corners as top start, top end, bottom end, bottom start")
        return self


class RuptureHazard(Hazard):
    """The shaking from a `Rupture`."""

    needs_vs30 = True

    def __init__(self, rupture: Rupture) -> None:
        self.rupture = rupture
        self.title, self.magnitude = f"M{rupture.magnitude:g} earthquake", rupture.magnitude
        self._frame, self._panels = _place(rupture)
        footprints = [shapely.MultiPoint(self._frame.to_degrees(panel[:, :2])) for panel in self._panels]
        self.outline = shapely.union_all(shapely.convex_hull(footprints))
        self._models = weighted_models(rupture.model)
        self._plane = _plane(rupture, self._panels)
        self._last_sites: _Sites | None = None
        problems = []
        if rupture.epicenter and rupture.strike is None and rupture.magnitude >= _POINT_SOURCE_BELOW_MAGNITUDE:
            message = f"M{rupture.magnitude:g} is taken as a point, which understates shaking along the fault"
            problems.append(Problem("rupture", message, "Add `strike`, or give a trace or corners."))
        self.problems = (*problems, *region_problems(self._models.weights, self._frame.lon, self._frame.lat))

    def __getstate__(self) -> dict[str, Any]:
        """Leave the remembered distances behind, which may be many megabytes."""
        return self.__dict__ | {"_last_sites": None}

    def distance_km(self, lon: Floats, lat: Floats) -> Floats:
        """Rrup: the shortest distance to the rupture."""
        return self._sites(lon, lat).rrup_km.copy()

    def reaches(self, lon: Floats, lat: Floats) -> Bools:
        return great_circle_km(lon, lat, self._frame.lon, self._frame.lat) < _FELT_WITHIN_KM

    def describe(self) -> dict[str, Any]:
        return {"format": "rupture", "magnitude": self.magnitude} | self.rupture.model_dump(
            mode="json", include=self.rupture.model_fields_set | {"rake", "model"}
        )

    def predictors(self, lon: Floats, lat: Floats, vs30: Floats) -> Predictors:
        """What the ground-motion models are given. A distance that none of them reads is NaN or None."""
        rupture = self.rupture
        plane = self._plane
        sites = self._sites(lon, lat)
        needed = self._models.distances
        unread = np.full(len(lon), np.nan)
        rx_km, ry0_km = sites.strike_km if "rx_km" in needed else (None, None)
        return Predictors(
            rupture.magnitude,
            rupture.rake,
            sites.rjb_km if "rjb_km" in needed else unread,
            sites.rrup_km if "rrup_km" in needed else unread,
            vs30,
            rx_km,
            ry0_km,
            plane.dip_deg,
            plane.width_km,
            plane.top_km,
            rupture.depth_km if rupture.epicenter else None,
        )

    def _shaking(self, im_type: str, lon: Floats, lat: Floats, vs30: Floats) -> Shaking:
        return self._models.shaking(im_type, self.predictors(lon, lat, vs30))

    def _sites(self, lon: Floats, lat: Floats) -> "_Sites":
        """The last sites are remembered, since one measure after another is asked for at the same ones."""
        sites, degrees = self._last_sites, np.array([lon, lat])
        if sites is None or not np.array_equal(sites.degrees, degrees, equal_nan=True):
            sites = self._last_sites = _Sites(degrees, self._frame, self._panels, self._plane)
        return sites


class _Sites:
    """Distances from a rupture, each found when it is first read."""

    def __init__(self, degrees: Floats, frame: LocalFrame, panels: Floats, plane: FaultPlane) -> None:
        self.degrees, self._panels, self._plane = degrees, panels, plane
        # Column by column in memory, which makes the sums over east, north and depth several times faster.
        self._points = np.zeros((degrees.shape[1], 3), order="F")
        self._points[:, :2] = frame.to_km(*degrees)

    @cached_property
    def rrup_km(self) -> Floats:
        return distance_to_panels_km(self._points, self._panels)

    @cached_property
    def rjb_km(self) -> Floats:
        return distance_to_panels_km(self._points, self._panels * [1, 1, 0])

    @cached_property
    def strike_km(self) -> tuple[Floats, Floats] | tuple[None, None]:
        edge = self._plane.top_edge
        return (None, None) if edge is None else strike_distances_km(self._points[:, :2], edge)


def _plane(rupture: Rupture, panels: Floats) -> FaultPlane:
    if rupture.epicenter and rupture.strike is None:
        # The models' depth terms are for the top of a rupture, which is well above a large one's hypocenter.
        width_km = typical_size_km(rupture.magnitude)[1]
        return FaultPlane(90.0, width_km, max(rupture.depth_km - width_km / 2, 0.0))
    return FaultPlane.through(panels)


def _place(rupture: Rupture) -> tuple[LocalFrame, Floats]:
    """A frame at the rupture, and its panels in it: shape (n, 4, 3), as east, north and depth in km."""
    points = np.array(rupture.corners or rupture.trace or [rupture.epicenter])
    first = LocalFrame(*points[0, :2])
    frame = LocalFrame(*first.to_degrees(first.to_km(*points.T[:2]).mean(axis=0, keepdims=True))[0])
    flat = frame.to_km(*points.T[:2])
    if rupture.corners:
        return frame, np.column_stack([flat, points[:, 2]])[None]
    if rupture.trace:
        top = np.column_stack([flat, np.full(len(flat), rupture.top_km)])
        down = _down_dip(flat[-1] - flat[0], rupture.dip)
        bottom = top + down * ((rupture.bottom_km or 0) - rupture.top_km) / down[2]
        return frame, np.stack([top[:-1], top[1:], bottom[1:], bottom[:-1]], axis=1)
    return frame, _about_hypocenter(rupture)[None]


def _about_hypocenter(rupture: Rupture) -> Floats:
    hypocenter = np.array([0.0, 0.0, rupture.depth_km])
    if rupture.strike is None:
        return np.tile(hypocenter, (4, 1))
    length_km, width_km = typical_size_km(rupture.magnitude)
    strike = np.array([np.sin(np.radians(rupture.strike)), np.cos(np.radians(rupture.strike)), 0.0])
    down = _down_dip(strike[:2], rupture.dip)
    top = hypocenter - down * min(width_km / 2, rupture.depth_km / down[2])  # never above the ground
    start, end = top - strike * length_km / 2, top + strike * length_km / 2
    return np.array([start, end, end + down * width_km, start + down * width_km])


def typical_size_km(magnitude: float) -> tuple[float, float]:
    """Wells and Coppersmith (1994): subsurface length and down-dip width, for all mechanisms."""
    return 10 ** (-2.44 + 0.59 * magnitude), 10 ** (-1.01 + 0.32 * magnitude)


def _down_dip(strike: Floats, dip_deg: float) -> Floats:
    """The unit vector down the fault, to the right of the strike."""
    east, north = strike / np.linalg.norm(strike)
    dip = np.radians(dip_deg)
    return np.array([north * np.cos(dip), -east * np.cos(dip), np.sin(dip)])
