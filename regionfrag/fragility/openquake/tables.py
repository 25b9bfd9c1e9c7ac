"""The files beside a fragility model: its job file, taxonomy mapping and consequences."""

import configparser
import re
from collections.abc import Collection, Sequence
from pathlib import Path

import pandas as pd

from regionfrag.errors import InputError, Problem, bad_input, listed
from regionfrag.files.cells import as_text
from regionfrag.files.formats import read_table
from regionfrag.files.table import Table
from regionfrag.files.text import read_text

_JOB_KEYS = {
    "model": "structural_fragility_file",
    "taxonomy_mapping": "taxonomy_mapping_csv",
    "consequences": "consequence_file",
}
_SHAKING_KEY = "groundshaking_fragility_file"  # of a job with several perils


def job_files(path: Path) -> dict[str, list[Path]]:
    """Those that a job.ini names: `model`, `taxonomy_mapping` and `consequences`."""
    job = configparser.ConfigParser(interpolation=None, strict=False)
    try:
        job.read_string(read_text(path))
    except configparser.Error as error:
        reason = " ".join(str(error).split())
        raise bad_input(path, f"this is not an OpenQuake job file ({reason})", "Name the fragility XML.") from None
    settings = {key: text.strip().strip("'\"") for section in job.values() for key, text in section.items()}
    if by_peril := re.search(r"""\bstructural['"]\s*:\s*['"]([^'"]+)""", settings.get(_SHAKING_KEY, "")):
        settings[_JOB_KEYS["model"]] = by_peril[1]
    if not settings.get(_JOB_KEYS["model"]):
        raise bad_input(path, f"it has no {_JOB_KEYS['model']}", "Name the job of a damage calculation, or its XML.")
    names = {role: [settings[key]] if settings.get(key) else [] for role, key in _JOB_KEYS.items()}
    if text := settings.get(_JOB_KEYS["consequences"]):  # written as {'taxonomy': 'a.csv'}, or with a list of files
        names["consequences"] = re.findall(r"""['"]([^'"]+\.csv)['"]""", text, re.IGNORECASE) or [text]
    return {role: [path.parent / name.replace("\\", "/") for name in own] for role, own in names.items()}


def read_mapping(path: Path, ids: Collection[str], loss_type: str) -> tuple[pd.DataFrame, list[Problem]]:
    """Each row's `taxonomy`, its `key` and `function` in lower case, and `weight`."""
    table = read_table(path)
    if (target := table.find("risk_id", "conversion")) is None or not table.has("taxonomy"):
        raise bad_input(path, "this is not a taxonomy mapping", "The header must have taxonomy,risk_id.")
    rows = pd.DataFrame({"taxonomy": as_text(table.cells[table.column("taxonomy")])})
    rows = rows.assign(key=rows["taxonomy"].str.lower(), function=as_text(table.cells[target]).str.lower())
    column = table.find("weight")
    rows["weight"] = table.numbers(column)[0] if column else 1.0
    rows = rows[_applies(table, loss_type)]
    is_whole = ((rows.groupby("key")["weight"].transform("sum") - 1).abs() < 1e-3) & rows["weight"].between(0, 1)
    _refuse(
        table,
        table.problem("the model has no such function", "Correct the id.", ~rows["function"].isin(ids), target),
        table.problem("a taxonomy's weights do not sum to 1", "Correct them.", ~is_whole, table.column("taxonomy")),
    )
    return rows, list(table.problems)


def read_consequences(path: Path, states: Sequence[str], loss_type: str) -> tuple[pd.DataFrame, list[Problem]]:
    """Loss ratios, with a row for each function or taxonomy (in lower case) and a column for each limit state."""
    table = read_table(path)
    if (key := table.find("risk_id", "taxonomy")) is None or not table.has(*states):
        raise bad_input(path, "this is not a table of consequences", f"The header must have risk_id, {listed(states)}.")
    applies = _applies(table, loss_type) & _holds(table, table.find("consequence", "cname"), "losses")
    ratios = pd.DataFrame({state: table.numbers(table.column(state))[0] for state in states})[applies]
    names = as_text(table.cells.loc[applies, key]).str.lower()
    is_ratio = ((ratios >= 0) & (ratios <= 1)).all(axis="columns")
    falls = (ratios.diff(axis="columns") < 0).any(axis="columns")
    _refuse(
        table,
        table.problem("a loss ratio is not a number from 0 to 1", "Correct it.", ~is_ratio, key),
        table.problem("a loss ratio is below that of a lesser state", "Check the order of the states.", falls, key),
        table.problem(f"{key} is empty or repeated", "Keep one row for each.", names.duplicated() | names.isna(), key),
    )
    return ratios.set_axis(names), list(table.problems)


def _applies(table: Table, loss_type: str) -> pd.Series:
    return _holds(table, table.find("loss_type"), loss_type, "*") & _holds(
        table, table.find("peril"), "groundshaking", "*"
    )


def _holds(table: Table, column: str | None, *words: str) -> pd.Series:
    """A column that is left out, or a blank in it, stands for the usual word."""
    if column is None:
        return pd.Series(True, table.cells.index)
    return as_text(table.cells[column]).str.lower().fillna(words[0]).isin(words)


def _refuse(table: Table, *faults: Problem) -> None:
    if found := [fault for fault in (table.ragged_problem(), *faults) if fault.rows]:
        raise InputError(*found)
