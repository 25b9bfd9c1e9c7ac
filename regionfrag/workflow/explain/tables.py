"""The tables of an explanation, each from one asset's row."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from regionfrag.assets.base import Component, Vulnerability
from regionfrag.assets.portfolio import Portfolio
from regionfrag.export.fields import CASUALTY_FIELDS, LIFE_FIELDS, MONEY, SYSTEM_FIELDS, ResultField
from regionfrag.flags import Marks
from regionfrag.hazard.measures import Peril
from regionfrag.inventory.schemas import SCHEMAS
from regionfrag.states import STATES

_IM_GRID = np.geomspace(1e-3, 120, 450)  # wide enough for shaking in g and gusts in m/s


def attributes(portfolio: Portfolio, row: int) -> pd.DataFrame:
    """The standard fields as they were read, before anything was filled in."""
    names = ["file", "row", "lon", "lat", *(field.name for field in SCHEMAS[portfolio.inventory.kind].fields)]
    given = portfolio.inventory.assets.loc[row, names]
    return _facts(
        given.where(given.notna(), "unknown").map(lambda cell: f"{cell:.10g}" if isinstance(cell, float) else cell)
    )


def assumed(marks: Marks, row: int, by_peril: Mapping[Peril, Marks] | None = None) -> pd.DataFrame:
    """Why it has no result, at all or under one peril of a lifetime; and its flags."""
    reasons = {"No result": marks}
    if by_peril and marks.ok[row]:
        reasons = {f"No result for {peril}s": own for peril, own in by_peril.items()}
    rows = [
        (f"{lead}: {status.name}", status.meaning)
        for lead, own in reasons.items()
        for status, mask in own.statuses.items()
        if mask[row]
    ]
    rows += [(flag.name, flag.meaning) for flag in sorted(marks.flags) if marks.flags[flag][row]]
    return pd.DataFrame(rows or [("none", "")], columns=["Flag", "Meaning"])


def from_model_to_loss(vulnerability: Vulnerability, result: pd.Series, event: str) -> dict[str, pd.DataFrame]:
    """By title: the model and its workings, the intensity, each component's states, and the result."""
    found = {"Model": _facts(vulnerability.details.iloc[0].dropna()), **vulnerability.workings()}
    found[f"Intensity: {event}"] = _intensity(vulnerability, result)
    for component in vulnerability.components:
        found[f"Damage and loss: {component.name}"] = _states(component, vulnerability, result["value"])
    return found | {"Result": _facts(result[["value", "loss_mean", "loss_ratio", "down_days"]])}


def casualties(result: pd.Series) -> pd.DataFrame:
    """From a row of a scenario's layer."""
    return _labeled(result, CASUALTY_FIELDS)


def levee_system(system: pd.Series) -> pd.DataFrame:
    """From a row of the layer of systems."""
    return _labeled(system, SYSTEM_FIELDS)


def annual_losses(annual: pd.Series) -> pd.DataFrame:
    """From some fields of a lifetime's layer."""
    return _labeled(annual, LIFE_FIELDS)


def _labeled(row: pd.Series, fields: Sequence[ResultField]) -> pd.DataFrame:
    """Those of the fields that the row has, under their labels."""
    facts = {one.label if one.unit == MONEY else one.title: row[one.name] for one in fields if one.name in row}
    return _facts(pd.Series(facts))


def _facts(facts: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"Name": facts.index, "Value": facts.to_numpy()})


def _intensity(vulnerability: Vulnerability, result: pd.Series) -> pd.DataFrame:
    shaking = vulnerability.shaking
    facts = {
        f"Median {shaking.im_type}": shaking.median[0],
        "Deviation of its logarithm, between events": shaking.tau[0],
        "Deviation of its logarithm, within the event": shaking.phi[0],
        "Vs30 (m/s)": result.get("vs30"),
    }
    return _facts(pd.Series(facts).dropna())


def _states(component: Component, vulnerability: Vulnerability, value: float) -> pd.DataFrame:
    shaking, curves, ratios = vulnerability.shaking, component.curves, component.consequences.loss_ratios[0]
    chances = curves.state_probabilities(shaking.median, shaking.sigma)[0, 1:]
    medians = [np.interp(0.5, curve, _IM_GRID, left=np.nan, right=np.nan) for curve in curves.along(_IM_GRID)]
    return pd.DataFrame(
        {
            "State": STATES,
            f"Median {shaking.im_type} to reach it": medians,
            "Chance of being in it": chances,
            "Loss / value": ratios,
            "Mean loss": chances * ratios * value,
        }
    )
