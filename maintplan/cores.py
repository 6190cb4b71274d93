"""Sharing out work that holds Python's lock, among copies of this process.

A fork starts at once and has all the data, so only results are sent. It is safe only on Linux, and
in a program that has no threads of its own at work; so it happens only within `using_cores`.
"""

import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import BinaryIO, TypeVar

T = TypeVar("T")
R = TypeVar("R")

_MOST = 4  # processes; more would add to the memory, and little to the speed
_PROCESSES: ContextVar[int] = ContextVar("processes", default=1)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def using_cores() -> Iterator[None]:
    token = _PROCESSES.set(min(cores(), _MOST) if sys.platform == "linux" else 1)
    try:
        yield
    finally:
        _PROCESSES.reset(token)


def in_batches(
    work: Callable[[Sequence[T]], list[R]],
    things: Sequence[T],
    size: int,
    done: Callable[[int], None] = lambda _: None,
) -> list[R]:
    """The results of `work` on each batch of this `size`, in order. `done` is told about how many
    things are done. What another process fails to do is done again here, where it can raise."""
    batches = [things[at : at + size] for at in range(0, len(things), size)]
    step = max(min(_PROCESSES.get(), len(batches)), 1)
    children: dict[int, tuple[int, BinaryIO]] = {}
    found: dict[int, list[R]] = {}
    try:
        for first in range(1, step):
            with suppress(OSError):
                children[first] = _fork(work, batches[first::step])
        for n in range(0, len(batches), step):
            done(n * size)
            found[n] = work(batches[n])
        for first, (_, pipe) in children.items():
            with suppress(EOFError, pickle.UnpicklingError):
                found.update(zip(range(first, len(batches), step), pickle.load(pipe), strict=True))
    finally:
        for child, pipe in children.values():
            pipe.close()
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
    results = (found[n] if n in found else work(batch) for n, batch in enumerate(batches))
    return [each for result in results for each in result]


def _fork(
    work: Callable[[Sequence[T]], list[R]], batches: Sequence[Sequence[T]]
) -> tuple[int, BinaryIO]:
    reading, writing = os.pipe()
    if child := os.fork():
        os.close(writing)
        return child, os.fdopen(reading, "rb")
    try:
        os.close(reading)
        _PROCESSES.set(1)
        with os.fdopen(writing, "wb") as pipe:
            pickle.dump([work(batch) for batch in batches], pipe)
    finally:
        os._exit(0)
