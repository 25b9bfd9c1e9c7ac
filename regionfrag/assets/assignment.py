"""Metamodels that a region file assigns to the assets which match a filter."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

import numpy as np
import pandas as pd
from pydantic import Field

from regionfrag.arrays import Floats
from regionfrag.assets.base import AssetKind, Consequences, Event, Vulnerability, for_each
from regionfrag.doe import Factor
from regionfrag.errors import Problem, bad_input, counted, listed, suggestion
from regionfrag.files.cells import as_numbers, as_text
from regionfrag.flags import Flag, Marks
from regionfrag.fragility import Curves
from regionfrag.inventory.model import Inventory, problems_by_file
from regionfrag.inventory.selection import Condition, column, find_column, select
from regionfrag.loads import parse_measure
from regionfrag.settings import Settings
from regionfrag.states import STATES, Positive, State
from regionfrag.units import FOOT_M

if TYPE_CHECKING:
    from regionfrag.metamodel import Metamodel

FACTORS_DRAWN = Flag("factors_drawn", "Some factors of the metamodel are unknown, and were drawn from the population.")
OUTSIDE_METAMODEL = Flag(
    "outside_metamodel",
    "The asset matches a metamodel's filter but lies outside its domain, so another model is used.",
    warn=True,
)
IM_OUTSIDE_METAMODEL = Flag(
    "im_outside_metamodel",
    "The median intensity is outside the metamodel's range, so the result is extrapolated from its edge.",
    warn=True,
)

_LENGTH_FACTORS = {("m", "ft"): 1 / FOOT_M, ("ft", "m"): FOOT_M}  # by a column's suffix and a factor's unit
_KNOT_STEP_LN = 0.15
# How many times weaker than the fitted range, or stronger, the further knots are.
_KNOTS_BELOW, _KNOTS_ABOVE = np.array([20, 8, 4, 2.5, 1.7, 1.3]), np.array([1.25, 1.6, 2.2, 4, 10])


class AssignmentSettings(Settings):
    """One [[fragility.metamodel]] of a region file."""

    model: str = Field(description="A metamodel file, or the name of a published one.")
    kind: str = Field("building", description="The kind of asset.")
    where: dict[str, Condition] = Field({}, description="Column = a value, a list, or { min, max }. All must hold.")
    columns: dict[str, str] = Field({}, description="Factor = the column that holds it, if its name differs.")
    values: dict[str, float | str] = Field({}, description="Factor = one value for all these assets.")
    limits: dict[State, Positive] | None = Field(None, description="In place of the metamodel's damage limits.")
    im_factor: Positive = Field(1.0, description="Multiplies the intensity, to test its effect.")


@dataclass(frozen=True)
class Assignment:
    """A metamodel, read and checked, with the settings that say where it applies."""

    settings: AssignmentSettings
    model: "Metamodel"
    im_type: str
    im_range_g: tuple[float, float]

    @classmethod
    def load(cls, settings: AssignmentSettings, path: Path) -> Self:
        """Read the metamodel at `path`, or else the published one that the settings name."""
        from regionfrag.metamodel.model import PUBLISHED, Metamodel  # scikit-learn is slow to import

        file = Metamodel.load(settings.model if settings.model in PUBLISHED else path).file
        if settings.limits is not None:
            edited = file.response.model_dump() | {"limits": settings.limits}
            file = file.model_copy(update={"response": file.response.checked(edited, settings.model)})
        if file.intensity is None or not file.response.limits:
            remedy = "Give its experiment an [intensity] and [response] limits, and fit it again."
            raise bad_input(settings.model, "it cannot give fragility curves", remedy)
        _check_factors(settings, file.factors)
        try:
            im_type = str(parse_measure(file.intensity.im_type))
        except ValueError as error:
            raise bad_input(settings.model, str(error)) from None
        low_g, high_g = file.intensity.low / settings.im_factor, file.intensity.high / settings.im_factor
        return cls(settings, Metamodel(file), im_type, (low_g, high_g))

    @property
    def caveats(self) -> list[Problem]:
        """What a user must know of the metamodel."""
        return [Problem(self.settings.model, caveat.rstrip(".")) for caveat in self.model.file.caveats]

    def curves(self, known: pd.DataFrame) -> Curves:
        """Tabulated closely over the fitted range, and more loosely far to either side of it."""
        low_g, high_g = self.im_range_g
        inside_g = np.geomspace(low_g, high_g, 1 + int(np.ceil(np.log(high_g / low_g) / _KNOT_STEP_LN)))
        im_g = np.r_[low_g / _KNOTS_BELOW, inside_g, high_g * _KNOTS_ABOVE]
        chances = np.zeros((len(known), len(STATES), len(im_g)))
        states = [STATES.index(state) for state in self.model.file.response.states]
        chances[:, states] = self.model.exceedance(known, im_g * self.settings.im_factor)
        return Curves.from_chances(im_g, chances)


@dataclass(frozen=True)
class AssignedCurves:
    """The curves of the assets that take one metamodel. They serve every scenario."""

    assignment: Assignment
    rows: pd.Index
    curves: Curves

    def vulnerability(self, assets: pd.DataFrame, kind: AssetKind, event: Event) -> Vulnerability:
        """Under one earthquake. Costs and downtime are the kind's own, unless the metamodel has some."""
        file, (low_g, high_g) = self.assignment.model.file, self.assignment.im_range_g
        shaking = event.shaking(self.assignment.im_type, assets)
        median_g = pd.Series(shaking.median, assets.index)
        event.marks.flag(IM_OUTSIDE_METAMODEL, (median_g < low_g) | (median_g > high_g))
        consequences = kind.consequences(assets, event.marks)
        if file.response.loss_ratios is not None:
            consequences = Consequences(for_each(assets, file.response.loss_ratios), consequences.down_days)
        if file.response.down_days is not None:
            consequences = replace(consequences, down_days=for_each(assets, file.response.down_days))
        details = pd.DataFrame({"model": f"metamodel:{file.name}"}, assets.index)
        return Vulnerability(details, shaking, self.curves.take(self.rows.get_indexer(assets.index)), consequences)


def assign_metamodels(
    inventory: Inventory, assignments: Sequence[Assignment], marks: Marks
) -> tuple[list[AssignedCurves], list[Problem]]:
    """Give each asset the first metamodel whose filter it matches and whose domain it lies in."""
    groups, problems, free = [], [], pd.Series(marks.ok)
    refused: list[tuple[pd.Series, str, pd.Series]] = []
    for assignment in (one for one in assignments if one.settings.kind == inventory.kind):
        chosen, known = select(inventory, assignment.settings.where), {}
        if not chosen.any():
            message = f"no {inventory.kind} matches its `where`"
            remedy = f"Inferred values do not count. {_held(inventory, assignment.settings)}"
            raise bad_input(assignment.settings.model, message, remedy)
        usable = chosen & free
        for factor in assignment.model.file.factors:
            cells = _cells(factor, assignment.settings, inventory)
            known[factor.name], outside = _factor_values(factor, cells)
            refused.append((chosen & free & outside, f"{_range_of(factor)} of {assignment.settings.model}", cells))
            usable &= ~outside
        if usable.any():
            table = pd.DataFrame(known)[usable]
            marks.flag(FACTORS_DRAWN, table.isna().any(axis="columns"))
            groups.append(AssignedCurves(assignment, table.index, assignment.curves(table)))
            problems.append(_what_is_drawn(assignment, table))
        free &= ~usable
    for outside, what, cells in refused:
        marks.flag(OUTSIDE_METAMODEL, outside & free)
        shown, remedy = as_text(cells[outside & free]), "Check the unit, or narrow the filter."
        problems += problems_by_file(inventory.assets, shown, f"outside the {what}", remedy)
    return groups, problems


def _what_is_drawn(assignment: Assignment, known: pd.DataFrame) -> Problem:
    """A factor whose column was forgotten would otherwise be drawn without a word."""
    message = f"it is used for {counted(len(known), assignment.settings.kind)}"
    drawn = [f"{name} for {count:,}" for name, count in known.isna().sum().items() if count]
    remedy = f"Drawn from the population, for lack of a value: {', '.join(drawn)}." if drawn else ""
    return Problem(assignment.settings.model, message, remedy)


def _check_factors(settings: AssignmentSettings, factors: Sequence[Factor]) -> None:
    names = [factor.name for factor in factors]
    for name in (*settings.columns, *settings.values):
        if name not in names:
            raise bad_input(settings.model, f"it has no factor {name!r}", suggestion(name, names))
        if name in settings.columns and name in settings.values:
            raise bad_input(settings.model, f"{name} has both a column and a value", "Keep one.")
    for factor in (factor for factor in factors if factor.name in settings.values):
        if _factor_values(factor, pd.Series([value := settings.values[factor.name]]))[1].any():
            raise bad_input(settings.model, f"{value!r} is outside the {_range_of(factor)}", "Check the unit.")


def _cells(factor: Factor, settings: AssignmentSettings, inventory: Inventory) -> pd.Series:
    """What the assets record of a factor: a constant, a mapped column, or a column of its own name."""
    if factor.name in settings.columns:
        return column(inventory, settings.columns[factor.name])
    own = None if factor.name in settings.values else find_column(inventory, factor.name)
    return pd.Series(settings.values.get(factor.name, np.nan), inventory.assets.index) if own is None else own


def _factor_values(factor: Factor, cells: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The values in the factor's own terms, and which are unreadable or outside its range."""
    if factor.has_names:
        positions = pd.Series(factor.numbers(cells), cells.index)
        return as_text(cells).where(positions.notna()), np.isinf(positions)
    numbers, unreadable = as_numbers(cells)
    numbers = numbers * _LENGTH_FACTORS.get((str(cells.name).lower().rpartition("_")[2], factor.unit), 1.0)
    coded: Floats = factor.code(numbers.to_numpy())
    return numbers, unreadable | (np.abs(coded) > 1 + 1e-9)


def _held(inventory: Inventory, settings: AssignmentSettings) -> str:
    held = {name: as_text(column(inventory, name)).value_counts().index.tolist() for name in settings.where}
    return " ".join(f"{name} holds: {listed(values, most=8) or 'nothing'}." for name, values in held.items())


def _range_of(factor: Factor) -> str:
    span = ", ".join(map(str, factor.levels)) if factor.has_names else f"{factor.low:g} to {factor.high:g}"
    return f"{factor.name} range ({span} {factor.unit}".rstrip() + ")"
