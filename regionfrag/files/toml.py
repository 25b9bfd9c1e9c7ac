"""Settings files."""

import re
import tomllib
from pathlib import Path
from typing import Any

from regionfrag.errors import InputError, bad_input
from regionfrag.files import limits
from regionfrag.files.text import read_bytes, read_text
from regionfrag.files.versioned import check_format

_TEXT_OR_COMMENT = re.compile(r"""#.*|"(?:[^"\\\n]++|\\.)*+"?|'[^'\n]*+'?""")
_DOTTED_NAME = re.compile(r"(?:\.[ \t]*+[\w-]++[ \t]*+)++")
# What a word processor or a web page makes of quotes, spaces and minus signs.
_AS_TYPED = str.maketrans("\u201c\u201d\u201e\u2018\u2019\u00a0\u2212", '"""\'\' -')


def read_toml(path: Path, newest_format: int, several: tuple[str, ...]) -> dict[str, Any]:
    """Read a versioned TOML file, in which the tables named in `several` may repeat."""
    size = len(read_bytes(path, limits.MOST_SETTINGS_BYTES + 1))
    limits.refuse_over(path, size, limits.MOST_SETTINGS_BYTES, "bytes", "Check that it is the settings file.")
    text = read_text(path)
    try:
        settings = _parse(text, path)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        try:
            settings = _parse(text.translate(_AS_TYPED), path)
        except (ValueError, RecursionError):
            remedy = "Put text in quotes, and write Windows paths with / or in 'single quotes'."
            raise bad_input(path, f"this is not valid TOML: {error}", remedy) from None
    check_format(path, settings.get("format"), newest_format)
    for table in several:
        if isinstance(settings.get(table), dict):
            raise bad_input(path, f"[{table}] has single brackets", f"Write [[{table}]]: there may be several.")
    return settings


def _parse(text: str, path: Path) -> dict[str, Any]:
    bare = _TEXT_OR_COMMENT.sub("x", text)
    dots = max((name.count(".") for name in _DOTTED_NAME.findall(bare)), default=0)
    limits.check_levels(path, max(limits.bracket_levels(bare), dots))
    return tomllib.loads(text)
