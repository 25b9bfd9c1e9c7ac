"""Files of points, and the nodes nearest to them."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from regionfrag.arrays import Bools, Floats, Ints
from regionfrag.errors import InputError, bad_input
from regionfrag.files.cells import as_text, without_point_zero
from regionfrag.files.formats import read_table
from regionfrag.files.table import Table
from regionfrag.hazard.geometry import on_the_globe_km
from regionfrag.inventory.formats.base import PLAIN
from regionfrag.inventory.positions import read_positions
from regionfrag.network import tntp
from regionfrag.network.graph import Roads

NO_NODE = -1
FARTHEST_KM = 5.0


def read_places(path: Path, crs: str | None) -> tuple[Table, pd.DataFrame]:
    """The table, and each row's `lon` and `lat`. A row without a position is an error."""
    is_tntp = path.name.lower().removesuffix(".gz").endswith(".tntp")
    table = Table(str(path), tntp.read_positions(path)) if is_tntp else read_table(path)
    if table.cells.index.empty:
        raise bad_input(path, "there are no places in it", "Check the file.")
    found = read_positions(table, PLAIN, {}, crs)
    if faults := [problem for problem in found.problems if problem.rows]:
        raise InputError(*faults)
    return table, pd.DataFrame({"lon": found.lon, "lat": found.lat})


def read_nodes(path: Path, crs: str | None) -> pd.DataFrame:
    """`lon` and `lat`, by node id."""
    table, places = read_places(path, crs)
    if (column := table.find("node_id", "node", "id")) is None:
        raise bad_input(path, "it has no column of node ids", "Name that column node_id.")
    ids = without_point_zero(as_text(table.cells[column]))
    if (repeated := ids.duplicated()).any():
        raise InputError(table.problem("a node id is repeated", "Keep one row for each.", repeated, column))
    return places.set_axis(ids)


def nearest_nodes(roads: Roads, lon: Floats, lat: Floats, usable: Bools) -> Ints:
    """Among the `usable` nodes; `NO_NODE` beyond `FARTHEST_KM`."""
    nodes = roads.nodes[usable].dropna(subset="lon")
    if nodes.empty:
        remedy = "Give the roads lines, or name a file of node positions as `nodes` under [network]."
        raise bad_input(roads.source, "its nodes have no positions, so nothing can be placed on it", remedy)
    tree = KDTree(on_the_globe_km(nodes["lon"], nodes["lat"]))
    known = np.isfinite(lon + lat)
    found = np.full(len(lon), len(nodes))
    found[known] = tree.query(on_the_globe_km(lon[known], lat[known]), distance_upper_bound=FARTHEST_KM)[1]
    return np.append(nodes.index, NO_NODE)[found]
