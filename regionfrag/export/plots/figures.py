"""The look that plots share: their colors, panels and axes."""

from math import ceil

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from regionfrag.units import short_amount

COLORS = ("#2166ac", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # safe for color-blind readers
BLUE, ORANGE, GREEN, *_, SKY_BLUE = COLORS
GRAY, PALE_BLUE = "#bbbbbb", "#c4dfee"


def panel_figure(
    width_in: float, height_in: float, count: int = 1, across: int = 4, title: str = ""
) -> tuple[Figure, list[Axes]]:
    """An empty figure and its panels, row by row. The title may be a user's text."""
    figure, across = Figure((width_in, height_in), dpi=120, layout="constrained"), min(count, across)
    if title:
        figure.suptitle(title, parse_math=False)
    panels = [figure.add_subplot(rows_for(count, across), across, number + 1) for number in range(count)]
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.92")
        axes.set_axisbelow(True)
    return figure, panels


def rows_for(count: int, across: int) -> int:
    """How many rows some panels fill."""
    return ceil(count / across)


def label_amounts(*axes: Axis) -> None:
    """Write the ticks of an x or y axis as 2 M, and not 2e6."""
    for axis in axes:
        axis.set_major_formatter(lambda amount, _: short_amount(amount))


def label_percents(axis: Axis) -> None:
    """Write a share of 0.2 as 20 %."""
    axis.set_major_formatter(lambda share, _: f"{100 * share:g} %")


def plain_log_axis(axes: Axes, which: str) -> None:
    """Give "x", "y" or "xy" a log scale that is labelled 0.2, 0.5, 1, and not in powers of ten."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())
