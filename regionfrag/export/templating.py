"""The package's templates, rendered with every value escaped."""

import re
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

_ENVIRONMENT = Environment(
    loader=PackageLoader("regionfrag.export"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_ENVIRONMENT.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}

# XML has no way to write these, and QGIS drops the whole file if it meets one.
_CONTROL_CHARACTERS = re.compile("[\\x00-\\x1f\\ufffe\\uffff]")


def printable(text: str) -> str:
    """A user's text, as XML can hold it and a font can draw it."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def render(template: str, **values: Any) -> str:
    """Fill in a file of the `templates` folder."""
    return _ENVIRONMENT.get_template(template).render(**values)
