"""Problems with a user's input: what is wrong, where, and what to do about it."""

import difflib
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

__all__ = ["InputError", "InputWarning", "Problem"]

_EXAMPLES_SHOWN = 3


@dataclass(frozen=True)
class Problem:
    """One fault in one file, with all the rows that share it.

    Attributes
    ----------
    rows : tuple of int
        Line numbers in a text table, or feature numbers (from 1) in a GIS layer.
    values : tuple of str
        The offending value of each row, where there is one.

    Examples
    --------
    >>> print(Problem("a.csv", "cost is not a number", "Type digits only.", (4, 9), ("ten", "?")))
    a.csv: cost is not a number in 2 rows (row 4: 'ten', row 9: '?'). Type digits only.
    """

    file: str
    message: str
    remedy: str = ""
    rows: tuple[int, ...] = ()
    values: tuple[str, ...] = ()

    def __str__(self) -> str:
        fault = f"{self.file}: {self.message}{self._where()}"
        return f"{fault}{'' if fault.endswith('?') else '.'} {self.remedy}".rstrip()

    def _where(self) -> str:
        if not self.rows:
            return ""
        shown = [f"row {row}" for row in self.rows[:_EXAMPLES_SHOWN]]
        if self.values:
            shown = [f"{row}: {value[:40]!r}" for row, value in zip(shown, self.values, strict=False)]
        more = ", ..." if len(self.rows) > _EXAMPLES_SHOWN else ""
        return f" in {counted(len(self.rows), 'row')} ({', '.join(shown)}{more})"


class InputError(ValueError):
    """Input that cannot be used. `problems` lists everything that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class InputWarning(UserWarning):
    """Input that was used, but that deserves a look."""


def bad_input(file: object, message: str, remedy: str = "") -> InputError:
    """Make the error for one problem with a whole file."""
    return InputError(Problem(str(file), message, remedy))


def warn_of(problems: Iterable[Problem]) -> None:
    """Give each as an `InputWarning`, from the line that called the function which calls this."""
    for problem in problems:
        warnings.warn(str(problem), InputWarning, stacklevel=3)


class Checks:
    """Gathers the input errors of several steps, so that the user sees them all at once."""

    def __init__(self) -> None:
        self._problems: list[Problem] = []

    @contextmanager
    def step(self) -> Iterator[None]:
        """Run a block, and keep its input error for later."""
        try:
            yield
        except InputError as error:
            self._problems += error.problems

    def finish(self, along_with: Sequence[Problem] = ()) -> None:
        """Raise all that the steps found, if anything, and then also faults that alone would not stop a run."""
        if self._problems:
            raise InputError(*dict.fromkeys([*self._problems, *along_with]))


def counted(count: int, noun: str) -> str:
    """A count with its noun: "1 row", "1,200 rows"."""
    plural = noun + ("es" if noun.endswith("ch") else "s")
    return f"{count:,} {noun if count == 1 else plural}"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Name the nearest choice, or else list some.

    Examples
    --------
    >>> suggestion("bssa", ["AB06", "BSSA14"])
    "Did you mean 'BSSA14'?"
    """
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_lower, n=1)
    if nearest:
        return f"Did you mean {by_lower[nearest[0]]!r}?"
    return f"Choose from: {listed(list(by_lower.values()))}."


def listed(words: Sequence[str], most: int = 15) -> str:
    """Join words with commas, cutting a long list short."""
    return ", ".join(words[:most]) + (", ..." if len(words) > most else "")
