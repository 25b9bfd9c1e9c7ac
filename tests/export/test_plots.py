import numpy as np
import pandas as pd
import pytest

from regionfrag.export.plots.lifetime import lifetime_figure


@pytest.mark.parametrize(("cost", "chance"), [(5, 3 / 4), (15, 2 / 4), (30, 1 / 4)])
def test_the_curve_of_costs_gives_the_share_of_lives_that_cost_more(run, cost, chance):
    lifetime = run[0]["lifetime"]
    figure = lifetime_figure("", lifetime.summary, lifetime.loss_curves, pd.Series([0.0, 10, 20, 40]))
    x, y = figure.axes[1].lines[0].get_path().vertices[::-1].T
    assert np.interp(cost, x, y) == chance
