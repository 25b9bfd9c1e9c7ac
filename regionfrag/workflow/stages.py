"""Reporting and timing the stages of a run."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from regionfrag.threads import Progress


@contextmanager
def stage(description: str, report: Progress) -> Iterator[None]:
    """For one that has no steps to count."""
    report(description, 0, 1)
    yield
    report(description, 1, 1)


@contextmanager
def timed(name: str, timings: dict[str, float]) -> Iterator[None]:
    """Put the seconds that it takes into `timings`."""
    started = time.perf_counter()
    yield
    timings[name] = round(time.perf_counter() - started, 3)
