"""Column names that a shapefile has cut to ten characters."""

from dataclasses import replace

from regionfrag.errors import Problem
from regionfrag.files.cells import as_code, parsed, plain_name
from regionfrag.files.table import Table
from regionfrag.inventory.formats import nbi
from regionfrag.inventory.schemas import SCHEMAS, Field

_LONGEST_NAME = 10


def with_full_names(table: Table, mapped: set[str]) -> Table:
    """Let a cut name stand for its full one, where it can mean only one field in one unit.

    "floor_area" may have been floor_area_m2 or floor_area_ft2, so it stands for neither.
    """
    table = nbi.with_whole_names(table)
    if table.geometry is None:
        return table
    full_names: dict[str, str] = {}
    problems = []
    fields = [field for schema in SCHEMAS.values() for field in schema.fields]
    for column in table.cells.columns:
        if len(column) != _LONGEST_NAME or plain_name(column) in mapped:
            continue
        fits = [(field, name) for field in fields for name in field.names if _is_cut_from(column, name)]
        fits = [(field, name) for field, name in fits if _holds_codes_of(field, table, column)] or fits
        if len({(field.name, field.names[name]) for field, name in fits}) == 1:
            full_names |= {plain_name(name): column for _, name in fits}
        elif len({field.name for field, _ in fits}) > 1:
            message = f"column {column!r} is not used: it may be {' or '.join(sorted({name for _, name in fits}))}"
            problems.append(Problem(table.source, message, "To use it, map it with `columns` in a region file."))
    return replace(table, full_names=full_names, problems=(*table.problems, *problems))


def _is_cut_from(column: str, name: str) -> bool:
    spellings = (name, plain_name(name))  # number_of_stories, and NumberOfStories
    return any(len(full) > _LONGEST_NAME and full[:_LONGEST_NAME] == column.lower() for full in spellings)


def _holds_codes_of(field: Field, table: Table, column: str) -> bool:
    if field.parse is None or field.bounds is not None:
        return False
    cells = as_code(table.cells[column]).dropna()
    return 2 * parsed(cells, field.parse).notna().sum() > len(cells)
