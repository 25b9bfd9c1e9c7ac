"""What the lifetime engine is given."""

from dataclasses import dataclass, replace

import numpy as np

from regionfrag.arrays import Bools, Floats, Ints, Keys, Singles
from regionfrag.fragility import Curves


@dataclass(frozen=True)
class Motion:
    """The intensity of each class of event at some assets. Assets that are alike share a node.

    Attributes
    ----------
    table : ndarray, shape (n_nodes, n_classes, 3)
        ln median, tau and phi.
    """

    im_type: str
    nodes: Ints
    table: Singles

    @property
    def has_scatter(self) -> bool:
        """Whether any class has."""
        return bool(self.table[:, :, 1:].any())


@dataclass(frozen=True)
class Response:
    """How some assets answer the events of one process that take one variant of their curves.

    Attributes
    ----------
    rows : ndarray of int
        Of the stock. All other arrays have a row for each of these.
    curves, costs : tuple
        For each component. The first gives the asset's state, and `down_days` go with it.
    motion : Motion, optional
        None for curves that are already the chances under those events.
    by_class : bool
        Whether each class of event has its own curves, in the rows that follow an asset's row.
    """

    process: int
    variant: int
    rows: Ints
    curves: tuple[Curves, ...]
    costs: tuple[Floats, ...]
    down_days: Floats
    motion: Motion | None = None
    families: Keys | None = None
    family_correlation: float = 0.0
    by_class: bool = False

    def __post_init__(self) -> None:
        # The compiled kernel checks no bounds, and would count an unknown as no damage.
        numbers: list[np.ndarray] = [*self.costs, self.down_days]
        sizes = {len(self.rows), *map(len, self.curves), *map(len, numbers)}
        if self.motion:
            sizes.add(len(self.motion.nodes))
            numbers.append(self.motion.table)
        if len(sizes) > 1 or not all(np.isfinite(part).all() for part in numbers):
            raise ValueError("a response needs finite intensities, costs and days for each of its assets")

    def take(self, is_taken: Bools) -> "Response":
        """That of some of its assets."""
        return replace(
            self,
            rows=self.rows[is_taken],
            curves=tuple(one.take(is_taken) for one in self.curves),
            costs=tuple(one[is_taken] for one in self.costs),
            down_days=self.down_days[is_taken],
            motion=self.motion and replace(self.motion, nodes=self.motion.nodes[is_taken]),
            families=None if self.families is None else self.families[is_taken],
        )


@dataclass(frozen=True)
class Stock:
    """The assets of one group. An asset is in at most one response of each variant.

    Attributes
    ----------
    variants : tuple of ndarray
        By process, the variant that each class takes.
    altered : dict
        By a process and another: for each class of the other, the variant taken while such an event is under way.
    is_watched : bool
        Whether the assets' sampled states are wanted.
    """

    group: str
    keys: Keys
    lon: Floats
    lat: Floats
    responses: tuple[Response, ...]
    variants: tuple[Ints, ...]
    altered: dict[tuple[int, int], Ints]
    is_watched: bool = False

    def only(self, is_taken: Bools) -> "Stock":
        """The same assets, of which only some can be damaged."""
        responses = (one.take(is_taken[one.rows]) for one in self.responses if is_taken[one.rows].any())
        return replace(self, responses=tuple(responses))

    def stronger(self, process: int, factor: float) -> "Stock":
        """With the medians of one process's curves multiplied."""

        def moved(one: Response) -> Response:
            return replace(one, curves=tuple(replace(own, ln_im=own.ln_im + np.log(factor)) for own in one.curves))

        return replace(self, responses=tuple(moved(one) if one.process == process else one for one in self.responses))


@dataclass(frozen=True)
class Rules:
    """How a life goes.

    Attributes
    ----------
    capacity_left : tuple, optional
        In each state, until the repair. With None, every event meets a whole asset.
    ageing : float
        The share of capacity that is lost each year.
    expected_losses : bool
        Whether an asset loses its mean given its intensity, and not the cost of a sampled state.
    """

    years: int
    discount_rate: float = 0.0
    capacity_left: tuple[float, ...] | None = None
    ageing: float = 0.0
    correlated: bool = True
    expected_losses: bool = False

    @property
    def annuity(self) -> float:
        """The present value of 1 a year, spread evenly over a life."""
        decay = np.log1p(self.discount_rate)
        return float(-np.expm1(-decay * self.years) / decay if decay else self.years)

    def discount(self, year: Floats) -> Floats:
        """The present value of 1 at those times."""
        return np.asarray((1 + self.discount_rate) ** -year)

    def ln_aged(self, year: Floats) -> Floats:
        """How much greater, in its logarithm, a load seems at those times."""
        return -year * np.log1p(-self.ageing)
