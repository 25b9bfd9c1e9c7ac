"""Move several files as one step: all of them, or none, even across a kill."""

import json
import os
import shutil
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from regionfrag.errors import InputWarning, bad_input
from regionfrag.files.ownership import fingerprint, is_inside, kept_names

WORK = Path(".regionfrag-writing")
NEW, OLD = WORK / "new", WORK / "old"

_JOURNAL = WORK / "moves.json"
_LOCK = ".regionfrag-lock"


class Move(NamedTuple):
    """Paths from the folder, the second of which is free. A new file comes with its fingerprint."""

    source: Path
    target: Path
    fingerprint: str | None = None


@contextmanager
def workspace(folder: Path) -> Iterator[Path]:
    """Wait for any other writer, undo what a killed one left, and give an empty folder for the new files."""
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / _LOCK):
        try:
            if (folder / WORK).exists():
                _restore(folder)
            (folder / NEW).mkdir(parents=True)
            yield folder / NEW
        finally:
            if not is_half_moved(folder):  # or it still holds earlier files
                shutil.rmtree(folder / WORK, ignore_errors=True)
            with suppress(OSError):
                (folder / _LOCK).unlink()


def is_half_moved(folder: Path) -> bool:
    """Whether moves were begun, and were neither finished nor undone."""
    return (folder / _JOURNAL).exists()


def recover(folder: Path) -> None:
    """Put the earlier files back, if a writer was killed while it moved them."""
    if is_half_moved(folder):
        with workspace(folder):
            pass


def move_all(folder: Path, moves: Sequence[Move]) -> None:
    """Within a `workspace`. The moves are noted first, so that they can be undone whenever they stop."""
    draft = folder / _JOURNAL.with_suffix(".draft")
    draft.write_text(json.dumps(moves, default=Path.as_posix), encoding="ascii")
    for path in (*(folder / move.source for move in moves if move.fingerprint), draft):
        flush(path)
    draft.replace(folder / _JOURNAL)
    try:
        for move in moves:
            (folder / move.target).parent.mkdir(parents=True, exist_ok=True)
            (folder / move.source).rename(folder / move.target)
        (folder / _JOURNAL).unlink()
    except BaseException:
        _undo(folder, moves)
        raise


def flush(path: Path) -> None:
    """Wait until a file is on the disk. Otherwise a power cut could keep its move and lose its content."""
    with path.open("rb+" if os.name == "nt" else "rb") as file:  # Windows flushes only what is open for writing
        os.fsync(file.fileno())


def _undo(folder: Path, moves: Sequence[Move]) -> None:
    """It can itself be stopped and begun again."""
    for move in reversed(moves):
        source, target = folder / move.source, folder / move.target
        if not (target.exists() or target.is_symlink()) or (move.fingerprint and source.exists()):
            continue
        if move.fingerprint and fingerprint(target) != move.fingerprint:  # edited since the kill
            _keep(folder, move.target)
            source.touch()  # marks this move as undone
            continue
        if source.exists():  # saved there since the kill
            _keep(folder, move.source)
        target.rename(source)
    (folder / _JOURNAL).unlink(missing_ok=True)


def _keep(folder: Path, path: Path) -> None:
    kept = (folder / path).rename(folder / kept_names(folder, [path])[path])
    warnings.warn(f"{folder / path} was saved after that write stopped, and is kept as {kept.name}.", InputWarning, 2)


def _restore(folder: Path) -> None:
    said = "The results from before it are whole."
    if is_half_moved(folder):
        _undo(folder, _noted(folder))
        said = "The results from before it were put back."
    shutil.rmtree(folder / WORK)
    warnings.warn(f"{folder}: the last write was stopped before it finished. {said}", InputWarning, stacklevel=2)


def _noted(folder: Path) -> list[Move]:
    with suppress(ValueError, TypeError, RecursionError):
        noted = json.loads((folder / _JOURNAL).read_bytes())
        moves = [Move(Path(source), Path(target), mark) for source, target, mark in noted]
        if all(is_inside(folder, path) for move in moves for path in (move.source, move.target)):
            return moves
    remedy = f"Take what you need from {folder / OLD}, and delete {folder / WORK}."
    raise bad_input(folder / _JOURNAL, "this note of an unfinished write is damaged", remedy)
