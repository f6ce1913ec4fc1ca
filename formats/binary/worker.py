"""Runs a binary format's reader in a process of its own.

On a damaged file these libraries may loop for ever, ask for all memory, abort, or print
tracebacks. None of that may reach a command, and least of all a service that is recording.

The worker's patience is in CPU time, so a busy machine only makes reading slower.
"""

import atexit
import faulthandler
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import Any

import psutil

from axlegauge.signals import memory, progress
from axlegauge.signals.errors import InputError

MOST_BYTES = 4 << 30
# A worker is kept this long for the next job, since starting one takes a second. It waits longer.
_KEPT_S = 10.0
_WAITS_S = 30.0
_TICK_S = 0.02
# A worker with no large library or file in it is smaller than this.
_KEPT_BYTES = 60_000_000
_LIBRARY_BYTES = 80_000_000
# A worker that uses no CPU at all for this many times its patience waits for what will not come.
_IDLE_PATIENCES = 2
# Nobody watches a worker whose parent has died, so it ends a job by the wall clock too.
_ORPHAN_S = 3600.0

Job = Callable[..., Iterator[Any]]


class ReaderError(Exception):
    """The reader failed in a way that it did not foresee."""


@dataclass(frozen=True)
class MemoryLimit:
    """What a job yields to be given no more than `most_bytes` from then on.

    If it needs more, it is refused with `message`. On Linux it never gets the memory, and elsewhere
    it is stopped soon after.
    """

    most_bytes: int
    message: str

    def refusal(self) -> InputError:
        return InputError(self.message, code="too-much-memory")


@dataclass(frozen=True)
class _Progress:
    name: str
    share: float


def _own_bytes(process: psutil.Process) -> int:
    """Return the memory that a process occupies, less the files that it has mapped."""
    about = process.memory_info()
    return int(about.rss - getattr(about, "shared", 0))


class _Worker:
    """A child process that runs one job at a time. Jobs and answers are pickled over its pipes."""

    def __init__(self) -> None:
        # A worker that is killed cannot remove its temporary files.
        self._folder = tempfile.mkdtemp(prefix="axlegauge-")
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "TMPDIR": self._folder},
        )
        self.owner, self.last_used_s = os.getpid(), time.monotonic()
        # Stands for the answer that is awaited. It is None while the caller has the last one.
        self._awaited: object | None = None
        self._limit: MemoryLimit | None = None
        self._exceeded: InputError | None = None

    @property
    def is_fresh(self) -> bool:
        return time.monotonic() - self.last_used_s < _KEPT_S and self._process.poll() is None

    @property
    def is_large(self) -> bool:
        try:
            return bool(psutil.Process(self._process.pid).memory_info().rss > _KEPT_BYTES)
        except psutil.Error:
            return False

    def run(
        self, job: Job, arguments: tuple[Any, ...], patience_s: float, most_bytes: int | None
    ) -> Iterator[Any]:
        requests, answers, over = self._process.stdin, self._process.stdout, threading.Event()
        assert requests
        assert answers
        self._limit = self._exceeded = None
        try:
            pickle.dump((job, arguments, patience_s), requests)
            requests.flush()
            # On Windows the process that was started may only launch the one that works.
            watched = (pickle.load(answers), patience_s, most_bytes, over)
            threading.Thread(target=self._watch, args=watched, daemon=True).start()
            while True:
                self._awaited = object()
                answer, self._awaited = pickle.load(answers), None
                if answer is None:
                    break
                if isinstance(answer, _Progress):
                    progress.report(answer.name, answer.share, 1)
                elif isinstance(answer, MemoryLimit):
                    self._limit = answer
                else:
                    yield answer
        except (EOFError, OSError, pickle.UnpicklingError):
            crash = ReaderError("its reader crashed, or ran out of time or memory")
            yield self._exceeded or self._refusal_on_abort() or crash
            self.last_used_s = -_KEPT_S
        else:
            self.last_used_s = time.monotonic()
        finally:
            over.set()

    def _refusal_on_abort(self) -> InputError | None:
        """Return the limit's refusal if the worker aborted, as Rust does when it gets no memory."""
        with suppress(subprocess.TimeoutExpired):
            if self._limit and self._process.wait(_KEPT_S) == -signal.SIGABRT:
                return self._limit.refusal()
        return None

    def _watch(
        self, pid: int, patience_s: float, most_bytes: int | None, over: threading.Event
    ) -> None:
        """Kill the worker if one answer takes `patience_s` of CPU, or if it is stuck or too big."""
        awaited, first_s, last_s, idle_s = None, 0.0, 0.0, 0.0
        with suppress(psutil.Error):  # it has ended by itself
            process = psutil.Process(pid)
            while not over.wait(_TICK_S):
                used_s, own_bytes = sum(process.cpu_times()[:2]), _own_bytes(process)
                if self._awaited is None or self._awaited is not awaited:
                    awaited, first_s, idle_s = self._awaited, used_s, 0.0
                held_up = process.status() in (psutil.STATUS_STOPPED, psutil.STATUS_DISK_SLEEP)
                # Ticks are counted, not timed, so a computer that sleeps uses up no patience.
                idle_s, last_s = 0 if used_s > last_s or held_up else idle_s + _TICK_S, used_s
                if (limit := self._limit) and own_bytes > limit.most_bytes + _KEPT_BYTES:
                    self._exceeded = limit.refusal()
                elif most_bytes and own_bytes > most_bytes:
                    self._exceeded = memory.too_much_memory()
                is_stuck = used_s - first_s > patience_s or idle_s > _IDLE_PATIENCES * patience_s
                if is_stuck or self._exceeded:
                    process.kill()

    def stop(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()
        shutil.rmtree(self._folder, ignore_errors=True)


_idle: list[_Worker] = []
_lock = threading.Lock()


def in_worker(
    job: Job, *arguments: Any, patience_s: float, with_library: bool = False
) -> Iterator[Any]:
    """Yield what the job yields in a worker, which may spend `patience_s` of CPU on each item.

    It is held to the caller's allowance of memory, besides that of an extra's large library.
    """
    if most_bytes := memory.most_bytes():
        most_bytes += with_library * _LIBRARY_BYTES
    memory.expect(memory.LARGE_BYTES)  # how much is not known until the file has been read
    worker, failure, done = _take(), None, False
    try:
        for answer in worker.run(job, arguments, patience_s, most_bytes):
            if isinstance(answer, Exception):
                failure = answer
            else:
                yield answer
        done = True
    finally:
        if done:
            with _lock:
                _idle.append(worker)
        else:
            worker.stop()
    if failure:
        raise failure


def _take() -> _Worker:
    """Return an idle worker that is still fresh, or start a new one."""
    with _lock:
        while _idle:
            if (worker := _idle.pop()).owner != os.getpid():  # inherited through a fork
                continue
            if worker.is_fresh:
                return worker
            worker.stop()
    return _Worker()


def stop_large_workers() -> None:
    """Stop the idle workers that hold much memory."""
    with _lock:
        for worker in [one for one in _idle if one.owner == os.getpid() and one.is_large]:
            _idle.remove(worker)
            worker.stop()


@atexit.register
def _stop_all() -> None:
    for worker in _idle:
        if worker.owner == os.getpid():
            worker.stop()


def serve() -> None:
    """Run the worker's side: answer jobs until none comes in time."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    def send(answer: Any) -> None:
        faulthandler.cancel_dump_traceback_later()  # the other side may take its time
        pickle.dump(answer, answers)
        answers.flush()
        faulthandler.dump_traceback_later(_ORPHAN_S + patience_s, exit=True)

    while True:
        _limit_memory(MOST_BYTES)
        # This watchdog needs no interpreter lock, so it also ends a loop inside compiled code.
        faulthandler.dump_traceback_later(_WAITS_S, exit=True)
        job, arguments, patience_s = pickle.load(sys.stdin.buffer)
        held_bytes = getattr(psutil.Process().memory_info(), "data", MOST_BYTES)
        with progress.watched(lambda name, share: send(_Progress(name, share))):
            for answer in chain([os.getpid()], _answers(job, arguments)):
                send(answer)
                if isinstance(answer, MemoryLimit):
                    _limit_memory(answer.most_bytes + held_bytes)


def _limit_memory(most_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            _, hard = resource.getrlimit(resource.RLIMIT_DATA)
            resource.setrlimit(resource.RLIMIT_DATA, (min(most_bytes, MOST_BYTES), hard))


def _answers(job: Job, arguments: tuple[Any, ...]) -> Iterator[Any]:
    """Yield the job's items, then its error if it fails, and then None to mark the end."""
    try:
        yield from job(*arguments)
    except InputError as error:
        yield error.within()
    except (KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        yield ReaderError(" ".join(str(error).split())[:120].rstrip(".") or type(error).__name__)
    yield None
