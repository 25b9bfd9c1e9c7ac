"""Place every asset in its zone, before any earthquake is chosen."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from regionfrag.arrays import Ints
from regionfrag.assets.portfolio import Portfolio
from regionfrag.errors import Problem, bad_input, counted
from regionfrag.inventory.positions import WGS84, box_in_words
from regionfrag.inventory.zones import Zones
from regionfrag.simulation.exposure import NO_ZONE
from regionfrag.units import short_amount


@dataclass(frozen=True)
class Zoning:
    """Zones, with the assets in them.

    Attributes
    ----------
    places : dict
        By kind of asset, each asset's row among the zones, or `NO_ZONE`.
    in_several : int
        The number of assets on a shared border, or in zones that overlap.
    """

    zones: Zones
    places: dict[str, Ints]
    in_several: int
    problems: tuple[Problem, ...]

    def ids_of(self, kind: str) -> pd.Series:
        """The zone id of each asset of one kind; missing for those in no zone."""
        return self.zones.ids.reindex(self.places[kind]).reset_index(drop=True)


def place_assets(zones: Zones, portfolios: Sequence[Portfolio], *, must_overlap: bool = True) -> Zoning:
    """Give each asset at most one zone, and refuse zones that hold no asset at all."""
    places, in_several, problems = {}, 0, list(zones.problems)
    for portfolio in portfolios:
        found, shared = zones.locate(portfolio.assets["lon"].to_numpy(), portfolio.assets["lat"].to_numpy())
        places[portfolio.inventory.kind] = found
        in_several += int(shared.sum())
        problems += _in_no_zone(portfolio, found, zones.source)
    if must_overlap and all((found == NO_ZONE).all() for found in places.values()):
        raise bad_input(
            zones.source,
            f"no overlap with the inventory: {_where_both_lie(zones, portfolios)}",
            'Check that both are for the same place. If the zones lack a CRS, give crs = "EPSG:..." under [zones].',
        )
    if in_several:
        message = f"more than one zone holds {counted(in_several, 'asset')}, on a border or where zones overlap"
        problems.append(Problem(zones.source, message, "Each is counted once, in the smallest of its zones."))
    return Zoning(zones, places, in_several, tuple(problems))


def _in_no_zone(portfolio: Portfolio, places: Ints, source: str) -> list[Problem]:
    problems = []
    for file, rows in portfolio.assets[places == NO_ZONE].groupby("file"):
        values = portfolio.values[rows.index].dropna()
        worth = f"Their value is {short_amount(values.sum()) if len(values) else 'unknown'}."
        remedy = f"{worth} If assessed, they count in the region's totals only: check that {source} covers them."
        problems.append(Problem(file, "an asset lies in no zone", remedy, tuple(rows["row"]), tuple(rows["asset_id"])))
    return problems


def _where_both_lie(zones: Zones, portfolios: Sequence[Portfolio]) -> str:
    positions = pd.concat([portfolio.assets[["lon", "lat"]] for portfolio in portfolios])
    of_zones = box_in_words(*zones.geometry.to_crs(WGS84).total_bounds)
    return f"the assets lie at {box_in_words(*positions.min(), *positions.max())}, and the zones at {of_zones}"
