"""Field pickers, for columns whose names regionfrag would not know."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import QgsProcessingParameterField

from . import form
from .command import Failure

_LABELS = {
    "asset_id": "id",
    "value": "replacement value",
    "class": "Hazus class, or your own",
    "structure_type": "Hazus structure type",
    "occupancy": "Hazus occupancy",
    "stories": "stories",
    "year_built": "year built",
    "floor_area_m2": "floor area",
    "contents_value": "value of the contents",
    "spans": "number of spans",
    "length_m": "length",
    "height_m": "height",
    "dam_type": "type of dam",
    "water_ratio": "water over height",
    "system_id": "levee system",
}
FIELDS = {
    "building": ("class", "structure_type", "occupancy", "stories", "year_built", "floor_area_m2", "contents_value"),
    "bridge": ("class", "spans", "length_m", "year_built"),
    "dam": ("height_m", "length_m", "dam_type", "water_ratio"),
    "levee": ("height_m", "water_ratio", "system_id"),
}
_COMMON = ("asset_id", "value")
_SIZE_UNITS = {"Not stated": None, "Meters and square meters": "m", "Feet and square feet": "ft"}


def rows(layer: str, title: str, fields: Iterable[str]) -> list[form.Row]:
    """A picker for each field of the parameter `layer`, and a line for any others."""
    pickers = [
        QgsProcessingParameterField(_name(layer, field), f"{title}: {_LABELS[field]}", None, layer, optional=True)
        for field in (*_COMMON, *fields)
    ]
    others = form.text(f"{layer}_COLUMNS", f"{title}: others, as field=column")
    return [*pickers, form.with_help(others, "Any standard field, such as height_ft=HT; vs30=SOIL_VS")]


def unit_row() -> form.Row:
    """It has no default, since feet taken for meters would pass unnoticed."""
    return form.choice("SIZE_UNIT", "Unit of picked heights, lengths and areas", _SIZE_UNITS)


def columns(answers: form.Answers, layer: str, fields: Iterable[str]) -> dict[str, str]:
    """The `columns` of an inventory."""
    found, unit = answers.pairs(f"{layer}_COLUMNS"), answers.choice("SIZE_UNIT", _SIZE_UNITS)
    for field in (*_COMMON, *fields):
        column = answers.get("String", _name(layer, field))
        if not column:
            continue
        stem, suffix = _without_unit(field)
        if suffix and unit is None:
            raise Failure(f"The unit of {column!r} is not known. Choose it under Advanced Parameters.")
        name = f"{stem}_{suffix.replace('m', unit)}" if suffix else field
        if found.setdefault(name, column) != column:
            label = answers.label(_name(layer, field))
            raise Failure(f"{label} is picked as {column!r}, and {name} is also among the others. Clear one of them.")
    return found


def _name(layer: str, field: str) -> str:
    return f"{layer}_{_without_unit(field)[0].upper()}"


def _without_unit(field: str) -> tuple[str, str]:
    stem, _, suffix = field.rpartition("_")
    return (stem, suffix) if suffix in ("m", "m2") else (field, "")
