"""Losses side by side: under both building models, and with and without a what-if's changes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from pydantic import BaseModel, Field

from regionfrag.hazard import Hazard
from regionfrag.workflow.inputs.loading import Inputs
from regionfrag.workflow.outputs.tallies import total
from regionfrag.workflow.region import BuildingModel
from regionfrag.workflow.scenario.assessment import Assessment, assess_portfolio
from regionfrag.workflow.scenario.planning import Analysis


class BuildingLosses(BaseModel):
    """The expected loss of all assessed buildings. Those on your own curves or metamodels count alike in both."""

    used: BuildingModel = Field(description="The model behind every other figure.")
    metamodel: float
    hazus: float


def building_losses(inputs: Inputs, hazard: Hazard, assessments: Sequence[Assessment]) -> BuildingLosses | None:
    """None if no building takes a built-in model."""
    own = next((one for one in assessments if one.portfolio.inventory.kind == "building"), None)
    if own is None or not own.layer["model"].str.startswith(("hazus:", "library:")).any():
        return None
    used, totals = inputs.region.fragility.buildings, {}
    for name, kind in inputs.building_models.items():
        found = own if name == used else assess_portfolio(replace(own.portfolio, kind=kind), hazard, inputs.site)
        totals[name] = total(found.layer["loss_mean"])
    return BuildingLosses(used=used, **totals)


class WhatIfLosses(BaseModel):
    """The expected loss of the selected assets that have a result both with the changes and without."""

    scenario: str
    settings: dict[str, Any]
    compared: int
    before: float
    after: float
    unaffected: int = Field(description="The assets whose loss the changes leave as it was.")
    hazard_before: dict[str, Any] | None = Field(None, description="The scenario's, if `pga_g` takes its place.")

    def warnings(self) -> list[str]:
        """A change that the model does not use would otherwise look like one that does not matter."""
        if not self.unaffected or not is_changed(self.settings):
            return []
        return [
            f"The changes leave the loss of {self.unaffected:,} of {self.compared:,} assets as it was: they had those "
            "values already, have no loss either way, or have a model that does not use them."
        ]


def is_changed(settings: Mapping[str, Any]) -> bool:
    """Whether a what-if with these settings changes anything, or only selects."""
    return not {"set", "pga_g", "water"}.isdisjoint(settings)


def is_selection(settings: Mapping[str, Any]) -> bool:
    """Whether it may leave assets out."""
    return not {"kind", "box", "polygon", "where"}.isdisjoint(settings)


def what_if_losses(analysis: Analysis, assessments: Sequence[Assessment]) -> WhatIfLosses | None:
    """None for a scenario."""
    if analysis.what_if is None or analysis.base is None:
        return None
    compared = pd.concat([one.layer[["base_loss", "loss_mean"]] for one in assessments], ignore_index=True).dropna()
    before, after = compared["base_loss"], compared["loss_mean"]
    return WhatIfLosses(
        scenario=analysis.base.name,
        settings=analysis.what_if.model_dump(mode="json", exclude_defaults=True),
        compared=len(before),
        before=total(before),
        after=total(after),
        unaffected=int((before == after).sum()),
        hazard_before=None if analysis.base.hazard is analysis.hazard else analysis.base.hazard.describe(),
    )
