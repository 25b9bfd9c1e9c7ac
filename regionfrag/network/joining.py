"""Which roads each bridge carries."""

from dataclasses import dataclass
from typing import Self

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from regionfrag.arrays import Floats
from regionfrag.errors import Problem, counted
from regionfrag.files.cells import as_text, without_point_zero
from regionfrag.inventory.ids import as_given, without_piece
from regionfrag.inventory.model import Inventory, problems_by_file
from regionfrag.inventory.positions import WGS84
from regionfrag.inventory.selection import column
from regionfrag.network.graph import Roads
from regionfrag.network.settings import NetworkSettings

_SAME_ROAD_M = 0.01
_FAR_FROM_ITS_ROAD_M = 2000.0  # models draw roads straight, so a bridge may well be some way off
_HEADING_OVER_M = 10.0  # to each side of a bridge
_OPPOSITE_FROM_DEG = 150.0
_TWIN_BRIDGES_M = 200.0  # the bridges of two carriageways, whose positions may be at opposite ends


@dataclass(frozen=True)
class _Map:
    """The shapes of roads, nodes and bridges, in meters. Each is None where it is unknown."""

    roads: np.ndarray
    nodes: np.ndarray
    bridges: np.ndarray

    @classmethod
    def of(cls, roads: Roads, bridges: pd.DataFrame) -> Self:
        drawn = roads.geometry.dropna()
        crs = WGS84 if drawn.empty else drawn.estimate_utm_crs()

        def points(places: pd.DataFrame) -> np.ndarray:
            found = gpd.GeoSeries.from_xy(places["lon"], places["lat"], crs=WGS84)
            return np.asarray(found.where(places["lon"].notna()).to_crs(crs).to_numpy())

        return cls(roads.geometry.to_crs(crs).to_numpy(), points(roads.nodes), points(bridges))

    def away_m(self, pairs: pd.DataFrame) -> Floats:
        """From each `bridge` to its `road`."""
        return np.asarray(shapely.distance(self.bridges[pairs["bridge"]], self.roads[pairs["road"]]))

    def within(self, distance_m: float) -> pd.DataFrame:
        """Every pair of a `bridge` and a `road` that are so near."""
        bridge, road = shapely.STRtree(self.roads).query(self.bridges, predicate="dwithin", distance=distance_m)
        return pd.DataFrame({"bridge": bridge, "road": road})

    def headings_deg(self, links: pd.DataFrame) -> Floats:
        """Of traffic along each `road`, from its `tail` to its `head`, where it passes a `bridge`."""
        lines = self.roads[links["road"]]
        tail_m, head_m = (shapely.line_locate_point(lines, self.nodes[links[end]]) for end in ("tail", "head"))
        step_m = np.sign(head_m - tail_m) * _HEADING_OVER_M
        along_m = shapely.line_locate_point(lines, self.bridges[links["bridge"]])
        behind = shapely.line_interpolate_point(lines, (along_m - step_m).clip(min=0))
        ahead = shapely.line_interpolate_point(lines, (along_m + step_m).clip(min=0))
        east, north = (axis(ahead) - axis(behind) for axis in (shapely.get_x, shapely.get_y))
        return np.where(np.hypot(east, north) > 0, np.degrees(np.arctan2(east, north)), np.nan)


@np.errstate(invalid="ignore")  # a bridge on another continent is infinitely far on the roads' map
def join_bridges(bridges: Inventory, roads: Roads, settings: NetworkSettings) -> tuple[pd.DataFrame, list[Problem]]:
    """Pairs of a `bridge` and a `road`, as places; and the bridges that are left over, or whose road is in doubt.

    A bridge that lists road ids takes those. Any other takes the nearest road, and that road's other direction.
    """
    assets, on_map = bridges.assets, _Map.of(roads, bridges.assets)
    named, near = _named_roads(bridges, settings.bridge_roads), on_map.within(settings.join_m)
    by_id, unknown = _by_id(named, roads, on_map)
    by_distance, unclear = _by_distance(near[~near["bridge"].isin(named.index)], roads, on_map)
    pairs = pd.concat([by_id[["bridge", "road"]], by_distance]).drop_duplicates()
    pairs = pairs.sort_values(["bridge", "road"], ignore_index=True)

    one_of_two = _one_of_two_directions(by_id, roads)
    doubts = [  # the cells to show, by bridge; the message; the remedy
        (
            assets["asset_id"].drop(pairs["bridge"]),
            "a bridge is on no road of the network",
            f"They do not affect traffic. Raise join_m ({settings.join_m:g}), or name their roads with bridge_roads.",
        ),
        (unknown, "no road has this id", f"Use the ids of {roads.source}."),
        (
            by_id[by_id["away_m"] > _FAR_FROM_ITS_ROAD_M].set_index("bridge")["id"],
            f"a bridge is over {_FAR_FROM_ITS_ROAD_M / 1000:g} km from the road that it names",
            "It is joined all the same. Check the id and the position.",
        ),
        (
            one_of_two,
            "a bridge names one direction of a road",
            "The other direction stays open. If the bridge carries both, list both ids.",
        ),
        (
            _other_carriageways(pairs, near, roads, on_map).drop(one_of_two.index, errors="ignore"),
            "a one-way road with no bridge runs the other way beside a bridge",
            "That road stays open. If the bridge carries it too, list both ids with bridge_roads.",
        ),
        (
            assets.loc[unclear, "asset_id"],
            f"{counted(len(unclear), 'bridge')} may be on either of two roads that cross there",
            "Each takes the nearer. To choose, name its road with bridge_roads.",
        ),
    ]
    return pairs, [problem for doubt in doubts for problem in problems_by_file(assets, *doubt)]


def _named_roads(bridges: Inventory, name: str | None) -> pd.Series:
    """Each id that a bridge lists, under that bridge's index."""
    if name is None:
        return pd.Series([], pd.Index([], dtype=int), dtype="str")
    listed = without_point_zero(as_text(column(bridges, name))).dropna()
    return listed.str.split(r"\s*[,;]\s*", regex=True).explode().astype("str")


def _by_id(named: pd.Series, roads: Roads, on_map: _Map) -> tuple[pd.DataFrame, pd.Series]:
    """The pairs, and the ids that no road has. Of the pieces of a line, or lines with one id, the nearest is taken."""
    stems = without_piece(roads.ids), as_given(roads.ids)
    ids = without_point_zero(pd.concat([roads.ids, *stems])).rename("id").rename_axis("road")
    pairs = named.rename("id").rename_axis("bridge").reset_index().merge(ids.reset_index().drop_duplicates())
    pairs["away_m"] = on_map.away_m(pairs)
    return pairs.sort_values(["away_m", "road"]).drop_duplicates(["bridge", "id"]), named[~named.isin(ids)]


def _by_distance(near: pd.DataFrame, roads: Roads, on_map: _Map) -> tuple[pd.DataFrame, pd.Index]:
    """Of the pairs that are `near`, those that are joined; and the bridges whose choice is in doubt."""
    low, high = np.sort(roads.ends[near["road"]], axis=1).T
    pairs = near.assign(away_m=on_map.away_m(near), low=low, high=high, id=roads.ids.to_numpy()[near["road"]])
    pairs = pairs.sort_values(["away_m", "id"])
    nearest = pairs.groupby("bridge").transform("first")
    is_twin = (pairs[["low", "high"]] == nearest[["low", "high"]]).all(axis="columns")
    chosen = is_twin & (pairs["away_m"] <= nearest["away_m"] + _SAME_ROAD_M)
    shapes = roads.geometry.to_numpy()
    rivals = pairs["bridge"][shapely.crosses(shapes[pairs["road"]], shapes[nearest["road"]])]
    return pairs.loc[chosen, ["bridge", "road"]], pd.Index(rivals.unique()).sort_values()


def _one_of_two_directions(by_id: pd.DataFrame, roads: Roads) -> pd.Series:
    """By bridge, the named roads that have a twin between the same nodes, which it does not name."""
    carried = by_id[["bridge", "id", "road"]].merge(roads.links[["road", "tail", "head"]])
    reversed_ends = _one_way_links(roads).rename(columns={"tail": "head", "head": "tail"})[["tail", "head"]]
    has_twin = carried.merge(reversed_ends.drop_duplicates())
    back = pd.MultiIndex.from_frame(has_twin[["bridge", "head", "tail"]])
    alone = has_twin[~back.isin(pd.MultiIndex.from_frame(carried[["bridge", "tail", "head"]]))]
    return alone.set_index("bridge")["id"]


def _other_carriageways(pairs: pd.DataFrame, near: pd.DataFrame, roads: Roads, on_map: _Map) -> pd.Series:
    """By bridge, the id of a one-way road that is `near`, and runs against a one-way road that it carries.

    A bridge is passed over if it carries such a road itself, or has a twin that does.
    """
    beside = near.merge(_one_way_links(roads))
    beside["heading"] = on_map.headings_deg(beside)
    found = beside.merge(pairs).merge(beside, on="bridge", suffixes=("_own", ""))
    found = found[np.abs((found["heading"] - found["heading_own"] + 180) % 360 - 180) >= _OPPOSITE_FROM_DEG]
    bridged = found.merge(pairs.rename(columns={"bridge": "second"}))
    apart_m = shapely.distance(on_map.bridges[bridged["bridge"]], on_map.bridges[bridged["second"]])
    found = found[~found["bridge"].isin(bridged["bridge"][apart_m <= _TWIN_BRIDGES_M])]
    return pd.Series(roads.ids.to_numpy()[found["road"]], found["bridge"]).groupby(level=0).min()


def _one_way_links(roads: Roads) -> pd.DataFrame:
    return roads.links[["road", "tail", "head"]].drop_duplicates("road", keep=False)
