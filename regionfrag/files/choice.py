"""Which table of a file to read: a layer, a member of a zip archive or a sheet."""

from collections.abc import Sequence

from regionfrag.errors import bad_input, listed, suggestion


def choose(names: Sequence[str], wanted: str | None, source: object, noun: str = "layer") -> str:
    """The wanted name, or the only one. Taking the first of several could be silently wrong."""
    if not names:
        raise bad_input(source, f"it has no {noun} that can be read", "Check that it is the right file.")
    if wanted is None and len(names) > 1:
        remedy = 'Choose one with `layer = "..."` or --layer where there is that setting, or keep only one in the file.'
        raise bad_input(source, f"it has several {noun}s ({listed(names)})", remedy)
    if wanted is not None and wanted not in names:
        raise bad_input(source, f"it has no {noun} {wanted!r}", suggestion(wanted, names))
    return wanted or names[0]
