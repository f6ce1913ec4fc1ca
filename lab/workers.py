"""Runs jobs in this process, on this machine's cores, or on a Dask cluster.

A job that fails gives a `Failure` in place of its result, and the other jobs go on.
"""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any

from axlegauge.signals.errors import InputError

# Results are taken in order, so this many jobs for each worker keep it busy behind a long one.
_AHEAD = 32
_CONNECT_S = 15
_DIED = "It ended its worker's process, perhaps for want of memory."

Job = Callable[[], Any]


@dataclass(frozen=True)
class Failure:
    """Why a job gave no result. The error keeps its fields, to be worded where it is shown."""

    error: InputError


# Gives each job's result, or its Failure, in the order of the jobs.
Run = Callable[[Iterable[Job]], Iterator[Any]]


def attempt(job: Job) -> Any:
    """Run a job, and return its result or its `Failure`."""
    try:
        return job()
    except InputError as error:
        return Failure(error.within())  # a plain InputError, which can be pickled
    except Exception as error:
        return Failure(InputError(f"It could not be rated: {type(error).__name__}: {error}"))


def run_here(jobs: Iterable[Job]) -> Iterator[Any]:
    """Run the jobs one after another in this process."""
    return map(attempt, jobs)


@contextmanager
def local_workers(count: int) -> Iterator[Run]:
    """Yield a `Run` that uses `count` processes, and survives the death of any of them."""

    def new_pool(size: int) -> ProcessPoolExecutor:
        context, ignore = multiprocessing.get_context("spawn"), (signal.SIGINT, signal.SIG_IGN)
        return ProcessPoolExecutor(size, context, signal.signal, ignore)

    pools = [new_pool(count)]

    def submit(job: Job) -> Future[Any]:
        try:
            return pools[-1].submit(attempt, job)
        except BrokenExecutor:
            pools.append(new_pool(count))
            return submit(job)

    def result(job: Job, future: Future[Any]) -> Any:
        """Return the job's result, running it again alone if its pool broke.

        A worker's death breaks every job in the pool, so only that tells which job caused it.
        """
        for is_alone in (False, True):
            try:
                return future.result()
            except BrokenExecutor:
                if is_alone:
                    spare[0] = new_pool(1)
                else:
                    future = spare[0].submit(attempt, job)
        return Failure(InputError(_DIED))

    spare = [new_pool(1)]
    try:
        yield lambda jobs: _in_order(jobs, submit, result, _AHEAD * count)
    finally:
        for pool in (*pools, *spare):
            pool.shutdown(cancel_futures=True)


@contextmanager
def dask_workers(address: str) -> Iterator[Run]:
    """Yield a `Run` on the Dask cluster at `address`, which reruns a dead worker's jobs."""
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise InputError(
            'A cluster needs an extra. In the clone, run: pip install ".[cluster]"'
        ) from error
    try:
        client: Any = Client(address, timeout=_CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}. Check --scheduler.") from error

    def result(_: Job, future: Any) -> Any:
        try:
            return future.result()
        except KilledWorker:
            return Failure(InputError(_DIED))
        except Exception as error:  # a job's own errors never come this way
            raise InputError(
                f"The cluster failed: {error!r}. Every worker needs this same axlegauge."
            ) from error

    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_S)
        except TimeoutError as error:
            raise InputError(f"The scheduler at {address} has no worker.") from error
        ahead = _AHEAD * sum(client.nthreads().values())
        yield lambda jobs: _in_order(
            jobs, lambda job: client.submit(attempt, job, pure=False), result, ahead
        )


def _in_order(
    jobs: Iterable[Job],
    submit: Callable[[Job], Any],
    result: Callable[[Job, Any], Any],
    ahead: int,
) -> Iterator[Any]:
    """Yield the jobs' results in order, with at most `ahead` jobs submitted at a time."""
    jobs, under_way = iter(jobs), deque[tuple[Job, Any]]()
    while True:
        under_way.extend((job, submit(job)) for job in islice(jobs, ahead - len(under_way)))
        if not under_way:
            return
        yield result(*under_way.popleft())
