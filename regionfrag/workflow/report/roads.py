"""A scenario's road network, and how it recovers."""

import numpy as np
import pandas as pd

from regionfrag.export.fields import ROADS_LAYER, ZONES_LAYER
from regionfrag.export.report.blocks import Block, Text, Tile, Tiles
from regionfrag.export.report.charts import Chart, Series, band, linear_axis
from regionfrag.export.report.maps import draw_map
from regionfrag.export.themes import CLOSURE
from regionfrag.workflow.outputs.results import ScenarioResult
from regionfrag.workflow.report.words import Summary, about, amount, joined, range_of

_CURVES = {
    "closed_roads": ("Roads still closed", "Roads"),
    "delay_hours": ("Drivers' delay", "Vehicle-hours a day"),
}
_NEGATIVE_DELAY = (
    "Delay can be below zero: trips with no route leave the roads, so the remaining drivers may go faster than before. "
    "Those trips are counted apart, as lost."
)
_MOST_DAYS = 400  # drawn on one curve
_BRIDGES_NAMED = 5


def roads(result: ScenarioResult) -> list[Block | None]:
    """Nothing without a network."""
    if not (network := result.summary.get("network")):
        return []
    if network["bridges_unassessed"] == network["bridges_joined"]:
        return [Text("No bridge on the network has a result, so the effect on the roads is unknown.")]
    layers, curve = {ROADS_LAYER: result.layers[ROADS_LAYER]}, result.recovery
    return [
        Text(_story(network)),
        Tiles(_tiles(network)),
        Text(_NEGATIVE_DELAY, is_note=True) if _has_negative_delay(network, curve) else None,
        draw_map(CLOSURE.title, layers, CLOSURE, result.layers.get(ZONES_LAYER)),
        *(_recovery(curve, name) for name in _CURVES if curve is not None and name in curve),
    ]


def _story(network: Summary) -> str:
    words = "Damaged bridges close or slow the roads that they carry, until they are repaired."
    if traffic := network["traffic"]:
        words += " The costs here come on top of the loss above."
        if traffic["worst_bridges"] and traffic["delay_cost"] + traffic["stranded_cost"] > 0:
            words += f" The bridges that cost travelers most: {joined(traffic['worst_bridges'][:_BRIDGES_NAMED])}."
    return words


def _has_negative_delay(network: Summary, curve: pd.DataFrame | None) -> bool:
    if not network["traffic"]:
        return False
    is_drawn = curve is not None and (curve.filter(like="delay_hours") < 0).any(axis=None)
    return bool(is_drawn or network["traffic"]["total_delay_hours"]["mean"] < 0)


def _tiles(network: Summary) -> list[Tile]:
    closed = network["closed_roads"]
    tiles = [Tile("Roads closed", about(closed["mean"]), f"likely range {range_of(closed)}")]
    if network["zones_cut_off"] is not None:
        tiles.append(Tile("Zones cut off", about(network["zones_cut_off"]), "on average"))
    if traffic := network["traffic"]:
        hours, trips = (amount(traffic[name]["mean"]) for name in ("total_delay_hours", "total_stranded"))
        tiles += [
            Tile("Cost of delay", amount(traffic["delay_cost"]), f"{hours} vehicle-hours"),
            Tile("Cost of lost trips", amount(traffic["stranded_cost"]), f"{trips} trips"),
        ]
    return tiles


def _recovery(curve: pd.DataFrame, name: str) -> Chart | None:
    if len(curve) < 2 or not curve[name].any():
        return None
    curve = curve.iloc[np.unique(np.linspace(0, len(curve) - 1, _MOST_DAYS).astype(int))]
    # Each figure holds until the next day's.
    days = np.repeat(curve["day"].to_numpy(), 2)[1:]
    mean, low, high = (np.repeat(curve[name + end].to_numpy(), 2)[:-1] for end in ("", "_q05", "_q95"))
    title, unit = _CURVES[name]
    series = [band("Likely range", days, low, high), Series("Average", "main", days, mean)]
    return Chart(title, linear_axis("Days after the event", days), linear_axis(unit, [mean, low, high]), series)
