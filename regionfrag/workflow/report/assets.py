"""What scenarios and lifetimes both say of their assets: maps, the worst of them, and the kinds that lose most."""

import re
from collections.abc import Callable, Iterator, Mapping

import pandas as pd
from geopandas import GeoDataFrame

from regionfrag.errors import counted
from regionfrag.export.fields import ZONES_LAYER
from regionfrag.export.report.blocks import Bars, Block, Table, Text, Tile
from regionfrag.export.report.maps import draw_map
from regionfrag.export.roles import OTHER_LAYERS, role_of
from regionfrag.files.cells import plain_name
from regionfrag.flags import OK
from regionfrag.workflow.outputs.results import Result
from regionfrag.workflow.outputs.tallies import noun_of
from regionfrag.workflow.report.words import UNKNOWN, Summary, amount, percent, split

LISTED = 10
_NAME_COLUMNS = ("name", "damname")  # the second is that of the National Inventory of Dams

Columns = Mapping[str, Callable[[pd.Series], str]]

# By how the name of a built-in earthquake model starts: a Hazus structure type, or else a material.
_CONSTRUCTIONS = {
    r"W\d|wood": "Wood",
    r"S\d|steel": "Steel",
    r"P?C\d|concrete": "Concrete",
    r"RM\d": "Reinforced masonry",
    r"URM": "Unreinforced masonry",
    r"MH\b": "Mobile homes",
}


def asset_layers(result: Result) -> dict[str, GeoDataFrame]:
    """Without zones, roads and levee systems."""
    return {name: layer for name, layer in result.layers.items() if name not in OTHER_LAYERS}


def has_buildings(result: Result) -> bool:
    """Whether any building has a result."""
    return "buildings" in result.layers and bool((result.layers["buildings"]["status"] == OK).any())


def kind_label(kind: str) -> str:
    """What the rows of a kind's layer are, as a heading."""
    return counted(2, noun_of(kind)).removeprefix("2 ").capitalize()


def assessed_tile(assets: Summary) -> Tile:
    """How much of the inventory the figures cover."""
    worth = f", worth {amount(assets['value'])}" if assets["assessed"] else ""
    return Tile("Assets assessed", f"{assets['assessed']:,}", f"of {assets['read']:,}{worth}")


def label_of(row: pd.Series) -> str:
    """An asset's id, and its name if the inventory has one."""
    name = next((row[column] for column in row.index if plain_name(column) in _NAME_COLUMNS), None)
    return (
        f"{row['asset_id']}\n{name}" if isinstance(name, str) and name not in ("", row["asset_id"]) else row["asset_id"]
    )


def greatest(layer: pd.DataFrame, field: str) -> Iterator[pd.Series]:
    """The first rows by a field, of those where it is above zero."""
    amounts = pd.Series(layer[field].to_numpy(float, na_value=0))
    return (layer.iloc[place] for place in amounts[amounts > 0].nlargest(LISTED).index)


def maps(result: Result, measure: str) -> list[Block | None]:
    """Of the assets, and of the zones that hold any."""
    theme, zones = role_of(ZONES_LAYER, result.kind).themes[0], result.layers.get(ZONES_LAYER)
    zones = None if zones is None else zones[zones["n_assets"] > 0]
    source = getattr(result, "source_outline", None)
    found: list[Block | None] = [draw_map(f"{measure}, by asset", asset_layers(result), theme, zones, source)]
    if zones is not None and len(zones) > 1:
        found.append(draw_map(f"{measure}, by zone", {ZONES_LAYER: zones}, theme))
    return found


def worst_assets(result: Result, field: str, whole: float | None, columns: Columns) -> list[Block]:
    """Those with the greatest loss, over all kinds."""
    rows = [(name, row) for name, layer in asset_layers(result).items() for row in greatest(layer, field)]
    rows = sorted(rows, key=lambda pair: -pair[1][field])[:LISTED]
    if not rows or not whole:
        return []
    cells = [
        [
            label_of(row),
            noun_of(name[:-1]).capitalize(),
            amount(row["value"], UNKNOWN),
            *(f(row) for f in columns.values()),
        ]
        for name, row in rows
    ]
    table = Table("", ["Asset", "Kind", "Value", *columns], cells, text_columns=2)
    if len(rows) == 1:
        return [table]
    return [Text(f"These {len(rows)} bear {percent(sum(row[field] for _, row in rows) / whole)} of the loss."), table]


def worst_zones(result: Result, field: str, columns: Columns) -> Table | None:
    """None unless several zones have a loss."""
    rows = list(greatest(result.layers[ZONES_LAYER], field)) if ZONES_LAYER in result.layers else []
    cells = [
        [str(row["zone_id"]), f"{row['n_assessed']:,.0f}", amount(row["value"]), *(f(row) for f in columns.values())]
        for row in rows[: LISTED // 2]
    ]
    return (
        Table("The zones that lose most", ["Zone", "Assets assessed", "Value", *columns], cells) if rows[1:] else None
    )


def by_construction(result: Result, field: str) -> Bars | None:
    """The buildings' loss, as far as their models tell what they are made of."""
    if (buildings := result.layers.get("buildings")) is None:
        return None
    losses = buildings[field].groupby(buildings["model"]).sum()
    parts = {
        label: sum(loss for model, loss in losses.items() if re.match(f"(library|hazus):({start})", model))
        for start, label in _CONSTRUCTIONS.items()
    }
    return split("Buildings, by construction", parts, losses.sum())
