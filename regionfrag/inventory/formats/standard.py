"""Tables that this package made: what `read_inventory` returns, and result layers."""

import pandas as pd

from regionfrag.errors import Problem, bad_input
from regionfrag.files.cells import as_text
from regionfrag.files.table import Table
from regionfrag.flags import Marks
from regionfrag.inventory.formats.base import BAD_VALUE, Format
from regionfrag.inventory.formats.hazus_udf import SPECIAL_CODE
from regionfrag.inventory.formats.nid import SIZE_COPIED
from regionfrag.inventory.formats.nld import HAS_FLOODWALL
from regionfrag.inventory.formats.nsi import YEAR_IS_AREA_MEDIAN
from regionfrag.inventory.ids import ID_GENERATED, ID_REPEATED

_SAME_PLACE_DEGREES = 1e-5
_FLAGS_OF_READING = (HAS_FLOODWALL, ID_GENERATED, ID_REPEATED, SIZE_COPIED, SPECIAL_CODE, YEAR_IS_AREA_MEDIAN)


def _restore_marks(assets: pd.DataFrame, table: Table, marks: Marks) -> list[Problem]:
    """A bad cell was emptied on first reading. Without its status, it would now be inferred."""
    status, flags = (as_text(table.cells[table.column(name)]).fillna("") for name in ("status", "flags"))
    for flag in _FLAGS_OF_READING:
        marks.flag(flag, flags.str.contains(flag.name).reset_index(drop=True))
    was_bad = status == BAD_VALUE.name
    marks.skip(BAD_VALUE, was_bad.reset_index(drop=True))
    moved = pd.Series(False, table.cells.index)
    for axis in filter(table.has, ("lon", "lat")):
        moved |= (table.numbers(table.column(axis))[0] - assets[axis].to_numpy()).abs() > _SAME_PLACE_DEGREES
    problems = (
        table.problem("a cell was bad when first read", 'Mend it, and set the status to "ok".', was_bad),
        table.problem("lon and lat differ from the geometry", "The geometry is used: edit that.", moved),
    )
    return [problem for problem in problems if problem.rows]


def _refuse(table: Table) -> Table:
    message = "these are results, whose values include contents and inferred amounts"
    raise bad_input(table.source, message, "Assess the original inventory.")


RESULTS = Format("results", None, lambda table: table.has("asset_id", "value_cont", "loss_mean"), select=_refuse)

# It still has its publisher's columns, but the standard ones, which the user may have edited, must win.
STANDARD = Format(
    "regionfrag", None, lambda table: table.has("asset_id", "kind", "status", "flags"), adjust=_restore_marks
)
