"""The network's part of `summary.json`, and its recovery curve."""

import numpy as np
import pandas as pd
from pydantic import BaseModel, Field

from regionfrag.arrays import Floats, Ints
from regionfrag.network.equilibrium import Traffic
from regionfrag.network.recovery import Recovery
from regionfrag.network.settings import NetworkSettings

_NOISY = 0.3  # a standard error over this share of the mean
_CROWDED = 5.0  # flow over capacity
_LISTED = 10


class Spread(BaseModel):
    """Over the realizations."""

    mean: float
    standard_error: float
    quantiles: dict[str, float]

    @classmethod
    def of(cls, samples: Floats) -> "Spread":
        """From one number for each."""
        quantiles = {level: np.quantile(samples, float(level)) for level in ("0.05", "0.5", "0.95")}
        return cls(mean=samples.mean(), standard_error=samples.std(ddof=1) / np.sqrt(len(samples)), quantiles=quantiles)


class TrafficSummary(BaseModel):
    """Hours are vehicle-hours. None of these costs is in the loss of the assets."""

    trips: float = Field(description="In one period, between two nodes, and with a route on the intact network.")
    never_routed: float = Field(description="Trips with no route even then, which are left out.")
    intact_hours: float = Field(description="In one period.")
    first_delay_hours: Spread = Field(description="In one period of the first day.")
    first_stranded: Spread = Field(description="Trips with no route in that period.")
    total_delay_hours: Spread = Field(description="Until the last repair.")
    total_stranded: Spread
    delay_cost: float
    stranded_cost: float
    worst_bridges: list[str] = Field(description="The first by delay_rank.")
    patterns_solved: int
    patterns_interpolated: int
    worst_gap: float


class NetworkSummary(BaseModel):
    """The roads under one scenario."""

    realizations: int
    nodes: int
    links: int
    bridges_joined: int
    bridges_left_over: int
    bridges_unassessed: int = Field(description="Joined, but without a result, and so taken as undamaged.")
    closed_roads: Spread
    zones_cut_off: float | None = Field(description="The expected number; null without [zones].")
    traffic: TrafficSummary | None = Field(description="Null without trips.")


def summarize_traffic(
    traffic: Traffic, recovery: Recovery, days: Ints, ranks: pd.Series, settings: NetworkSettings
) -> TrafficSummary:
    """`ranks` is by bridge id."""
    delay, stranded = (Spread.of(settings.periods_per_day * (days * x).sum(axis=0)) for x in recovery.by_crossing)
    return TrafficSummary(
        trips=traffic.trips,
        never_routed=traffic.never_routed,
        intact_hours=traffic.intact.hours,
        first_delay_hours=Spread.of(recovery.delay_hours.sum(axis=0)),
        first_stranded=Spread.of(recovery.stranded.sum(axis=0)),
        total_delay_hours=delay,
        total_stranded=stranded,
        delay_cost=delay.mean * settings.cost_per_hour,
        stranded_cost=stranded.mean * settings.cost_per_stranded_trip,
        worst_bridges=ranks.nsmallest(_LISTED).dropna().index.tolist(),
        patterns_solved=recovery.solved,
        patterns_interpolated=recovery.interpolated,
        worst_gap=recovery.worst_gap,
    )


def recovery_curve(days: Ints, amounts: dict[str, Floats]) -> pd.DataFrame:
    """Each day's mean and 5 and 95 % quantiles of amounts that last `days`; both are by crossing and realization."""
    table = {"day": np.arange(days.max(initial=0) + 1)}
    for name, amount in amounts.items():
        ending = np.zeros((len(table["day"]) + 1, days.shape[1]))
        np.add.at(ending, (days, np.arange(days.shape[1])), amount)
        left = ending[:0:-1].cumsum(axis=0)[::-1]
        table |= {name: left.mean(axis=1)} | {f"{name}_q{q:02}": np.percentile(left, q, axis=1) for q in (5, 95)}
    return pd.DataFrame(table)


def network_warnings(summary: NetworkSummary, settings: NetworkSettings, crowding: float) -> list[str]:
    """`crowding` is the greatest flow over capacity on the intact network."""
    traffic, said = summary.traffic, []
    if summary.bridges_unassessed:
        said.append(f"Bridges on the network that have no result are taken as undamaged: {summary.bridges_unassessed}.")
    if traffic is None:
        return said
    if traffic.never_routed:
        said.append(f"{traffic.never_routed:,.0f} trips have no route even on the intact network, and are left out.")
    for name, total in {"delay": traffic.total_delay_hours, "trips with no route": traffic.total_stranded}.items():
        if (total.standard_error or 0) > _NOISY * abs(total.mean or 0):
            said.append(f"The total of {name} rests on a few realizations. Raise `realizations` under [network].")
    if traffic.worst_gap > settings.gap:
        said.append(f"An equilibrium reached a gap of only {traffic.worst_gap:.1g}, so the delays are less exact.")
    if crowding > _CROWDED:
        said.append(
            f"A road of the intact network carries {crowding:.0f} times its capacity, so delays are not credible. "
            "If the trips are for more than one hour, set trips_factor under [network]."
        )
    return said
