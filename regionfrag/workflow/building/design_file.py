"""The file that describes a shear-wall building. See docs/code-design.md."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from regionfrag.files.toml import read_toml
from regionfrag.fragility.demand import DemandLaw
from regionfrag.hazard.return_period import ReturnPeriod
from regionfrag.loads import SyntheticMotion
from regionfrag.settings import Settings
from regionfrag.states import ASSUMED_LOSS_RATIOS, STATES, Positive, State, StateShares
from regionfrag.structures.design.forces import CodeFactors
from regionfrag.structures.design.stick import StickSettings
from regionfrag.structures.design.wall import Wall
from regionfrag.units import FOOT_M, INCH_M, KIP_N, PSI_PA


@dataclass(frozen=True)
class Units:
    """Of forces, the building's lengths, the section's sizes and stresses: in SI, and the first three by name."""

    force_n: float
    length_m: float
    size_m: float
    stress_pa: float
    spacing_step_m: float
    names: tuple[str, str, str]


UNITS = {
    "US": Units(KIP_N, FOOT_M, INCH_M, PSI_PA, INCH_M / 2, ("kip", "ft", "in")),
    "SI": Units(1e3, 1.0, 1e-3, 1e6, 0.01, ("kN", "m", "mm")),
}
_Pga = Annotated[float, Field(ge=1e-3, le=20)]


class Floor(Settings):
    """A floor above the ground, or the roof."""

    height: Positive = Field(description="Above the base; ft or m.")
    weight: Positive = Field(description="The whole building's dead load at this level; kip or kN.")


class WallSettings(Settings):
    """Each of the walls that share the shear. Sizes are in inches or mm, and stresses in psi or MPa."""

    count: int = Field(ge=1, description="Of walls along the force, all alike.")
    length: Positive = Field(description="With both end columns.")
    thickness: Positive = Field(description="Of the web.")
    column_length: Positive = Field(description="Along the wall.")
    column_width: Positive = Field(description="Across the wall.")
    concrete: Positive = Field(description="Its specified strength.")
    modulus: Positive = Field(description="The concrete's modulus of elasticity.")
    steel: Positive = Field(description="Its yield stress.")
    bar_area: Positive = Field(description="Of the horizontal bars at one height, in all layers.")
    dead_load: Positive = Field(description="At the base of one wall; kip or kN.")
    live_load: float = Field(ge=0, description="At the base of one wall; kip or kN.")
    spacing: Positive | None = Field(None, description="Of the horizontal bars. If unset, it is designed.")
    end_steel: Positive | None = Field(None, description="Its area in each column. If unset, it is designed.")
    stress_block: float = Field(0.85, ge=0.5, le=1, description="Beta 1. Needed above 4,000 psi (28 MPa).")
    shear_cap: float = Field(8.0, ge=2, le=20, description="Assumption: the largest shear stress, in roots of psi.")

    @model_validator(mode="after")
    def _is_a_section(self) -> Self:
        if self.length <= 2 * self.column_length:
            raise ValueError("the two columns leave no web: length is in inches or mm, as they are")
        if self.bar_area >= self.thickness**2:
            raise ValueError("bar_area does not fit in the web: it is in square inches or mm")
        if self.end_steel is not None and self.end_steel > self.column_length * self.column_width:
            raise ValueError("end_steel does not fit in a column: it is in square inches or mm")
        return self

    def section(self, units: Units) -> Wall:
        """In SI."""
        sizes = (units.size_m * x for x in (self.length, self.thickness, self.column_length, self.column_width))
        stresses = (units.stress_pa * x for x in (self.concrete, self.steel))
        return Wall(*[*sizes, *stresses, self.bar_area * units.size_m**2, self.stress_block, self.shear_cap])


class Analysis(Settings):
    """The time histories, and the law that is fitted to their peak ductilities."""

    pga_g: tuple[_Pga, ...] = Field(
        tuple(float(f"{g:.2g}") for g in np.geomspace(0.03, 5, 28)), min_length=2, max_length=200
    )
    records: int = Field(25, ge=5, le=2000, description="Of each motion.")
    seed: int = Field(1, ge=0)
    law: DemandLaw = "gumbel"


class Capacity(Settings):
    """Lognormal, in story ductility."""

    ductility: dict[State, Annotated[float, Field(ge=0.1, le=50)]] = Field(min_length=1, description="Medians.")
    beta: float = Field(ge=0.05, le=1.5)
    loss_ratios: StateShares = Field(ASSUMED_LOSS_RATIOS, description="Assumption: for the curves file.")

    @property
    def medians(self) -> dict[State, float]:
        """In the order of the states."""
        return {state: self.ductility[state] for state in STATES if state in self.ductility}

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if any(later <= earlier for earlier, later in pairwise(self.medians.values())):
            raise ValueError("ductility must rise from one state to the next")
        return self


class SiteHazard(Settings):
    """A hazard curve of PGA: a USGS file, or some points."""

    curves: str | None = Field(None, description="A file of hazard curves, from this file's folder.")
    site: tuple[float, float] | None = Field(None, description="Longitude and latitude, if it holds several places.")
    points: tuple[tuple[_Pga, ReturnPeriod], ...] = Field((), description="Pairs of PGA in g and return period.")
    site_factor: float = Field(1.0, ge=0.1, le=10, description="Assumption: multiplies the curve's PGA, for the soil.")
    years: Positive = Field(50.0, description="Of exposure.")

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.curves is None) == (not self.points) or (self.points and self.site):
            raise ValueError("give either curves, with its site, or points")
        pairs = list(pairwise(sorted(self.points)))
        if self.points and not (pairs and all(a[0] < b[0] and a[1] < b[1] for a, b in pairs)):
            raise ValueError("points needs two or more [PGA, return period], in which both rise")
        return self


class DesignFile(Settings):
    """A building whose shear in one direction is carried by concrete walls."""

    format: Literal[1] = Field(1, description="The version of this file's format.")
    name: str = Field(pattern=r"^\w", description="Its class in a curves file.")
    units: Literal["US", "SI"]
    plan_length: Positive = Field(description="Along the force; ft or m.")
    ground_weight: float = Field(0.0, ge=0, description="Dead load at the base, which counts toward the base shear.")
    floor: tuple[Floor, ...] = Field(min_length=1, max_length=40, description="From the lowest up.")
    code: CodeFactors
    wall: WallSettings
    stick: StickSettings = StickSettings()
    motion: tuple[SyntheticMotion, ...] = Field(min_length=1, description="Their records are pooled.")
    analysis: Analysis = Analysis()
    capacity: Capacity
    hazard: SiteHazard | None = None

    @model_validator(mode="after")
    def _fits_its_units(self) -> Self:
        units, wall = UNITS[self.units], self.wall
        stories_m = np.diff([floor.height for floor in self.floor], prepend=0) * units.length_m
        if not ((stories_m >= 1.8) & (stories_m <= 15)).all():
            raise ValueError("a story is not 6 to 49 ft (1.8 to 15 m) high: give each floor's height above the base")
        for name, low, high in (("concrete", 7, 140), ("steel", 140, 1000), ("modulus", 5e3, 7e4)):
            if not low <= getattr(wall, name) * units.stress_pa / 1e6 <= high:
                span = " to ".join(f"{mpa * 1e6 / units.stress_pa:,.0f}" for mpa in (low, high))
                raise ValueError(f"wall.{name} is not from {span}: stresses are in psi (US) or MPa (SI)")
        if not 0.05 <= wall.thickness * units.size_m <= 2:
            raise ValueError("wall.thickness is not 2 to 78 in (50 to 2,000 mm): check its unit")
        if wall.concrete * units.stress_pa > 28e6 and "stress_block" not in wall.model_fields_set:
            raise ValueError("concrete above 4,000 psi (28 MPa) needs the code's beta 1 as wall.stress_block")
        return self


def read_design(path: Path) -> DesignFile:
    """Read and check it."""
    return DesignFile.checked(read_toml(path, 1, ("floor", "motion")), path)
