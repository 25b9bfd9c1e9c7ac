"""One portfolio under one event: each asset's result, without sampling, and the engine's input."""

from collections.abc import Callable
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from regionfrag.arrays import Bools, Floats, Keys
from regionfrag.assets.base import FLOOD_DEPTH, Component, Event, Vulnerability
from regionfrag.assets.portfolio import Portfolio
from regionfrag.decisions.inspection import inspection_ranks
from regionfrag.errors import InputError, Problem, bad_input, counted
from regionfrag.export.fields import COMMON_FIELDS, RESULT_FIELDS, STATE_FIELDS
from regionfrag.flags import Marks, Status
from regionfrag.hazard import Hazard
from regionfrag.hazard.site import NO_VS30, SiteConditions
from regionfrag.inventory.positions import box_in_words
from regionfrag.sampling import label_keys
from regionfrag.simulation import Exposure
from regionfrag.states import median_states
from regionfrag.workflow.inputs.zoning import Zoning
from regionfrag.workflow.scenario.casualties import TimeOfDay, casualty_shares, occupants_at, with_casualties

OUTSIDE_HAZARD = Status(
    "outside_hazard",
    "The asset lies off the hazard grid, too far from a site, where the hazard is unknown, or where its curve ends.",
)

_ATTRIBUTE_FIELDS = [field.name for field in RESULT_FIELDS if field not in COMMON_FIELDS and field.name != "vs30"]


@dataclass(frozen=True)
class Assessment:
    """`layer` has a row for every asset; `exposures` hold those that have a result.

    Only with `has_occupants` does the layer have the casualty fields.
    """

    portfolio: Portfolio
    layer: gpd.GeoDataFrame
    marks: Marks
    exposures: list[Exposure]
    vulnerabilities: list[Vulnerability]
    problems: list[Problem]
    has_occupants: bool = False


def assess_portfolio(
    portfolio: Portfolio,
    hazard: Hazard,
    site: SiteConditions,
    zoning: Zoning | None = None,
    time_of_day: TimeOfDay = "night",
    base: pd.DataFrame | None = None,
) -> Assessment:
    """Attach the hazard, build each asset's curves, and integrate them over the shaking's scatter.

    For a what-if, `base` is the layer of the same assets without its changes.
    """
    event, assets = Event(hazard, portfolio.marks.copy()), portfolio.assets
    marks = event.marks
    if hazard.needs_vs30:
        assets = assets.assign(vs30=site.vs30(assets[marks.ok], marks))
    covered = pd.Series(hazard.covers(assets["lon"].to_numpy(), assets["lat"].to_numpy()))
    marks.skip(OUTSIDE_HAZARD, assets[FLOOD_DEPTH].isna() if hazard.peril == "flood" else ~covered)

    results, exposures, models = [], [], []
    for vulnerability in portfolio.vulnerabilities(assets[marks.ok], event):
        rows = vulnerability.details.index
        known = pd.Series(np.isfinite(vulnerability.shaking.median + vulnerability.shaking.sigma), rows)
        marks.skip(OUTSIDE_HAZARD, ~known)
        vulnerability = vulnerability.take(known.to_numpy())
        models.append(vulnerability)
        results.append(_expected_results(vulnerability, portfolio.values))
        exposures += [_exposure(vulnerability, component, portfolio, zoning) for component in vulnerability.components]

    table = pd.concat(results).reindex(assets.index) if results else pd.DataFrame(index=assets.index)
    for name in assets.columns.intersection(_ATTRIBUTE_FIELDS):  # as modeled, or else as given
        table[name] = table[name].fillna(assets[name]) if name in table else assets[name]
    table = table.assign(
        asset_id=assets["asset_id"],
        status=marks.status_text(),
        flags=marks.flag_text(),
        value=portfolio.values,
        value_cont=assets["contents_value"],
        **({"vs30": assets["vs30"]} if hazard.needs_vs30 else {}),
        **({"zone_id": zoning.ids_of(portfolio.inventory.kind)} if zoning else {}),
    )
    if base is not None:
        table = table.assign(base_loss=base["loss_mean"], base_p_cmp=base["p_complete"])
    if "hazard_class" in assets:
        table = table.reindex(columns=table.columns.union(STATE_FIELDS)).assign(hazard_cls=assets["hazard_class"])
        table["insp_rank"] = inspection_ranks(table, portfolio.kind.assumptions.inspection_weights)
    problems = misplaced(assets[portfolio.marks.ok & ~_reached(assets, hazard)], hazard.reaches)
    occupants = occupants_at(assets, time_of_day)
    layer = portfolio.inventory.layer(_in_standard_form(with_casualties(table, occupants)))
    return Assessment(portfolio, layer, marks, exposures, models, problems, occupants is not None)


def check_overlap(assessments: list[Assessment], hazard: Hazard) -> None:
    """Refuse a hazard, or a Vs30 raster, that reaches no asset at all."""
    if all((a.marks.has(NO_VS30) | ~a.portfolio.marks.ok).all() for a in assessments):
        raise bad_input("[site] vs30", "the raster has no value at any asset", "Use one that covers the region.")
    if any(_reached(a.portfolio.assets[a.portfolio.marks.ok], hazard).any() for a in assessments):
        return
    positions = pd.concat([assessment.portfolio.assets[["lon", "lat"]] for assessment in assessments])
    message = f"no overlap with the inventory: the assets lie at {box_in_words(*positions.min(), *positions.max())}"
    message += f", and the hazard's data within {box_in_words(*hazard.bounds)}" if hazard.bounds else ""
    remedy = "Check that both are for the same place, and the inventory's CRS."
    source = str(hazard.paths[0]) if hazard.paths else hazard.title
    raise InputError(Problem(source, message, remedy), *(p for a in assessments for p in a.problems))


def _expected_results(vulnerability: Vulnerability, values: pd.Series) -> pd.DataFrame:
    shaking, table = vulnerability.shaking, vulnerability.details.copy()
    of_components = [c.curves.state_probabilities(shaking.median, shaking.sigma) for c in vulnerability.components]
    chances, costs = of_components[0], [component.consequences for component in vulnerability.components]
    value = values[table.index]

    def mean_of(by_state: list[np.ndarray]) -> np.ndarray:
        return np.sum([(p[:, 1:] * amounts).sum(axis=1) for p, amounts in zip(of_components, by_state, strict=True)], 0)

    table[list(STATE_FIELDS)] = chances
    loss_ratio = np.minimum(mean_of([cost.loss_ratios for cost in costs]), 1.0)
    return table.assign(
        im=shaking.median,
        im_type=shaking.im_type,
        im_sigma=shaking.sigma,
        damage=median_states(chances),
        loss_ratio=loss_ratio,
        loss_mean=value * loss_ratio,
        down_days=mean_of([cost.down_days for cost in costs]),
        **{name: value * mean_of([cost.parts[name] for cost in costs]) for name in costs[0].parts},
        **casualty_shares(chances, costs[0]),
    )


def _exposure(
    vulnerability: Vulnerability, component: Component, portfolio: Portfolio, zoning: Zoning | None
) -> Exposure:
    rows, kind = vulnerability.details.index, portfolio.inventory.kind
    assets = portfolio.assets.loc[rows]
    return Exposure(
        kind,
        portfolio.keys[rows],
        assets["lon"].to_numpy(),
        assets["lat"].to_numpy(),
        vulnerability.shaking,
        component.curves,
        component.consequences.loss_ratios * portfolio.values[rows].to_numpy()[:, None],
        zoning.places[kind][rows] if zoning else None,
        family_keys(vulnerability, kind),
        vulnerability.family_correlation,
    )


def family_keys(vulnerability: Vulnerability, kind: str) -> Keys:
    """The same for assets whose capacities may be correlated."""
    own = vulnerability.families
    families, names = pd.factorize(vulnerability.details["model"] if own is None else own)
    return label_keys(f"{kind}/{name}" for name in names)[families]


def _in_standard_form(table: pd.DataFrame) -> pd.DataFrame:
    """Result fields in their order and types, the common ones even where no asset has a result."""
    fields = [field for field in RESULT_FIELDS if field in COMMON_FIELDS or field.name in table]
    types = {field.name: "str" if field.is_text else float for field in fields}
    return table.reindex(columns=list(types)).astype(types)


def _reached(assets: pd.DataFrame, hazard: Hazard) -> np.ndarray:
    return hazard.reaches(assets["lon"].to_numpy(), assets["lat"].to_numpy())


def misplaced(outside: pd.DataFrame, reaches: Callable[[Floats, Floats], Bools]) -> list[Problem]:
    """Assets off the hazard that a common slip would explain."""
    lon, lat = outside["lon"].to_numpy(), outside["lat"].to_numpy()
    slips = {
        "longitude and latitude exchanged. Check the column order.": (lat, lon),
        "the longitude's sign changed. West longitudes are negative.": (-lon, lat),
    }
    problems = []
    for remedy, position in slips.items() if len(outside) else ():
        for file, rows in outside[reaches(*position)].groupby("file"):
            message = f"{counted(len(rows), 'asset')} out of the hazard's reach"
            where = (tuple(rows["row"]), tuple(rows["asset_id"]))
            problems.append(Problem(file, message, f"They would be within it with {remedy}", *where))
    return problems
