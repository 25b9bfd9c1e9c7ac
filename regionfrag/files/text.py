"""Bytes and text of a file, whatever its compression, encoding and line endings."""

import codecs
import hashlib
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from regionfrag.errors import Problem, bad_input, warn_of
from regionfrag.files import limits
from regionfrag.files.archives import GZIP_MARK, ZIP_MARK, gunzip, members_of, open_zip, read_member
from regionfrag.files.workbooks import is_workbook, sheet_names, sheet_text

_ADDRESS = re.compile(r"(?i)(?:^|/)(?:vsi(?:curl|s3|gs|az|adls|oss|swift|webhdfs)\w*[/?]|(?:https?|ftp|s3|gs):/)")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f]")
_MIXED = "utf-8 with some cp1252"  # as when rows are pasted from another file
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn the ways in which opening a file can fail into input errors."""
    try:
        if _ADDRESS.search(path.as_posix()) and not path.exists():
            raise bad_input(path, "network addresses are never opened", "Download the file, and give its path.")
        if _CONTROL_CHARACTER.search(str(path)) and not path.exists():  # as from "data\new.csv" in a region file
            raise bad_input(path, "no such file", "Write Windows paths with / or in 'single quotes'.")
        if path.is_dir():
            raise bad_input(path, "this is a folder", "Name a file in it.")
        if path.exists() and not path.is_file():  # a device or a pipe may never end
            raise bad_input(path, "this is not an ordinary file", "Save its content to a file.")
        yield
    except FileNotFoundError:
        raise bad_input(path, "no such file", "Check the path.") from None
    except OSError as error:
        raise bad_input(path, f"cannot be read ({error.strerror or error})", "Check the path.") from None


def first_bytes(path: Path) -> bytes:
    """Enough of a file, as it is stored, to tell its kind."""
    with reading(path), path.open("rb") as file:
        return file.read(16)


def read_bytes(path: Path, most: int = -1) -> bytes:
    """The content of a file, or its first `most` bytes.

    Gzip is unpacked, and so is a zip archive of one file. A workbook of one sheet gives it as comma-separated text.
    """
    start = first_bytes(path)
    with reading(path), path.open("rb") as file:
        if start.startswith(GZIP_MARK):
            return gunzip(path, most)
        if start.startswith(ZIP_MARK) and (content := _only_content(path, most)) is not None:
            return content
        if most < 0:
            limits.refuse_over(path, path.stat().st_size, limits.MOST_BYTES, "bytes")
        return file.read(most)


def _only_content(path: Path, most: int) -> bytes | None:
    with open_zip(path) as archive:
        if not is_workbook(archive):
            members = members_of(archive)
            return read_member(archive, members[0], most) if len(members) == 1 else None
    if most < 0:
        return sheet_text(path)
    return sheet_text(path)[:most] if len(sheet_names(path)) == 1 else None


def decode(content: bytes) -> tuple[str, str]:
    r"""Text with "\n" line ends, and the encoding that it was read in.

    Examples
    --------
    >>> decode(b"S\xf6hne\r")
    ('Söhne\n', 'cp1252')
    """
    encoding = _encoding(content)
    codec, errors = ("utf-8", _MIXED) if encoding == _MIXED else (encoding, "replace")
    text = io.TextIOWrapper(io.BytesIO(content), codec, errors).read()
    return text.lstrip("\ufeff").rstrip("\x1a"), encoding


def _encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    if b"\0" in content[:2]:  # ASCII in UTF-16 without a mark
        return "utf-16-le" if content[0] else "utf-16-be"
    try:
        content.decode()
    except UnicodeDecodeError:
        return _MIXED if is_mostly_utf8(content) else "cp1252"
    return "utf-8"


def is_mostly_utf8(content: bytes) -> bool:
    """Whether more of what is not ASCII is UTF-8 than is not. Text in a code page hardly ever is."""
    text = content.decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_MIXED, _as_windows_1252)


def read_text(path: Path) -> str:
    """The text of a file."""
    text, encoding = decode(read_bytes(path))
    warn_of(encoding_problems(str(path), encoding))
    return text


def encoding_problems(source: str, encoding: str) -> tuple[Problem, ...]:
    """A code page cannot be told from the bytes, so its choice is a guess that the user should hear of."""
    message = f"{'partly ' * (encoding == _MIXED)}not UTF-8, so read as Windows-1252"
    guess = Problem(source, message, "If accents look wrong, save it as UTF-8.")
    return (guess,) if encoding in ("cp1252", _MIXED) else ()


def parts_of(path: Path) -> list[Path]:
    """The file itself; for a shapefile, all its parts."""
    if path.suffix.lower() != ".shp":
        return [path]
    siblings = (part for part in path.parent.iterdir() if part.stem == path.stem)
    return sorted(part for part in siblings if part.suffix.lower() in SHAPEFILE_PARTS)


def checksums(path: Path) -> dict[str, str]:
    """SHA-256 of each part of a file, by its path."""
    digests = {}
    for part in parts_of(path):
        with reading(part), part.open("rb") as file:
            digests[part.as_posix()] = hashlib.file_digest(file, "sha256").hexdigest()
    return digests
