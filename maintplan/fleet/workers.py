"""Where independent pieces of work run: on this machine's threads, or on a dask cluster."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from maintplan import __version__
from maintplan.cores import cores
from maintplan.errors import Fault, InputError, MaintplanError
from maintplan.spelling import option

T = TypeVar("T")
MAX_THREADS = 1024
CONNECT_SECONDS = 3
WORKER_SECONDS = 10
_TASKS_AT_ONCE = 2000
_MOST_FAULTS = 6


class Workers:
    """Does the work in the calling thread. Subclasses share it out."""

    def map(
        self, function: Callable[..., T], shared: Any, tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[T]:
        """`function(shared, *task)` for each task, in order."""
        return (function(shared, *task) for task in tasks)

    def jobs(self, function: Callable[..., T], tasks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        """`function(workers, *task)` for long tasks that share out their own work, as they end."""
        return (function(self, *task) for task in tasks)


class Threads(Workers):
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


@contextmanager
def open_workers(threads: int | None, scheduler: str | None) -> Iterator[Workers]:
    """A cluster if `scheduler` is given, else `threads` threads, else one for each core."""
    if threads is not None and scheduler is not None:
        raise InputError(Fault("a cluster has its own workers; leave this out", option("workers")))
    if threads is not None and not 1 <= threads <= MAX_THREADS:
        message = f"must be from 1 to {MAX_THREADS:,}, not {threads}"
        raise InputError(Fault(message, option("workers")))
    if scheduler is not None:
        with _connect(scheduler) as cluster:
            yield cluster
    elif (count := threads or cores()) == 1:
        yield Workers()
    else:
        pool = ThreadPoolExecutor(count)
        try:
            yield Threads(pool, count)
        finally:
            pool.shutdown(cancel_futures=True)


def _same(value: T) -> T:
    return value


def _apply(function: Callable[..., T], shared: Any, task: tuple[Any, ...]) -> T:
    return function(shared, *task)


class Cluster(Workers):
    """Every input is a task rather than scattered data, so a lost worker's share is redone."""

    def __init__(self, client: Any, as_completed: Any) -> None:
        self.client, self.as_completed = client, as_completed
        self.shared: Any = None
        self.remote: Any = None

    def _submit(self, function: Any, shared: Any, tasks: list[tuple[Any, ...]]) -> Any:
        if shared is not self.shared:
            self.shared = shared
            self.remote = self.client.submit(partial(_same, shared), pure=False)
        call = partial(_apply, function)
        return self.client.map(call, [self.remote] * len(tasks), tasks, pure=False)

    def map(
        self, function: Callable[..., T], shared: Any, tasks: Iterable[tuple[Any, ...]]
    ) -> Iterator[T]:
        waiting = iter(tasks)
        while some := list(islice(waiting, _TASKS_AT_ONCE)):
            futures = self._submit(function, shared, some)[::-1]
            while futures:
                yield futures.pop().result()

    def jobs(self, function: Callable[..., T], tasks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        futures = self._submit(function, Workers(), list(tasks))
        for future in self.as_completed(futures, loop=self.client.loop):
            yield future.result()


@contextmanager
def _connect(address: str) -> Iterator[Cluster]:
    """The cluster at `address`, once it has a worker and its machines can run this maintplan."""
    place = option("scheduler", address)
    try:
        import distributed
    except ImportError:
        message = "needs dask; in maintplan's source folder, run: pip install '.[cluster]'"
        raise InputError(Fault(message, place)) from None
    dask: Any = distributed
    closed = getattr(dask.client, "ClosedClientError", OSError)  # not in dask 2025.1
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True  # it logs tracebacks of what is raised below
    try:
        with _client(dask, address, place) as client:
            _check_machines(client, place)
            yield Cluster(client, dask.as_completed)
    except (CancelledError, OSError, dask.KilledWorker, closed) as error:
        reason = type(error).__name__
        raise MaintplanError(
            f"{place}: the cluster dropped the work ({reason}); see its logs, check that all its "
            f"machines have dask {dask.__version__}, and run again"
        ) from None
    finally:
        log.disabled = was_disabled


def _client(dask: Any, address: str, place: str) -> Any:
    try:
        if not dask.comm.get_address_host_port(address, strict=False)[0]:
            raise ValueError("no host")
        # A Client waits for ever on a port that is open but mute, such as the dashboard's.
        with ThreadPoolExecutor(1) as thread:  # the caller's thread may have its own loop
            thread.submit(asyncio.run, _greet(dask, address)).result()
    except OSError:
        message = "no dask scheduler answers there; check the address, and that it is running"
        raise InputError(Fault(message, place)) from None
    except (ValueError, TypeError, RuntimeError):
        message = "is not a usable address; write it like tcp://HOST:8786"
        raise InputError(Fault(message, place)) from None
    try:
        return dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError, RuntimeError, KeyError, AssertionError) as error:
        message = (
            f"what answers there does not work with this dask ({error}); check that it is the "
            f"scheduler, and install dask {dask.__version__} on it and its workers"
        )
        raise InputError(Fault(message, place)) from None


async def _greet(dask: Any, address: str) -> None:
    security = dask.Security().get_connection_args("client")
    connecting = dask.comm.connect(address, timeout=CONNECT_SECONDS, **security)
    await (await asyncio.wait_for(connecting, CONNECT_SECONDS)).close()


def _check_machines(client: Any, place: str) -> None:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        message = "the scheduler has no workers; start some with `dask worker ADDRESS`"
        raise InputError(Fault(message, place)) from None
    # Only names are sent: code from one Python can crash another.
    found = client.get_versions(packages=["maintplan"])
    here = _needed_versions(found["client"])
    wanted = here | {"maintplan": __version__}  # run from its source folder, it reports "none"
    machines = {f"worker {name}": versions for name, versions in found["workers"].items()}
    faults = [
        Fault(f"the {name} of {machine} is {version}; install {wanted[name]} there", place)
        for machine, versions in {"the scheduler": found["scheduler"], **machines}.items()
        for name, version in _needed_versions(versions).items()
        if version not in (here[name], wanted[name])
    ]
    if faults:
        raise InputError(*faults[:_MOST_FAULTS])


def _needed_versions(versions: dict[str, Any]) -> dict[str, str]:
    """What must be the same on every machine. The scheduler too unpacks the work."""
    packages = versions["packages"]
    python = ".".join(packages["python"].split(".")[:2])
    return {"Python": python, "maintplan": packages.get("maintplan") or "none"}
