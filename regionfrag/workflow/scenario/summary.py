"""The content of a scenario's `summary.json`."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, Field

from regionfrag.assets.base import CONTENTS_ASSUMED, VALUE_ASSUMED
from regionfrag.assets.levee.water import NO_WATER_LEVEL
from regionfrag.decisions.inspection import Inspection, summarize_inspection
from regionfrag.errors import counted
from regionfrag.export.fields import SYSTEMS_LAYER
from regionfrag.flags import Marks
from regionfrag.simulation import ScenarioLosses
from regionfrag.workflow.outputs import tallies
from regionfrag.workflow.outputs.summary import AnalysisSummary, run_fields
from regionfrag.workflow.outputs.tallies import AssetCounts, Tally, total
from regionfrag.workflow.scenario.assessment import Assessment
from regionfrag.workflow.scenario.casualties import Casualties, summarize_casualties
from regionfrag.workflow.scenario.comparison import BuildingLosses, WhatIfLosses, building_losses, what_if_losses
from regionfrag.workflow.scenario.levee_systems import LeveeSystems, summarize_systems
from regionfrag.workflow.scenario.network_results import NetworkResults
from regionfrag.workflow.scenario.network_summary import NetworkSummary
from regionfrag.workflow.scenario.planning import Analysis
from regionfrag.workflow.scenario.zone_totals import ZoneSummary, summarize_zones

_PARTS = {"structure": "loss_str", "nonstructural": "loss_nstr", "contents": "loss_cont"}
_MOST_STANDARD_ERRORS = 5


class Loss(BaseModel):
    """The total loss of the assessed assets. All is null if there are none."""

    mean: float | None = Field(None, description="Over the realizations, as are std and quantiles.")
    std: float | None = None
    quantiles: dict[str, float | None] = dict.fromkeys(tallies.QUANTILES)
    standard_error: float | None = Field(None, description="Of the mean.")
    expected: float | None = Field(None, description="The sum of loss_mean, which has no sampling noise.")
    by_part: dict[str, float | None] = Field({}, description="Of the expected loss; a user's curves give no parts.")
    share_on_assumed_values: float | None = Field(None, description="Of the expected loss.")


class KindSummary(BaseModel):
    """One kind of asset."""

    assets: AssetCounts
    loss: Loss


class Correlation(BaseModel):
    """How within-event scatter was drawn for one intensity measure."""

    model: Literal["jayaram-baker", "none"]
    sites: int | None = None


class Summary(AnalysisSummary):
    """The summary of one scenario."""

    realizations: int
    hazard: dict[str, Any]
    hazard_file: str | None = Field(None, description="Its name, without folders. Null if the event has no file.")
    correlation: dict[str, Correlation]
    assets: AssetCounts
    loss: Loss
    by_kind: dict[str, KindSummary]
    casualties: Casualties | None = Field(None, description="Null if no inventory has occupants.")
    building_models: BuildingLosses | None = Field(None, description="Null if no building takes a built-in model.")
    zones: ZoneSummary | None = Field(None, description="Null without [zones].")
    inspection: Inspection | None = Field(None, description="Null without dams.")
    levee_systems: LeveeSystems | None = Field(None, description="Null without levees under the slope model.")
    network: NetworkSummary | None = Field(None, description="Null without [network].")
    water: dict[str, Any] | None = Field(None, description="The settings under [scenario.water], if any.")
    what_if: WhatIfLosses | None = Field(None, description="Null for a scenario.")
    flags: dict[str, Tally] = Field(description="Among the assessed assets.")


def summarize(
    analysis: Analysis,
    assessments: Sequence[Assessment],
    losses: ScenarioLosses,
    layers: Mapping[str, pd.DataFrame],
    roads: NetworkResults | None,
) -> Summary:
    """Everything but the timings."""
    inputs, scenario = analysis.inputs, analysis.scenario
    by_kind = {assessment.portfolio.inventory.kind: assessment for assessment in assessments}
    marks, table = _stacked(assessments)
    hazard, loss = analysis.hazard, _loss(assessments, losses.total)
    counts, what_if = _counts(assessments), what_if_losses(analysis, assessments)
    problems = [*analysis.problems, *(p for a in assessments for p in a.problems)]
    assumed = {kind: one.portfolio.kind.assumptions for kind, one in by_kind.items()}
    assumed |= {"network": inputs.network.settings} if inputs.network else {}
    return Summary(
        **run_fields(inputs),
        analysis=scenario.name,
        realizations=scenario.realizations,
        hazard=hazard.describe(),
        hazard_file=hazard.paths[0].name if hazard.paths else None,
        correlation={im_type: _correlation(im_type, losses) for im_type in sorted(table["im_type"].dropna().unique())},
        assets=counts,
        loss=loss,
        by_kind={
            kind: KindSummary(assets=_counts([one]), loss=_loss([one], losses.by_group.get(kind)))
            for kind, one in by_kind.items()
        },
        casualties=summarize_casualties([a.layer for a in assessments if a.has_occupants], scenario.time_of_day),
        building_models=building_losses(inputs, hazard, assessments),
        zones=summarize_zones(inputs.zoning, assessments) if inputs.zoning else None,
        inspection=summarize_inspection(layers["dams"]) if "dams" in layers else None,
        levee_systems=summarize_systems(layers[SYSTEMS_LAYER]) if SYSTEMS_LAYER in layers else None,
        water=scenario.water.model_dump(exclude_none=True) if scenario.water else None,
        network=roads.summary if roads else None,
        what_if=what_if,
        flags=tallies.tally_flags(marks, table["value"], table["loss_mean"]),
        assumptions=tallies.assumptions_of(assumed),
        warnings=[
            *dict.fromkeys(map(str, problems)),
            *_status_warnings(assessments),
            *tallies.flag_warnings(marks, table["loss_mean"]),
            *(roads.warnings if roads else ()),
            *(what_if.warnings() if what_if else ()),
            *_simulation_warnings(loss, counts.value),
        ],
    )


def _stacked(assessments: Sequence[Assessment]) -> tuple[Marks, pd.DataFrame]:
    fields = ["im_type", "value", "value_cont", "loss_mean", *_PARTS.values()]
    table = pd.concat([pd.DataFrame(assessment.layer[fields]) for assessment in assessments], ignore_index=True)
    return Marks.concat([assessment.marks for assessment in assessments]), table


def _counts(assessments: Sequence[Assessment]) -> AssetCounts:
    marks, table = _stacked(assessments)
    return tallies.count_assets(marks, table["value"])


def _loss(assessments: Sequence[Assessment], sampled: np.ndarray | None) -> Loss:
    marks, table = _stacked(assessments)
    if sampled is None or not marks.ok.any():
        return Loss()
    expected, std = total(table["loss_mean"]), float(sampled.std(ddof=1))
    contents = table["loss_cont"].fillna(table["loss_mean"] * table["value_cont"] / table["value"])
    on_assumed = table["loss_mean"].where(marks.has(VALUE_ASSUMED), contents.where(marks.has(CONTENTS_ASSUMED)))
    return Loss(
        mean=float(sampled.mean()),
        std=std,
        quantiles={level: float(np.quantile(sampled, float(level))) for level in tallies.QUANTILES},
        standard_error=std / np.sqrt(len(sampled)),
        expected=expected,
        by_part={part: tallies.total_if_known(table[name]) for part, name in _PARTS.items()},
        share_on_assumed_values=total(on_assumed) / expected if expected else None,
    )


def _correlation(im_type: str, losses: ScenarioLosses) -> Correlation:
    return Correlation(model="jayaram-baker" if im_type in losses.sites else "none", sites=losses.sites.get(im_type))


def _status_warnings(assessments: Sequence[Assessment]) -> list[str]:
    """Assets without a result, but for those that were reported as problems of their file."""
    return [
        f"{counted(int(mask.sum()), tallies.noun_of(one.portfolio.inventory.kind))} "
        f"not assessed ({status.name}). {status.meaning}"
        for one in assessments
        for status, mask in sorted(one.marks.statuses.items(), key=lambda pair: pair[0])
        if status not in one.portfolio.marks.statuses or status == NO_WATER_LEVEL
    ]


def _simulation_warnings(loss: Loss, value: float) -> list[str]:
    said = []
    # The maps and the simulation are found in different ways, so each checks the other.
    gap = abs((loss.mean or 0) - (loss.expected or 0))
    if gap > _MOST_STANDARD_ERRORS * (loss.standard_error or 0) + 1e-6 * value:
        said.append(
            f"The simulated mean loss ({loss.mean:.3g}) is far from the exact one ({loss.expected:.3g}): "
            "loss is too rare for this many realizations. Raise `realizations` before using the quantiles."
        )
    return said
