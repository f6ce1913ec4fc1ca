"""The service's long computations: how many run, who waits for each, and what is kept of them.

A route marks its long part with `with heavy_jobs.place():`. From there on its request is a
`ClientJob`, which waits for a piece of `Work`. Jobs that ask the same question wait for the same
work, or are given its kept answer. Work that no job waits for stops at its next report of
progress.
"""

import threading
import time
import uuid
from collections.abc import Callable, Hashable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from fastapi import HTTPException

from axlegauge.api.answers import Answer
from axlegauge.api.memory import has_outgrown, make_room
from axlegauge.records.db.revision import Reads
from axlegauge.records.db.tables import NotFoundError
from axlegauge.signals.memory import too_much_memory
from axlegauge.signals.progress import Stopped

JobState = Literal["running", "stopping", "done", "failed", "cancelled", "abandoned"]
Key = TypeVar("Key")

# One core stays free for sampling and storing, and one for the other routes.
PLACES = 2
# A browser lets a page in the background ask only once a minute.
ABANDONED_AFTER_S = 120.0
KEPT_S = 600.0
_MOST_KEPT, _MOST_KEPT_BYTES = 200, 12 << 20
_MOST_WAITING = 100
_ASKS_EVERY_S = 0.1


def too_many() -> HTTPException:
    """Return the refusal of a request for which no place is free."""
    message = "Too many heavy jobs are under way. Try again shortly."
    return HTTPException(429, message, {"Retry-After": "5"})


def _event() -> Future[None]:
    """Return a future that any thread may end, and that no waiter can cancel for the others."""
    future = Future[None]()
    future.set_running_or_notify_cancel()
    return future


class AlreadyAskedError(Exception):
    """Leaves a route whose job has been given another request's work."""


@dataclass(eq=False, kw_only=True)
class Work:
    """One run of a route.

    Its `question` is None if it changes something, and so must never be shared. `revision` is the
    store's from before anything was read. Once `ended`, it has an `answer` unless it was stopped.
    Work that `has_turn` is the one that may take much memory.
    """

    question: Hashable | None
    revision: int | None
    reads: Reads
    step: str = ""
    share: float | None = None
    is_stopping: bool = False
    has_turn: bool = False
    service_bytes_before: int = 0
    expected_bytes: float = 0
    answer: Answer | None = None
    ended_s: float | None = None
    ended: Future[None] = field(default_factory=_event)

    def holds_at(self, revision: int | None) -> bool:
        """Return whether running the route again, at that revision, would give the same."""
        is_current = revision is not None and revision == self.revision
        return is_current and not (self.reads.saw_running_record or self.is_stopping)


@dataclass(eq=False, kw_only=True)
class ClientJob:
    """One client's wait for a piece of work.

    `owner` is the id of the client's token. `heard_s` is when it last asked about the job, or None
    while it holds its request open. `dismissed` ends when the job is cancelled.
    """

    request: str
    owner: str | None
    work: Work
    began_s: float
    heard_s: float | None = None
    id: str = field(default_factory=lambda: str(uuid.uuid4()))
    dismissed: Future[None] = field(default_factory=_event)

    @property
    def state(self) -> JobState:
        """Work that changes something may finish though it was told to stop, and then says so."""
        work, is_cancelled = self.work, self.dismissed.done()
        if is_cancelled and work.question is not None:
            return "cancelled"
        if work.answer:
            return "done" if work.answer.status < 400 else "failed"
        if work.ended_s is None:
            return "stopping" if work.is_stopping else "running"
        return "cancelled" if is_cancelled else "abandoned"

    def is_waiting(self, now_s: float) -> bool:
        is_heard = self.heard_s is None or now_s - self.heard_s < ABANDONED_AFTER_S
        return is_heard and not self.dismissed.done()


@dataclass(eq=False, kw_only=True)
class Call:
    """A request that is being served, and which may become a job.

    Then it has its `job` and has `begun`. It has `work` too, unless it shares that of another.
    """

    method: str
    path: str
    query: tuple[tuple[str, str], ...]
    owner: str | None
    revision: int | None
    reads: Reads = field(default_factory=Reads)
    job: ClientJob | None = None
    work: Work | None = None
    begun: Future[None] = field(default_factory=_event)


current_call = ContextVar[Call | None]("call", default=None)


class HeavyJobs:
    """The jobs that are under way or have lately ended, and the answers that can be given again.

    `revision` gives a number that changes with the store, or None if that cannot be known.
    `service_bytes` gives the memory that the service occupies, if it has its process to itself.
    """

    def __init__(
        self,
        revision: Callable[[], int | None] = lambda: None,
        clock: Callable[[], float] = time.monotonic,
        service_bytes: Callable[[], int] = lambda: 0,
    ) -> None:
        self.revision, self.clock, self.service_bytes = revision, clock, service_bytes
        self._turn = threading.Lock()
        self._places, self._lock = threading.Semaphore(PLACES), threading.RLock()
        self._jobs: dict[str, ClientJob] = {}
        self._by_question: dict[Hashable, Work] = {}

    @contextmanager
    def place(self, form: Hashable | None = None) -> Iterator[None]:
        """Make the request a job, which holds a place until its answer is whole, or answer 429.

        The block may be skipped for an answer to the same question. A GET is a question. So is a
        POST that changes nothing, if it gives its `form`, as `uploads.contents_of` returns it.
        Outside a request, the place is held for the block.
        """
        if call := current_call.get():
            if not call.job:
                self._begin(call, form)
            yield
            return
        self._take_place()
        try:
            yield
        finally:
            self._places.release()

    def report(self, work: Work, step: str, share: float) -> None:
        """Note how far the work has come, and end it if nobody waits for it or it is too large."""
        work.step, work.share = step, float(share)
        self.require_wanted(work)
        if has_outgrown(self.service_bytes(), work.service_bytes_before):
            running = {job.work for job in self.all() if job.work.ended_s is None} | {work}
            foreseen = work.service_bytes_before + sum(one.expected_bytes for one in running)
            if has_outgrown(self.service_bytes(), foreseen):
                raise too_many() if len(running) > 1 else too_much_memory()

    def wait_for_room(self, work: Work, size_bytes: float) -> None:
        """Return once no other work takes much memory. None then may until this one ends."""
        work.expected_bytes = max(work.expected_bytes, size_bytes)
        while not work.has_turn:
            if self._turn.acquire(timeout=_ASKS_EVERY_S):
                work.has_turn = True
                make_room(self.service_bytes() + size_bytes)
            else:
                work.step, work.share = "waiting for another large job", None
                self.require_wanted(work)

    def require_wanted(self, work: Work) -> None:
        """Raise `Stopped` if nobody waits for the work."""
        if self._stop_if_unwanted(work):
            raise Stopped

    def end(self, work: Work, answer: Answer | None) -> None:
        """Free the work's place, and give its jobs the answer. It is None if it was stopped."""
        with self._lock:
            work.answer, work.ended_s = answer, self.clock()
            self._places.release()
            if work.has_turn:
                self._turn.release()
            self._forget_old()
        work.ended.set_result(None)

    def all(self) -> list[ClientJob]:
        """Return the jobs, the newest first."""
        with self._lock:
            self._forget_old()
            return list(reversed(self._jobs.values()))

    def find(self, job_id: str) -> ClientJob:
        """Return a job, whose client is thereby heard from."""
        with self._lock:
            self._forget_old()
            if not (job := self._jobs.get(job_id)):
                raise NotFoundError(
                    "There is no such job. One is kept for ten minutes after its end, and not "
                    "over a restart. Send its request again."
                )
            if job.heard_s is not None:
                job.heard_s = self.clock()
            return job

    def cancel(self, job: ClientJob) -> None:
        """Stop waiting for the job's work, which stops unless another job waits for it too."""
        with self._lock:
            if job.state == "running":
                self._stop_if_unwanted(job.work, leaving=job)  # first, for those who are woken
                job.dismissed.set_result(None)

    def forget(self, job: ClientJob) -> None:
        """Drop a job that nobody will ask about."""
        with self._lock:
            self.cancel(job)
            self._jobs.pop(job.id, None)

    def _begin(self, call: Call, form: Hashable | None) -> None:
        is_question = call.method == "GET" or form is not None
        question = (call.path, call.query, form) if is_question else None
        with self._lock:
            self._forget_old()
            if not (work := self._by_question.get(question)) or not work.holds_at(self.revision()):
                self._take_place()
                work = Work(question=question, revision=call.revision, reads=call.reads)
                work.service_bytes_before, call.work = self.service_bytes(), work
                if question:
                    self._by_question[question] = work
            elif not work.answer and len(self._jobs_of(work)) >= _MOST_WAITING:
                raise too_many()
            request = f"{call.method} {call.path}"
            call.job = ClientJob(request=request, owner=call.owner, work=work, began_s=self.clock())
            self._jobs[call.job.id] = call.job
        call.begun.set_result(None)
        if not call.work:
            raise AlreadyAskedError

    def _take_place(self) -> None:
        if not self._places.acquire(blocking=False):
            raise too_many()

    def _jobs_of(self, work: Work) -> list[ClientJob]:
        return [job for job in self._jobs.values() if job.work is work]

    def _stop_if_unwanted(self, work: Work, leaving: ClientJob | None = None) -> bool:
        with self._lock:
            now_s, staying = self.clock(), set(self._jobs_of(work)) - {leaving}
            work.is_stopping |= not any(job.is_waiting(now_s) for job in staying)
            return work.is_stopping

    def _forget_old(self) -> None:
        """Drop the ended jobs and the answers that are too old, too many or out of date."""
        since_s, revision = self.clock() - KEPT_S, self.revision()
        ends = {
            job_id: (max(job.work.ended_s, job.began_s), job.work.answer)
            for job_id, job in self._jobs.items()
            if job.work.ended_s is not None
        }
        sizes = {
            key: (at_s, one.bytes_in_memory if one else 0) for key, (at_s, one) in ends.items()
        }
        for job_id in _beyond_the_limits(sizes, since_s):
            del self._jobs[job_id]
        kept: dict[Hashable, tuple[float, int]] = {}
        for question, work in list(self._by_question.items()):
            if work.ended_s is None:
                continue
            answer = work.answer
            is_worth_it = answer and answer.status == 200 and answer.size <= _MOST_KEPT_BYTES
            if answer and is_worth_it and work.holds_at(revision):
                kept[question] = work.ended_s, answer.size
            else:
                del self._by_question[question]
        for question in _beyond_the_limits(kept, since_s):
            del self._by_question[question]


def _beyond_the_limits(kept: Mapping[Key, tuple[float, int]], since_s: float) -> Iterator[Key]:
    """Yield the keys to drop, oldest last. Each has the time of its end and its size in bytes."""
    total = 0
    for number, key in enumerate(sorted(kept, key=lambda key: -kept[key][0]), 1):
        ended_s, size = kept[key]
        total += size
        if ended_s < since_s or number > _MOST_KEPT or total > _MOST_KEPT_BYTES:
            yield key
