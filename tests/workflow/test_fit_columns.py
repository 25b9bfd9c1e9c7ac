"""What `regionfrag fit` makes of the name of the column of intensities."""

import pandas as pd
import pytest

import regionfrag


def fitted(column, **settings):
    survey = pd.DataFrame({column: [0.2, 0.4, 0.6, 0.8], "state": [0, 1, 0, 1]})
    return regionfrag.fit(survey, im=column, replicates=0, **settings).curves


@pytest.mark.parametrize(("column", "measure"), [("depth_m", "depth"), ("pgv_ms", "PGV"), ("shaking", "PGA")])
def test_the_measure_follows_the_name(column, measure):
    assert fitted(column)["im_type"].tolist() == [measure]


@pytest.mark.parametrize("column", ["flood_depth", "wind_speed", "inundation", "pgd", "spectral_acc"])
def test_another_quantity_is_not_taken_for_pga(column):
    with pytest.raises(regionfrag.InputError, match=f"{column} may not be PGA"):
        fitted(column)


@pytest.mark.parametrize("column", ["PGA (m/s2)", "pga_ms2", "pga_pctg", "pgv_cms", "depth_ft", "log10_pga"])
def test_another_unit_is_not_taken_for_ours(column):
    with pytest.raises(regionfrag.InputError, match="is not in g, m/s or m, or their natural logarithm"):
        fitted(column, im_type="PGA")


def test_gusts_are_a_hundred_times_as_large_as_shaking():
    survey = pd.DataFrame({"gust": [20, 40, 60, 80], "state": [0, 1, 0, 1]})
    curves = regionfrag.fit(survey, im="gust", replicates=0).curves
    assert curves["median"][0] == pytest.approx(100 * fitted("pga")["median"][0], rel=1e-4)
