"""The content of a lifetime's `summary.json`."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, Field

from regionfrag.assets.levee.model import NOTABLE_UNSHAKEN
from regionfrag.errors import counted
from regionfrag.export.fields import PERIL_FIELDS
from regionfrag.flags import Marks
from regionfrag.simulation.lives.arrivals import Arrivals, coincidence_rate
from regionfrag.workflow.inputs.loading import Inputs
from regionfrag.workflow.lifetime.delay import DelaySummary
from regionfrag.workflow.lifetime.exposure import PARTIAL, LifeExposure
from regionfrag.workflow.lifetime.hazards import LifetimeHazards
from regionfrag.workflow.lifetime.settings import EVENT_LISTS, LIFETIME
from regionfrag.workflow.lifetime.tables import LISTED_PERIODS, by_magnitude_and_distance
from regionfrag.workflow.outputs import tallies
from regionfrag.workflow.outputs.summary import AnalysisSummary, run_fields
from regionfrag.workflow.outputs.tallies import AssetCounts, Assumption, Tally, total

_MOST_STANDARD_ERRORS = 5


class AnnualLoss(BaseModel):
    """Average annual loss, with repair between events and no ageing. Only `simulated` has sampling noise."""

    mean: float | None = Field(description="The sum of aal; null if no asset has one.")
    ratio: float | None = Field(description="Over the value of the assessed assets.")
    is_partial: bool = Field(description="Whether some asset lacks the share of one of the hazards.")
    by_hazard: dict[str, float | None] = Field(description="Null for a hazard that no asset could be assessed under.")


class TotalAnnualLoss(AnnualLoss):
    """That of the whole region."""

    simulated: float = Field(description="The mean over the simulated years, with any carried damage and ageing.")
    standard_error: float = Field(description="Of that.")
    by_kind: dict[str, float | None]
    by_magnitude_distance: list[dict[str, float | None]] = Field(description="Of the earthquakes.")


class LifeKind(BaseModel):
    """One kind of asset."""

    assets: AssetCounts
    annual_loss: AnnualLoss


class OverLives(BaseModel):
    """The distribution of a sum over one life."""

    mean: float
    std: float
    standard_error: float = Field(description="Of the mean.")
    quantiles: dict[str, float]

    @classmethod
    def of(cls, samples: pd.Series) -> "OverLives":
        """From one number for each life."""
        quantiles = {level: samples.quantile(float(level)) for level in tallies.QUANTILES}
        return cls(mean=samples.mean(), std=samples.std(), standard_error=samples.sem(), quantiles=quantiles)


class Coincidence(BaseModel):
    """Overlaps a year between the events of two hazards."""

    simulated: float
    expected: float


class LifetimeSummary(AnalysisSummary):
    """The summary of a lifetime."""

    analysis: Literal["lifetime"]
    years: int
    lives: int
    hazards: dict[str, dict[str, Any]] = Field(
        description="Each one's annual_rate, simulated events, and what was read."
    )
    assets: AssetCounts
    annual_loss: TotalAnnualLoss
    by_kind: dict[str, LifeKind]
    life_cost: OverLives = Field(description="Present value, with the cost of drivers' delay.")
    down_days: OverLives = Field(description="Summed over the assets.")
    loss_curves: dict[str, dict[str, dict[str, float]]] = Field(description="Per event and per year, by return period.")
    coincidences: dict[str, Coincidence]
    network: DelaySummary | None = Field(description="Null without [network] trips.")
    flags: dict[str, Tally] = Field(description="Among the assessed assets. Their loss is annual.")


def summarize_lifetime(
    inputs: Inputs,
    exposures: Sequence[LifeExposure],
    arrivals: Arrivals,
    by_kind: Mapping[str, pd.DataFrame],
    tables: Mapping[str, pd.DataFrame],
    delay: DelaySummary | None,
) -> LifetimeSummary:
    """Everything but the timings. `by_kind` has the assets' results."""
    assert inputs.lifetime is not None
    hazards, settings, lives = inputs.lifetime, inputs.lifetime.settings, tables["lives"]
    marks = Marks.concat([one.marks for one in exposures])
    assets = pd.concat(by_kind.values(), ignore_index=True)
    kinds = {
        kind: LifeKind(assets=tallies.count_assets(one.marks, table["value"]), annual_loss=_annual(one.marks, table))
        for one, (kind, table) in zip(exposures, by_kind.items(), strict=True)
    }
    annual = _total_annual(_annual(marks, assets), exposures, kinds, tables, settings.years)
    return LifetimeSummary(
        **run_fields(inputs),
        analysis="lifetime",
        years=settings.years,
        lives=settings.lives,
        hazards=_described(hazards, arrivals),
        assets=tallies.count_assets(marks, assets["value"]),
        annual_loss=annual,
        by_kind=kinds,
        life_cost=OverLives.of(lives["cost"]),
        down_days=OverLives.of(lives["down_days"]),
        loss_curves=_listed_curves(tables["loss_curves"]),
        coincidences=_coincidences(hazards, arrivals),
        network=delay,
        flags=tallies.tally_flags(marks, assets["value"], assets["aal"]),
        assumptions=lifetime_assumptions(inputs, hazards),
        warnings=[
            *dict.fromkeys(map(str, (*inputs.problems, *hazards.problems))),
            *_gaps(exposures),
            *_unsteady(exposures),
            *tallies.flag_warnings(marks, assets["aal"]),
            *_doubts(inputs, hazards, annual, delay),
        ],
    )


def _annual(marks: Marks, assets: pd.DataFrame) -> AnnualLoss:
    mean, value = tallies.total_if_known(assets["aal"]), total(assets["value"][marks.ok])
    by_hazard = {
        str(peril): tallies.total_if_known(assets[name]) for peril, name in PERIL_FIELDS.items() if name in assets
    }
    ratio = mean / value if mean is not None and value else None
    return AnnualLoss(mean=mean, ratio=ratio, is_partial=bool(marks.has(PARTIAL).any()), by_hazard=by_hazard)


def _total_annual(
    exact: AnnualLoss,
    exposures: Sequence[LifeExposure],
    kinds: Mapping[str, LifeKind],
    tables: Mapping[str, pd.DataFrame],
    years: int,
) -> TotalAnnualLoss:
    is_whole = all(own.ok[one.portfolio.marks.ok].all() for one in exposures for own in one.by_peril.values())
    losses = tables["lives"]["loss"]
    bins = by_magnitude_and_distance(tables["event_classes"])
    return TotalAnnualLoss(
        mean=exact.mean,
        ratio=exact.ratio,
        is_partial=not is_whole,
        by_hazard=exact.by_hazard,
        simulated=losses.mean() / years,
        standard_error=losses.sem() / years,
        by_kind={kind: one.annual_loss.mean for kind, one in kinds.items()},
        by_magnitude_distance=bins.replace({np.nan: None}).to_dict("records"),
    )


def _described(hazards: LifetimeHazards, arrivals: Arrivals) -> dict[str, dict[str, Any]]:
    return {
        one.peril: {
            "annual_rate": one.annual_rates.sum(),
            "classes": len(one.classes),
            "events": int((arrivals.process == process).sum()),
            **one.facts,
        }
        for process, one in enumerate(hazards.sets)
    }


def _listed_curves(curves: pd.DataFrame) -> dict[str, dict[str, dict[str, float]]]:
    listed = curves[(curves["hazard"] == "all") & curves["return_period"].isin(LISTED_PERIODS)]
    listed = listed.set_index(listed["return_period"].map("{:g}".format))
    return {
        basis: listed.loc[listed["basis"] == basis, ["loss", "low", "high"]].to_dict("index")
        for basis in ("event", "year")
    }


def _coincidences(hazards: LifetimeHazards, arrivals: Arrivals) -> dict[str, Coincidence]:
    found = {}
    years = hazards.settings.years * arrivals.lives
    for (a, one), (b, other) in combinations(enumerate(hazards.processes), 2):
        count = sum(
            ((arrivals.process == first) & (arrivals.during[second] >= 0)).sum() for first, second in ((a, b), (b, a))
        )
        found[f"{one.name}+{other.name}"] = Coincidence(simulated=count / years, expected=coincidence_rate(one, other))
    return found


def lifetime_assumptions(inputs: Inputs, hazards: LifetimeHazards) -> dict[str, Assumption]:
    """Those of the assets, the network and the lives."""
    assumed = {one.inventory.kind: one.kind.assumptions for one in inputs.portfolios}
    if inputs.network:
        assumed["network"] = inputs.network.settings
    assumed[LIFETIME] = hazards.settings
    if hazards.settings.mileposts:
        assumed["hurricanes"] = hazards.settings.hurricanes
    left_out = {f"{LIFETIME}.{name}" for name in (*EVENT_LISTS, "hurricanes", "surfaces")}
    found = {name: one for name, one in tallies.assumptions_of(assumed).items() if name not in left_out}
    found[f"{LIFETIME}.carry_damage"].value = hazards.settings.rules.capacity_left is not None
    return found


def _gaps(exposures: Sequence[LifeExposure]) -> list[str]:
    """The assets that each hazard leaves out."""
    return [
        f"The annual loss is partial: it lacks {peril}s for "
        f"{counted(int(mask.sum()), tallies.noun_of(one.stock.group))} ({status.name}). {status.meaning}"
        for one in exposures
        for peril, marks in one.by_peril.items()
        for status, mask in sorted(marks.statuses.items(), key=lambda pair: pair[0])
        if status not in one.portfolio.marks.statuses
    ]


def _unsteady(exposures: Sequence[LifeExposure]) -> list[str]:
    return [
        f"{counted(count, tallies.noun_of(one.stock.group))} may fail with no earthquake, with a chance of over "
        f"{100 * NOTABLE_UNSHAKEN:g} %. The loss from earthquakes is that of one that stands until then, and one that "
        "is sure to fail has no such result. Check the water levels; a scenario gives each p_unshaken."
        for one in exposures
        if (count := int((one.unshaken_chances > NOTABLE_UNSHAKEN).sum()))
    ]


def _doubts(inputs: Inputs, hazards: LifetimeHazards, annual: TotalAnnualLoss, delay: DelaySummary | None) -> list[str]:
    said = []
    rules, exact = hazards.settings.rules, annual.mean or 0.0
    if abs(annual.simulated - exact) > _MOST_STANDARD_ERRORS * annual.standard_error + 1e-3 * exact:
        cause = "carried damage and ageing matter, or " if rules.capacity_left or rules.ageing else ""
        said.append(
            f"The simulated annual loss ({annual.simulated:.3g}) is far from the exact one ({exact:.3g}): {cause}"
            "loss is too rare for this many lives. Raise `lives` before using the curves."
        )
    if inputs.network and delay is None:
        said.append("The network has no trips, so it adds no cost to the lifetime.")
    if delay and delay.bridges_unassessed:
        said.append(f"Bridges on the network that have no result are taken as undamaged: {delay.bridges_unassessed}.")
    return said
