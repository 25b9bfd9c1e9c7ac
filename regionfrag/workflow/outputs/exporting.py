"""Results in the formats of other programs."""

import warnings
from collections.abc import Collection, Iterable
from dataclasses import replace
from math import inf
from pathlib import Path

from pyproj import CRS

from regionfrag.errors import InputWarning, bad_input
from regionfrag.export.formats import FORMATS, Job, chosen_formats
from regionfrag.export.frames import is_meant_for, read_crs
from regionfrag.files.writing import check_output_folder, staged_results
from regionfrag.threads import Progress, unreported
from regionfrag.workflow.outputs.captions import for_map
from regionfrag.workflow.outputs.layout import EXPORT_FOLDER, as_files
from regionfrag.workflow.outputs.reading import read_results
from regionfrag.workflow.outputs.results import Results


def export_results(
    results: Results | str | Path,
    formats: str | Iterable[str],
    out: str | Path | None = None,
    *,
    crs: str | int | CRS | None = None,
    cell_m: float | None = None,
    progress: Progress | None = None,
) -> list[Path]:
    """Write results in other formats, each into `out/<analysis>/<format>/`.

    Parameters
    ----------
    results : Results, str or Path
        Results, or their folder, or the folder of one analysis.
    formats : str or iterable of str
        Any of shapefile, filegdb, geopackage, geojson, geoparquet, csv, excel, geotiff, sld, png and pdf; or "all".
    out : str or Path, optional
        By default, `export` in the folder of results.
    crs : str, int or pyproj.CRS, optional
        Such as "EPSG:2274". By default, layers keep their inventory's, and GeoJSON is in longitude and latitude.
    cell_m : float, optional
        The side of a cell of loss density, in meters. By default it suits the region.
    progress : callable, optional
        Called with a stage's name, the work done and its total.

    Returns
    -------
    list of Path
        The folders written. An `InputWarning` tells of each change that a format forced.
    """
    names = chosen_formats([formats] if isinstance(formats, str) else formats)
    system = None if crs is None else read_crs(crs)
    if cell_m is not None and not 0 < cell_m < inf:
        raise bad_input("--cell", f"{cell_m:g} is not a size", "Give the side of a cell in meters, such as 500.")
    if not isinstance(results, Results):
        out = out or Path(results) / EXPORT_FOLDER
        results = read_results(results)
    if out is None:
        raise bad_input("out", "these results are not from a folder", "Name a folder for the files.")
    check_output_folder(out := Path(out))
    jobs = [
        Job(replace(as_files(one), region=results.name, caption=for_map(one).headline), system, cell_m)
        for one in results.analyses.values()
    ]
    notes = _write(out, jobs, names, results._input_paths, progress or unreported)
    if system and not is_meant_for(system, [layer for job in jobs for layer in job.analysis.assets.values()]):
        notes.insert(0, f"--crs: {system.name} is meant for another part of the world. Check its code.")
    for note in dict.fromkeys(notes):
        warnings.warn(note, InputWarning, stacklevel=2)
    return [folder for job in jobs for name in names if (folder := out / job.analysis.name / name).is_dir()]


def _write(out: Path, jobs: list[Job], names: list[str], keep: Collection[Path], report: Progress) -> list[str]:
    notes = []
    outdated = [Path(job.analysis.name, name) for job in jobs for name in names]
    with staged_results(out, keep, outdated) as stage:
        for job in jobs:
            for done, name in enumerate(names):
                report(f"Exporting {job.analysis.name}", done, len(names))
                (folder := stage / job.analysis.name / name).mkdir(parents=True)
                notes += [f"{job.analysis.name}: {note}" for note in FORMATS[name](folder, job)]
            report(f"Exporting {job.analysis.name}", len(names), len(names))
        written = {out / path.relative_to(stage) for path in stage.rglob("*")}
    return notes + _strays(written)


def _strays(written: Collection[Path]) -> list[str]:
    """Name the files that lie among the new ones and could be taken for them."""
    kinds = {(path.parent, path.suffix) for path in written if path.is_file() and path.parent.name in FORMATS}
    others = sorted(one for folder, suffix in kinds for one in folder.glob(f"*{suffix}") if one not in written)
    stale = {one.with_suffix(""): one for one in others}
    return [f"{one} is not from this export, and was not updated." for one in stale.values()]
