"""Write beside the target, then move into place, so that nothing is lost."""

import errno
import os
import uuid
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from regionfrag.errors import InputWarning, bad_input
from regionfrag.files import ownership
from regionfrag.files.moves import NEW, OLD, WORK, Move, flush, is_half_moved, move_all, recover, workspace
from regionfrag.files.ownership import RECORD, fingerprint

# These report a failed write by errors of their own.
_WRITING_LIBRARIES = ("pyogrio", "rasterio", "sqlite3", "xlsxwriter")
_USUAL_REMEDY = "Close it in any GIS or spreadsheet, and check that the disk has room and may be written to"
_REMEDIES: dict[int | None, str] = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT, errno.EFBIG), "Make room on the disk"),
    **dict.fromkeys((errno.EISDIR, errno.ENOTDIR), "Move it, or choose another output folder"),
}


class WriteError(OSError):
    """A write that failed. Its message says what became of the earlier files, and what to do."""


@contextmanager
def staged(folder: Path, keep: Collection[Path] = ()) -> Iterator[Path]:
    """Give an empty folder whose files then replace those of their names in `folder`: all, or none.

    No file in `keep` is replaced. For what a command finds, use `staged_results`.
    """
    check_output_folder(folder)
    with _explained(folder), workspace(folder) as stage:
        yield stage
        new = _new_files(folder, keep)
        leaving = [Move(path, OLD / path) for path in new if os.path.lexists(folder / path)]
        move_all(folder, leaving + _arrivals(new))


@contextmanager
def staged_results(folder: Path, keep: Collection[Path] = (), outdated: Collection[str | Path] = ()) -> Iterator[Path]:
    """As `staged`, but a file in the way that we did not write, or that was edited since, is kept under a new name.

    `outdated` names files and folders within `folder`. Our own files there go, even if no new one takes their place.
    """
    check_output_folder(folder)
    with _explained(folder), workspace(folder) as stage:
        yield stage
        plan = _Plan(folder, _new_files(folder, keep), ownership.read_record(folder), keep)
        plan.make_room([Path(name) for name in outdated])
        (stage / RECORD).write_text(ownership.record_text(plan.ours | plan.new), encoding="ascii")
        plan.leaving += [Move(RECORD, OLD / RECORD)] if (folder / RECORD).exists() else []
        # All the old leave before any new arrives, so the folder never holds some of each.
        move_all(folder, plan.leaving + _arrivals(plan.new | {RECORD: fingerprint(stage / RECORD)}))
    for emptied in sorted({parent for move in plan.leaving for parent in move.source.parents[:-1]}, reverse=True):
        with suppress(OSError):
            (folder / emptied).rmdir()
    for note in plan.notes:
        warnings.warn(note, InputWarning, stacklevel=3)


@contextmanager
def staged_result(path: Path, keep: Collection[Path] = ()) -> Iterator[Path]:
    """Give the place to write one file, which then goes to `path` by the rule of `staged_results`."""
    with staged_results(path.parent, keep) as stage:
        yield stage / path.name


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    """Replace one file whole, whoever wrote it, so that an interruption leaves either the old text or the new."""
    draft = path.with_name(f"{WORK}-{uuid.uuid4().hex}")
    with _explained(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_text(text, encoding=encoding, newline="")
            flush(draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def write_new_text(path: Path, text: str) -> None:
    """Write a file that must not exist."""
    check_output_folder(path.parent)
    with _explained(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(exist_ok=False)  # claims the name
    try:
        write_text(path, text)
    except BaseException:
        path.unlink()
        raise


def check_output_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made because a file is in its way, and undo a write that was killed in it."""
    if blocking := [path for path in (folder, *folder.parents) if path.exists() and not path.is_dir()]:
        raise bad_input(blocking[0], "this is a file, so results cannot go inside it", "Name a folder with --out.")
    with _explained(folder):
        recover(folder)


@dataclass
class _Plan:
    """What must leave a folder. `new` and `ours` hold fingerprints, by path from the folder."""

    folder: Path
    new: dict[Path, str | None]
    ours: dict[Path, str]
    keep: Collection[Path]
    leaving: list[Move] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def make_room(self, outdated: Collection[Path]) -> None:
        datasets = defaultdict[Path, set[Path]](set)
        for path in (*self.new, *(one for one in self.ours if any(map(one.is_relative_to, outdated)))):
            datasets[ownership.dataset_of(path)].add(path)
        for dataset, parts in sorted(datasets.items()):
            self._clear(dataset, parts)

    def _clear(self, dataset: Path, parts: set[Path]) -> None:
        folder, is_replaced = self.folder, not parts.isdisjoint(self.new)
        ownership.settle(folder / dataset)
        parts = parts | {path.relative_to(folder) for path in (folder / dataset).glob("*") if dataset not in parts}
        found, caches = (
            [path for path in sorted(paths) if os.path.lexists(folder / path)]
            for paths in ([*parts, *ownership.logs_of(dataset)], ownership.caches_of(dataset))
        )
        theirs = [path for path in found if not self._can_go(path)]
        if not theirs:
            self.leaving += [Move(path, OLD / path) for path in found + caches]
        elif is_replaced:
            names = ownership.kept_names(folder, found + caches, dataset)
            self.leaving += [Move(*pair) for pair in names.items()]
            why = (
                "was changed after regionfrag wrote it" if theirs[0] in self.ours else "is not known to be regionfrag's"
            )
            self.notes.append(f"{folder / theirs[0]} {why}, so it is kept as {folder / names[theirs[0]]}.")
        else:
            self.notes.append(f"{folder / theirs[0]} is from an earlier run, and was not updated.")
            return
        for path in found:
            self.ours.pop(path, None)

    def _can_go(self, path: Path) -> bool:
        mark = fingerprint(self.folder / path)
        is_known = mark is not None and mark in (self.ours.get(path), self.new.get(path))
        return is_known and not _is_among(self.folder / path, self.keep)


def _new_files(folder: Path, keep: Collection[Path]) -> dict[Path, str | None]:
    """What was staged, if all of it can take its place."""
    stage = folder / NEW
    new = {path.relative_to(stage): fingerprint(path) for path in sorted(stage.rglob("*")) if path.is_file()}
    for target in (folder / path for path in new):
        if _is_among(target, keep):
            raise bad_input(target, "this input would be overwritten", "Choose another output folder.")
        if target.is_dir():
            raise OSError(errno.EISDIR, "a folder has its name", str(target))
    for parent in {folder / parent for path in new for parent in path.parents}:
        if parent.exists() and not parent.is_dir():
            raise OSError(errno.ENOTDIR, "it must be a folder, and is a file", str(parent))
    return new


def _is_among(path: Path, others: Collection[Path]) -> bool:
    """By any link, and in any letter case where the disk ignores it."""
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)


def _arrivals(new: Mapping[Path, str | None]) -> list[Move]:
    return [Move(NEW / path, path, mark) for path, mark in new.items()]


@contextmanager
def _explained(place: Path) -> Iterator[None]:
    """Say what stopped a write, and what became of the earlier files."""
    try:
        yield
    except Exception as error:
        if not (isinstance(error, OSError) or type(error).__module__.startswith(_WRITING_LIBRARIES)):
            raise
        named = (getattr(error, name, None) for name in ("filename", "filename2"))
        file = next((one for one in named if one and WORK.name not in str(one)), place)
        remedy = _REMEDIES.get(getattr(error, "errno", None), _USUAL_REMEDY)
        state = "Any earlier results are whole."
        if is_half_moved(place):
            state = f"The earlier results are safe in {place / OLD}, and the next run puts them back."
        cause = str(getattr(error, "strerror", None) or error)[:200].rstrip(". ")
        raise WriteError(f"{file} could not be written ({cause}). {state} {remedy}, then run again.") from error
