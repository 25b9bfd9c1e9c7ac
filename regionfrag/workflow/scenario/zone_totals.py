"""The results of one scenario by zone: the `zones` layer, and its part of the summary."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
from pydantic import BaseModel, Field

from regionfrag.assets.base import SEVERITY_FIELDS
from regionfrag.export.fields import ZONE_FIELDS, ZONE_QUANTILE_FIELDS
from regionfrag.flags import OK
from regionfrag.inventory.model import layer_with_own_columns
from regionfrag.simulation.exposure import NO_ZONE
from regionfrag.simulation.zones import ZoneSpread
from regionfrag.workflow.inputs.zoning import Zoning
from regionfrag.workflow.scenario.assessment import Assessment


class Unzoned(BaseModel):
    """The assets in no zone, those without a position among them."""

    count: int
    assessed: int
    value: float | None = Field(description="Of those whose value is known, assessed or not.")
    loss: float | None = Field(
        description="Expected, of those assessed. With the zones' loss_mean, it makes the total."
    )


class ZoneSummary(BaseModel):
    """How the assets fall among the zones."""

    count: int
    with_assets: int
    assets_in_several: int = Field(description="On a border or in overlapping zones; each is counted once.")
    outside: Unzoned


def zone_layer(zoning: Zoning, assessments: Sequence[Assessment], spread: ZoneSpread) -> gpd.GeoDataFrame:
    """A row for every zone. Means are sums of the assets' exact results; only the spread is sampled."""
    zones = zoning.zones
    assets = _assets(zoning, assessments)
    table = zone_counts(assets, zones.ids).assign(loss_mean=zone_sums(assets, "loss_mean"))
    table[list(ZONE_QUANTILE_FIELDS)] = pd.DataFrame(spread.quantiles, spread.zones).reindex(table.index)
    table = table.assign(
        loss_ratio=table["loss_mean"] / table["value"].where(table["value"] > 0),
        loss_std=pd.Series(spread.std, spread.zones),
    )
    if occupied := [assessment for assessment in assessments if assessment.has_occupants]:
        table = table.join(_casualties(_assets(zoning, occupied, ["occupants", *SEVERITY_FIELDS]), table.index))
    return layer_with_own_columns(
        table[[field.name for field in ZONE_FIELDS if field.name in table]], zones.own, zones.geometry
    )


def summarize_zones(zoning: Zoning, assessments: Sequence[Assessment]) -> ZoneSummary:
    """What the layer cannot show: the assets that are in none of its rows."""
    assets = _assets(zoning, assessments)
    outside = assets[assets["zone"] == NO_ZONE]
    value, loss = (zone_sums(outside, name).get(NO_ZONE, 0.0) for name in ("value", "loss_mean"))
    return ZoneSummary(
        count=len(zoning.zones.ids),
        with_assets=assets.loc[assets["zone"] != NO_ZONE, "zone"].nunique(),
        assets_in_several=zoning.in_several,
        outside=Unzoned(
            count=len(outside),
            assessed=int(outside["ok"].sum()),
            value=None if np.isnan(value) else value,
            loss=None if np.isnan(loss) else loss,
        ),
    )


def _assets(
    zoning: Zoning, assessments: Sequence[Assessment], fields: Sequence[str] = ("value", "loss_mean")
) -> pd.DataFrame:
    """The assets of every kind, once each, however many components they have."""
    tables = (
        a.layer[list(fields)].assign(zone=zoning.places[a.portfolio.inventory.kind], ok=a.marks.ok) for a in assessments
    )
    return pd.concat(tables, ignore_index=True)


def zone_counts(assets: pd.DataFrame, ids: pd.Series) -> pd.DataFrame:
    """Each zone's id, status, counts and values, from the `zone`, `ok` and `value` of every asset."""
    assessed, skipped = assets[assets["ok"]], assets[~assets["ok"]]
    counted = {"n_assets": assets, "n_assessed": assessed, "n_skipped": skipped}
    table = pd.DataFrame({name: _counts(rows, ids.index) for name, rows in counted.items()})
    return table.assign(
        zone_id=ids,
        status=np.select([table["n_assessed"] > 0, table["n_assets"] > 0], [OK, "not_assessed"], "no_assets"),
        value=zone_sums(assessed, "value"),
        value_skip=zone_sums(skipped, "value").reindex(ids.index, fill_value=0.0),
    )


def _casualties(buildings: pd.DataFrame, zones: pd.Index) -> pd.DataFrame:
    counted = buildings[SEVERITY_FIELDS[0]].notna()
    sums = {name: zone_sums(buildings[counted], name) for name in ("occupants", *SEVERITY_FIELDS)}
    return pd.DataFrame(sums, zones).assign(n_no_cas=_counts(buildings[~counted], zones))


def _counts(assets: pd.DataFrame, zones: pd.Index) -> pd.Series:
    return assets["zone"].value_counts().reindex(zones, fill_value=0)


def zone_sums(assets: pd.DataFrame, field: str) -> pd.Series:
    """By zone, null where no amount is known. Sorting keeps row order out of the rounding."""
    return assets[["zone", field]].sort_values(field).groupby("zone")[field].sum(min_count=1)
