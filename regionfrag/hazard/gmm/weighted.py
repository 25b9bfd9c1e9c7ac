"""Several ground-motion models, with weights, as one."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from regionfrag.hazard.gmm.base import GroundMotionModel, Predictors
from regionfrag.hazard.shaking import Shaking, flags_of_any


@dataclass(frozen=True)
class WeightedModels:
    """One lognormal with the mean and variance of the mixture's ln motion.

    The spread between the models joins tau, because a model that is too high is so at all sites at once.
    """

    weights: Mapping[GroundMotionModel, float]

    @property
    def distances(self) -> set[str]:
        """The distances of `Predictors` that any member reads."""
        return {name for model in self.weights for name in model.distances}

    def shaking(self, im_type: str, at: Predictors) -> Shaking:
        """Median and scatter at each site, with the flags of every member."""
        parts = [model.shaking(im_type, at) for model in self.weights]
        if len(parts) == 1:
            return parts[0]
        weights = list(self.weights.values())
        ln_medians = np.log([part.median for part in parts])
        mean = np.average(ln_medians, axis=0, weights=weights)
        between = np.average(np.square([part.tau for part in parts]) + (ln_medians - mean) ** 2, 0, weights)
        within = np.average(np.square([part.phi for part in parts]), 0, weights)
        return Shaking(parts[0].im_type, np.exp(mean), np.sqrt(between), np.sqrt(within), flags_of_any(parts))
