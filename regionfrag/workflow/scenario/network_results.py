"""What one earthquake does to the roads: their layer, the bridges' and zones' part in it, and the recovery."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from regionfrag import sampling
from regionfrag.arrays import Floats, Ints
from regionfrag.assets.base import Vulnerability
from regionfrag.assets.portfolio import Portfolio
from regionfrag.export.fields import ROAD_FIELDS, ROADS_LAYER, ZONES_LAYER
from regionfrag.inventory.model import layer_with_own_columns
from regionfrag.network.connectivity import time_cut_off
from regionfrag.network.loading import Network
from regionfrag.network.outages import CLOSED, Outages, outages_of, shares_left
from regionfrag.network.recovery import Mapper, Recovery, Solver, recover
from regionfrag.workflow.scenario.assessment import Assessment
from regionfrag.workflow.scenario.network_summary import (
    NetworkSummary,
    Spread,
    network_warnings,
    recovery_curve,
    summarize_traffic,
)


@dataclass(frozen=True)
class NetworkResults:
    """`bridges` and `zones` are further columns for those layers."""

    roads: gpd.GeoDataFrame
    bridges: pd.DataFrame
    zones: pd.DataFrame | None
    recovery: pd.DataFrame
    summary: NetworkSummary
    warnings: list[str]

    def added_to(self, layers: Mapping[str, gpd.GeoDataFrame]) -> dict[str, gpd.GeoDataFrame]:
        """The roads, and the other layers that gain columns."""
        found = {"bridges": _with_columns(layers["bridges"], self.bridges, "spans"), ROADS_LAYER: self.roads}
        if self.zones is not None:
            found[ZONES_LAYER] = _with_columns(layers[ZONES_LAYER], self.zones, "loss_q95")
        return found


def assess_network(network: Network, bridges: Assessment, states: Ints, seed: int, run: Mapper) -> NetworkResults:
    """From the bridges' sampled states, which are those behind the scenario's losses."""
    settings, roads, traffic = network.settings, network.roads, network.traffic
    states = np.pad(states, ((0, len(bridges.layer) - len(states)), (0, 0)))
    days = repair_days(network, bridges.portfolio, bridges.vulnerabilities, states, seed)
    outages = outages_of(network.pairs, len(roads.ids), states, days, settings)
    of_links = outages.crossing_of[roads.links["road"]]
    closed_days = np.vstack([outages.days * (outages.states == CLOSED), np.zeros(states.shape[1], int)])
    cut_off = time_cut_off(roads, network.facilities, (own[of_links] for own in closed_days.T))
    by_node = pd.DataFrame(np.transpose(cut_off), columns=["p_cutoff", "cut_days"])
    zones = None if network.zone_nodes is None else by_node.reindex(network.zone_nodes).reset_index(drop=True)
    by_road, by_bridge = _road_fields(network, outages, by_node), _bridge_roads(network, bridges)
    closed = np.bincount(outages.crossing_of + 1)[1:, None] * (outages.states == CLOSED)
    amounts, found, crowding = {"closed_roads": closed.astype(float)}, None, 0.0
    if traffic is not None:
        recovery = recover(Solver(traffic, of_links, settings), outages, run)
        flows = pd.DataFrame({"flow": traffic.intact.flow, "flow_chg": recovery.flow - traffic.intact.flow})
        by_road = by_road.join(flows.groupby(roads.links["road"].to_numpy()).sum())
        by_bridge = by_bridge.join(_bridge_delays(network, bridges, outages, recovery))
        amounts |= {"delay_hours": recovery.delay_hours * settings.periods_per_day}
        amounts |= {"stranded_trips": recovery.stranded * settings.periods_per_day}
        ranks = by_bridge["delay_rank"].set_axis(bridges.layer["asset_id"])
        found = summarize_traffic(traffic, recovery, outages.days, ranks, settings)
        crowding = (traffic.intact.flow / roads.links["capacity"]).max()
    is_joined = by_bridge["road_id"].notna()
    summary = NetworkSummary(
        realizations=states.shape[1],
        nodes=len(roads.nodes),
        links=len(roads.links),
        bridges_joined=is_joined.sum(),
        bridges_left_over=(~is_joined).sum(),
        bridges_unassessed=(is_joined & ~bridges.marks.ok).sum(),
        closed_roads=Spread.of(closed.sum(axis=0)),
        zones_cut_off=None if zones is None else zones["p_cutoff"].sum(),
        traffic=found,
    )
    by_road = by_road[[field.name for field in ROAD_FIELDS if field.name in by_road]]
    layer, curve = layer_with_own_columns(by_road, roads.own, roads.geometry), recovery_curve(outages.days, amounts)
    return NetworkResults(layer, by_bridge, zones, curve, summary, network_warnings(summary, settings, crowding))


def _with_columns(layer: gpd.GeoDataFrame, columns: pd.DataFrame, after: str) -> gpd.GeoDataFrame:
    table, place = pd.DataFrame(layer.drop(columns=layer.geometry.name)), layer.columns.get_loc(after) + 1
    return layer_with_own_columns(table.iloc[:, :place].join(columns), table.iloc[:, place:], layer.geometry)


def repair_days(
    network: Network, bridges: Portfolio, models: Sequence[Vulnerability], states: Ints, seed: int
) -> Floats:
    """Normal about each bridge's own mean for its state, or the assumed one where its curves have none."""
    usual = np.tile(bridges.kind.assumptions.down_days, (len(states), 1))
    means = np.full_like(usual, np.nan)
    for vulnerability in models:
        means[vulnerability.details.index] = vulnerability.consequences.down_days
    streams = sampling.streams(sampling.label_keys(bridges.assets["asset_id"]), seed, "bridge repair")
    spread = np.array(network.settings.repair_spread_days)[states - 1] * sampling.normals(streams, 0, states.shape[1])
    return np.asarray(np.take_along_axis(np.where(np.isnan(means), usual, means), states - 1, axis=1) + spread)


def _road_fields(network: Network, outages: Outages, by_node: pd.DataFrame) -> pd.DataFrame:
    roads, states = network.roads, outages.states
    of_crossings = {
        "p_closed": states == CLOSED,
        "p_reduced": (states > 0) & (states < CLOSED),
        "cap_left": shares_left(states, network.settings)[0],
        "down_days": outages.days,
    }
    table = pd.DataFrame({name: values.mean(axis=1) for name, values in of_crossings.items()})
    table = table.reindex(outages.crossing_of).reset_index(drop=True).fillna({"cap_left": 1.0}).fillna(0.0)
    ends = by_node.iloc[roads.links[["tail", "head"]].to_numpy().ravel()]
    return table.join(ends.groupby(roads.links["road"].to_numpy().repeat(2)).min()).assign(
        asset_id=roads.ids,
        status=roads.marks.status_text(),
        flags=roads.marks.flag_text(),
        n_bridges=np.bincount(network.pairs["road"], minlength=len(roads.ids)),
    )


def _bridge_roads(network: Network, bridges: Assessment) -> pd.DataFrame:
    names = network.pairs.assign(road_id=network.roads.ids.to_numpy()[network.pairs["road"]]).sort_values("road_id")
    return names.groupby("bridge")[["road_id"]].agg(";".join).reindex(bridges.layer.index).astype("str")


def _bridge_delays(network: Network, bridges: Assessment, outages: Outages, recovery: Recovery) -> pd.DataFrame:
    """Each bridge's share of its crossings' totals. They add up to the network's."""
    settings, crossings = network.settings, outages.blame.index.get_level_values("crossing")
    delay_h, stranded = (
        (outages.blame * (settings.periods_per_day * outages.days * x)[crossings]).mean(axis=1).groupby("bridge").sum()
        for x in recovery.by_crossing
    )
    cost = delay_h * settings.cost_per_hour + stranded * settings.cost_per_stranded_trip
    table = pd.DataFrame({"delay_h": delay_h, "stranded": stranded, "delay_cost": cost})[bridges.marks.ok[cost.index]]
    order = table.assign(id=bridges.layer["asset_id"][table.index]).sort_values(["delay_cost", "id"], ascending=False)
    return table.assign(delay_rank=pd.Series(range(1, len(order) + 1), order.index, dtype=float))
