"""Settlement as a lognormal variable, by the published surface, the empirical relation, or both."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import ndtr

from regionfrag.arrays import Floats
from regionfrag.assets.dam.assumptions import DamAssumptions
from regionfrag.assets.dam.empirical import empirical_ratios
from regionfrag.assets.dam.surface import prediction_dispersion, settlement_ratios

DamModel = Literal["combined", "ds5", "empirical"]


def empirical_share(model: DamModel, sections: pd.DataFrame, assumed: DamAssumptions) -> Floats:
    """The weight of the empirical relation in the logarithm of each dam's settlement."""
    ends = {"combined": (0, 1), "ds5": (0, 0), "empirical": (1, 1)}[model]
    return np.asarray(np.interp(sections["height_m"], assumed.blend_heights_m, ends))


@dataclass(frozen=True)
class Settlement:
    """One model under one earthquake. Every method takes a table of the surface's factors, but for PGA."""

    model: DamModel
    assumed: DamAssumptions
    magnitude: float

    def both_ratios(self, sections: pd.DataFrame, pga_g: Floats) -> tuple[Floats, Floats]:
        """Median settlement over height, by the surface and by the relation. `pga_g` has a row for each, or one."""
        onset_g = self.assumed.onset_pga_g
        return settlement_ratios(sections, pga_g, onset_g), empirical_ratios(pga_g, self.magnitude, self.assumed)

    def ratios(self, sections: pd.DataFrame, pga_g: Floats) -> Floats:
        """The same, by this model."""
        published, empirical = self.both_ratios(sections, pga_g)
        share = empirical_share(self.model, sections, self.assumed)[:, None]
        return np.asarray(published ** (1 - share) * empirical**share)

    def dispersions(self, sections: pd.DataFrame) -> Floats:
        """The standard deviation of ln settlement, shape (n_sections, 1)."""
        share = empirical_share(self.model, sections, self.assumed)[:, None]
        of_surface = self.assumed.dispersion or prediction_dispersion()
        return (1 - share) * of_surface + share * self.assumed.empirical_dispersion

    def exceedance(self, conditions: pd.DataFrame, pga_g: Floats) -> Floats:
        """Over `possible_conditions`, the chance of each state and, last, of settling by more than the freeboard.

        The shape is (n_dams, n_states + 1, n_intensities). A crest that sinks to the water has failed.
        """
        ratios = self.ratios(conditions, pga_g[None, :])
        betas = self.dispersions(conditions)
        freeboard = (1 - conditions[["water_ratio"]].to_numpy()).clip(min=1e-9)
        limits = [*(np.minimum(percent / 100, freeboard) for percent in self.assumed.settlement_limits_pct), freeboard]
        with np.errstate(divide="ignore"):
            return np.stack([_mean(conditions, ndtr(np.log(ratios / limit) / betas)) for limit in limits], axis=1)

    def moments_m(self, conditions: pd.DataFrame, pga_g: pd.Series) -> tuple[Floats, Floats]:
        """Over `possible_conditions`, each dam's mean and standard deviation of settlement at its own PGA."""
        ratios = self.ratios(conditions, pga_g[conditions.index].to_numpy()[:, None])
        medians_m = ratios * conditions[["height_m"]].to_numpy()
        spread = np.exp(self.dispersions(conditions) ** 2)
        mean, square = _mean(conditions, np.hstack([medians_m * np.sqrt(spread), (medians_m * spread) ** 2])).T
        return mean, np.sqrt(square - mean**2)


def _mean(conditions: pd.DataFrame, values: Floats) -> Floats:
    weighted = conditions[["weight"]].to_numpy() * values
    return np.asarray(weighted.reshape(conditions.index.nunique(), -1, values.shape[1]).sum(axis=1))
