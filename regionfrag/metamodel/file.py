"""The metamodel file: versioned JSON that holds numbers only, so that opening one runs no code."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from regionfrag.doe.factors import Factor, Name
from regionfrag.metamodel.transforms import Transform
from regionfrag.metamodel.validation import FitStatistics, PredictionErrors
from regionfrag.settings import Settings
from regionfrag.states import STATES, Positive, State, StateDays, StateShares

METAMODEL_FORMAT = 1


class Response(Settings):
    """What the analysis gives, and what that means for an asset."""

    name: Name
    unit: str = ""
    transform: Transform = Field("none", description="The function of the response that is fitted.")
    limits: dict[State, Positive] = Field({}, description="The response at which each damage state begins.")
    damage_when: Literal["above", "below"] = Field("above", description="Below, for a factor of safety.")
    collapse_at: float | None = Field(None, description="A response this bad or worse is taken as a collapse.")
    loss_ratios: StateShares | None = Field(None, description="Of the whole value; by default the asset kind's own.")
    down_days: StateDays | None = None

    @model_validator(mode="after")
    def _ordered_limits(self) -> Self:
        limits = [self.limits[state] for state in self.states]
        if limits != sorted(limits, reverse=self.damage_when == "below"):
            raise ValueError(f"limits must {'fall' if self.damage_when == 'below' else 'rise'} from slight to complete")
        return self

    @property
    def states(self) -> list[State]:
        """The states that have a limit, in order."""
        return [state for state in STATES if state in self.limits]


class Intensity(Factor):
    """The shaking, as one more factor. With `levels`, a surface is fitted at each."""

    name: Name = "im"
    im_type: str = Field(description="PGA, SA(0.5) or AVGSA(0.5,2.0), in g.")

    @model_validator(mode="after")
    def _positive(self) -> Self:
        if self.has_names or self.low <= 0 or self.distribution or self.scatter:
            raise ValueError("intensity takes positive numbers, and no distribution: the hazard gives that")
        if self.unit.strip().lower() not in ("", "g"):
            raise ValueError(f"it must be in g, not {self.unit}: convert its range or levels")
        return self

    def in_logs(self) -> Factor:
        """The same range as a plain factor on a log scale; about a single level, a range of its own."""
        low, high = (self.low, self.high) if self.low < self.high else (self.low / 2, self.high * 2)
        return Factor(name=self.name, low=low, high=high, scale="log")


class PolynomialFit(Settings):
    """Coefficients on coded factors, by term."""

    family: Literal["polynomial"] = "polynomial"
    coefficients: dict[str, float]
    residual_std: float = Field(0.0, ge=0)


class ProcessFit(Settings):
    """A Gaussian process: its runs in coded units, and its kernel on the standardized response."""

    family: Literal["gaussian-process"] = "gaussian-process"
    points: list[list[float]] = Field(min_length=2, max_length=3000)
    values: list[float]
    variance: Positive
    length_scales: list[Positive]
    noise: Positive


SurfaceFit: TypeAlias = Annotated[PolynomialFit | ProcessFit, Field(discriminator="family")]


class Fit(Settings):
    """The surfaces of t(y) for one level of intensity, or for its whole range."""

    means: list[SurfaceFit] = Field(min_length=1, description="One surface, or one for each record.")
    std: SurfaceFit | None = Field(None, description="The deviation of a dual surface.")

    @model_validator(mode="after")
    def _one_scatter(self) -> Self:
        if self.std is not None and len(self.means) > 1:
            raise ValueError("std goes with one mean, and not with a surface for each record")
        return self


class MetamodelFile(Settings):
    """A fitted metamodel."""

    format: Literal[1] = Field(description="The version of this file's format.")
    name: str
    source: str = ""
    caveats: tuple[str, ...] = Field((), description="Shown whenever it is used.")
    factors: tuple[Factor, ...] = Field(min_length=1)
    intensity: Intensity | None = None
    response: Response
    fits: list[Fit] = Field(description="One for each level of intensity, or a single one.")
    collapse: PolynomialFit | None = Field(None, description="The log-odds of collapse, with intensity on a log scale.")
    clip_draws: bool = Field(True, description="Whether draws beyond a factor's range move to its edge.")
    never_below: dict[str, float | str] = Field(
        {}, description="Factor values whose curves are a floor under every asset's."
    )
    statistics: dict[str, FitStatistics] = Field({}, description="By surface.")
    errors: PredictionErrors | None = Field(None, description="On fresh points.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = [factor.name for factor in (*self.factors, *filter(None, [self.intensity]))]
        if len(set(names)) < len(names) or not set(self.never_below) <= set(names[: len(self.factors)]):
            raise ValueError("factors need different names, and never_below may name only those")
        if len(self.fits) != max(1, len(self.intensity.levels) if self.intensity else 0):
            raise ValueError("there must be one fit for each level of intensity, or a single fit")
        for factor in (factor for factor in self.factors if factor.name in self.never_below):
            try:
                factor.check_value(self.never_below[factor.name])
            except ValueError as error:
                raise ValueError(f"never_below: {error}") from None
        return self
