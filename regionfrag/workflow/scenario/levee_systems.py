"""The layer of levee systems: each one's chance of failing anywhere, beside what lies behind it."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pydantic import BaseModel, Field
from scipy.spatial import KDTree

from regionfrag.assets.base import FLOOD_DEPTH, Event
from regionfrag.assets.levee import Levees
from regionfrag.assets.levee.model import MODEL
from regionfrag.assets.levee.stations import stations_of
from regionfrag.export.fields import SYSTEM_FIELDS
from regionfrag.flags import OK, Marks
from regionfrag.hazard import Shaking
from regionfrag.threads import in_threads
from regionfrag.workflow.inputs.leveed_areas import system_lengths_m
from regionfrag.workflow.scenario.assessment import Assessment
from regionfrag.workflow.scenario.levee_failure import SystemSampler
from regionfrag.workflow.scenario.planning import Analysis

_LISTED = 10
_CHANCES = ["p_fail", "p_fail_se", "p_unshaken"]


class LeveeSystem(BaseModel):
    """As in the levee_systems layer."""

    system_id: str
    status: str
    p_fail: float
    p_unshaken: float | None = Field(None, description="The chance of failing with no earthquake.")
    val_behind: float | None
    val_stated: float | None


class LeveeSystems(BaseModel):
    """The systems with the greatest chance of failing, weighted by the greater of the two values behind them."""

    count: int
    assessed: int = Field(description="Those with a p_fail, wholly or in part.")
    expected_failures: float = Field(description="The sum of p_fail.")
    first: list[LeveeSystem]


def system_layer(levees: Assessment, analysis: Analysis) -> gpd.GeoDataFrame | None:
    """None, unless these are levees under the slope model. A system that a what-if cuts is partial."""
    kind, reaches, hazard = levees.portfolio.kind, levees.portfolio.assets, analysis.hazard
    if not isinstance(kind, Levees) or hazard.peril == "hurricane":
        return None
    if hazard.peril == "flood":
        reaches = reaches.assign(water_ratio=np.nan, water_depth_m=reaches[FLOOD_DEPTH])
    is_modeled = (levees.layer["model"] == MODEL) & levees.marks.ok
    reaches = reaches.assign(length_m=reaches["length_m"].fillna(kind.assumptions.length_m))
    table = _coverage(levees, reaches["length_m"] * is_modeled, analysis)
    if hazard.peril == "flood":  # a dry reach does not fail
        is_modeled &= reaches[FLOOD_DEPTH] > 0
    if is_modeled.any():
        event = Event(hazard, levees.marks.copy())
        sampler = SystemSampler(
            kind, event.magnitude(reaches), analysis.scenario.realizations, analysis.inputs.region.seed
        )
        table = table.join(_chances(reaches[is_modeled], levees.portfolio.inventory.geometry, sampler, analysis))
    table = table.reindex(columns=table.columns.union(_CHANCES))
    table.loc[table["length_m"] > 0, _CHANCES] = table[_CHANCES].fillna(0.0)
    shapes = levees.layer.geometry.groupby(reaches["system_id"]).agg(_collected)
    table = table.reset_index().reindex(columns=[field.name for field in SYSTEM_FIELDS])
    return gpd.GeoDataFrame(table, geometry=shapes.to_numpy(), crs=levees.layer.crs)


def summarize_systems(layer: pd.DataFrame) -> LeveeSystems:
    """From that layer."""
    assessed = pd.DataFrame(layer).dropna(subset="p_fail")
    at_risk = assessed["p_fail"] * assessed[["val_behind", "val_stated"]].max(axis="columns")
    first = assessed.assign(at_risk=at_risk).sort_values(["at_risk", "p_fail"], ascending=False)[:_LISTED]
    rows = first[list(LeveeSystem.model_fields)].replace({np.nan: None}).to_dict("records")
    return LeveeSystems(
        count=len(layer),
        assessed=len(assessed),
        expected_failures=assessed["p_fail"].sum(),
        first=[LeveeSystem(**row) for row in rows],
    )


def _coverage(levees: Assessment, modeled_m: pd.Series, analysis: Analysis) -> pd.DataFrame:
    """By system: the lengths with and without a result, its status, and what lies behind it."""
    table = modeled_m.sort_values().groupby(levees.portfolio.assets["system_id"]).sum().to_frame("length_m")
    table = table.join(analysis.inputs.levee_systems)
    whole_m = table["whole_m"]
    if analysis.base and (unchanged := analysis.base.inputs.portfolio("levee")):  # a what-if may set other lengths
        added_m = system_lengths_m(levees.portfolio).sub(system_lengths_m(unchanged), fill_value=0)
        whole_m = whole_m.add(added_m, fill_value=0)
    table["skipped_m"] = (whole_m - table["length_m"]).round(3).abs()  # or else -0
    table["status"] = np.select([table["length_m"] == 0, table["skipped_m"] > 0], ["not_assessed", "partial"], OK)
    return table


def _chances(reaches: pd.DataFrame, shapes: gpd.GeoSeries, sampler: SystemSampler, analysis: Analysis) -> pd.DataFrame:
    sections = sampler.kind.sections(reaches, Marks(len(shapes))).join(reaches[["vs30"]])
    located = sections.join(reaches[["system_id", "lon", "lat", "length_m"]]).sort_values(["lon", "lat"])
    stations = stations_of(located, shapes, list(sections.columns))
    shaking = _shaking(stations, analysis)
    if (is_bare := ~np.isfinite(shaking.median + shaking.sigma)).any():
        # Past the edge of the hazard or of the Vs30 raster, a station takes the shaking of the nearest reach's middle.
        nearest = KDTree(located[["lon", "lat"]]).query(stations.loc[is_bare, ["lon", "lat"]])[1]
        stations.loc[is_bare, ["lon", "lat", "vs30"]] = located[["lon", "lat", "vs30"]].to_numpy()[nearest]
        shaking = _shaking(stations, analysis)
    systems = dict(iter(stations.groupby("system_id")))
    found = in_threads(lambda name: sampler.chances(name, systems[name], shaking.take(systems[name].index)), systems)
    return pd.DataFrame(found, list(systems), _CHANCES)


def _shaking(stations: pd.DataFrame, analysis: Analysis) -> Shaking:
    hazard = analysis.hazard
    vs30 = analysis.inputs.site.vs30(stations, Marks(len(stations))) if hazard.needs_vs30 else np.nan
    return hazard.shaking("PGA", stations["lon"], stations["lat"], vs30)


def _collected(shapes: gpd.GeoSeries) -> shapely.Geometry | None:
    parts = shapely.get_parts(shapes.dropna().to_numpy())
    if not len(parts):
        return None
    dimension = shapely.get_dimensions(parts[0])
    return (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)[dimension](parts)
