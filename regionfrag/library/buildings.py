"""The library of buildings: every class, side by side on the machine's cores."""

import json
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from regionfrag.assets.building.physical.classes import BuildingClass, building_classes
from regionfrag.assets.building.physical.file import LIBRARY_FORMAT, ClassFit, Errors, LibraryFile
from regionfrag.errors import bad_input, counted, suggestion
from regionfrag.files.writing import write_text
from regionfrag.library.checking import check_class
from regionfrag.library.fitting import fit_class
from regionfrag.loads import Record
from regionfrag.threads import Progress

_Found = TypeVar("_Found")

_DIGITS = 5


def chosen_classes(names: Sequence[str]) -> list[BuildingClass]:
    """By class ("C2:4-7") or by type ("C2"); all, if none is named."""
    classes = list(building_classes().values())
    known = [word for one in classes for word in (one.structure_type, one.name)]
    wanted = [name.upper() for name in names] or known
    if unknown := [name for name in wanted if name not in known]:
        raise bad_input(unknown[0], "no such type or class", suggestion(unknown[0], dict.fromkeys(known)))
    return [one for one in classes if one.name in wanted or one.structure_type in wanted]


def build_library(
    classes: Sequence[BuildingClass], records: Sequence[Record], seed: int, workers: int | None, progress: Progress
) -> LibraryFile:
    """Fit each class, and test it on fresh buildings under the same records."""
    fits = dict(_each(_fit_and_check, dict.fromkeys(classes, (records, seed)), workers, progress))
    kind = "synthetic record" if all(record.name.startswith("synthetic") for record in records) else "record"
    source = f"Fitted by regionfrag under {counted(len(records), kind)}, with seed {seed}."
    return LibraryFile(format=LIBRARY_FORMAT, source=source, classes={one.name: fits[one.name] for one in classes})


def check_library(
    fits: dict[BuildingClass, ClassFit], records: Sequence[Record], seed: int, workers: int | None, progress: Progress
) -> dict[str, Errors]:
    """Test each class on fresh buildings under any records."""
    found = dict(_each(check_class, {one: (fit, records, seed) for one, fit in fits.items()}, workers, progress))
    return {one.name: found[one.name] for one in fits}


def error_table(errors: dict[str, Errors]) -> pd.DataFrame:
    """A row for each class, the worst first, and then one that pools them with equal weight."""
    table = pd.DataFrame({name: found.model_dump() for name, found in errors.items()}).T.astype(float)
    pooled = np.sqrt((table**2).mean())
    pooled[["bias", "rare"]] = table[["bias", "rare"]].mean()
    return pd.concat([table.sort_values("all_known", ascending=False), pooled.to_frame("pooled").T])


def save_library(library: LibraryFile, path: Path) -> None:
    """A line for each class, so that two libraries can be compared."""
    content = json.loads(library.model_dump_json(exclude_none=True), parse_float=lambda x: round(float(x), _DIGITS))
    lines = (f'"{name}":{json.dumps(fit, separators=(",", ":"))}' for name, fit in content.pop("classes").items())
    write_text(path, json.dumps(content)[:-1] + ', "classes": {\n' + ",\n".join(lines) + "\n}}\n")


def _fit_and_check(of: BuildingClass, records: Sequence[Record], seed: int) -> ClassFit:
    fit = fit_class(of, records, seed)
    return fit.model_copy(update={"errors": check_class(of, fit, records, seed)})


def _each(
    work: Callable[..., _Found], arguments: dict[BuildingClass, Any], workers: int | None, progress: Progress
) -> Iterator[tuple[str, _Found]]:
    classes = sorted(arguments, key=lambda one: -one.stories[-1])  # the slowest first, so that workers end together
    progress("Classes", 0, len(classes))
    pool = Parallel(min(workers or -1, len(classes)), return_as="generator", batch_size=1)
    results = pool(delayed(work)(one, *arguments[one]) for one in classes)
    for done, (one, found) in enumerate(zip(classes, results, strict=True), start=1):
        progress("Classes", done, len(classes))
        yield one.name, found
