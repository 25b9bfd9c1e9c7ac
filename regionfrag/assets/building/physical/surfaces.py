"""One class's surfaces, as chances that a response passes limits."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit, ndtr

from regionfrag.arrays import Floats
from regionfrag.assets.building.interaction import Interaction
from regionfrag.assets.building.physical.classes import DEMANDS, BuildingClass
from regionfrag.assets.building.physical.file import ClassFit, ResponseName
from regionfrag.fragility.interaction import Lognormal, interaction_exceedance
from regionfrag.metamodel.storage import restored_fit, restored_surface

_LEAST_SCATTER = 0.02  # a polynomial can dip below zero
_RESPONSES_BY_PARTS: dict[str, tuple[ResponseName, ResponseName]] = {
    "structure": ("drift_pct", "acceleration_g"),
    "nonstructural": ("mean_drift_pct", "mean_acceleration_g"),
}


class ClassResponse:
    """The drift or floor acceleration of some buildings of a class. All arrays broadcast together.

    Parameters
    ----------
    columns : sequence of ndarray
        Stories, story height, period ratio and first-story stiffness ratio, each within the class's range.
    strength_g, im_g : ndarray
        Beyond the fitted ratios of the two, the response at the edge is scaled in proportion to the shaking.
    """

    def __init__(
        self, of: BuildingClass, fit: ClassFit, columns: Sequence[Floats], strength_g: Floats, im_g: Floats
    ) -> None:
        demand = im_g / strength_g
        edge = demand.clip(*DEMANDS)
        self._factors, self._fit, self._inputs = of.factors, fit, [*columns, edge]
        self._ln_scale = np.log(im_g / edge)
        self.collapse = np.zeros(1)
        if fit.collapse is not None:
            log_odds = restored_surface(fit.collapse, self._factors).mean_on(self._inputs)
            self.collapse = expit(log_odds) * (demand >= DEMANDS[0])

    def moments(self, name: ResponseName) -> tuple[Floats, Floats]:
        """The mean and standard deviation of the response's logarithm, over records that bring no collapse."""
        surface = restored_fit(getattr(self._fit, name), self._factors, "ln")
        return surface.mean_on(self._inputs) + self._ln_scale, np.maximum(surface.std_on(self._inputs), _LEAST_SCATTER)

    def exceedance(self, moments: tuple[Floats, Floats], limit: Floats, beta: float = 0.0) -> Floats:
        """The chance of passing a lognormal limit. A collapse passes every limit."""
        mean, std = moments
        return np.asarray(self.collapse + (1 - self.collapse) * ndtr((mean - np.log(limit)) / np.hypot(std, beta)))

    def joint_exceedance(self, limits: Sequence[Lognormal], how: Interaction) -> Floats:
        """As `exceedance`, for limits of drift and acceleration that act together."""
        responses = [Lognormal(*self.moments(name)) for name in _RESPONSES_BY_PARTS[how.parts]]
        correlations = how.response_correlation, how.limit_correlation
        standing = interaction_exceedance(responses, limits, how.exponents, *correlations, quick=True)
        return np.asarray(self.collapse + (1 - self.collapse) * standing)
