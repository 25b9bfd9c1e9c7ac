"""Styles as OGC Styled Layer Descriptor 1.0, for GeoServer and others."""

import math
from collections.abc import Sequence

from regionfrag.export.grid_classes import GridClass
from regionfrag.export.symbols import Symbol
from regionfrag.export.templating import render
from regionfrag.export.themes import NOT_ASSESSED, NOT_ASSESSED_COLOR, ColorClass, Theme

# SLD has only a few marks by name.
_MARKS = {"circle": ("circle", 0), "square": ("square", 0), "triangle": ("triangle", 0), "diamond": ("square", 45)}


def layer_sld(name: str, theme: Theme, symbol: Symbol) -> str:
    """The classes and colors of the QGIS style."""
    return render(
        "style.sld",
        name=name,
        theme=theme,
        rules=[(entry, _tests(entry)) for entry in theme.classes],
        symbol=symbol,
        mark=_MARKS.get(symbol.marker, ("star", 0)),
        not_assessed=NOT_ASSESSED,
        not_assessed_color=NOT_ASSESSED_COLOR,
    )


def raster_sld(name: str, title: str, classes: Sequence[GridClass]) -> str:
    """An interval of SLD leaves out its upper end, so that of zero is moved just above it."""
    ends = [min(max(entry.high, 1e-30), 1e30) for entry in classes]
    return render("raster.sld", name=name, title=title, classes=zip(classes, ends, strict=True))


def _tests(entry: ColorClass) -> list[tuple[str, str | float]]:
    if isinstance(entry.match, str):
        return [("PropertyIsEqualTo", entry.match)]
    tests = zip(("PropertyIsGreaterThanOrEqualTo", "PropertyIsLessThan"), entry.match, strict=True)
    return [(test, end) for test, end in tests if math.isfinite(end)]
