import numpy as np
import pandas as pd
import pytest

from regionfrag import InputError
from regionfrag.assets.building.assumptions import BuildingAssumptions
from regionfrag.assets.building.physical.classes import class_of
from regionfrag.assets.building.physical.file import read_library
from regionfrag.assets.building.physical.surfaces import ClassResponse
from regionfrag.assets.building.physical.tables import KNOTS_G, class_tables

FRAME = {"occupancy": "COM4", "value": 1e6, "contents_value": 1e6, "structure_type": "C1", "design_level": "LC"}
STRUCTURE = {"parts": "structure", "acceleration_limits_g": [0.5, 1, 2, 4], "acceleration_dispersion": 0.3}


@pytest.mark.parametrize(
    ("given", "component", "drift", "peak"),
    [({}, 1, (0.8, 0.5), (0.4, 0.6)), ({}, 2, (0.8, 0.5), (0.4, 0.6)), (STRUCTURE, 0, (0.8, 0.4), (1.0, 0.3))],
)
def test_the_moderate_curve_agrees_with_sampling_the_surfaces(given, component, drift, peak):
    of, knot, n = class_of("C1", 2), 15, 200_000
    fit, level = read_library().classes[of.name], of.capacity.index.get_loc("LC")
    how = given | {"drift_exponent": 2, "response_correlation": 0.6, "limit_correlation": 0.3}
    assumed = BuildingAssumptions(period_dispersion=0, strength_dispersion=0, interaction=how)
    tables = class_tables(of, fit, pd.DataFrame({"stories": [2], "story_m": 3.0, "soft": 1.0}), assumed)
    response = ClassResponse(of, fit, np.c_[[2, 3.0, 1, 1]], of.capacity["strength_g"]["LC"], KNOTS_G[[knot]])
    rng = np.random.default_rng(1)
    of_peaks, of_limits = (rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], n).T for rho in (0.6, 0.3))
    moments = [response.moments(("mean_" if component else "") + name) for name in ("drift_pct", "acceleration_g")]
    x, y = (
        np.exp(mean + std * a - beta * b) / limit
        for (mean, std), (limit, beta), a, b in zip(moments, (drift, peak), of_peaks, of_limits, strict=True)
    )
    sampled = (x**2 + y >= 1) | (rng.random(n) < response.collapse)
    assert 0.05 < sampled.mean() < 0.95
    assert tables[0, level, component, 1, knot] == pytest.approx(sampled.mean(), abs=4 * sampled.std() / np.sqrt(n))


def test_it_adds_loss_only_to_the_parts_that_it_is_for(assess_rows):
    def result(how):
        assumed = {"building": {"interaction": how}}
        return assess_rows("building", [FRAME | {"stories": 2}], g=0.5, im="SA(0.3)", assumptions=assumed).iloc[0]

    none, either, curved, structure = map(result, (None, {"drift_exponent": np.inf}, {"drift_exponent": 2}, STRUCTURE))
    for name in ("loss_nstr", "loss_cont"):
        assert none[name] < either[name] < curved[name]
    assert (curved["loss_str"], curved["down_days"]) == (none["loss_str"], none["down_days"])
    assert structure["loss_str"] > none["loss_str"]
    assert structure["down_days"] > none["down_days"]


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ({"parts": "structure"}, "add acceleration_limits_g"),
        ({"acceleration_limits_g": [20, 40, 80, 160]}, "give it in g"),
        ({"acceleration_exponent": 2}, "no effect without a finite drift_exponent"),
        ({"drift_exponent": 0}, "interaction.drift_exponent is '0'"),
    ],
)
def test_bad_settings(how, message):
    with pytest.raises(InputError, match=message):
        BuildingAssumptions.checked({"interaction": how}, "region.toml")
