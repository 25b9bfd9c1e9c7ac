"""The report's chapter on a lifetime."""

import math
from collections import defaultdict

import pandas as pd

from regionfrag.export.report.blocks import Bars, Block, Headline, Section, Table, Text, Tile, section
from regionfrag.export.report.charts import Chart, Series, band, linear_axis, log_axis
from regionfrag.workflow.outputs.results import LifetimeResult
from regionfrag.workflow.report import assets
from regionfrag.workflow.report.consequences import casualties
from regionfrag.workflow.report.limits import caveats_of
from regionfrag.workflow.report.words import (
    NO_RESULT,
    Summary,
    amount,
    joined,
    percent,
    range_of,
    share_of,
    span,
    split,
)

_PERIODS = ("10", "50", "100", "500", "2500")
_COLUMNS: assets.Columns = {
    "Average annual loss": lambda row: amount(row["aal"]),
    "Share of value": lambda row: percent(row["aal_ratio"]),
    "Lifetime cost": lambda row: amount(row["life_cost"]),
}


def headline(summary: Summary) -> Headline:
    """The annual loss, and the cost of a life."""
    annual, cost, years, held = summary["annual_loss"], summary["life_cost"], summary["years"], summary["assets"]
    title, hazards = f"Risk over {years} years", joined([f"{name}s" for name in summary["hazards"]])
    if annual["mean"] is None:
        tiles = [Tile("Average annual loss", NO_RESULT), assets.assessed_tile(held)]
        lead = f"No asset could be assessed under {hazards}, so the loss is unknown."
        return Headline(title, lead, tiles, caveats_of(summary))
    travel = ", with the cost to travelers," * bool(summary.get("network"))
    lead = (
        f"Averaged over quiet years and disasters, damage from {hazards} costs {amount(annual['mean'])} a year. "
        f"Over {years} years the total{travel} is expected to be {amount(cost['mean'])} in today's money, "
        f"and in 9 of 10 simulated futures it is from {range_of(cost)}."
    )
    share = "" if annual["ratio"] is None else f"{percent(annual['ratio'])} of the value"
    tiles = [
        Tile("Average annual loss", amount(annual["mean"]), share),
        Tile(f"Cost of {years} years", amount(cost["mean"]), "in today's money"),
        Tile("Likely range", range_of(cost), "9 futures in 10"),
        assets.assessed_tile(held),
    ]
    partly = ["The loss is partial: not every asset has a result under every hazard."] * annual["is_partial"]
    return Headline(title, lead, tiles, [*partly, *caveats_of(summary)])


def sections(result: LifetimeResult) -> list[Section]:
    """All but the limits, which every chapter has."""
    summary, annual = result.summary, result.summary["annual_loss"]
    where = section("Where the loss falls", *assets.maps(result, "Average annual loss as a share of value"))
    if not annual["mean"]:
        return where
    hazards = {f"{name.capitalize()}s": loss for name, loss in annual["by_hazard"].items()}
    drivers = [_by_kind(summary), split("Annual loss, by hazard", hazards, annual["mean"]), _by_magnitude(annual)]
    worst = assets.worst_assets(result, "aal", annual["mean"], _COLUMNS)
    return [
        *where,
        *section("How large one event's loss could be", *_curve(result.loss_curves), _periods(summary)),
        *section("The cost of a lifetime", Text(_life(summary))),
        *section("What drives the loss", *drivers, assets.by_construction(result, "aal")),
        *section("The assets that lose most", *worst, assets.worst_zones(result, "aal", _COLUMNS)),
        *section("Deaths and injuries", *casualties(result)),
    ]


def _curve(curves: pd.DataFrame) -> list[Block]:
    by_hazard = dict(list(curves[curves["basis"] == "event"].groupby("hazard")))
    whole = by_hazard.pop("all", None)
    if whole is None or len(whole) < 2 or not whole["loss"].any():
        return []
    years = whole["return_period"].to_numpy()
    series = [
        band("Sampling error (95%)", years, whole["low"].to_numpy(), whole["high"].to_numpy()),
        Series("Loss of one event", "main", years, whole["loss"]),
    ]
    if len(by_hazard) > 1:
        series += [
            Series(f"{name.capitalize()}s alone", name, own["return_period"], own["loss"])
            for name, own in by_hazard.items()
        ]
    words = (
        "A 100-year loss is one that is exceeded once in 100 years on average, and it can come in any year. "
        "The band shows only the error of simulating a limited number of years, not that of the models."
    )
    across = log_axis("Return period (years)", years.min(), years.max())
    return [Text(words), Chart("The loss curve", across, linear_axis("Loss", whole[["loss", "high"]].values), series)]


def _periods(summary: Summary) -> Table | None:
    life = summary["years"]
    rows = [
        [
            f"{int(years):,} years",
            percent(-math.expm1(-life / int(years))),
            amount(point["loss"]),
            span(point["low"], point["high"]),
        ]
        for years, point in summary["loss_curves"]["event"].items()
        if years in _PERIODS and point["loss"]
    ]
    headings = ["Return period", f"Chance in {life} years", "Loss exceeded", "Sampling error (95%)"]
    return Table("Loss by return period", headings, rows) if rows else None


def _life(summary: Summary) -> str:
    cost, rate = summary["life_cost"]["quantiles"], summary["assumptions"]["lifetime.discount_rate"]["value"]
    words = (
        f"{summary['lives']:,} possible futures of {summary['years']} years were simulated, and their losses were "
        f"discounted to today at {100 * rate:g}% a year. Half cost no more than {amount(cost['0.5'])}, "
        f"and 1 in 100 costs over {amount(cost['0.99'])}."
    )
    if network := summary.get("network"):
        words += (
            f" That includes drivers' delay and trips with no route, at {amount(network['annual_cost'])} a year, "
            "which the average annual loss does not."
        )
    return words


def _by_kind(summary: Summary) -> Table | None:
    def cells(label: str, part: Summary) -> list[str]:
        held, annual = part["assets"], part["annual_loss"]
        value = amount(held["value"] if held["assessed"] else None)
        losses = map(amount, [*(annual["by_hazard"].get(name) for name in hazards), annual["mean"]])
        share = share_of(annual["mean"], held["value"])
        return [label, f"{held['assessed']:,} of {held['read']:,}", value, *losses, share]

    if len(summary["by_kind"]) < 2:
        return None
    hazards = list(summary["hazards"]) if len(summary["hazards"]) > 1 else []
    rows = [cells(assets.kind_label(kind), part) for kind, part in summary["by_kind"].items()]
    headings = ["Kind", "Assessed", "Value", *(f"From {name}s" for name in hazards), "Annual loss", "Share of value"]
    return Table("By kind of asset", headings, [*rows, cells("All", summary)], has_total=True)


def _by_magnitude(annual: Summary) -> Bars | None:
    losses: dict[str, float] = defaultdict(float)
    for one in annual["by_magnitude_distance"]:
        low = math.floor(one["from_magnitude"])
        losses[f"Magnitude {low} to {low + 1}"] += one["annual_loss"]
    return split("Earthquakes, by size", losses, annual["by_hazard"].get("earthquake"), by_size=False)
