"""The records that a library is fitted under: the user's, or else synthetic ones."""

from collections.abc import Sequence
from pathlib import Path

from regionfrag.errors import bad_input, counted, warn_of
from regionfrag.library.motions import synthetic_records
from regionfrag.loads import Record
from regionfrag.loads.reading import horizontal_records, refuse_still

_SYNTHETIC_COUNT = 80
_FEWEST_RECORDS = 10


def load_records(paths: Sequence[Path], unit: str | None, seed: int) -> list[Record]:
    """The horizontal records in some files; with no files, synthetic ones."""
    if not paths:
        return synthetic_records(_SYNTHETIC_COUNT, seed)
    records, problems = horizontal_records(paths, unit, "records")
    warn_of(problems)
    refuse_still(records)
    if len(records) < _FEWEST_RECORDS:
        message = f"{counted(len(records), 'record')} cannot show the scatter between records"
        raise bad_input("records", message, f"Give {_FEWEST_RECORDS} or more; 40 is better.")
    return records
