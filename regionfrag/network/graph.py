"""A road network in memory."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from regionfrag.arrays import Bools, Ints
from regionfrag.errors import Problem
from regionfrag.flags import Marks

DEFAULT_RISE, DEFAULT_POWER = 0.15, 4.0  # of the Bureau of Public Roads' travel time


@dataclass(frozen=True)
class Roads:
    """Roads are what a file lists and a map shows. Each is one link, or two if it is two-way.

    Attributes
    ----------
    nodes : DataFrame
        `node_id`, `lon` and `lat` (each missing if the file has none), and `is_through`.
    links : DataFrame
        `road`, `tail` and `head`, as places; and the terms of its time in minutes, which is `free_min` times
        1 + `rise` (flow / `capacity`) ^ `power`. Drivers also weigh `extra_min`, for tolls and distance.
    ids, geometry, own, marks
        Of each road. Geometry is None where it is unknown.
    """

    source: str
    format: str
    nodes: pd.DataFrame
    links: pd.DataFrame
    ids: pd.Series
    geometry: gpd.GeoSeries
    own: pd.DataFrame
    marks: Marks
    problems: tuple[Problem, ...] = ()

    @property
    def ends(self) -> Ints:
        """The two nodes of each road, shape (n_roads, 2)."""
        return np.asarray(self.links.groupby("road")[["tail", "head"]].first())

    def adjacency(self, is_open: Bools) -> csr_array:
        """Nodes by nodes, with an entry for each open link."""
        tails, heads = (self.links[end].to_numpy()[is_open] for end in ("tail", "head"))
        return csr_array((np.ones(len(tails)), (tails, heads)), (len(self.nodes),) * 2)
