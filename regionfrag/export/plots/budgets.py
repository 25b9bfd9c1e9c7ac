"""The part of a retrofit's curve of benefit against budget that is drawn."""

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats

_BUDGETS_SHOWN = 4
_POINTS = 200


def budget_points(curve: pd.DataFrame, plan_cost: float, budget: float | None) -> tuple[Floats, Floats]:
    """Budgets and their benefits, as far as a few times the budget, so that a small plan is not lost in a corner."""
    budgets, benefits = np.r_[0, curve["budget"]], np.r_[0, curve["benefit"]]
    spent = np.linspace(0, min(budgets[-1], _BUDGETS_SHOWN * (budget or plan_cost or np.inf)), _POINTS)
    return spent, np.interp(spent, budgets, benefits)
