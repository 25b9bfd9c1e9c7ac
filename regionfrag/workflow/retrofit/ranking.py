"""Whole alternatives side by side: the region as it is, each option on all its assets, and the plan."""

import numpy as np
import pandas as pd

from regionfrag.workflow.outputs.tallies import total
from regionfrag.workflow.retrofit.savings import Futures, Saving, tail_weights
from regionfrag.workflow.retrofit.settings import AS_THEY_ARE, PLAN, Retrofit

_RANKED = {"net_benefit": "net_benefit", "bcr": "bcr", "cost_limit": "p_cost", "down_days_limit": "p_down_days"}


def rank_options(settings: Retrofit, candidates: pd.DataFrame, futures: Futures, plan: Saving) -> pd.DataFrame:
    """A row for each alternative, the best first."""
    appraised = candidates.dropna(subset="bcr")
    nothing = np.zeros(len(futures.costs))
    alternatives = {AS_THEY_ARE: (appraised[:0], Saving(nothing, nothing))}
    for option, saving in zip(settings.option, futures.savings, strict=True):
        alternatives[option.name] = appraised[appraised["option"] == option.name], saving
    alternatives[PLAN] = appraised[appraised["chosen"] == "yes"], plan
    rows = ({"option": name} | _figures(settings, futures, *parts) for name, parts in alternatives.items())
    by = _RANKED[settings.rank_by]
    table = pd.DataFrame(rows).sort_values(
        [by, "net_benefit"], ascending=[by.startswith("p_"), False], ignore_index=True
    )
    return table.assign(rank=table.index + 1)[["rank", *table]]


def _figures(settings: Retrofit, futures: Futures, assets: pd.DataFrame, saving: Saving) -> dict[str, float]:
    cost, lives = total(assets["opt_cost"]), len(futures.costs)
    benefit = total(assets["benefit"]) - total(assets.get("delay_ben", assets["benefit"][:0])) + saving.delay_benefit
    costs, days = futures.costs - saving.costs, futures.down_days - saving.down_days
    found = {
        "assets": len(assets),
        "cost": cost,
        "benefit": benefit,
        "delay_benefit": saving.delay_benefit,
        "net_benefit": benefit - cost,
        "bcr": benefit / cost if cost else np.nan,
        "aal_saved": total(assets["aal_saved"]),
        "days_saved": total(assets["days_saved"]),
        "p_pays": (saving.costs > cost).mean() if cost else np.nan,
        "tail_loss": (costs * tail_weights(costs, settings.tail)).sum(),
    }
    if settings.budget:
        found["in_budget"] = cost <= settings.budget * (1 + 1e-12)
    limits = {"p_cost": (cost + costs, settings.cost_limit), "p_down_days": (days, settings.down_days_limit)}
    for name, (amounts, limit) in limits.items():
        if limit is not None:
            chance = (amounts > limit).mean()
            found |= {name: chance, f"{name}_se": np.sqrt(chance * (1 - chance) / lives)}
    return found
