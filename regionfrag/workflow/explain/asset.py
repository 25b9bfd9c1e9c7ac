"""One asset of a region, through the same code as a run."""

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from regionfrag.assets.base import Vulnerability
from regionfrag.assets.portfolio import Portfolio
from regionfrag.errors import bad_input, suggestion
from regionfrag.flags import Status
from regionfrag.simulation.lives.expectation import annual_figures
from regionfrag.workflow.api.arguments import open_region
from regionfrag.workflow.explain import tables
from regionfrag.workflow.inputs.loading import Inputs, load_inputs
from regionfrag.workflow.lifetime.exposure import life_exposure
from regionfrag.workflow.lifetime.hazards import LifetimeHazards
from regionfrag.workflow.lifetime.layers import annual_table
from regionfrag.workflow.lifetime.settings import LIFETIME
from regionfrag.workflow.scenario.assessment import Assessment, assess_portfolio
from regionfrag.workflow.scenario.levee_systems import system_layer
from regionfrag.workflow.scenario.planning import Analysis, plan_analyses

_OTHER_ASSET = "other_asset"  # a status that no user sees
_GIVEN = "What the inventory says"


@dataclass(frozen=True)
class Explanation:
    """Tables by title, in reading order. Only an asset with a result under a scenario has a `vulnerability`."""

    title: str
    tables: dict[str, pd.DataFrame]
    vulnerability: Vulnerability | None


def explain_asset(region: str | Path, asset_id: str, scenario: str | None, kind: str | None) -> Explanation:
    """Under a scenario or a what-if, by default the first, and then over the lifetime; or over that alone."""
    inputs = load_inputs(*open_region(region, {}))
    analyses = {analysis.name: analysis for analysis in plan_analyses(inputs)}
    names = [*analyses, LIFETIME] if inputs.lifetime else list(analyses)
    if (name := scenario or names[0]) not in names:
        raise bad_input(inputs.sources.region_file, f"no scenario {name!r}", suggestion(name, names))
    analysis = analyses.get(name)
    portfolio, row = _find(analysis.inputs if analysis else inputs, asset_id, kind)
    found, vulnerability = {_GIVEN: tables.attributes(portfolio, row)}, None
    if analysis:
        of_event, vulnerability = _under_event(analysis, portfolio, row)
        found |= of_event
    # The lifetime knows nothing of a what-if's changes, nor of a scenario's water.
    if inputs.lifetime and not (analysis and analysis.what_if):
        found |= _over_lifetime(inputs, inputs.lifetime, *_find(inputs, asset_id, kind))
    when = f"under {name}" if analysis else "over its lifetime"
    return Explanation(f"{portfolio.inventory.kind.capitalize()} {asset_id}, {when}", found, vulnerability)


def _find(inputs: Inputs, asset_id: str, kind: str | None) -> tuple[Portfolio, int]:
    path, kind = inputs.sources.region_file, kind and kind.strip().lower()
    chosen = [portfolio for portfolio in inputs.portfolios if kind in (None, portfolio.inventory.kind)]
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


def _under_event(
    analysis: Analysis, portfolio: Portfolio, row: int
) -> tuple[dict[str, pd.DataFrame], Vulnerability | None]:
    assessment = _assess_only(portfolio.assets.index.to_series() == row, portfolio, analysis)
    found = {"What was assumed": tables.assumed(assessment.marks, row)}
    vulnerability = next((one for one in assessment.vulnerabilities if len(one.details)), None)
    if vulnerability is not None:
        result = assessment.layer.loc[row]
        found |= tables.from_model_to_loss(vulnerability, result, analysis.hazard.title)
        if assessment.has_occupants:
            found[f"Indoor casualties ({analysis.scenario.time_of_day})"] = tables.casualties(result)
    if portfolio.inventory.kind == "levee":
        found |= _levee_system(analysis, portfolio, row)
    return found, vulnerability


def _assess_only(wanted: pd.Series, portfolio: Portfolio, analysis: Analysis) -> Assessment:
    marks = portfolio.marks.copy()
    marks.skip(Status(_OTHER_ASSET, ""), ~wanted)
    site, time_of_day = analysis.inputs.site, analysis.scenario.time_of_day
    return assess_portfolio(replace(portfolio, marks=marks), analysis.hazard, site, time_of_day=time_of_day)


def _levee_system(analysis: Analysis, levees: Portfolio, row: int) -> dict[str, pd.DataFrame]:
    """Each system is sampled apart from the others, so these are a run's numbers."""
    systems = levees.assets["system_id"]
    layer = system_layer(_assess_only(systems == systems[row], levees, analysis), analysis)
    if layer is None:
        return {}
    return {"Its levee system": tables.levee_system(layer[layer["system_id"] == systems[row]].iloc[0])}


def _over_lifetime(inputs: Inputs, hazards: LifetimeHazards, portfolio: Portfolio, row: int) -> dict[str, pd.DataFrame]:
    """The whole portfolio is integrated, since in a large one nearby assets share their intensities."""
    exposure = life_exposure(portfolio, hazards, inputs.site, is_watched=False)
    found = {"What was assumed in the lifetime": tables.assumed(exposure.marks, row, exposure.by_peril)}
    if exposure.marks.ok[row]:
        annual = annual_table(exposure, annual_figures(exposure.stock, hazards.processes))
        found["Lifetime"] = tables.annual_losses(annual.assign(value=portfolio.values).loc[row])
    return found
