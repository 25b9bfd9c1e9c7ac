"""The fields of a table of roads, and the links that they describe."""

import re

import numpy as np
import pandas as pd

from regionfrag.files.cells import plain_name
from regionfrag.flags import Flag, Marks
from regionfrag.inventory.formats.base import Column, Format
from regionfrag.inventory.schemas import Field, Schema
from regionfrag.network.graph import DEFAULT_POWER, DEFAULT_RISE
from regionfrag.network.settings import NetworkSettings
from regionfrag.units import MILE_M

SPEED_ASSUMED = Flag("speed_assumed", "The road has no speed or free-flow time, so a speed is assumed.")
CAPACITY_ASSUMED = Flag(
    "capacity_assumed", "The road has no capacity, so it follows from its lanes, or from one each way."
)

_MINUTES_PER_M_AT_1_KMH = 60 / 1000
_DIRECTIONS = {
    **dict.fromkeys(("yes", "y", "true", "1", "ft", "f", "forward"), "forward"),
    **dict.fromkeys(("tf", "t", "reverse", "backward"), "backward"),
    **dict.fromkeys(("no", "n", "false", "0", "b", "both", "reversible", "alternating"), "both"),
}


def _direction(text: str) -> str | None:
    """As OpenStreetMap, its shapefile extracts (F, T, B) and Esri (FT, TF) write it."""
    text = text.strip().removesuffix(".0")
    return "backward" if text == "-1" else _DIRECTIONS.get(plain_name(text))


def _speed_kmh(text: str) -> float | None:
    """Such as OpenStreetMap's "30 mph"."""
    found = re.fullmatch(r"(\d+)\s*(mph|km/?h|kph)", text.strip().lower())
    return None if found is None else float(found[1]) * (MILE_M / 1000 if found[2] == "mph" else 1)


_LEVELS = (-9, 9)
ROAD = Schema(
    "road",
    (
        Field("from_node", "The node at its start.", ("init_node", "start_node", "a_node"), tells_kind=True),
        Field("to_node", "The node at its end.", ("term_node", "end_node", "b_node"), tells_kind=True),
        Field(
            "oneway",
            "Along the line, against it, or both.",
            parse=_direction,
            choices=("yes", "no", "-1"),
            tells_kind=True,
        ),
        Field("length_m", "That of the line, where there is one.", (), (0, 1e6), "m", True),
        Field("speed_kmh", "Free speed.", ("maxspeed",), (1, 250), "km/h", True, _speed_kmh, tells_kind=True),
        Field("speed_mph", "The same.", ("max_mph", "freeflowsd"), (1, 150), "mph", True, tells_kind=True),
        Field("free_flow_min", "Minutes to drive it empty.", ("free_flow_time",), (0, 1e4), tells_kind=True),
        Field("lanes", "In both directions together.", ("num_of_lanes",), (0.5, 30), "", True, tells_kind=True),
        Field("capacity", "Vehicles an hour in one direction.", (), (0, 1e7), "", True, tells_kind=True),
        Field("level", "Lines on different levels do not join along their length.", ("layer",), _LEVELS),
        Field("from_level", "Ends on different levels do not join.", ("f_zlev", "f_elev"), _LEVELS),
        Field("to_level", "The same, of its last point.", ("t_zlev", "t_elev"), _LEVELS),
    ),
    has_value=False,
)
LAYOUT = Format(
    "roads",
    "road",
    lambda table: True,
    {
        "asset_id": ("road_id", "link_id", "linknwid", "osm_id"),
        "length_m": (Column("len_mile", MILE_M), Column("length_km", 1000)),
    },
)


def links_of(roads: pd.DataFrame, settings: NetworkSettings, marks: Marks) -> pd.DataFrame:
    """From the fields, with `tail` and `head`: a link for each direction in which a road can be driven."""
    speed_kmh = roads["speed_kmh"].fillna(roads["speed_mph"] * MILE_M / 1000)
    marks.flag(SPEED_ASSUMED, speed_kmh.isna() & roads["free_flow_min"].isna())
    marks.flag(CAPACITY_ASSUMED, roads["capacity"].isna())
    lanes = (roads["lanes"] / np.where(roads["oneway"] == "both", 2, 1)).fillna(1.0)
    driving_min = _MINUTES_PER_M_AT_1_KMH * roads["length_m"] / speed_kmh.fillna(settings.speed_kmh)
    forward = roads[["tail", "head"]].assign(
        road=roads.index,
        free_min=roads["free_flow_min"].fillna(driving_min),
        capacity=roads["capacity"].fillna(lanes * settings.capacity_per_lane),
        rise=DEFAULT_RISE,
        power=DEFAULT_POWER,
        extra_min=0.0,
    )
    backward = forward.rename(columns={"tail": "head", "head": "tail"})
    both = [forward[roads["oneway"] != "backward"], backward[roads["oneway"] != "forward"]]
    return pd.concat(both, ignore_index=True)
