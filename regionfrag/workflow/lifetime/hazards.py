"""Read and check the events that a [lifetime] names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from regionfrag.arrays import Bools, Floats, Ints
from regionfrag.assets.levee.published import PublishedLevees
from regionfrag.assets.portfolio import Portfolio
from regionfrag.errors import Checks, Problem, bad_input, counted
from regionfrag.files.text import checksums
from regionfrag.fragility.surface_file import ClassSurface
from regionfrag.hazard import Hazard
from regionfrag.hazard.earthquakes.regional import regional_events
from regionfrag.hazard.earthquakes.sites import SiteReader
from regionfrag.hazard.earthquakes.source_files import read_source_file
from regionfrag.hazard.events import EventClass, EventSet
from regionfrag.hazard.geometry import on_the_globe_km
from regionfrag.hazard.wind.storms import hurricane_events
from regionfrag.inventory.polygons import read_polygons
from regionfrag.inventory.positions import box_in_words
from regionfrag.simulation.lives.arrivals import DAYS_A_YEAR, WHOLE_YEAR, Process
from regionfrag.workflow.lifetime.floods import FloodLevels, read_floods
from regionfrag.workflow.lifetime.settings import Lifetime

MOST_EVENTS = 30_000_000

_SLIPS = "West longitudes are negative. Longitude and latitude may be exchanged."
_HURRICANE_SEASON = (7 / 12, 10 / 12)
_SHORE_STEP_DEG = 0.005
_Locate = Callable[[str], Path]


@dataclass(frozen=True)
class LifetimeHazards:
    """The perils of a lifetime, earthquakes first.

    Attributes
    ----------
    floods : dict
        By kind of asset.
    flood_places : list
        For each class of flood, its place among the given floods.
    """

    settings: Lifetime
    sets: tuple[EventSet, ...]
    floods: dict[str, FloodLevels]
    flood_places: list[float]
    surfaces: Sequence[ClassSurface] = ()

    @property
    def processes(self) -> list[Process]:
        """As the engine takes them."""
        given = self.settings
        days = {
            "earthquake": given.earthquake_seconds / 86_400,
            "hurricane": given.hurricane_hours / 24,
            "flood": given.flood_days,
        }
        season = _HURRICANE_SEASON if given.hurricanes.season else WHOLE_YEAR
        found = (Process(one.peril, one.annual_rates, days[one.peril] / DAYS_A_YEAR) for one in self.sets)
        return [replace(one, season=season, load_power=2.0) if one.name == "hurricane" else one for one in found]

    @property
    def problems(self) -> list[Problem]:
        """What a user should know of the events."""
        return [problem for one in self.sets for problem in one.problems]

    def of_assets(self, kind: str, rows: Ints) -> "LifetimeHazards":
        """For a portfolio of only some assets of one kind."""
        return replace(self, floods={kind: self.floods[kind].take(rows)} if self.floods else {})


def read_hazards(
    settings: Lifetime,
    portfolios: Sequence[Portfolio],
    surfaces: Sequence[ClassSurface],
    locate: _Locate,
    paths: list[Path],
) -> LifetimeHazards:
    """Or one `InputError` with all that is wrong. Files that are read beside the named ones are added to `paths`."""
    lon, lat = pd.concat([one.assets.loc[one.marks.ok, ["lon", "lat"]] for one in portfolios]).to_numpy().T
    checks = Checks()
    quakes, others = [], []
    levels: dict[str, FloodLevels] = {}
    places: list[float] = []
    if settings.deaggregations or settings.activity or settings.hazard_curves:
        with checks.step():
            reader = SiteReader(locate, settings.model, lon, lat, paths=paths)
            reader.read(settings.deaggregations, settings.activity, settings.hazard_curves)
            of_sites = regional_events(reader.sites, lon, lat, settings.within_km, reader.problems)
            quakes.append(_reaching(of_sites, lon, lat))
    if settings.sources:
        with checks.step():
            quakes.append(_reaching(_of_sources(settings, locate, lon, lat), lon, lat))
    if settings.mileposts:
        with checks.step():
            coastline = settings.hurricanes.coastline
            shore = _distance_to(locate(coastline)) if coastline else None
            storms = hurricane_events(settings.mileposts, settings.hurricanes, locate, lon, lat, shore)
            others.append(_reaching(storms, lon, lat))
    if settings.floods:
        with checks.step():
            floods, levels, places = read_floods(settings.floods, portfolios, locate)
            others.append(floods)
    if quakes:
        with checks.step():
            _check_levees(portfolios)
    checks.finish()
    if len(quakes) > 1:
        quakes = [_both(quakes[0], quakes[1], lon, lat)]
    sets = (*quakes, *others)
    if (count := sum(one.annual_rates.sum() for one in sets) * settings.years * settings.lives) > MOST_EVENTS:
        message = f"its lives would hold {count:,.0f} events, and {MOST_EVENTS:,} are the most"
        raise bad_input("[lifetime]", message, "Lower `lives`, and check that the rates are for one year.")
    _check_surfaces(surfaces, sets)
    return LifetimeHazards(settings, sets, levels, places, surfaces)


def _check_levees(portfolios: Sequence[Portfolio]) -> None:
    """The published surfaces take one event's magnitude and distance, and give no curves of intensity."""
    if any(isinstance(one.kind, PublishedLevees) for one in portfolios):
        remedy = "Leave it out, or put the lifetime in a region file of its own."
        raise bad_input(
            "[fragility]", 'levees = "ds5" serves only scenarios, not the earthquakes of a lifetime', remedy
        )


def _check_surfaces(surfaces: Sequence[ClassSurface], sets: Sequence[EventSet]) -> None:
    seen: dict[tuple[str, str], str] = {}
    for one in surfaces:
        if (key := (one.name.lower(), one.peril)) in seen:
            raise bad_input(one.source, f"{one.name} already has a surface in {seen[key]}", "Keep one.")
        if one.peril not in [events.peril for events in sets]:
            raise bad_input(one.source, f"it is for {one.peril}s, and the lifetime has none", "Add them, or remove it.")
        seen[key] = one.source


def _reaching(events: EventSet, lon: Floats, lat: Floats) -> EventSet:
    if events.classes and events.covers(lon, lat).any():
        return events
    message = (
        f"its {events.peril}s reach no asset; those lie at {box_in_words(lon.min(), lat.min(), lon.max(), lat.max())}"
    )
    raise bad_input("[lifetime]", message, f"Check the positions and rates. {_SLIPS} Or raise within_km.")


def _of_sources(settings: Lifetime, locate: _Locate, lon: Floats, lat: Floats) -> EventSet:
    center = float(np.median(lon)), float(np.median(lat))
    classes: list[EventClass] = []
    hazards: list[Hazard] = []  # one of each named source
    problems: list[Problem] = []
    seen: set[str] = set()
    for number, source in enumerate(settings.sources, 1):
        content = "".join(checksums(locate(source.path)).values()) if source.path else source.model_dump_json()
        if content in seen:
            message = "it is the same as an earlier source, so its earthquakes would count twice"
            raise bad_input(source.path or f"source {number}", message, "List it once.")
        seen.add(content)
        if source.path is None:
            own = list(source.events(settings.model, center, f"source {number}"))
        else:
            own = read_source_file(locate(source.path), source.model or settings.model, center)
        if not own:
            continue
        name = source.path or source.name or f"source {number}"
        largest = max(own, key=lambda one: one.magnitude).hazard
        if not largest.reaches(lon, lat).any():
            remedy = f"Check its position and theirs. {_SLIPS}"
            raise bad_input(name, "it is too far from every asset to be felt", remedy)
        classes += own
        hazards += {one.source: one.hazard for one in own}.values()
        problems += [replace(problem, file=name) for problem in largest.problems]

    def covers(x: Floats, y: Floats) -> Bools:
        return np.any([hazard.reaches(x, y) for hazard in hazards], axis=0)

    return EventSet("earthquake", tuple(classes), covers, tuple(problems), {"sources": len(settings.sources)})


def _both(of_sites: EventSet, of_sources: EventSet, lon: Floats, lat: Floats) -> EventSet:
    """They cover only what the sites do: elsewhere, the sources would give just a part of the hazard."""
    message = "its sources are added to the sites' earthquakes, so one that is already among those counts twice"
    caveats = [Problem("[lifetime]", message, "List only sources that they lack.")]
    if count := int((of_sources.covers(lon, lat) & ~of_sites.covers(lon, lat)).sum()):
        message = f"only the sources reach {counted(count, 'asset')}, whose other earthquakes are unknown"
        remedy = "Such an asset has no result under earthquakes. Add a site near it, or raise within_km."
        caveats.append(Problem("[lifetime]", message, remedy))
    return replace(
        of_sites,
        classes=of_sites.classes + of_sources.classes,
        problems=(*of_sites.problems, *of_sources.problems, *caveats),
        facts={**of_sites.facts, **of_sources.facts},
    )


def _distance_to(path: Path) -> Callable[[Floats, Floats], Floats]:
    """In km, from a file's lines or polygons."""
    shapes = read_polygons(path, or_lines=True).shapes.to_crs(4326).to_numpy()
    shapes = np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)
    tree = KDTree(on_the_globe_km(*shapely.get_coordinates(shapely.segmentize(shapes, _SHORE_STEP_DEG)).T))
    return lambda lon, lat: tree.query(on_the_globe_km(lon, lat))[0]
