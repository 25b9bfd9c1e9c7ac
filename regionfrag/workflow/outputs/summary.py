"""What the `summary.json` of every kind of analysis holds."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import BaseModel, Field

from regionfrag._version import __version__
from regionfrag.export.roles import AnalysisKind
from regionfrag.workflow.inputs.loading import Inputs
from regionfrag.workflow.outputs.tallies import Assumption

RESULTS_FORMAT: Literal[1] = 1

_LONG_LISTS = ("assumptions", "warnings", "input_checksums", "timings_s")


class AnalysisSummary(BaseModel):
    """The fields that scenarios, lifetimes and retrofits share."""

    format: Literal[1]
    version: str = Field(description="Of regionfrag.")
    region: str
    analysis: str
    seed: int
    assumptions: dict[str, Assumption]
    warnings: list[str]
    input_checksums: dict[str, str] = Field(description="SHA-256, by path.")
    timings_s: dict[str, float]

    def content(self, timings_s: dict[str, float]) -> dict[str, Any]:
        """As it is written, with the long lists after the figures."""
        fields = self.model_dump(mode="json") | {"timings_s": timings_s}
        last = {name: fields.pop(name) for name in _LONG_LISTS}
        return fields | last


def run_fields(inputs: Inputs) -> dict[str, Any]:
    """Those that are the same in every summary of a run. The timings come later, through `content`."""
    return {
        "format": RESULTS_FORMAT,
        "version": __version__,
        "region": inputs.region.name,
        "seed": inputs.region.seed,
        "input_checksums": inputs.checksums,
        "timings_s": {},
    }


def kind_of(summary: Mapping[str, Any]) -> AnalysisKind:
    """By its figures: format 1 does not state the kind, and a scenario may be named "retrofit"."""
    if "plan" in summary:
        return "retrofit"
    return "lifetime" if "annual_loss" in summary else "scenario"
