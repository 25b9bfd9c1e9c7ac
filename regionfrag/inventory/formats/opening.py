"""Open an inventory file, which may be in a publisher's own container instead of a table or GIS layer."""

from pathlib import Path

from regionfrag.errors import bad_input
from regionfrag.files.formats import read_table
from regionfrag.files.nrml import nrml_kind
from regionfrag.files.table import Table
from regionfrag.files.text import read_bytes
from regionfrag.inventory.formats.nbi_fixed import is_fixed_width, parse_fixed_width
from regionfrag.inventory.formats.openquake import EXPOSURE, exposure_files, read_exposure

_START_BYTES = 8192


def open_inventory(path: Path, layer: str | None) -> Table:
    """The file's rows."""
    if (model := nrml_kind(path)) == EXPOSURE:
        return read_exposure(path)
    if model is not None:
        raise bad_input(path, f"this is an OpenQuake {model}, not an {EXPOSURE}", "Name the file of assets.")
    if path.is_file() and is_fixed_width(read_bytes(path, _START_BYTES)):
        return parse_fixed_width(read_bytes(path), str(path))
    return read_table(path, layer)


def files_named_by(path: Path) -> list[Path]:
    """The other files that an inventory's rows come from."""
    return exposure_files(path) if nrml_kind(path) == EXPOSURE else []
