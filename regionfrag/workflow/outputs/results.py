"""What a run returns."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, cast

import geopandas as gpd
import pandas as pd
import shapely

from regionfrag.arrays import Floats
from regionfrag.errors import Problem
from regionfrag.export.grids import Grid
from regionfrag.export.roles import AnalysisKind

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from regionfrag.workflow.report.interactive import InteractiveMap


class _Shown:
    """The ways to look at one analysis. Each imports what it draws with only when it is called."""

    def plot(self, what: str | None = None) -> "Figure":
        """Draw a matplotlib figure.

        Parameters
        ----------
        what : str, optional
            `"map"`, the default for a scenario; a scenario's `"loss"` curve or its roads' `"recovery"`;
            `"summary"`, the default for a lifetime or a retrofit; or another map, such as `"intensity"`.
            An unknown name raises an `InputError` that lists those that this analysis has.
        """
        from regionfrag.workflow.report.figures import figure_of

        return figure_of(cast("Result", self), what)

    def explore(self) -> "InteractiveMap":
        """The interactive map of this analysis. A notebook shows it, and its `save(path)` writes it."""
        from regionfrag.workflow.report.interactive import InteractiveMap

        result = cast("Result", self)
        return InteractiveMap.of(result.summary["region"], [result])

    def _repr_html_(self) -> str:
        from regionfrag.workflow.report import notebook_html

        result = cast("Result", self)
        return notebook_html(result.summary["region"], [result])


@dataclass(frozen=True, eq=False)
class ScenarioResult(_Shown):
    """The results of one scenario.

    Attributes
    ----------
    layers : dict of GeoDataFrame
        By name (`buildings`, `bridges`, `dams`, `levees`), with a row for every asset; and `levee_systems`,
        `roads` and `zones`, if the region has them.
    summary : dict
        The content of `summary.json`.
    losses : ndarray
        The total loss of the assessed assets in each realization.
    source_outline : geometry or None
        The rupture's surface projection or the epicenter, in longitude and latitude.
    recovery : DataFrame or None
        With a network, its state day by day.
    intensity : Grid or None
        The median intensity around the assets, where the hazard can give it.
    """

    kind: ClassVar[AnalysisKind] = "scenario"

    name: str
    layers: dict[str, gpd.GeoDataFrame] = field(repr=False)
    summary: dict[str, Any] = field(repr=False)
    losses: Floats = field(repr=False)
    source_outline: shapely.Geometry | None = field(repr=False)
    recovery: pd.DataFrame | None = field(default=None, repr=False)
    intensity: Grid | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class LifetimeResult(_Shown):
    """The results of a lifetime. Each table is also written as a CSV file of its name.

    Attributes
    ----------
    layers, summary
        As for a scenario.
    events : DataFrame
        The event loss table: a row for each simulated event.
    lives : DataFrame
        Each life's sums. `cost` is the present value.
    loss_curves : DataFrame
        Loss by return period, per event and per year, with a 95 % band.
    event_classes : DataFrame
        Each class of event, with its rate and its exact part of the annual loss.
    """

    kind: ClassVar[AnalysisKind] = "lifetime"

    layers: dict[str, gpd.GeoDataFrame] = field(repr=False)
    summary: dict[str, Any] = field(repr=False)
    events: pd.DataFrame = field(repr=False)
    lives: pd.DataFrame = field(repr=False)
    loss_curves: pd.DataFrame = field(repr=False)
    event_classes: pd.DataFrame = field(repr=False)
    name: str = "lifetime"


@dataclass(frozen=True, eq=False)
class RetrofitResult(_Shown):
    """The appraisal of retrofit options. Each table is also written as a CSV file of its name.

    Attributes
    ----------
    layers : dict of GeoDataFrame
        A row for each asset that has an option: the chosen one, or else that with the best ratio.
    summary : dict
    candidates : DataFrame
        Every asset under each of its options, best ratio first.
    options : DataFrame
        The region as it is, each option on all its assets, and the plan, in order of rank.
    budget_curve : DataFrame
        The most benefit that each budget can buy.
    """

    kind: ClassVar[AnalysisKind] = "retrofit"

    layers: dict[str, gpd.GeoDataFrame] = field(repr=False)
    summary: dict[str, Any] = field(repr=False)
    candidates: pd.DataFrame = field(repr=False)
    options: pd.DataFrame = field(repr=False)
    budget_curve: pd.DataFrame = field(repr=False)
    name: str = "retrofit"


Result = ScenarioResult | LifetimeResult | RetrofitResult


@dataclass(frozen=True, eq=False)
class Results:
    """A run's results. `results["new_madrid"]` is a `ScenarioResult`, and `results["lifetime"]` its like.

    Attributes
    ----------
    problems : tuple of Problem
        Faults in the input that did not stop the run.
    """

    name: str
    analyses: dict[str, Result]
    problems: tuple[Problem, ...] = field(repr=False)
    _input_paths: tuple[Path, ...] = field(repr=False)

    def __getitem__(self, analysis: str) -> Result:
        return self.analyses[analysis]

    def plot(self, what: str | None = None) -> "Figure":
        """A matplotlib figure of the first analysis. For another, use `results[name].plot(what)`."""
        return next(iter(self.analyses.values())).plot(what)

    def explore(self) -> "InteractiveMap":
        """The interactive map of every analysis. A notebook shows it, and its `save(path)` writes it."""
        from regionfrag.workflow.report.interactive import InteractiveMap

        return InteractiveMap.of(self.name, self.analyses.values())

    def _repr_html_(self) -> str:
        from regionfrag.workflow.report import notebook_html

        return notebook_html(self.name, self.analyses.values())

    def save(self, folder: str | Path, *, shapefile: bool = False) -> None:
        """Write the map, the list of problems, and each analysis's GeoPackage and summary.

        Files are moved into place only once all are written.
        """
        from regionfrag.workflow.outputs.saving import save_results

        save_results(self, folder, shapefile, self._input_paths)
