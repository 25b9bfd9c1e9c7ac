"""Chiou and Youngs (2014), Earthquake Spectra 30(3): shallow crustal earthquakes."""

import numpy as np

from regionfrag.arrays import Floats
from regionfrag.hazard.gmm.base import Crust, GroundMotionModel, Predictors, from_logarithm, pygmm_table, ramp
from regionfrag.hazard.shaking import Shaking

_TABLE = pygmm_table("chiou_youngs_2014.csv")
_ROCK_VS30 = 1130.0


class Cy14(GroundMotionModel):
    """California, with Vs30 inferred. Directivity and basin depth are average, so their terms are zero."""

    name = "CY14"
    long_name = "Chiou-Youngs 2014"
    crust = Crust.ACTIVE
    distances = ("rrup_km", "rjb_km", "rx_km")
    magnitude_range = (3.5, 8.5)
    vs30_range = (180.0, 1500.0)
    farthest_km = 300.0

    def _covers_source(self, at: Predictors) -> bool:
        largest = 8.0 if at.is_reverse or _is_normal(at) else self.magnitude_range[1]
        return super()._covers_source(at) and at.magnitude <= largest

    def _shaking(self, im_type: str, at: Predictors) -> Shaking:
        c = self._coefficients(_TABLE, im_type)
        ln_rock = _source(c, at) + _path(c, at) + _hanging_wall(c, at)
        on_rock, vs30 = np.exp(ln_rock), np.minimum(at.vs30, _ROCK_VS30)
        softening = c["phi_2"] * (np.exp(c["phi_3"] * (vs30 - 360)) - np.exp(c["phi_3"] * (_ROCK_VS30 - 360)))
        site = c["phi_1"] * np.log(vs30 / _ROCK_VS30) + softening * np.log1p(on_rock / c["phi_4"])
        passed_on = np.abs(1 + softening * on_rock / (on_rock + c["phi_4"]))  # the share of the rock's scatter
        large = ramp(at.magnitude, 5, 6.5)
        tau = (c["tau_1"] + (c["tau_2"] - c["tau_1"]) * large) * passed_on
        phi = (c["sigma_1"] + (c["sigma_2"] - c["sigma_1"]) * large) * np.sqrt(c["sigma_3"] + passed_on**2)
        return from_logarithm(im_type, ln_rock + site, tau, phi)


def _is_normal(at: Predictors) -> bool:
    """Narrower than in the other models: oblique normal faulting counts as strike-slip."""
    return -120 <= at.rake_deg <= -60


def _source(c: dict[str, float], at: Predictors) -> float:
    m = at.magnitude
    small = 1 / np.cosh(2 * max(m - 4.5, 0))
    mechanism = (c["c_1a"] + c["c_1c"] * small) * at.is_reverse + (c["c_1b"] + c["c_1d"] * small) * _is_normal(at)
    size = c["c_2"] * (m - 6) + (c["c_2"] - c["c_3"]) / c["c_n"] * np.logaddexp(0, c["c_n"] * (c["c_m"] - m))
    depth = (c["c_7"] + c["c_7b"] * small) * (at.top_km - _usual_top_km(at))
    dip = (c["c_11"] + c["c_11b"] * small) * np.cos(np.radians(at.dip_deg)) ** 2
    return float(c["c_1"] + mechanism + size + depth + dip)


def _usual_top_km(at: Predictors) -> float:
    root, slope, hinge = (2.704, 1.226, 5.849) if at.is_reverse else (2.673, 1.136, 4.970)
    return max(root - slope * max(at.magnitude - hinge, 0), 0) ** 2


def _path(c: dict[str, float], at: Predictors) -> Floats:
    near = c["c_4"] * np.log(at.rrup_km + c["c_5"] * np.cosh(c["c_6"] * max(at.magnitude - c["c_hm"], 0)))
    far = (c["c_4a"] - c["c_4"]) * np.log(np.hypot(at.rrup_km, c["c_rb"]))
    attenuation = c["c_gamma1"] + c["c_gamma2"] / np.cosh(max(at.magnitude - c["c_gamma3"], 0))
    return near + far + attenuation * at.rrup_km


def _hanging_wall(c: dict[str, float], at: Predictors) -> Floats | float:
    if at.rx_km is None:
        return 0.0
    across = (c["c_9a"] + (1 - c["c_9a"]) * np.tanh(at.rx_km / c["c_9b"])) * (at.rx_km >= 0)
    by_distance = 1 - np.hypot(at.rjb_km, at.top_km) / (at.rrup_km + 1)
    return c["c_9"] * np.cos(np.radians(at.dip_deg)) * across * by_distance
