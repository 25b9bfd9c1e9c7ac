"""One asset under one earthquake: every number between its row of the inventory and its loss."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from regionfrag.assets.base import Component, Vulnerability
from regionfrag.assets.portfolio import Portfolio
from regionfrag.errors import bad_input, suggestion
from regionfrag.flags import Status
from regionfrag.inventory.schemas import SCHEMAS
from regionfrag.states import STATES
from regionfrag.workflow.inputs.loading import load_inputs
from regionfrag.workflow.inputs.sources import Sources
from regionfrag.workflow.region import read_region, region_file
from regionfrag.workflow.scenario.assessment import Assessment, assess_portfolio
from regionfrag.workflow.scenario.planning import plan_analyses

_OTHER_ASSET = "other_asset"
_IM_GRID = np.geomspace(1e-3, 120, 450)


@dataclass(frozen=True)
class Explanation:
    """Tables by title, in reading order. An asset without a result has no `vulnerability`."""

    title: str
    tables: dict[str, pd.DataFrame]
    vulnerability: Vulnerability | None


def explain_asset(region: str | Path, asset_id: str, scenario: str | None, kind: str | None) -> Explanation:
    """It runs the same code as `run`, with every other asset left out."""
    path = region_file(region)
    inputs = load_inputs(read_region(path, {}), Sources(path.parent, path))
    analyses = {analysis.name: analysis for analysis in plan_analyses(inputs)}
    if not analyses:
        raise bad_input(path, "it has no scenario, and a lifetime is not explained", "Add a [[scenario]].")
    if (name := scenario or next(iter(analyses))) not in analyses:
        raise bad_input(path, f"no scenario {name!r}", suggestion(name, analyses))
    inputs, hazard = analyses[name].inputs, analyses[name].hazard
    portfolio, row = _find(inputs.portfolios, asset_id, kind, path)
    marks = portfolio.marks.copy()
    marks.skip(Status(_OTHER_ASSET, ""), portfolio.assets.index.to_series() != row)
    assessment = assess_portfolio(replace(portfolio, marks=marks), hazard, inputs.site)
    tables = {"What the inventory says": _attributes(portfolio, row), "What was assumed": _marks(assessment, row)}
    vulnerability = next((one for one in assessment.vulnerabilities if len(one.details)), None)
    if vulnerability is not None:
        result = assessment.layer.loc[row]
        tables |= {"Model": _facts(vulnerability.details.iloc[0].dropna()), **vulnerability.workings()}
        tables |= {f"Shaking: {hazard.title}": _shaking(vulnerability, result)}
        for component in vulnerability.components:
            tables[f"Damage and loss: {component.name}"] = _states(component, vulnerability, result["value"])
        tables["Result"] = _facts(result[["value", "loss_mean", "loss_ratio", "down_days"]])
    return Explanation(f"{portfolio.inventory.kind.capitalize()} {asset_id}, under {name}", tables, vulnerability)


def _find(portfolios: Sequence[Portfolio], asset_id: str, kind: str | None, path: Path) -> tuple[Portfolio, int]:
    chosen = [portfolio for portfolio in portfolios if kind in (None, portfolio.inventory.kind)]
    found = [(one, row) for one in chosen for row in one.assets.index[one.assets["asset_id"] == asset_id]]
    if not found:
        is_cut = any((one.assets["asset_id"] == f"{asset_id}/1").any() for one in chosen)
        remedy = (
            f"Name one of its reaches, such as {asset_id}/1." if is_cut else "Take it from asset_id in the results."
        )
        raise bad_input(path, f"no {kind or 'asset'} has the id {asset_id!r}", remedy)
    if len(kinds := dict.fromkeys(one.inventory.kind for one, _ in found)) > 1:
        raise bad_input(path, f"a {' and a '.join(kinds)} have the id {asset_id!r}", "Choose with --kind.")
    return found[0]


def _facts(facts: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"Name": facts.index, "Value": facts.to_numpy()})


def _attributes(portfolio: Portfolio, row: int) -> pd.DataFrame:
    names = ["file", "row", "lon", "lat", *(field.name for field in SCHEMAS[portfolio.inventory.kind].fields)]
    given = portfolio.inventory.assets.loc[row, names]
    return _facts(
        given.where(given.notna(), "unknown").map(lambda cell: f"{cell:.10g}" if isinstance(cell, float) else cell)
    )


def _marks(assessment: Assessment, row: int) -> pd.DataFrame:
    marks = assessment.marks
    rows = [(f"No result: {status.name}", status.meaning) for status, mask in marks.statuses.items() if mask[row]]
    rows += [(flag.name, flag.meaning) for flag in sorted(marks.flags) if marks.flags[flag][row]]
    return pd.DataFrame(rows or [("none", "")], columns=["Flag", "Meaning"])


def _shaking(vulnerability: Vulnerability, result: pd.Series) -> pd.DataFrame:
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
