"""From mileposts to the hurricanes of a region."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from regionfrag.arrays import Floats
from regionfrag.errors import Checks, Problem, bad_input
from regionfrag.flags import Flag
from regionfrag.hazard.events import Area, EventClass, EventSet, Place, PlacedFile, nearest_place, together
from regionfrag.hazard.geometry import great_circle_km
from regionfrag.hazard.shaking import Hazard, Shaking
from regionfrag.hazard.wind import coast
from regionfrag.hazard.wind.mileposts import Milepost, read_milepost
from regionfrag.hazard.wind.speeds import GUST, KNOT_M_S, to_gust
from regionfrag.settings import Settings
from regionfrag.states import Positive

WIND_DECAYED = Flag("wind_decayed", "The milepost's wind was lowered for the distance inland.")
COAST_ASSUMED = Flag(
    "coast_assumed",
    "The wind was lowered for a distance inland that is from a rough sketch of the coast. If the asset is on the "
    "shore, its loss is far too low. Give a `coastline` under [lifetime.hurricanes].",
    warn=True,
)

# Kaplan and DeMaria's decay, from their own program: at and below the first latitude, and at and above the second.
_LATITUDES, _DECAY_AN_HOUR, _FLOOR_KNOTS = (36, 40), (0.095, 0.183), (26.7, 29.6)
_SAME_STORM_KM = 200.0
_MISPLACED_KM = 300.0
_SETTING = "[lifetime] mileposts"

_Inland = Callable[[Floats, Floats], Floats]


class HurricaneSettings(Settings):
    """How the storms of a milepost reach the assets."""

    within_km: Positive = Field(100.0, description="An asset takes the nearest milepost that is this near.")
    forward_speed_kmh: Positive = Field(20.0, description="Assumption: turns a distance inland into hours of decay.")
    inland_decay: bool = Field(True, description="Whether the wind falls inland, by Kaplan and DeMaria (1995).")
    coastline: str | None = Field(None, description="Lines or polygons of the shore, for the distance inland.")
    speed_factor: Positive = Field(1.0, description="Multiplies every speed, to test a change of climate or terrain.")
    season: bool = Field(True, description="Whether storms come only from August to October.")


@dataclass(eq=False)
class CoastalWind(Hazard):
    """A storm that has a given gust at a milepost. The scatter is in the storms, so none is added.

    `directions` has the share of such storms that blow from each bearing.
    """

    gust_m_s: float
    place: Place
    settings: HurricaneSettings
    inland_km: _Inland
    directions: Mapping[float, float] = field(default_factory=dict)

    peril = "hurricane"

    def describe(self) -> dict[str, Any]:
        return {"format": "milepost", "peak": {GUST: self.gust_m_s}}

    def _shaking(self, im_type: str, lon: Floats, lat: Floats, vs30: Floats) -> Shaking:
        hours = self.inland_km(lon, lat) / self.settings.forward_speed_kmh * self.settings.inland_decay
        decay, knots = (np.interp(self.place[1], _LATITUDES, ends) for ends in (_DECAY_AN_HOUR, _FLOOR_KNOTS))
        floor = min(knots * KNOT_M_S * to_gust("wind_1min"), self.gust_m_s)
        gust = floor + (self.gust_m_s - floor) * np.exp(-decay * hours)
        flags = {
            WIND_DECAYED: decay * hours > 0.01,
            COAST_ASSUMED: (decay * hours > 0.01) & (not self.settings.coastline),
        }
        return Shaking(GUST, gust, 0 * gust, 0 * gust, flags)


class _PlacedMilepost(NamedTuple):
    post: Milepost
    place: Place
    problems: list[Problem]


def hurricane_events(
    entries: Sequence[PlacedFile],
    settings: HurricaneSettings,
    locate: Callable[[str], Path],
    lon: Floats,
    lat: Floats,
    inland_km: _Inland | None = None,
) -> EventSet:
    """Mileposts near each other share their storms, strongest with strongest. Those farther apart have their own."""
    checks, found = Checks(), []
    for entry in entries:
        with checks.step():
            found.append(_placed(read_milepost(locate(entry.path)), entry.place))
    checks.finish()
    places = tuple(one.place for one in found)
    if len(set(places)) < len(places):
        raise bad_input(_SETTING, "two are at the same place", "List each once, with its own lon and lat.")
    nearest = nearest_place(places, lon, lat, settings.within_km)
    used = sorted(set(nearest[nearest >= 0].tolist()), key=lambda own: (found[own].post.number, places[own]))
    stretches: dict[Place, list[list[EventClass]]] = {}  # by the place of the first milepost of each
    for own in used:
        post, place, _ = found[own]
        first = next((one for one in stretches if great_circle_km(*one, *place) < _SAME_STORM_KM), place)
        shore = inland_km or partial(coast.inland_km, place=place)
        stretches.setdefault(first, []).append(_classes(post, Area(places, own), settings, shore))
    problems = [problem for one in found for problem in one.problems]
    if len(stretches) > 1:
        message = f"they are cut into {len(stretches)} stretches of up to {_SAME_STORM_KM:g} km, which share no storms"
        problems.append(Problem(_SETTING, message, "Annual loss is right, but the largest losses may be too low."))
    return EventSet(
        "hurricane",
        tuple(one for stretch in stretches.values() for one in together(stretch)),
        lambda x, y: nearest_place(places, x, y, settings.within_km) >= 0,
        tuple(problems),
        {"mileposts": [post.describe() | {"lon": x, "lat": y} for post, (x, y), _ in found]},
    )


def _placed(post: Milepost, stated: Place | None) -> _PlacedMilepost:
    path = str(post.path)
    guess = coast.approximate_place(post.number)
    rough, longest = post.resolved_years
    if (place := stated or guess) is None:
        raise bad_input(path, f"the position of milepost {post.number} is not known", "Give its lon and lat.")
    message = f"its {len(post.speeds_m_s):,} storms resolve the tail to about {rough:,.0f} years"
    message += f", and hold none rarer than {longest:,.0f}"
    problems = [Problem(path, message, "Hurricane losses at longer return periods are too low.")]
    if stated is None:
        message = f"the file has no position, so an approximate one is used: {place[0]}, {place[1]}"
        problems.append(Problem(path, message, "It may be 100 km off. Give its lon and lat."))
    elif guess and (away_km := great_circle_km(*stated, *guess)) > _MISPLACED_KM:
        message = f"it is put {away_km:,.0f} km from where milepost {post.number} roughly lies ({guess[0]}, {guess[1]})"
        problems.append(Problem(path, message, "Check lon and lat."))
    return _PlacedMilepost(post, place, problems)


def _classes(post: Milepost, area: Area, settings: HurricaneSettings, inland_km: _Inland) -> list[EventClass]:
    """One for each speed, strongest first."""
    classes = []
    for speed_m_s, rates in post.activity_matrix().sort_index(ascending=False).iterrows():
        gust = speed_m_s * to_gust("wind_hourly") * settings.speed_factor
        rate = float(rates.sum())
        wind = CoastalWind(gust, area.places[area.own], settings, inland_km, (rates / rate).to_dict())
        classes.append(EventClass(rate, f"milepost {post.number}", ((wind, area),), gust_m_s=gust))
    return classes
