"""Everything under [network], read and joined before any earthquake is chosen."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from regionfrag.arrays import Bools, Ints
from regionfrag.errors import InputError, Problem, bad_input, counted
from regionfrag.inventory.model import Inventory
from regionfrag.inventory.positions import WGS84
from regionfrag.inventory.zones import Zones
from regionfrag.network.connectivity import has_access, main_part
from regionfrag.network.equilibrium import Traffic
from regionfrag.network.graph import Roads
from regionfrag.network.joining import join_bridges
from regionfrag.network.places import FARTHEST_KM, NO_NODE, nearest_nodes, read_places
from regionfrag.network.reading import read_roads
from regionfrag.network.settings import NetworkSettings
from regionfrag.network.trips import read_trips

_MOST_CELLS = 4e8  # origins x nodes, which take about 30 bytes each


@dataclass(frozen=True)
class Network:
    """`pairs` holds each `bridge` with each `road` that it carries. Facilities and zones are given by their nodes."""

    settings: NetworkSettings
    roads: Roads
    pairs: pd.DataFrame
    trips: pd.DataFrame | None
    facilities: Ints | None
    zone_nodes: pd.Series | None
    problems: tuple[Problem, ...]

    @cached_property
    def traffic(self) -> Traffic | None:
        """Solved far more closely than damaged networks are, since every delay is measured from it."""
        return None if self.trips is None else Traffic(self.roads, self.trips, self.settings.gap / 100)


def load_network(
    settings: NetworkSettings, locate: Callable[[str], Path], bridges: Inventory, zones: Zones | None
) -> Network:
    """Raise an `InputError` for files that do not fit together."""
    roads = read_roads(locate(settings.roads), settings, None if settings.nodes is None else locate(settings.nodes))
    pairs, problems = join_bridges(bridges, roads, settings)
    if pairs.empty:
        remedy = "Check the CRS and join_m. Roads without lines need `nodes`, or the bridges' `bridge_roads`."
        raise InputError(Problem(roads.source, "no bridge is on any of its roads", remedy), *problems)
    usable, facilities, zone_nodes, trips = main_part(roads), None, None, None
    problems += [*roads.problems, *_fragments(roads, usable)]
    if settings.facilities is not None:
        facilities, notes = _facility_nodes(locate(settings.facilities), roads, usable)
        problems += notes
        usable = usable & has_access(roads, facilities, np.ones(len(roads.links), dtype=bool))
    if zones is not None and roads.nodes["lon"].notna().any():
        middles = zones.geometry.representative_point().to_crs(WGS84)
        zone_nodes = pd.Series(nearest_nodes(roads, middles.x.to_numpy(), middles.y.to_numpy(), usable), zones.ids)
    if settings.trips is not None:
        trips, notes = read_trips(locate(settings.trips), roads, zone_nodes)
        trips = trips.assign(trips=trips["trips"] * settings.trips_factor)
        problems += notes
        if (origins := trips["origin"].nunique()) * len(roads.nodes) > _MOST_CELLS:
            message = f"{origins:,} origins on {len(roads.nodes):,} nodes would not fit in memory"
            raise bad_input(settings.trips, message, "Gather the trips into fewer zones, or keep only the main roads.")
    return Network(settings, roads, pairs, trips, facilities, zone_nodes, tuple(problems))


def _fragments(roads: Roads, is_main: Bools) -> list[Problem]:
    if is_main.all():
        return []
    message = f"{counted(int((~is_main).sum()), 'node')} of {len(is_main):,} cannot be driven both to and from the rest"
    return [Problem(roads.source, message, "If that is more than its edges explain, check oneway, or raise snap_m.")]


def _facility_nodes(path: Path, roads: Roads, usable: Bools) -> tuple[Ints, list[Problem]]:
    table, places = read_places(path, None)
    nodes = pd.Series(nearest_nodes(roads, places["lon"].to_numpy(), places["lat"].to_numpy(), usable), places.index)
    if (is_far := nodes == NO_NODE).all():
        raise bad_input(path, f"no facility is within {FARTHEST_KM:g} km of the network", "Check its CRS.")
    far = table.problem(f"a facility is over {FARTHEST_KM:g} km from the network", "It is left out.", is_far)
    return np.unique(nodes[~is_far]), [far] if far.rows else []
