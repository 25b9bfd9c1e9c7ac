"""Files of our own, which state their format version."""

from pathlib import Path
from typing import Any

from regionfrag.errors import InputError, bad_input
from regionfrag.files.nested import parse_json
from regionfrag.files.text import read_text


def read_versioned_json(source: str | Path, newest: int, what: str, command: str) -> Any:
    """The content, unless it is not `what`, which `command` makes, or is newer than this version reads."""
    try:
        content = parse_json(read_text(Path(source)), source)
        version = content["format"]
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        raise bad_input(source, f"this is not {what}", f"Make one with `{command}`.") from None
    check_format(source, version, newest)
    return content


def check_format(source: object, version: object, newest: int) -> None:
    """Refuse a file that a later regionfrag wrote."""
    if isinstance(version, int) and version > newest:
        raise bad_input(source, f"format {version} is newer than this version reads", "Upgrade regionfrag.")
