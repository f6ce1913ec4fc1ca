"""Runs a binary format's reader in a process of its own.

On a damaged file these libraries may loop for ever, ask for all memory, abort, or print
tracebacks. None of that may reach a command, and least of all a service that is recording.
"""

import atexit
import faulthandler
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from axlegauge.signals.errors import InputError

MOST_BYTES = 4 << 30
# A worker is kept this long for the next job, since starting one takes a second. It waits longer.
_KEPT_S = 10.0
_WAITS_S = 30.0

Job = Callable[..., Iterator[Any]]


class ReaderError(Exception):
    """The reader failed in a way that it did not foresee."""


class _Worker:
    """A child process that runs one job at a time. Jobs and answers are pickled over its pipes."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
        self.owner, self.last_used_s = os.getpid(), time.monotonic()

    @property
    def is_fresh(self) -> bool:
        return time.monotonic() - self.last_used_s < _KEPT_S and self._process.poll() is None

    def run(self, request: tuple[Job, tuple[Any, ...], float]) -> Iterator[Any]:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests
        assert answers
        try:
            pickle.dump(request, requests)
            requests.flush()
            while (answer := pickle.load(answers)) is not None:
                yield answer
        except (EOFError, OSError, pickle.UnpicklingError):
            yield ReaderError("its reader ran out of time or memory")
            self.last_used_s = -_KEPT_S
        else:
            self.last_used_s = time.monotonic()

    def stop(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()


_idle: list[_Worker] = []
_lock = threading.Lock()


def in_worker(job: Job, *arguments: Any, patience_s: float) -> Iterator[Any]:
    """Yield what the job yields in a worker, which is ended if any one item takes `patience_s`."""
    worker, failure, done = _take(), None, False
    try:
        for answer in worker.run((job, arguments, patience_s)):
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
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    while True:
        # This watchdog needs no interpreter lock, so it also ends a loop inside compiled code.
        faulthandler.dump_traceback_later(_WAITS_S, exit=True)
        job, arguments, patience_s = pickle.load(sys.stdin.buffer)
        faulthandler.dump_traceback_later(patience_s, exit=True)
        for answer in _answers(job, arguments):
            faulthandler.cancel_dump_traceback_later()  # the other side may take its time
            pickle.dump(answer, answers)
            answers.flush()
            faulthandler.dump_traceback_later(patience_s, exit=True)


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
