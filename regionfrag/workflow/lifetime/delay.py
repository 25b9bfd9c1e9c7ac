"""Drivers' delay over the lives. Only some of the events that damage bridges are put on the network."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pydantic import BaseModel, Field

from regionfrag.arrays import Floats, Ints
from regionfrag.network.loading import Network
from regionfrag.network.outages import outages_of
from regionfrag.network.recovery import Mapper, Solver, recover
from regionfrag.workflow.lifetime.exposure import LifeExposure
from regionfrag.workflow.lifetime.settings import Lifetime
from regionfrag.workflow.scenario.network_results import repair_days


class DelaySummary(BaseModel):
    """Drivers' delay and trips with no route. They are in the life-cycle cost, and not in the annual loss."""

    annual_cost: float = Field(description="The mean over the simulated years, as are the next two.")
    annual_delay_hours: float
    annual_stranded: float
    events: int = Field(description="Those that damage a bridge of the network.")
    events_solved: int = Field(description="Each of the rest is scaled from a solved one with about as much damage.")
    bridges_unassessed: int = Field(description="On the network, but without a result, and so taken as undamaged.")


@dataclass(frozen=True)
class Delay:
    """The cost in each event; and by bridge and solved event, the `parts` of the annual cost."""

    by_event: Floats
    parts: pd.DataFrame
    summary: DelaySummary

    @property
    def by_bridge(self) -> pd.Series:
        """Each one's part of the annual cost."""
        return self.parts.sum(axis="columns")


class Traffic:
    """Puts damage on a network that has trips. Damage lists the event, the bridge and the state.

    The damage that it is made with decides which events are solved, so other damage is compared on the same ones.
    """

    def __init__(
        self, network: Network, bridges: LifeExposure, damage: Ints, events: int, life: Lifetime, seed: int, run: Mapper
    ) -> None:
        self._network, self._bridges, self._life, self._seed, self._run = network, bridges, life, seed, run
        settings = network.settings
        self._joined = np.unique(network.pairs["bridge"])
        event, _, state = damage[:, np.isin(damage[1], self._joined)]
        # Counted by state, so that the bridges' order cannot change the rounding.
        counts = np.bincount(4 * event + state - 1, minlength=4 * events).reshape(-1, 4)
        days = np.add(bridges.portfolio.kind.assumptions.down_days, 1)
        self._harm = (counts * np.multiply(settings.damage_indices, days)).sum(axis=1)
        self._solved, self._stand_in = _stand_ins(self._harm, settings.realizations)

    def delay(self, damage: Ints) -> Delay:
        """Its cost in every event."""
        settings, is_ok = self._network.settings, self._bridges.marks.ok
        years = self._life.years * self._life.lives
        prices = np.array([[settings.cost_per_hour], [settings.cost_per_stranded_trip]])
        by_event = np.zeros((2, len(self._harm)))
        parts = pd.DataFrame(0.0, self._joined, [0])
        if len(self._solved):
            blame, by_crossing = self._routed(damage)
            scale = self._harm / self._harm[self._solved][self._stand_in]
            by_event = by_crossing.sum(axis=1)[:, self._stand_in] * scale
            weights = np.bincount(self._stand_in, scale, len(self._solved)) / years
            costs = (by_crossing * prices[:, :, None]).sum(axis=0) * weights
            parts = (blame * costs[blame.index.get_level_values("crossing")]).groupby("bridge").sum()
        summary = DelaySummary(
            annual_cost=(by_event * prices).sum() / years,
            annual_delay_hours=by_event[0].sum() / years,
            annual_stranded=by_event[1].sum() / years,
            events=np.count_nonzero(self._harm),
            events_solved=len(self._solved),
            bridges_unassessed=(~is_ok[self._joined]).sum(),
        )
        return Delay((by_event * prices).sum(axis=0), parts[is_ok[parts.index]], summary)

    def _routed(self, damage: Ints) -> tuple[pd.DataFrame, Floats]:
        """The bridges' blame; and hours of delay and trips with no route, by crossing and solved event."""
        network, bridges, settings = self._network, self._bridges, self._network.settings
        assert network.traffic is not None
        event, bridge, state = damage[:, np.isin(damage[0], self._solved) & np.isin(damage[1], self._joined)]
        states = np.zeros((len(bridges.stock.keys), len(self._solved)), int)
        states[bridge, np.searchsorted(self._solved, event)] = state
        days = repair_days(network, bridges.portfolio, bridges.models.get("earthquake", []), states, self._seed)
        outages = outages_of(network.pairs, len(network.roads.ids), states, days * self._life.repair_factor, settings)
        solver = Solver(network.traffic, outages.crossing_of[network.roads.links["road"]], settings)
        recovery = recover(solver, outages, self._run)
        return outages.blame, settings.periods_per_day * outages.days * np.array(recovery.by_crossing)


def _stand_ins(harm: Floats, most: int) -> tuple[Ints, Ints]:
    """The events to solve, ascending; and for every event, the one of those that stands for it.

    Sorted by harm, the events are cut into runs of equal total harm, and each run's middle one is solved.
    """
    order = np.argsort(harm, kind="stable")[np.count_nonzero(harm == 0) :]
    picks = np.zeros(len(harm), int)
    picks[order] = order
    if len(order) > most:
        middles = (harm[order].cumsum() - harm[order] / 2) / harm.sum() * most
        _, firsts, runs, sizes = np.unique(
            middles.astype(int), return_index=True, return_inverse=True, return_counts=True
        )
        picks[order] = order[firsts + sizes // 2][runs]
    solved = np.unique(picks[order])
    return solved, np.searchsorted(solved, picks) * (harm > 0)
