"""The stages of a lifetime: assess, then simulate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.errors import bad_input
from regionfrag.export.fields import ZONES_LAYER
from regionfrag.simulation.lives.arrivals import Arrivals
from regionfrag.simulation.lives.expectation import Annual, OverALife, annual_figures, over_a_life
from regionfrag.simulation.lives.histories import StockHistory, simulate_lives
from regionfrag.threads import Progress
from regionfrag.workflow.inputs.loading import Inputs
from regionfrag.workflow.lifetime.delay import Delay, Traffic
from regionfrag.workflow.lifetime.exposure import LifeExposure, life_exposure
from regionfrag.workflow.lifetime.hazards import LifetimeHazards
from regionfrag.workflow.lifetime.layers import life_layer, life_table, life_zones
from regionfrag.workflow.lifetime.summary import summarize_lifetime
from regionfrag.workflow.lifetime.tables import class_table, event_table, lives_table, loss_curves
from regionfrag.workflow.outputs.results import LifetimeResult
from regionfrag.workflow.routing import solve_chains
from regionfrag.workflow.stages import timed


@dataclass(frozen=True)
class AssessedLifetime:
    """By portfolio, all that needs no sampling."""

    inputs: Inputs
    hazards: LifetimeHazards
    exposures: list[LifeExposure]
    annuals: list[Annual]
    lives: list[OverALife]


def assess_lifetime(inputs: Inputs, hazards: LifetimeHazards) -> AssessedLifetime:
    """Attach every class of event, build the curves, and integrate."""
    has_trips = inputs.network is not None and inputs.network.traffic is not None
    exposures = [
        life_exposure(one, hazards, inputs.site, has_trips and one.inventory.kind == "bridge")
        for one in inputs.portfolios
    ]
    if not any(one.marks.ok.any() for one in exposures):
        reasons = {f"{status.name}: {status.meaning}" for one in exposures for status in one.marks.statuses}
        raise bad_input("[lifetime]", "no asset can be assessed under its hazards", " ".join(sorted(reasons)))
    annuals = [annual_figures(one.stock, hazards.processes) for one in exposures]
    lives = [
        over_a_life(one.stock, hazards.processes, hazards.settings.rules, annual)
        for one, annual in zip(exposures, annuals, strict=True)
    ]
    return AssessedLifetime(inputs, hazards, exposures, annuals, lives)


def simulate_lifetime(
    assessed: AssessedLifetime, report: Progress, timings: dict[str, float], blocks: Path | None
) -> LifetimeResult:
    """The lives, their traffic, and all the results."""
    inputs, exposures = assessed.inputs, assessed.exposures
    settings, processes = assessed.hazards.settings, assessed.hazards.processes
    seed = inputs.region.seed

    def on_lives(done: int) -> None:
        report("Simulating lives", done, settings.lives)

    on_lives(0)
    with timed("simulate", timings):
        arrivals = Arrivals.drawn(processes, settings.years, settings.lives, seed)
        stocks = [one.stock for one in exposures]
        histories = simulate_lives(stocks, processes, arrivals, settings.rules, seed, blocks, on_lives)
    by_kind = {
        one.stock.group: life_table(one, annual, whole, history)
        for one, annual, whole, history in zip(exposures, assessed.annuals, assessed.lives, histories, strict=True)
    }
    delay = None
    for one, history in zip(exposures, histories, strict=True):
        if inputs.network and one.stock.is_watched:
            run = partial(solve_chains, blocks, partial(report, "Routing lives"))
            with timed("network", timings):
                traffic = Traffic(inputs.network, one, history.damage, len(arrivals), settings, seed, run)
                delay = traffic.delay(history.damage)
            by_kind[one.stock.group]["delay_aal"] = delay.by_bridge
    layers = {one.portfolio.kind.layer: life_layer(one, by_kind[one.stock.group], inputs.zoning) for one in exposures}
    if inputs.zoning:
        layers[ZONES_LAYER] = life_zones(inputs.zoning, exposures, by_kind)
    tables = _tables(assessed, arrivals, histories, delay)
    summary = summarize_lifetime(inputs, exposures, arrivals, by_kind, tables, delay.summary if delay else None)
    return LifetimeResult(layers, summary.content(timings), **tables)


def _tables(
    assessed: AssessedLifetime, arrivals: Arrivals, histories: Sequence[StockHistory], delay: Delay | None
) -> dict[str, pd.DataFrame]:
    settings = assessed.hazards.settings
    by_process = zip(*(one.by_class for one in assessed.annuals), strict=True)
    classes = class_table(assessed.hazards.sets, [np.sum(own, axis=0) for own in by_process])
    amounts = _by_event(assessed, arrivals, histories, delay)
    events = event_table(arrivals, classes, amounts)
    return {
        "events": events,
        "lives": lives_table(arrivals, amounts),
        "loss_curves": loss_curves(events, settings.years, settings.lives),
        "event_classes": classes,
    }


def _by_event(
    assessed: AssessedLifetime, arrivals: Arrivals, histories: Sequence[StockHistory], delay: Delay | None
) -> dict[str, Floats]:
    """The amounts in the table of events."""
    amounts = {"loss": np.sum([one.losses for one in histories], axis=0)}
    if len(histories) > 1:
        for one, history in zip(assessed.exposures, histories, strict=True):
            is_known = np.array([marks.ok.any() for marks in one.by_peril.values()])[arrivals.process]
            amounts[f"loss_{one.portfolio.kind.layer}"] = np.where(is_known, history.losses, np.nan)
    amounts["down_days"] = np.sum([one.down_days for one in histories], axis=0)
    if delay:
        amounts["delay_cost"] = delay.by_event
    discount = assessed.hazards.settings.rules.discount(arrivals.year)
    amounts["cost"] = (amounts["loss"] + amounts.get("delay_cost", 0.0)) * discount
    return amounts
