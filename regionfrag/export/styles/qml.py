"""QGIS layer styles, as QML."""

import math
from collections.abc import Mapping, Sequence

from markupsafe import Markup

from regionfrag.export.grid_classes import GridClass
from regionfrag.export.roles import Role, result_fields
from regionfrag.export.symbols import Symbol
from regionfrag.export.templating import printable, render
from regionfrag.export.themes import NOT_ASSESSED, NOT_ASSESSED_COLOR, ColorClass, Theme


def as_qml(style: Markup) -> str:
    """A style as a file of its own."""
    return render("style.qml", style=style)


def vector_style(role: Role, theme: Theme, symbol: Symbol, columns: Mapping[str, str], heading: str = "") -> Markup:
    """The elements of a style that colors a layer by `theme` and labels its fields, for `as_qml` or a project.

    `columns` maps each column's name in the results to its name in the file. A renamed column gets its full name back
    as an alias. A `heading` goes over the legend's classes.
    """
    labels = {name: field.title for name, field in result_fields(role, columns).items()}
    aliases = {
        stored: printable(labels.get(name, name))
        for name, stored in columns.items()
        if name in labels or name != stored
    }
    style = render(
        "vector_style.xml",
        rules=[(entry, _expression(theme.field, entry)) for entry in theme.classes],
        heading=heading,
        symbol=symbol,
        id_field=role.fields[0].name,
        aliases=aliases,
        not_assessed=NOT_ASSESSED,
        not_assessed_color=NOT_ASSESSED_COLOR,
    )
    return Markup(style)


def raster_style(classes: Sequence[GridClass]) -> Markup:
    """The elements of a style that colors a raster by its classes."""
    return Markup(render("raster_style.xml", classes=classes))


def _expression(field: str, entry: ColorClass) -> str:
    if isinstance(entry.match, str):
        return f"\"{field}\" = '{entry.match}'"
    low, high = entry.match
    return " AND ".join(f'"{field}" {test} {end}' for test, end in ((">=", low), ("<", high)) if math.isfinite(end))
