"""The three ways to get a response: a built-in model, a Python function, or a command.

This is the only place where code that a user's file names is run, and only `doe run` reaches it.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import chdir
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, ClassVar
from uuid import uuid4

import numpy as np
import pandas as pd

from regionfrag.arrays import Floats
from regionfrag.errors import bad_input, suggestion
from regionfrag.experiment.file import Analysis, ExperimentFile
from regionfrag.experiment.functions import load_function
from regionfrag.experiment.programs import Programs
from regionfrag.experiment.tables import COLLAPSE, COLLAPSE_WORDS, FAILED, OK
from regionfrag.files.cells import with_plain_exponent
from regionfrag.files.text import decode
from regionfrag.loads import Record, write_record

Outcome = tuple[float, str]  # the response, and the status

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_OF_THE_RECORD = ("motion", "accelerations", "dt", "samples")
_YES, _NO = ("true", "yes", "1"), ("false", "no", "0", "")


@dataclass(frozen=True)
class Analyzer(ABC):
    """Runs rows of a table under one record. A row has the factors, the constants, `run` and `record`."""

    file: ExperimentFile
    settings: Analysis
    folder: Path

    rows_at_once: ClassVar[int] = 1
    needs_processes: ClassVar[bool] = False

    @abstractmethod
    def check(self, rows: pd.DataFrame, has_records: bool) -> None:
        """Raise ValueError for what would make every run fail."""

    @abstractmethod
    def analyze(self, rows: pd.DataFrame, record: Record | None, scales: Floats) -> list[Outcome]:
        """The outcome of each row."""

    def stop(self) -> None:  # noqa: B027
        """End the analyses that are under way, where they would not end soon by themselves."""

    def _outcome(self, result: Any) -> Outcome:
        """A number, a mapping that holds one under the response's name, or a sign of collapse."""
        response = self.file.response
        if isinstance(result, Mapping):
            collapsed = result.get("collapsed")
            if isinstance(collapsed, str):  # the text "false" would count as true
                if (word := collapsed.strip().lower()) not in (*_YES, *_NO):
                    return _failure(f"collapsed is {collapsed!r}, not true or false")
                collapsed = word in _YES
            if not collapsed and response.name not in result:
                return _failure(f"no {response.name} among {', '.join(map(str, result))}")
            result = COLLAPSE if collapsed else result[response.name]
        if isinstance(result, str) and re.fullmatch(COLLAPSE_WORDS, result.strip().lower()):
            return np.nan, COLLAPSE
        try:
            number = float(with_plain_exponent(result) if isinstance(result, str) else result)
        except (TypeError, ValueError):
            return _failure(f"the result is {result!r}, not a number or the word collapse")
        if number == np.inf and response.damage_when == "below":
            return _failure("an infinitely safe result cannot be fitted: cap it")
        return (number, OK) if np.isfinite(number) else (np.nan, COLLAPSE)


class BuiltIn(Analyzer):
    """One of `structures.MODELS`, whose parameters the factors are."""

    rows_at_once = 1024

    def check(self, rows: pd.DataFrame, has_records: bool) -> None:
        from regionfrag.structures import MODELS

        name = self.settings.model or ""
        if name not in MODELS:
            raise ValueError(f"no built-in model {name!r}. {suggestion(name, MODELS)}")
        model, response = MODELS[name], self.file.response
        if response.name not in model.outputs:
            raise ValueError(f"{name} gives no {response.name!r}. {suggestion(response.name, model.outputs)}")
        units = {**model.outputs, **{key: parameter.unit for key, parameter in model.parameters.items()}}
        for key, unit in ((response.name, response.unit), *((f.name, f.unit) for f in self.file.factor)):
            if unit and units.get(key, unit) not in (unit, ""):
                raise ValueError(f"{name} has {key} in {units[key]}, not {unit}")
        if not has_records:
            raise ValueError("a built-in model needs record files or synthetic motions under [records]")
        model.check(self._parameters(rows))

    def analyze(self, rows: pd.DataFrame, record: Record | None, scales: Floats) -> list[Outcome]:
        from regionfrag.structures import MODELS

        assert record is not None
        model = MODELS[self.settings.model or ""]
        try:
            results = model.analyze(self._parameters(rows), record, scales)
        except ValueError as error:  # a step that is too short shows only under a record
            raise bad_input(model.name, str(error).rstrip(".")) from None
        return [self._outcome(value) for value in results[self.file.response.name].mask(results["collapsed"]).tolist()]

    def _parameters(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows.drop(columns=["run", "record", *([self.file.intensity.name] if self.file.intensity else [])])


@dataclass(frozen=True)
class Function(Analyzer):
    """`function(values, record)`, in worker processes: OpenSeesPy, for one, keeps a single model in each."""

    run_id: str = field(default_factory=lambda: uuid4().hex)

    needs_processes = True

    def check(self, rows: pd.DataFrame, has_records: bool) -> None:
        try:
            with chdir(self.folder):
                load_function(self.settings.function or "", self.folder, self.run_id)
        except (Exception, SystemExit) as error:
            raise ValueError(f"cannot load {self.settings.function} ({type(error).__name__}: {error})") from None

    def analyze(self, rows: pd.DataFrame, record: Record | None, scales: Floats) -> list[Outcome]:
        os.chdir(self.folder)  # of this worker process only
        function, outcomes = load_function(self.settings.function or "", self.folder, self.run_id), []
        for values, scale in zip(rows.to_dict("records"), scales, strict=True):
            try:
                outcomes.append(self._outcome(function(values, _scaled(record, scale))))
            except (Exception, SystemExit) as error:
                outcomes.append(_failure(f"{type(error).__name__}: {error}"))
        return outcomes


@dataclass(frozen=True)
class Command(Analyzer):
    """A program, started without a shell in the experiment's folder.

    Its result is the last line of `result.txt` in its work folder, or else of what it prints.
    """

    programs: Programs = field(default_factory=Programs)

    def stop(self) -> None:
        self.programs.stop()

    def check(self, rows: pd.DataFrame, has_records: bool) -> None:
        command = self.settings.command or ()
        known = [*rows.columns, "scale", "work", "python", *(_OF_THE_RECORD if has_records else ())]
        for name in _PLACEHOLDER.findall(" ".join(command)):
            if name == "scale" and self.file.intensity and not has_records:
                raise ValueError(
                    "the command's {scale} is unknown, since regionfrag does not hold the records. "
                    f"Pass {{{self.file.intensity.name}}}, and scale them in the program"
                )
            if name not in known:
                raise ValueError(f"the command's {{{name}}} stands for nothing. {suggestion(name, known)}")
        if "{" not in command[0] and shutil.which(self._program(command[0])) is None:
            raise ValueError(f"no program {command[0]!r}: give its full path, and each argument as its own item")

    def analyze(self, rows: pd.DataFrame, record: Record | None, scales: Floats) -> list[Outcome]:
        pairs = zip(rows.to_dict("records"), scales, strict=True)
        return [self._run({**values, "scale": scale}, _scaled(record, scale)) for values, scale in pairs]

    def _run(self, values: dict[str, Any], record: Record | None) -> Outcome:
        with tempfile.TemporaryDirectory(prefix="regionfrag-run-", ignore_cleanup_errors=True) as work:
            values |= {"work": work, "python": sys.executable} | _record_files(record, Path(work))
            words = [_PLACEHOLDER.sub(lambda m: _as_word(values[m[1]]), word) for word in self.settings.command or ()]
            try:
                done = self.programs.run([self._program(words[0]), *words[1:]], self.folder, self.settings.timeout_s)
            except subprocess.TimeoutExpired as error:
                return _failure(f"no result in {error.timeout:g} s")
            except OSError as error:
                return _failure(str(error))
            written = Path(work, "result.txt")
            result = decode(written.read_bytes())[0] if written.is_file() else done.stdout.strip() or done.stderr
        if done.returncode:  # OpenSees, for one, prints a line of its own after the error
            return _failure(f"exit status {done.returncode}: {_last_lines(done.stderr or done.stdout, 3)}")
        line = _last_lines(result, 1)
        try:
            return self._outcome(json.loads(line) if line.startswith("{") else line)
        except json.JSONDecodeError:
            return _failure(f"the last line is not JSON: {line}")

    def _program(self, name: str) -> str:
        return str((self.folder / name).absolute()) if (self.folder / name).is_file() else name


def make_analyzer(file: ExperimentFile, settings: Analysis, folder: Path) -> Analyzer:
    """The analyzer that [analysis] asks for."""
    kind: type[Analyzer] = BuiltIn if settings.model else Function if settings.function else Command
    return kind(file, settings, folder.absolute())


def _scaled(record: Record | None, scale: float) -> Record | None:
    return record and replace(record, acceleration_g=record.acceleration_g * scale)


def _record_files(record: Record | None, work: Path) -> dict[str, Any]:
    if record is None:
        return {}
    motion, accelerations = work / "motion.txt", work / "accelerations.txt"
    write_record(motion, record)
    np.savetxt(accelerations, record.acceleration_g, "%.10g")
    return dict(zip(_OF_THE_RECORD, (motion, accelerations, record.dt_s, len(record.acceleration_g)), strict=True))


def _as_word(value: Any) -> str:
    if isinstance(value, Path):
        return value.as_posix()  # Tcl would take a backslash for an escape
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _last_lines(output: str, count: int) -> str:
    return " / ".join([line.strip()[:200] for line in output.splitlines() if line.strip()][-count:])


def _failure(reason: str) -> Outcome:
    return np.nan, f"{FAILED}: {' '.join(reason.split())[:650]}"
