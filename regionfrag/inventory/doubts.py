"""Warnings about columns that were read without a fault, but perhaps not as the user meant."""

from collections.abc import Mapping

import pandas as pd

from regionfrag.errors import Problem
from regionfrag.files.cells import as_text, may_be_thousands
from regionfrag.files.table import Table
from regionfrag.inventory.attributes import columns_for
from regionfrag.inventory.formats.base import Format
from regionfrag.inventory.schemas import Field, Schema

# Assumptions: medians that are rare in meters and usual in feet. A building's is for one story.
_LARGEST_USUAL_M = {"building": ("height_m", 7.0), "bridge": ("deck_width_m", 25.0), "levee": ("height_m", 12.0)}
_SAMPLED = 5000
_FEWEST_FOR_A_MEDIAN = 5


def doubts_about(
    table: Table, schema: Schema, layout: Format, mapping: Mapping[str, str], assets: pd.DataFrame
) -> list[Problem]:
    """All such warnings for `assets`, the standard fields that were read from `table`."""
    problems = [*_columns_without_units(table, schema, assets), *_sizes_in_feet(table.source, schema.kind, assets)]
    for field in schema.fields:
        if not (columns := columns_for(field, table, layout, mapping)):
            continue
        used = columns[0].name
        if not set(field.names) & set(mapping):
            problems += _passed_over(table, field, used)
        if field.is_money and may_be_thousands(table.cells[used].head(_SAMPLED), ".,").any():
            problems += _read_as_decimals(table, used)
    return problems


def _columns_without_units(table: Table, schema: Schema, assets: pd.DataFrame) -> list[Problem]:
    """Columns such as "height" that would fill an empty field, if only their unit were known."""
    problems = []
    for field in schema.fields:
        bare = table.find(field.name_without_unit)
        if bare and field.name_without_unit != field.name and assets[field.name].isna().all():
            remedy = f"To use it, name it {' or '.join(field.names)}, or map it with `columns`."
            problems.append(Problem(table.source, f"column {bare!r} is not used, as its unit is unknown", remedy))
    return problems


def _passed_over(table: Table, field: Field, used: str) -> list[Problem]:
    """A second column of the same name, or one in the other unit that is filled where the used one is blank."""
    others = [name for name in table.cells if name != used and name.lower() in (used.lower(), f"{used.lower()}_2")]
    for name, factor in field.names.items():
        if factor != 1 and (column := table.find(name)):
            fills_a_blank = (table.numbers(column)[0] > 0) & as_text(table.cells[used]).isna()
            others += [column] if fills_a_blank.any() else []
    if not others:
        return []
    message = f"column {used!r} is used for {field.name}, and {others[0]!r} is not"
    return [Problem(table.source, message, "To use that one, map it with `columns`.")]


def _read_as_decimals(table: Table, name: str) -> list[Problem]:
    text = as_text(table.cells[name])
    small = text[text.str.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}") & (table.numbers(name)[0] < 1000)]
    if small.empty:
        return []
    message = f"in {name}, {small.iloc[0]} is read as a number below 1,000, with three decimals"
    return [Problem(table.source, message, "If its mark separates thousands, remove it.")]


def _sizes_in_feet(source: str, kind: str, assets: pd.DataFrame) -> list[Problem]:
    """A warning where sizes that are each possible in meters are together more like feet."""
    if kind not in _LARGEST_USUAL_M:
        return []
    name, largest_m = _LARGEST_USUAL_M[kind]
    sizes, each = (assets[name] / assets["stories"], " a story") if kind == "building" else (assets[name], "")
    if sizes.count() < _FEWEST_FOR_A_MEDIAN or sizes.median() <= largest_m:
        return []
    message = f"the median {name} is {sizes.median():.3g} m{each}, which looks like feet"
    remedy = f"If it is, name the column {name.removesuffix('_m')}_ft, or map it with `columns`."
    return [Problem(source, message, remedy)]
