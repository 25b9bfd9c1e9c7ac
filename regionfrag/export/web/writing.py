"""A map of the results in one HTML file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame
from shapely.geometry.base import BaseGeometry

from regionfrag.export.roles import AnalysisKind
from regionfrag.export.web.encoding import encode_outline
from regionfrag.export.web.layers import encode_analysis

_MAX_CELLS = 75_000  # of the smallest size, shared among the analyses so that the file stays small


@dataclass(frozen=True)
class MapAnalysis:
    """One set of results on a map.

    Attributes
    ----------
    layers : mapping of str to GeoDataFrame
        Results by layer name, in any coordinate system. As in a run's, result fields come before any other columns.
    headline : str
        A sentence or two of plain text, shown under the title.
    source_outline : shapely geometry, optional
        The rupture's surface projection or the storm's track, in longitude and latitude.
    kind : {"scenario", "lifetime", "retrofit"}
        That of the analysis, which decides the colors and the pop-ups.
    """

    name: str
    layers: Mapping[str, GeoDataFrame]
    headline: str
    source_outline: BaseGeometry | None = None
    kind: AnalysisKind = "scenario"


def write_map(path: Path, title: str, analyses: Sequence[MapAnalysis]) -> None:
    """Write an interactive map that opens with no network; only its base map needs one.

    The page shows one analysis at a time, starting with the first. Of an analysis with more than
    25,000 assets it draws cells and the worst assets, and says so.
    """
    path.write_text(map_page(title, analyses), encoding="utf-8")


def map_page(title: str, analyses: Sequence[MapAnalysis]) -> str:
    """The HTML that `write_map` writes: a whole document."""
    if not analyses:
        raise ValueError("A map needs at least one analysis.")
    from regionfrag.export.web.page import render_page  # folium is slow to import

    most_cells = _MAX_CELLS // max(len(analyses), 2)
    return render_page(title, [_content(analysis, most_cells) for analysis in analyses])


def _content(analysis: MapAnalysis, most_cells: int) -> dict[str, Any]:
    """The text that the page shows for an analysis, and the data that its script draws."""
    data, notes = encode_analysis(analysis.layers, analysis.kind, most_cells)
    data["outline"] = encode_outline(analysis.source_outline)
    return {"name": analysis.name, "headline": analysis.headline, "notes": notes, "data": data}
