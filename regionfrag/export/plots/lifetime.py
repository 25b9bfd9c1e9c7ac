"""A lifetime's loss curves, life-cycle cost, and what drives its annual loss."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regionfrag.export.plots.figures import (
    BLUE,
    GREEN,
    ORANGE,
    PALE_BLUE,
    SKY_BLUE,
    label_amounts,
    label_percents,
    panel_figure,
)
from regionfrag.units import short_amount

_COLORS = {"earthquake": ORANGE, "hurricane": GREEN, "flood": SKY_BLUE}
_LEAST_SHARE_SHOWN = 0.005  # less would be written as 0 %


def lifetime_figure(title: str, summary: Mapping[str, Any], curves: pd.DataFrame, costs: pd.Series) -> Figure:
    """Four panels, or three without earthquakes."""
    figure, panels = panel_figure(11, 8, 4, 2, title)
    _curves(panels[0], curves)
    _costs(panels[1], costs, summary["years"])
    _by_kind(panels[2], summary["by_kind"])
    if bins := summary["annual_loss"]["by_magnitude_distance"]:
        _by_magnitude(panels[3], pd.DataFrame(bins, dtype=float))
    else:
        panels[3].remove()
    return figure


def _curves(axes: Axes, curves: pd.DataFrame) -> None:
    for (basis, hazard), own in curves.groupby(["basis", "hazard"]):
        years = own["return_period"]
        if hazard != "all":
            axes.plot(years, own["loss"], color=_COLORS[hazard], linewidth=1, label=f"One {hazard}")
        elif basis == "event":
            axes.fill_between(years, own["low"], own["high"], color=PALE_BLUE, label="95 % band, from sampling")
            axes.plot(years, own["loss"], color=BLUE, linewidth=2, label="One event")
        else:
            axes.plot(years, own["loss"], color="black", linestyle="--", linewidth=1, label="A year's sum")
    axes.set(xscale="log", xlabel="Return period (years)", title="Loss exceeded")
    axes.xaxis.set_major_formatter("{x:,g}")
    label_amounts(axes.yaxis)
    axes.margins(x=0)
    if len(curves):
        axes.legend(frameon=False, fontsize="small")


def _costs(axes: Axes, costs: pd.Series, years: int) -> None:
    falling = np.sort(costs)[::-1]
    axes.step(falling, np.arange(1, len(falling) + 1) / len(falling), where="post", color=BLUE, linewidth=2)
    axes.axvline(costs.mean(), color="black", linestyle="--", linewidth=1, label=f"Mean: {short_amount(costs.mean())}")
    axes.set(yscale="log", xlabel="Present value", ylabel="Chance of costing more", title=f"Cost of {years} years")
    label_amounts(axes.xaxis)
    label_percents(axes.yaxis)
    axes.legend(frameon=False, fontsize="small")


def _by_kind(axes: Axes, kinds: Mapping[str, Any]) -> None:
    table = pd.DataFrame({f"{kind}s": one["annual_loss"]["by_hazard"] for kind, one in kinds.items()}, dtype=float).T
    names = [
        name + "".join(f"\n(no {hazard} result)" for hazard in table.columns[row.isna()])
        for name, row in table.iterrows()
    ]
    ends = table.fillna(0).cumsum(axis="columns")
    for hazard, losses in table.fillna(0).items():
        bars = axes.barh(names, losses, left=ends[hazard] - losses, color=_COLORS[hazard], label=hazard.capitalize())
    totals = table.sum(axis="columns", min_count=1)
    axes.bar_label(bars, ["" if np.isnan(total) else short_amount(total) for total in totals], padding=3)
    axes.set(title="Average annual loss", xlim=(0, 1.15 * ends.max(axis=None) or 1))
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    label_amounts(axes.xaxis)
    axes.legend(frameon=False, fontsize="small")


def _by_magnitude(axes: Axes, bins: pd.DataFrame) -> None:
    total = bins["annual_loss"].sum() or 1
    shares = bins.pivot(index="from_magnitude", columns="from_km", values="annual_loss") / total
    axes.imshow(shares, cmap="Oranges", origin="lower", aspect="auto", vmin=0, vmax=1.4 * shares.max(axis=None) or 1)
    for (row, column), share in np.ndenumerate(shares):
        if share >= _LEAST_SHARE_SHOWN:
            axes.text(column, row, f"{100 * share:.0f} %", ha="center", va="center", fontsize="small")
    axes.set_xticks(range(len(shares.columns)), _bin_labels(bins, "km"))
    axes.set_yticks(range(len(shares)), _bin_labels(bins, "magnitude"))
    axes.grid(False)
    axes.tick_params(labelsize="small")
    axes.set(xlabel="Distance (km)", ylabel="Magnitude", title="Shares of the earthquakes' annual loss")


def _bin_labels(bins: pd.DataFrame, quantity: str) -> list[str]:
    """In rising order. The last bin may have no upper end."""
    ends = bins.groupby(f"from_{quantity}")[f"to_{quantity}"].first()
    return [f"{low:g}+" if np.isnan(high) else f"{low:g}-{high:g}" for low, high in ends.items()]
