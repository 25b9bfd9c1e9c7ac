"""The earthquakes of one site, and how well they meet the files that they come from."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from regionfrag.arrays import Floats
from regionfrag.errors import Problem
from regionfrag.hazard.deaggregation import Deaggregation
from regionfrag.hazard.earthquakes.frequent import RETURN_PERIODS
from regionfrag.hazard.earthquakes.inversion import LARGEST_EPSILON, Site, exceedance_chances
from regionfrag.hazard.earthquakes.shaking import SiteEarthquake

_MOST_MISFIT = 0.15
_MOST_IN_TAIL_PCT = 5
_HARMLESS_G = 0.05  # a rough limit of our own: a curve may begin below it


@dataclass
class SiteHazard:
    """What is known of one site, and then its `earthquakes` and their `rates`."""

    site: Site
    files: list[Deaggregation] = field(default_factory=list)
    earthquakes: list[SiteEarthquake] = field(default_factory=list)
    rates: Floats = field(default_factory=lambda: np.zeros(0))
    levels_g: dict[str, Floats] = field(default_factory=dict)

    def describe(self) -> dict[str, Any]:
        """For a summary."""
        lon, lat = self.site.place
        return {
            "lon": lon,
            "lat": lat,
            "vs30": self.site.vs30,
            "models": [model.name for model in self.site.models.weights],
            "annual_rate": float(self.rates.sum()),
            "fit": self.fit(),
        }

    def fit(self) -> dict[str, float]:
        """The events' rate of exceedance over that of each level given, by measure and return period."""
        targets = [(file.im_type, file.im_type, file.im_g, file.return_period) for file in self.files]
        for im_type, levels in self.levels_g.items():
            targets += [(f"curve {im_type}", im_type, *pair) for pair in zip(levels, RETURN_PERIODS, strict=True)]
        found = {}
        for label, im_type, level_g, years in targets:
            if np.isfinite(level_g):
                (chances,) = exceedance_chances(self.earthquakes, im_type, np.array([level_g]), self.site.vs30)
                found[f"{label} {years:.0f}"] = round(float(years * chances @ self.rates), 3)
        return found

    def caveats(self) -> list[Problem]:
        """What a user should know of its earthquakes."""
        source = f"earthquakes at {self.site.place[0]:.2f}, {self.site.place[1]:.2f}"
        return [Problem(source, *caveat) for caveat in (*self._gaps(), *self._misfits())]

    def _gaps(self) -> Iterator[tuple[str, str]]:
        """What the files do not tell, each with its remedy."""
        if not self.earthquakes:
            span = f"{RETURN_PERIODS[0]} to {RETURN_PERIODS[-1]:,} years"
            yield f"its curves give no level from {span}, so its assets have no result", "Check their rates."
        if self.files and not self.levels_g:
            years = min(file.return_period for file in self.files)
            message = f"deaggregations hold only the earthquakes that matter at {years:,.0f} years or more"
            yield f"{message}, so annual loss lacks frequent events and is too low", "Add `hazard_curves`."
        if self.levels_g and not self.files:
            yield "a hazard curve does not tell magnitudes and distances, so they are assumed", "Add `deaggregations`."
        for im_type, levels in self.levels_g.items():
            first = np.flatnonzero(np.isfinite(levels))[0]
            if first and levels[first] > _HARMLESS_G:
                message = (
                    f"the curve of {im_type} is met only from {RETURN_PERIODS[first]:,} years, at {levels[first]:.2g} g"
                )
                yield f"{message}, so frequent events and annual loss are uncertain", "Extend it to weaker shaking."

    def _misfits(self) -> Iterator[tuple[str, str]]:
        """Where the earthquakes depart from the files, each with its remedy."""
        in_tail = [file.bins.loc[file.bins["epsilon"] > LARGEST_EPSILON, "percent"].sum() for file in self.files]
        if max(in_tail, default=0) > _MOST_IN_TAIL_PCT:
            message = f"{max(in_tail):.0f} % of a file's hazard is over {LARGEST_EPSILON} sigmas above the median"
            yield f"{message}, and those earthquakes' rates are capped", "Add a shorter return period."
        missed = [f"{name} years by {ratio:.2f}" for name, ratio in self.fit().items() if abs(ratio - 1) > _MOST_MISFIT]
        if missed:
            yield f"the events miss the files' rates: {', '.join(missed)}", "Check that all are from one model."
