"""The standard fields of a table: found, converted to SI and checked."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from regionfrag.errors import InputError, Problem, suggestion
from regionfrag.files.cells import as_code, as_text, parsed
from regionfrag.files.table import Table
from regionfrag.inventory.formats.base import Column, Format
from regionfrag.inventory.schemas import ASSET_ID, LATITUDE, LONGITUDE, WKT, Field, Schema
from regionfrag.units import FOOT_M

_PLAIN_NUMBER = r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?"


def check_mapping(table: Table, schema: Schema, mapping: Mapping[str, str]) -> None:
    """Refuse a `columns` setting that names an unknown field, or a column that is not there."""
    known = [name for field in (*schema.fields, LONGITUDE, LATITUDE, WKT) for name in field.names]
    problems = []
    for name, column in mapping.items():
        if name not in known:
            message = f"`columns` names {name!r}, which is not a field of a {schema.kind}"
            problems.append(Problem(table.source, message, suggestion(name, known)))
        if not table.has(column):
            problems.append(Problem(table.source, f"no column {column!r}", suggestion(column, table.cells.columns)))
    if problems:
        raise InputError(*problems)


def columns_for(field: Field, table: Table, layout: Format, mapping: Mapping[str, str]) -> list[Column]:
    """Where a field is: as the user says, else under its standard name, the publisher's, or an alias."""
    chosen = [Column(mapping[name], factor) for name, factor in field.names.items() if name in mapping]
    named = [Column(name, factor) for name, factor in field.names.items() if table.has(name)]
    publishers = [c if isinstance(c, Column) else Column(c) for c in layout.columns.get(field.name, ())]
    standard = [column for column in named[:1] if column.name == field.name]
    for candidates in (chosen, standard + publishers, named[:1]):
        found = {name: column.factor for column in candidates if (name := table.find(column.name))}
        if found:
            return [Column(name, factor) for name, factor in found.items()]
    return []


def read_attributes(
    table: Table, schema: Schema, layout: Format, mapping: Mapping[str, str]
) -> tuple[pd.DataFrame, list[Problem], list[Problem]]:
    """Every standard field (missing where unknown), the rows with bad values, and those with bad minor ones."""
    attributes, problems, minor = {}, list[Problem](), list[Problem]()
    for field in schema.fields:
        values = pd.Series(np.nan, table.cells.index, dtype="str" if field.bounds is None else float)
        for column in columns_for(field, table, layout, mapping):
            read, wrong = (_text if field.bounds is None else _numbers)(field, table, column)
            if (wrong := wrong & values.isna()).any():
                (minor if field.is_minor else problems).append(_bad_values(field, table, column, wrong))
            values = values.fillna(read)
        attributes[field.name] = values
    return pd.DataFrame(attributes), problems, minor


def _text(field: Field, table: Table, column: Column) -> tuple[pd.Series, pd.Series]:
    cells = table.cells[column.name]
    text = as_text(cells) if field is ASSET_ID else as_code(cells)
    if field.parse is None:
        return text, pd.Series(False, text.index)
    codes = parsed(text, field.parse).astype("str")
    return codes, text.notna() & codes.isna()


def _numbers(field: Field, table: Table, column: Column) -> tuple[pd.Series, pd.Series]:
    numbers, unreadable = table.numbers(column.name)
    if field.parse is not None:
        numbers = numbers.fillna(parsed(as_text(table.cells[column.name])[unreadable], field.parse).astype(float))
        unreadable = unreadable & numbers.isna()
    numbers = numbers.mask(field.zero_is_unknown & (numbers == 0)) * column.factor
    out_of_range = numbers.notna() & ~numbers.between(*field.bounds or ())
    return numbers.mask(out_of_range), unreadable | out_of_range


def _bad_values(field: Field, table: Table, column: Column, wrong: pd.Series) -> Problem:
    if field.bounds is None:
        first = as_text(table.cells.loc[wrong, column.name]).iloc[0]
        message, remedy = f"is not a known {field.name.replace('_', ' ')}", suggestion(first, field.choices)
    else:
        low, high = (bound / column.factor for bound in field.bounds)
        message = f"is not a number from {low:g} to {high:g}"
        if field.is_minor:
            remedy = "It is taken as unknown. Correct it if you can."
        else:
            remedy = "Correct it, or empty the cell to have it inferred."
        numbers = table.numbers(column.name)[0][wrong]
        if field.unit == "m" and column.factor == 1 and (numbers * FOOT_M).between(low, high).any():
            remedy += f" If the column is in feet, name it {field.name_without_unit}_ft."
        if low >= 0 and (numbers < 0).any():
            remedy += " It cannot be negative: if that stands for unknown, empty the cell."
    return table.problem(f"{column.name} {message}", remedy, wrong, column.name)


def typed(table: Table) -> pd.DataFrame:
    """The table's own columns, as numbers where that loses nothing: ids with leading zeros stay text."""
    columns = {}
    for name, cells in table.cells.items():
        if cells.dtype == np.dtype(object):  # lists and the like, which GIS files cannot hold
            cells = cells.astype("str")
        elif table.geometry is None and cells.dtype == "str":
            cells = _numbers_if_plain(_with_decimal_points(table, name) if table.decimal_comma else cells)
        columns[name] = cells
    return pd.DataFrame(columns, table.cells.index)


def _with_decimal_points(table: Table, name: str) -> pd.Series:
    cells, (numbers, unreadable) = table.cells[name], table.numbers(name)
    is_marked = cells.str.contains("[.,]").any()
    return as_text(numbers) if is_marked and not unreadable.any() else cells


def _numbers_if_plain(cells: pd.Series) -> pd.Series:
    text = as_text(cells)
    if text.isna().all() or not text.dropna().str.fullmatch(_PLAIN_NUMBER).all():
        return text
    is_whole = text.notna().all() and not text.str.contains(".", regex=False).any()
    return text.astype("int64[pyarrow]").astype(int) if is_whole else text.astype("double[pyarrow]").astype(float)
