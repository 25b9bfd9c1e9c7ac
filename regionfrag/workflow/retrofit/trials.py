"""An option's assets, as they are and as it would make them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats, Ints
from regionfrag.assets.assignment import Assignment
from regionfrag.assets.portfolio import Portfolio
from regionfrag.errors import Checks, Problem, bad_input
from regionfrag.files.cells import as_numbers
from regionfrag.flags import Flag, Marks, Status
from regionfrag.inventory.selection import column
from regionfrag.simulation.lives.expectation import annual_figures, over_a_life
from regionfrag.simulation.lives.stock import Stock
from regionfrag.workflow.inputs import changing
from regionfrag.workflow.inputs.loading import Inputs
from regionfrag.workflow.lifetime.exposure import LifeExposure, life_exposure
from regionfrag.workflow.lifetime.hazards import LifetimeHazards
from regionfrag.workflow.lifetime.running import AssessedLifetime
from regionfrag.workflow.retrofit.settings import Option, Retrofit

NO_COST = Status("no_cost", "The option's cost comes to nothing, or needs a column that the asset leaves empty.")
OPTION_UNFIT = Status(
    "option_unfit",
    "With the option, the asset cannot take its metamodel, or is assessed under other hazards.",
)
NO_EFFECT = Flag("no_effect", "The option changes nothing that the asset's model reads.")
MODEL_CHANGED = Flag(
    "model_changed",
    "The asset has one kind of model as it is and another with the option (built-in, metamodel, curves or surface), so "
    "the benefit includes the difference between the models. Give it the same kind on both sides.",
)


@dataclass(frozen=True)
class Side:
    """Some assets with or without an option, and their exact figures: annual loss, and a life's cost and days down."""

    exposure: LifeExposure
    aal: Floats
    life_cost: Floats
    down_days: Floats


@dataclass(frozen=True)
class Trial:
    """`rows` are the assets' places in the region's portfolio. Those that `marks` skip take no part in the lives."""

    option: Option
    rows: Ints
    before: Side
    after: Side
    costs: pd.Series
    marks: Marks
    problems: tuple[Problem, ...]

    @property
    def kind(self) -> str:
        """Of its assets."""
        return self.before.exposure.stock.group

    def stocks(self, is_taken: np.ndarray) -> list[Stock]:
        """Before and after, in which only some of the assets can be damaged."""
        return [side.exposure.stock.only(is_taken) for side in (self.before, self.after)]


def make_trials(lifetime: AssessedLifetime, settings: Retrofit) -> list[Trial]:
    """Or one `InputError` with all that is wrong."""
    checks, trials = Checks(), []
    for option in settings.option:
        with checks.step():
            trials.append(_trial(option, lifetime))
    checks.finish()
    return trials


def _trial(option: Option, lifetime: AssessedLifetime) -> Trial:
    inputs = lifetime.inputs
    if option.kind is None and len(inputs.portfolios) > 1:
        raise bad_input(option.source, "the region has several kinds of asset", "Set `kind`.")
    (chosen,) = changing.selected(option, inputs.portfolios, inputs.sources.path)
    if "damping" in option.model_fields_set and chosen.kind.holds_water:
        raise bad_input(option.source, "damping is for buildings and bridges", "Use `set` or `capacity_factor`.")
    whole = next(one for one in lifetime.exposures if one.stock.group == chosen.inventory.kind)
    rows = pd.Index(whole.portfolio.assets["asset_id"]).get_indexer(chosen.assets["asset_id"])
    costs = _costs(option, chosen)
    hazards = lifetime.hazards.of_assets(chosen.inventory.kind, rows)
    strengthened = _strengthened(option, chosen, inputs)
    # Both sides are built from the same assets, so that nothing but the option can differ between them.
    before, after = (life_exposure(one, hazards, inputs.site, whole.stock.is_watched) for one in (chosen, strengthened))
    if hazards.sets[0].peril == "earthquake":
        after = replace(after, stock=after.stock.stronger(0, option.median_factor))
    sides = _side(before, hazards), _side(after, hazards)
    marks = _marks(option, *sides, costs)
    if not marks.ok.any():
        reasons = " ".join(f"{status.name}: {status.meaning}" for status in sorted(marks.statuses))
        raise bad_input(option.source, "none of its assets can be appraised", reasons)
    caveats = [caveat for one in strengthened.assignments for caveat in one.caveats]
    problems = (*caveats, *(problem for problem in strengthened.problems if problem.rows))
    return Trial(option, rows, *sides, costs, marks, problems)


def _costs(option: Option, portfolio: Portfolio) -> pd.Series:
    costs = option.cost.per_asset + option.cost.share_of_value * portfolio.assets["value"]
    for name, price in option.cost.per_unit.items():
        units = as_numbers(column(portfolio.inventory, name))[0]
        costs += price * units.where(units >= 0)
    return costs


def _strengthened(option: Option, portfolio: Portfolio, inputs: Inputs) -> Portfolio:
    """Values that were estimated stay as they are, or a shorter dam would seem to be a safer one."""
    assets = portfolio.inventory.assets.assign(**portfolio.assets[["value", "contents_value"]])
    portfolio = replace(portfolio, inventory=replace(portfolio.inventory, assets=assets))
    if option.metamodel is not None:
        settings = option.metamodel.model_copy(update={"kind": portfolio.inventory.kind})
        portfolio = replace(portfolio, assignments=[Assignment.load(settings, inputs.sources.path(settings.model))])
    return changing.changed(portfolio, option)


def _kinds_of_model(portfolio: Portfolio) -> pd.Series:
    kinds = pd.Series(np.where(portfolio.on_own_curves, "curves", "built-in"), portfolio.assets.index)
    kinds[[row for group in portfolio.assigned for row in group.rows]] = "metamodel"
    return kinds.mask(portfolio.has_surface, "surface")


def _side(exposure: LifeExposure, hazards: LifetimeHazards) -> Side:
    annual = annual_figures(exposure.stock, hazards.processes)
    life = over_a_life(exposure.stock, hazards.processes, hazards.settings.rules, annual)
    return Side(exposure, annual.losses.sum(axis=0), life.costs, life.down_days)


def _marks(option: Option, before: Side, after: Side, costs: pd.Series) -> Marks:
    was, becomes = (_kinds_of_model(side.exposure.portfolio) for side in (before, after))
    is_unfit = (becomes != "metamodel") & (option.metamodel is not None)
    pairs = zip(before.exposure.by_peril.values(), after.exposure.by_peril.values(), strict=True)
    marks = before.exposure.marks.copy()
    marks.skip(OPTION_UNFIT, is_unfit | np.any([one.ok != other.ok for one, other in pairs], axis=0))
    marks.skip(NO_COST, ~(costs > 0))
    for flag, mask in after.exposure.marks.flags.items():
        marks.flag(flag, pd.Series(mask))
    marks.flag(NO_EFFECT, pd.Series(marks.ok & (before.aal > 0) & np.isclose(after.aal, before.aal, 1e-9, 0)))
    marks.flag(MODEL_CHANGED, marks.ok & (was != becomes))
    return marks
