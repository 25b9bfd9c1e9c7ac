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
