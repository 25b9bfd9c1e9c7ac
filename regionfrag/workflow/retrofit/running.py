"""From trials to a plan, and the tables and layers that show it."""

from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.decisions.budget import best_set, spending_steps
from regionfrag.export.fields import RETROFIT_FIELDS
from regionfrag.threads import Progress
from regionfrag.workflow.inputs.loading import Inputs
from regionfrag.workflow.lifetime.running import AssessedLifetime
from regionfrag.workflow.outputs.results import RetrofitResult
from regionfrag.workflow.retrofit.ranking import rank_options
from regionfrag.workflow.retrofit.savings import Futures
from regionfrag.workflow.retrofit.settings import Retrofit
from regionfrag.workflow.retrofit.summary import summarize_retrofit
from regionfrag.workflow.retrofit.trials import Trial
from regionfrag.workflow.stages import timed

_CURVE_POINTS = 400


def appraise_retrofit(
    lifetime: AssessedLifetime,
    settings: Retrofit,
    trials: Sequence[Trial],
    report: Progress,
    timings: dict[str, float],
    blocks: Path | None,
) -> RetrofitResult:
    """Each asset's figures under each option, the plan, and the options' ranks."""
    with timed("simulate", timings):
        futures = Futures(lifetime, trials, settings.tail, report, blocks)
        candidates = pd.concat(map(_described, trials, futures.candidates), ignore_index=True)
        shortfall, curve = _choose(candidates, settings)
        is_chosen = (candidates["chosen"] == "yes").to_numpy()
        plan = futures.of_plan(np.split(is_chosen, np.cumsum([len(one.rows) for one in trials])[:-1]))
    options = rank_options(settings, candidates, futures, plan)
    layers = _layers(candidates, lifetime.inputs)
    summary = summarize_retrofit(lifetime, settings, trials, candidates, options, shortfall, futures.delay_events)
    fields = ["kind", *(field.name for field in RETROFIT_FIELDS if field.name in candidates)]
    listed = candidates.sort_values(["bcr", "kind", "asset_id"], ascending=[False, True, True], ignore_index=True)
    return RetrofitResult(layers, summary.content(timings), listed[fields], options, curve)


def _described(trial: Trial, figures: pd.DataFrame) -> pd.DataFrame:
    portfolio = trial.before.exposure.portfolio
    return figures.assign(
        kind=trial.kind,
        row=trial.rows,
        asset_id=portfolio.assets["asset_id"],
        option=trial.option.name,
        status=pd.Series(trial.marks.status_text(), dtype="str"),
        flags=pd.Series(trial.marks.flag_text(), dtype="str"),
        value=portfolio.values,
    )


def _choose(candidates: pd.DataFrame, settings: Retrofit) -> tuple[float, pd.DataFrame]:
    """Add the column `chosen`, and give the plan's shortfall and the curve of benefit against budget."""
    # Sorted by id, so that the order of the inventory cannot settle a tie.
    assets = candidates.groupby(["kind", "asset_id"]).ngroup().to_numpy()
    options = pd.factorize(candidates["option"], sort=True)[0]

    def by_asset(name: str) -> Floats:
        table = np.full((assets.max() + 1, options.max() + 1), np.nan)
        table[assets, options] = candidates[name]
        return table

    costs, benefits, tails = map(by_asset, ("opt_cost", "benefit", "tail_saved"))
    goals = {"benefit": benefits, "net_benefit": benefits - costs, "tail": tails}
    choice = best_set(costs, goals[settings.goal if settings.budget else "net_benefit"], settings.budget or np.inf)
    is_chosen = pd.Series(np.where(choice.options[assets] == options, "yes", "no"), dtype="str")
    candidates["chosen"] = is_chosen.where(candidates["bcr"].notna())
    return choice.shortfall, _budget_curve(costs, benefits)


def _budget_curve(costs: Floats, benefits: Floats) -> pd.DataFrame:
    """The most benefit that each budget can buy, and the return on the last of it."""
    steps = spending_steps(costs, benefits)
    curve = pd.DataFrame(
        {
            "budget": steps.costs.cumsum(),
            "benefit": steps.gains.cumsum(),
            "assets": (~pd.Series(steps.assets).duplicated()).cumsum(),
            "last_bcr": steps.gains / steps.costs,
        }
    )
    if len(curve) > _CURVE_POINTS:  # closest together at small budgets, where it bends
        kept = np.unique(np.rint(np.linspace(0, 1, _CURVE_POINTS) ** 2 * (len(curve) - 1)).astype(int))
        curve = curve.iloc[kept].reset_index(drop=True)
    return curve


def _layers(candidates: pd.DataFrame, inputs: Inputs) -> dict[str, gpd.GeoDataFrame]:
    """A row for each asset that has an option: the chosen one, or else that with the best ratio."""
    ranked = candidates.sort_values(["chosen", "bcr", "option"], ascending=[False, False, True])
    shown = ranked.drop_duplicates(["kind", "row"]).sort_values("row")
    layers = {}
    for portfolio in inputs.portfolios:
        if len(table := shown[shown["kind"] == portfolio.inventory.kind].reset_index(drop=True)):
            rows = table["row"].to_numpy()
            if inputs.zoning:
                table["zone_id"] = inputs.zoning.ids_of(portfolio.inventory.kind).iloc[rows].set_axis(table.index)
            if "delay_ben" in table and table["delay_ben"].isna().all():
                del table["delay_ben"], table["delay_se"]
            fields = [field.name for field in RETROFIT_FIELDS if field.name in table]
            layers[portfolio.kind.layer] = portfolio.inventory.take(rows).layer(table[fields])
    return layers
