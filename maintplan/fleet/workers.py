"""Where independent pieces of work run: on this machine's threads, or on a cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from maintplan.errors import Fault, InputError

T = TypeVar("T")
MAX_THREADS = 1024


class Workers(Protocol):
    def map(
        self, function: Callable[..., T], shared: Any, tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[T]:
        """`function(shared, *task)` for each task, in order."""

    def jobs(self, function: Callable[..., T], tasks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        """`function(workers, *task)` for long tasks that share out their own work, as they end."""


class Serial:
    """The calling thread."""

    def map(
        self, function: Callable[..., T], shared: Any, tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[T]:
        return (function(shared, *task) for task in tasks)

    def jobs(self, function: Callable[..., T], tasks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        return (function(self, *task) for task in tasks)


class Threads(Serial):
    """The kernel releases the interpreter's lock, so threads use every core."""

    def __init__(self, pool: ThreadPoolExecutor, count: int) -> None:
        self.pool, self.ahead = pool, 4 * count

    def map(
        self, function: Callable[..., T], shared: Any, tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[T]:
        # Only a few tasks are queued ahead, so that memory stays small and a stop is prompt.
        queued: deque[Future[T]] = deque()
        for task in tasks:
            queued.append(self.pool.submit(function, shared, *task))
            if len(queued) > self.ahead:
                yield queued.popleft().result()
        while queued:
            yield queued.popleft().result()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def open_workers(threads: int | None, scheduler: str | None) -> Iterator[Workers]:
    """A cluster if `scheduler` is given, else `threads` threads, else one for each core."""
    if threads is not None and scheduler is not None:
        raise InputError(Fault("a cluster has its own workers; leave this out", "--workers"))
    if threads is not None and not 1 <= threads <= MAX_THREADS:
        raise InputError(Fault(f"must be from 1 to {MAX_THREADS:,}, not {threads}", "--workers"))
    if scheduler is not None:
        from maintplan.fleet.cluster import connect

        with connect(scheduler) as cluster:
            yield cluster
    elif (count := threads or _cores()) == 1:
        yield Serial()
    else:
        pool = ThreadPoolExecutor(count)
        try:
            yield Threads(pool, count)
        finally:
            pool.shutdown(cancel_futures=True)
