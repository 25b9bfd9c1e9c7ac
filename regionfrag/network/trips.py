"""Trips between nodes, zones or positions."""

from pathlib import Path

import numpy as np
import pandas as pd

from regionfrag.errors import InputError, Problem, bad_input, listed
from regionfrag.files.cells import as_text, may_be_thousands, without_point_zero
from regionfrag.files.formats import read_table
from regionfrag.files.table import Table
from regionfrag.network import tntp
from regionfrag.network.connectivity import main_part
from regionfrag.network.graph import Roads
from regionfrag.network.places import FARTHEST_KM, NO_NODE, nearest_nodes

_ENDS = {
    "origin": ("origin", "origin_id", "origin_nid", "from", "from_node", "o"),
    "destination": ("destination", "destination_id", "destin_nid", "to", "to_node", "d"),
}
_COUNTS = ("trips", "total_trip", "total_trips", "demand", "flow", "volume", "vehicles", "count")


def read_trips(path: Path, roads: Roads, zone_nodes: pd.Series | None) -> tuple[pd.DataFrame, list[Problem]]:
    """`origin` and `destination`, as places among the nodes, and `trips`.

    Ids are those of nodes; on a network whose nodes have none, those of `zone_nodes`.
    """
    if tntp.tntp_kind(path) == "trips":
        cells = tntp.read_trips(path)
        rows, table = cells.index, Table(str(path), cells.reset_index(drop=True))
    else:
        table = read_table(path)
        rows = table.cells.index
    trips, problems = _counts(table)
    found = pd.DataFrame({end: _nodes(table, end, roads, zone_nodes) for end in _ENDS}).assign(trips=trips)
    if (lost := ((found[list(_ENDS)] == NO_NODE).any(axis="columns") & (trips > 0)).to_numpy()).any():
        shown = [column for names in _ENDS.values() if (column := table.find(*names))]
        values = table.problem("", "", pd.Series(lost, found.index), *shown).values
        remedy = f"Use the ids of the roads' nodes, or zones or positions within {FARTHEST_KM:g} km of a road."
        raise InputError(
            Problem(str(path), "an end of a trip is not on the network", remedy, tuple(rows[lost]), values)
        )
    if not ((found["origin"] != found["destination"]) & (trips > 0)).any():
        raise bad_input(path, "it holds no trip between two nodes", "Check the file.")
    if (stays := ((found["origin"] == found["destination"]) & (trips > 0)).to_numpy()).any():
        message = f"{trips[stays].sum():,.0f} trips start and end at one node"
        problems.append(Problem(str(path), message, "They use no road, and are not counted.", tuple(rows[stays])))
    return found[trips > 0], [*table.problems, *problems]


def _counts(table: Table) -> tuple[pd.Series, list[Problem]]:
    if (column := table.find(*_COUNTS)) is None:
        ends = [name for end, names in _ENDS.items() for name in (*names, f"{end}_lon", f"{end}_lat")]
        unused = table.cells.columns.difference([found for name in (*ends, "id") if (found := table.find(name))])
        numeric = [name for name in unused if table.numbers(name)[0].notna().all()]
        if numeric and not table.has("agent_id"):  # R2D lists one traveler a row
            message = f"it has no column called trips, but has numbers in {listed(numeric)}"
            raise bad_input(table.source, message, "Rename the count; or, if each row is one trip, add trips of 1.")
        note = Problem(table.source, "it has no column of trips, so each row is one", "If it has, name it trips.")
        return pd.Series(1.0, table.cells.index), [note]
    trips = table.numbers(column)[0]
    if (bad := ~(trips >= 0) | trips.index.isin(table.ragged)).any():
        raise InputError(table.problem(f"{column} is not a number of 0 or more", "Correct it.", bad, column))
    in_doubt = may_be_thousands(table.cells[column]) & (not table.decimal_comma)
    note = table.problem("a point is read as decimal", "If it marks thousands, remove it.", in_doubt, column)
    return trips, [note] if note.rows else []


def _nodes(table: Table, end: str, roads: Roads, zone_nodes: pd.Series | None) -> pd.Series:
    if table.has(f"{end}_lon", f"{end}_lat"):
        lon, lat = (table.numbers(table.column(f"{end}_{axis}"))[0].to_numpy() for axis in ("lon", "lat"))
        return pd.Series(nearest_nodes(roads, lon, lat, main_part(roads)), table.cells.index)
    if (column := table.find(*_ENDS[end])) is None:
        message = f"no {end} among its columns ({listed(table.cells.columns.tolist())})"
        raise bad_input(table.source, message, f"Name it {end}, or give {end}_lon and {end}_lat.")
    by_id = pd.Series(np.arange(len(roads.nodes)), roads.nodes["node_id"])
    if roads.nodes["node_id"].isna().all():
        if zone_nodes is None:
            remedy = f"Add [zones] with those ids, or give {end}_lon and {end}_lat."
            raise bad_input(table.source, "it names places by id, but the roads have no node ids", remedy)
        by_id = zone_nodes
    ids = as_text(table.cells[column])
    ids = ids.where(ids.isin(by_id.index), without_point_zero(ids))
    return ids.map(by_id).astype(float).fillna(NO_NODE).astype(int)
