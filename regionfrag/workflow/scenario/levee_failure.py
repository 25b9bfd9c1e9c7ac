"""Each levee system's chance of failing anywhere. See docs/dams-and-levees.md.

Shaking, water and what is unknown of the whole system are sampled. Given those, the soil along the line is not: a
length L whose sections fail with chance p holds with chance (1 - p)^(L / soil_length_m).
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from scipy.special import ndtr

from regionfrag import sampling
from regionfrag.arrays import Floats, Ints
from regionfrag.assets.levee import Levees
from regionfrag.assets.levee.failure import failure_chances
from regionfrag.assets.levee.sections import SHAPE_FIELDS, Members
from regionfrag.hazard import Shaking
from regionfrag.hazard.correlation import jayaram_baker_range_km
from regionfrag.simulation.residuals import CorrelatedFields, between_events, distinct_sites
from regionfrag.tables import distinct_rows

_CASES_AT_ONCE = 200_000
_Z = np.linspace(-7, 7, 281)


@dataclass(frozen=True)
class SystemSampler:
    """The realizations of one earthquake, for any system."""

    kind: Levees
    magnitude: float
    realizations: int
    seed: int

    def chances(self, system: str, stations: pd.DataFrame, shaking: Shaking) -> tuple[float, float, float]:
        """The chance of failing, its standard error, and the chance with no shaking."""
        assumed = self.kind.assumptions
        shapes, rows = distinct_rows(stations[SHAPE_FIELDS])
        members = self.kind.members(shapes)
        sites, places = distinct_sites(stations["cell_lon"].to_numpy(), stations["cell_lat"].to_numpy())
        shaking_km = jayaram_baker_range_km("PGA")
        fields = CorrelatedFields.at(sites, [shaking_km, shaking_km, assumed.water_range_km], self.seed, "levee")
        # A system shorter than one stretch of soil still has one.
        stretches = stations["length_m"].to_numpy() / min(assumed.soil_length_m, stations["length_m"].sum())
        found, size = [], max(_CASES_AT_ONCE // len(stations), 1)
        for start in range(0, self.realizations, size):
            span = start, min(start + size, self.realizations)
            within, sliding_z, water_z = fields.draw(*span)[:, fields.rows[places]].astype(float)
            scatter = shaking.tau[:, None] * between_events(self.seed, *span) + shaking.phi[:, None] * within
            pga_g = shaking.median[:, None] * np.exp(scatter)
            sections = self._sections(system, stations, members, rows, water_z, span)
            both = (self._failures(members, sections, level, sliding_z) for level in (pga_g, 0 * pga_g))
            found.append([_anywhere(chances, stretches) for chances in both])
        shaken, unshaken = np.concatenate(found, axis=1)
        return shaken.mean(), shaken.std(ddof=1) / np.sqrt(len(shaken)), unshaken.mean()

    def _sections(
        self, system: str, stations: pd.DataFrame, members: Members, rows: Ints, water_z: Floats, span: tuple[int, int]
    ) -> tuple[Ints, Floats, Floats]:
        """Each station's shape, water ratio and mean soil, in each realization."""
        keys = sampling.label_keys(f"{name}/{system}" for name in ("height", "slope", "soil"))
        height_z, slope_z, soil_z = sampling.normals(sampling.streams(keys, self.seed, "levee system"), *span)
        member, assumed = members.drawn(rows, height_z, slope_z), self.kind.assumptions
        mean, std, in_m, soil = (
            stations[[name]].to_numpy() for name in ("water_mean", "water_std", "water_in_m", "soil_index")
        )
        standard = np.interp(water_z, _Z, scipy.stats.pearson3.ppf(ndtr(_Z), stations["water_skew"].iloc[0]))
        water = (mean + std * standard) / np.where(in_m, members.height_m[member], 1.0)
        return member, water, np.where(np.isnan(soil), assumed.soil_index + assumed.soil_spread * soil_z, soil)

    def _failures(
        self, members: Members, sections: tuple[Ints, Floats, Floats], pga_g: Floats, sliding_z: Floats
    ) -> Floats:
        member, water, soil = sections
        cases = (member.ravel(), water.ravel(), soil.ravel(), pga_g.ravel(), sliding_z.ravel())
        return failure_chances(members, *cases, self.kind.assumptions, self.magnitude).reshape(pga_g.shape)


def _anywhere(chances: Floats, stretches: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(-np.expm1((stretches[:, None] * np.log1p(-chances.clip(max=1))).sum(axis=0)))
