"""A form's answers as a region file. QGIS's Python has no library that writes TOML."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any


def region_text(settings: Mapping[str, Any]) -> str:
    """TOML, without the settings that are None."""
    lines = ["# Written by the QGIS plugin.", "format = 1"]
    lists = {name: value for name, value in settings.items() if isinstance(value, list)}
    lines += _pairs({name: value for name, value in settings.items() if name not in lists})
    for name, tables in lists.items():
        for table in tables:
            lines += ["", f"[[{name}]]", *_pairs(table)]
    return "\n".join(lines) + "\n"


def _pairs(table: Mapping[str, Any]) -> list[str]:
    texts = {name: _value(value) for name, value in table.items()}
    return [f"{_key(name)} = {text}" for name, text in texts.items() if text]


def _key(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        pairs = _pairs(value)
        return "{ " + ", ".join(pairs) + " }" if pairs else ""
    # JSON's strings and numbers are TOML's, but for one control character.
    return "" if value is None else json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
