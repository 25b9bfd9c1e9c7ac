"""Threads for work that NumPy and compiled code do outside Python's lock, and reports of progress."""

import os
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from contextvars import ContextVar
from typing import TypeVar

# Called with a stage's description, the steps done and the steps in all.
Progress = Callable[[str, int, int], None]

_Item = TypeVar("_Item")
_Found = TypeVar("_Found")
_WORKERS: ContextVar[int | None] = ContextVar("workers", default=None)


def unreported(description: str, done: int, total: int) -> None:
    """The `Progress` of a caller who wants none."""


def worker_count() -> int:
    """As `using_workers` set it, or else all the cores that this process may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _WORKERS.get() or cores or 1


@contextmanager
def using_workers(count: int | None) -> Iterator[None]:
    """Set the number of threads for all that runs inside."""
    token = _WORKERS.set(count)
    try:
        yield
    finally:
        _WORKERS.reset(token)


def in_threads(
    work: Callable[[_Item], _Found], items: Iterable[_Item], on_done: Callable[[int], None] = lambda done: None
) -> list[_Found]:
    """The result for each item, in their order."""
    found = []
    with closing(as_threads_finish(work, items)) as results:
        for result in results:
            found.append(result)
            on_done(len(found))
    return found


def as_threads_finish(work: Callable[[_Item], _Found], items: Iterable[_Item]) -> Generator[_Found, None, None]:
    """As `in_threads`, but each result as soon as it and those before it are ready."""
    pool = ThreadPoolExecutor(worker_count())
    # pandas swaps the handlers of warnings as it works. In threads, that can leave one in place that swallows them all.
    with warnings.catch_warnings():
        try:
            yield from pool.map(work, items)
        finally:
            pool.shutdown(cancel_futures=True)  # so that Ctrl-C does not wait for the whole queue
