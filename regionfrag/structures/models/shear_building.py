"""The built-in shear building: equal floors, described by what an inventory or a capacity curve holds."""

from dataclasses import replace

import numpy as np

from regionfrag.arrays import Floats
from regionfrag.structures.builders import shear_building
from regionfrag.structures.layout import PerRun
from regionfrag.structures.modal import squared_frequencies
from regionfrag.structures.models import common
from regionfrag.structures.models.base import BuiltInModel, Parameter, Values
from regionfrag.structures.network import Link, Network, stacked
from regionfrag.structures.ranges import NOT_NEGATIVE, POSITIVE, Range
from regionfrag.structures.response import Response
from regionfrag.structures.springs import Spring
from regionfrag.units import G_M_S2

_PARAMETERS = {
    "stories": Parameter("", "Number of stories, rounded; required", allowed=Range(0.5, 200, True, True)),
    "story_height_m": Parameter("m", "Height of a regular story", 3.5, allowed=POSITIVE),
    "period_s": Parameter("s", "First period of the regular building; required", allowed=common.PERIODS),
    "yield_g": Parameter(
        "g", "Its yield base shear over weight; optional for elastic and Duffing springs", allowed=POSITIVE
    ),
    "damping": replace(common.DAMPING, description="Ratio of critical damping in the first two modes"),
    **common.SPRING_PARAMETERS,
    "taper": Parameter(
        "",
        "Stiffness and strength by story: 0 uniform, 1 as the shear under a triangular load",
        1.0,
        allowed=Range(0, 1, True, True),
    ),
    "first_story_height_ratio": Parameter("", "Multiplies the first story's height alone", 1.0, allowed=POSITIVE),
    "first_story_stiffness_ratio": Parameter("", "Multiplies the first story's stiffness", 1.0, allowed=POSITIVE),
    "first_story_strength_ratio": Parameter("", "Multiplies the first story's strength", 1.0, allowed=POSITIVE),
    "p_delta": Parameter("", "Gravity load over seismic weight: 0 for no P-delta, 1 for it", 0.0, allowed=NOT_NEGATIVE),
    **common.DAMPER_PARAMETERS,
    "collapse_drift_pct": common.COLLAPSE_DRIFT,
    "accuracy": common.ACCURACY,
}
_OUTPUTS = {
    "drift_pct": "%",
    "first_story_drift_pct": "%",
    "mean_drift_pct": "%",
    "roof_drift_pct": "%",
    "residual_drift_pct": "%",
    "displacement_m": "m",
    "mean_acceleration_g": "g",
    **common.SHARED_OUTPUTS,
}


def _check(values: Values) -> None:
    common.require(values, "stories")
    common.require(values, "period_s")
    common.check_spring(values, "yield_g")


def _stories(values: Values) -> Floats:
    """Halves go up; NumPy's rounding would send 2.5 to 2 and 3.5 to 4."""
    return np.floor(values["stories"] + 0.5)


def _heights_m(values: Values, stories: int) -> list[PerRun]:
    return _with_first([values["story_height_m"]] * stories, values["first_story_height_ratio"])


def _with_first(by_story: list[PerRun], ratio: PerRun) -> list[PerRun]:
    return [by_story[0] * ratio, *by_story[1:]]


def _first_omega(stiffness: list[PerRun]) -> Floats:
    """The first frequency of unit masses on these stories."""
    links = [Link(story - 1, story, Spring("elastic", value)) for story, value in enumerate(stiffness)]
    return np.sqrt(squared_frequencies(Network([1.0] * len(links), links))[:, 0])


def _build(values: Values) -> Network:
    """Floors of 1 kg, since no output depends on the size of the masses."""
    stories = int(np.max(_stories(values)))
    # Forces that grow with height leave a story this share of the base shear.
    shares = [1 - values["taper"] * story * (story + 1) / (stories * (stories + 1)) for story in range(stories)]
    base_n_m = np.square(2 * np.pi / values["period_s"] / _first_omega(shares))
    base_n = common.given_or(values, "yield_g", np.inf) * stories * G_M_S2
    stiffness = _with_first([base_n_m * share for share in shares], values["first_story_stiffness_ratio"])
    strength = _with_first([base_n * share for share in shares], values["first_story_strength_ratio"])
    building = shear_building(
        [1.0] * stories,
        [common.make_spring(values, *story) for story in zip(stiffness, strength, strict=True)],
        values["damping"],
        heights_m=_heights_m(values, stories),
        p_delta=values["p_delta"],
        collapse_drift_pct=common.given_or(values, "collapse_drift_pct", np.inf),
    )
    return common.with_dampers(building, values, _first_omega(stiffness) if np.any(values["viscous_damping"]) else 1.0)


def _report(values: Values, network: Network, response: Response) -> dict[str, Floats]:
    stories = len(network.masses_kg)
    heights_m = _heights_m(values, stories)
    to_pct = 100 / stacked(heights_m, len(response.collapsed)).T
    drift_pct = response.drift_m[:, :stories] * to_pct
    # Means are summed story by story, since NumPy's order would depend on the number of runs.
    return common.shared_outputs(network, response) | {
        "drift_pct": drift_pct.max(axis=1),
        "first_story_drift_pct": drift_pct[:, 0],
        "mean_drift_pct": sum(drift_pct.T) / stories,
        "roof_drift_pct": 100 * response.displacement_m[:, -1] / sum(heights_m),
        "residual_drift_pct": np.abs(response.residual_drift_m[:, :stories] * to_pct).max(axis=1),
        "displacement_m": response.displacement_m[:, -1],
        "mean_acceleration_g": sum(response.acceleration_g.T) / stories,
    }


SHEAR_BUILDING = BuiltInModel(
    name="shear-building",
    description="Equal floor masses on nonlinear story springs, with an optional soft first story and P-delta",
    parameters=_PARAMETERS,
    outputs=_OUTPUTS,
    check_values=_check,
    layouts=lambda values: [_stories(values), common.has_dampers(values)],
    build=_build,
    report=_report,
)
