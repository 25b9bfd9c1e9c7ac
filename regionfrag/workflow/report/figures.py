"""The figures of `.plot()`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from io import BytesIO

from matplotlib.figure import Figure

from regionfrag.errors import bad_input, listed
from regionfrag.export.plots.lifetime import lifetime_figure
from regionfrag.export.plots.loss import loss_figure
from regionfrag.export.plots.recovery import recovery_figure
from regionfrag.export.plots.retrofit import retrofit_figure
from regionfrag.export.static_maps.atlas import map_figures
from regionfrag.workflow.outputs.captions import for_map
from regionfrag.workflow.outputs.layout import as_files
from regionfrag.workflow.outputs.results import LifetimeResult, Result, RetrofitResult

_MAP, _SUMMARY = "map", "summary"
_NOTEBOOK_DPI = 100


def figure_of(result: Result, what: str | None) -> Figure:
    """A chart or a map, by name."""
    charts = _charts(result)
    what = what or (_SUMMARY if _SUMMARY in charts else _MAP)
    figure = charts[what]() if what in charts else _map(result, what, list(charts))
    # Until pyplot has been used, a notebook shows a figure only if it can draw itself.
    figure._repr_png_ = partial(_as_png, figure)  # type: ignore[attr-defined]
    return figure


def _charts(result: Result) -> dict[str, Callable[[], Figure]]:
    summary, title = result.summary, f"{result.summary['region']}: {result.name}"
    if isinstance(result, LifetimeResult):
        return {_SUMMARY: partial(lifetime_figure, title, summary, result.loss_curves, result.lives["cost"])}
    if isinstance(result, RetrofitResult):
        return {_SUMMARY: partial(retrofit_figure, title, result.options, result.budget_curve, summary)}
    charts: dict[str, Callable[[], Figure]] = {}
    if summary["loss"]["expected"] is not None and len(result.losses):
        charts["loss"] = partial(loss_figure, title, result.losses, summary["loss"])
    if result.recovery is not None:
        charts["recovery"] = partial(recovery_figure, title, result.recovery)
    return charts


def _map(result: Result, what: str, charts: list[str]) -> Figure:
    files, names = replace(as_files(result), region=result.summary["region"], caption=for_map(result).headline), []
    for name, figure in map_figures(files):
        if what in (_MAP, name):
            return figure
        names.append(name)
    choices = [*charts, _MAP, *names] if names else charts
    remedy = f"Choose from: {listed(choices, len(choices))}." if choices else "None of its assets has a position."
    raise bad_input(result.name, f"it has no plot {what!r}", remedy)


def _as_png(figure: Figure) -> bytes:
    figure.savefig(image := BytesIO(), format="png", dpi=_NOTEBOOK_DPI)
    return image.getvalue()
