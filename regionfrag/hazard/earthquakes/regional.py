"""From the earthquakes of sites to events that shake a region. See docs/lifetimes.md."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.errors import Problem
from regionfrag.flags import Flag
from regionfrag.hazard.earthquakes.shaking import directions
from regionfrag.hazard.earthquakes.site_hazard import SiteHazard
from regionfrag.hazard.events import Area, EventClass, EventSet, nearest_place, together
from regionfrag.hazard.geometry import great_circle_km
from regionfrag.hazard.rupture import typical_size_km

_NEAR_KM = 30.0
FAR_FROM_SITE = Flag(
    "far_from_site",
    f"The nearest site with earthquakes is over {_NEAR_KM:g} km away, and its hazard may differ. Add a site.",
    warn=True,
)
ANYWHERE = "no listed source"

_SMALLEST_CELL_KM = 40.0
_SAME_MAGNITUDE = 0.4


def regional_events(
    sites: Sequence[SiteHazard], lon: Floats, lat: Floats, within_km: float, problems: Sequence[Problem]
) -> EventSet:
    """Each asset, at `lon` and `lat`, meets its nearest site's earthquakes at their own rates."""
    places = tuple(one.site.place for one in sites)
    nearest = nearest_place(places, lon, lat, within_km)
    used = np.unique(nearest[nearest >= 0])
    classes: list[EventClass] = []
    shared: dict[int, dict[int, list[EventClass]]] = defaultdict(dict)  # by band of magnitude, then by site
    by_site = {number: list(_classes(sites[number], Area(places, number))) for number in used}
    for number, own in by_site.items():
        others = [(float(great_circle_km(*places[number], *places[n])), by_site[n]) for n in used if n != number]
        for one in own:
            if any(_is_shared(one, *other) for other in others):
                shared[int(one.magnitude // _SAME_MAGNITUDE)].setdefault(number, []).append(one)
            elif one.source == ANYWHERE:
                classes += _by_cell(one, lon[nearest == number], lat[nearest == number])
            else:
                classes.append(one)
    for band in shared.values():
        classes += together([sorted(own, key=lambda one: one.distance_km) for own in band.values()])
    unused = [
        Problem(f"earthquakes at {x:.2f}, {y:.2f}", "this site is no asset's nearest, or is too far, and is not used")
        for n, (x, y) in enumerate(places)
        if n not in used
    ]
    known = [number for number, one in enumerate(sites) if one.earthquakes]
    return EventSet(
        "earthquake",
        tuple(classes),
        lambda x, y: np.isin(nearest_place(places, x, y, within_km), known),
        (*problems, *unused),
        {"sites": [one.describe() for one in sites]},
        {FAR_FROM_SITE: lambda x, y: nearest_place(places, x, y, _NEAR_KM) < 0},
    )


def _is_shared(one: EventClass, apart_km: float, others: Sequence[EventClass]) -> bool:
    """Whether it can be among the earthquakes of another site: as near to that one, or on a fault that it lists."""
    gap_km = apart_km - typical_size_km(one.magnitude)[0] - one.distance_km
    listed = (o for o in others if o.source != ANYWHERE and abs(o.magnitude - one.magnitude) <= _SAME_MAGNITUDE)
    if one.source != ANYWHERE and any(o.source == one.source or o.distance_km >= gap_km for o in listed):
        return True
    return one.distance_km >= gap_km


def _classes(site: SiteHazard, area: Area) -> Iterator[EventClass]:
    """Each earthquake in the directions of the listed faults that it may be on."""
    tables = None
    if site.files:
        tables = pd.concat(file.sources for file in site.files), pd.concat(file.bins for file in site.files)
    for earthquake, rate in zip(site.earthquakes, site.rates.tolist(), strict=True):
        size = earthquake.size, earthquake.rrup_km
        if tables is None or (faults := directions(*size, *tables)).empty:
            yield EventClass(rate, ANYWHERE, ((earthquake, area),), *size)
        else:
            for fault in faults.itertuples():
                on_fault = replace(earthquake, azimuth=fault.azimuth)
                yield EventClass(rate * fault.share, fault.name, ((on_fault, area),), *size)


def _by_cell(one: EventClass, lon: Floats, lat: Floats) -> list[EventClass]:
    """An earthquake that could be anywhere is near only a part of a large region, so each part has its own."""
    ((earthquake, whole),) = one.parts
    assert whole is not None
    reach_km = one.distance_km + typical_size_km(one.magnitude)[0]
    grid = replace(whole, cell_km=_SMALLEST_CELL_KM * 2 ** np.ceil(np.log2(max(2 * reach_km / _SMALLEST_CELL_KM, 1))))
    cells = grid.cells_of(lon, lat) @ [1, 1j]
    return [
        replace(one, parts=((earthquake, replace(grid, cell=(int(c.real), int(c.imag)))),))
        for c in np.sort(pd.unique(cells))
    ]
