"""Each asset's and each zone's results over a lifetime."""

from collections.abc import Mapping, Sequence

import geopandas as gpd
import numpy as np
import pandas as pd

from regionfrag.export.fields import LIFE_FIELDS, LIFE_ZONE_FIELDS, PERIL_FIELDS, STATE_FIELDS
from regionfrag.inventory.model import layer_with_own_columns
from regionfrag.simulation.lives.expectation import Annual, OverALife
from regionfrag.simulation.lives.histories import StockHistory
from regionfrag.states import median_states
from regionfrag.workflow.inputs.zoning import Zoning
from regionfrag.workflow.lifetime.exposure import LifeExposure
from regionfrag.workflow.scenario.zone_totals import zone_counts, zone_sums


def annual_table(exposure: LifeExposure, annual: Annual) -> pd.DataFrame:
    """Each asset's annual loss, in all and by peril. It is null under a peril that gives the asset no result."""
    values, aal = exposure.portfolio.values, annual.losses.sum(axis=0)
    by_peril = {
        PERIL_FIELDS[peril]: np.where(own.ok, losses, np.nan)
        for (peril, own), losses in zip(exposure.by_peril.items(), annual.losses, strict=True)
    }
    return pd.DataFrame({"aal": aal, "aal_ratio": aal / values.where(values > 0), **by_peril})


def life_table(exposure: LifeExposure, annual: Annual, whole: OverALife, history: StockHistory) -> pd.DataFrame:
    """Exact figures for an asset that is whole at each event, with what the lives show that carried damage changes."""
    marks, values = exposure.marks, exposure.portfolio.values
    reached = np.minimum.accumulate((history.carried_chances - np.expm1(-whole.reached)).clip(max=1), axis=1)
    chances = -np.diff(reached, prepend=1.0, append=0.0) + 0.0  # adding 0 turns -0 into 0
    table = (
        annual_table(exposure, annual)
        .join(pd.DataFrame(chances, columns=STATE_FIELDS))
        .assign(
            life_cost=whole.costs * history.carried_factors[:, 0],
            down_days=whole.down_days * history.carried_factors[:, 1],
            damage=pd.Series(median_states(chances), dtype="str"),
        )
    )
    return (
        table[marks.ok]
        .reindex(table.index)
        .assign(
            asset_id=exposure.portfolio.assets["asset_id"],
            status=pd.Series(marks.status_text(), dtype="str"),
            flags=pd.Series(marks.flag_text(), dtype="str"),
            model=_models(exposure),
            value=values,
            value_cont=exposure.portfolio.assets["contents_value"],
            **({} if exposure.vs30 is None else {"vs30": exposure.vs30}),
        )
    )


def life_layer(exposure: LifeExposure, table: pd.DataFrame, zoning: Zoning | None) -> gpd.GeoDataFrame:
    """The fields in their order, and then the file's own columns."""
    inventory = exposure.portfolio.inventory
    table = table.assign(zone_id=zoning.ids_of(inventory.kind)) if zoning else table
    return inventory.layer(table[[field.name for field in LIFE_FIELDS if field.name in table]])


def life_zones(
    zoning: Zoning, exposures: Sequence[LifeExposure], tables: Mapping[str, pd.DataFrame]
) -> gpd.GeoDataFrame:
    """Sums of the assets' results."""
    parts = (tables[one.stock.group].assign(zone=zoning.places[one.stock.group], ok=one.marks.ok) for one in exposures)
    assets = pd.concat(parts, ignore_index=True)
    zones = zoning.zones
    amounts = [name for name in ("aal", *PERIL_FIELDS.values(), "life_cost") if name in assets]
    table = zone_counts(assets, zones.ids).assign(**{name: zone_sums(assets, name) for name in amounts})
    table["aal_ratio"] = table["aal"] / table["value"].where(table["value"] > 0)
    names = [field.name for field in LIFE_ZONE_FIELDS if field.name in table]
    return layer_with_own_columns(table[names], zones.own, zones.geometry)


def _models(exposure: LifeExposure) -> pd.Series:
    """That of each peril, joined by semicolons."""
    text = pd.Series("", exposure.portfolio.assets.index, dtype="str")
    for found in (one for models in exposure.models.values() for one in models):
        text += (";" + found.details["model"].astype("str")).reindex(text.index, fill_value="")
    return text.str.removeprefix(";").where(exposure.marks.ok)
