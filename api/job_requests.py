"""Runs each request apart from its connection, so that a heavy one can be a job.

With `Prefer: respond-async` (RFC 7240) a job is answered with 202 and goes on. Without it the
answer comes when it is done, and the job is cancelled if the client leaves first.
"""

import asyncio
import logging
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from fastapi import Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from axlegauge.api.answers import Answer
from axlegauge.api.heavy_jobs import (
    AlreadyAskedError,
    Call,
    ClientJob,
    HeavyJobs,
    Work,
    current_call,
)
from axlegauge.api.memory import JOB_BYTES, give_back_memory
from axlegauge.api.problems import problem_for
from axlegauge.api.routes.jobs import accepted, result_of
from axlegauge.records.db.revision import noting_reads
from axlegauge.signals.memory import Allowance, allowed
from axlegauge.signals.progress import watched

_QUOTED = re.compile(r'"[^"]*[^"0-9][^"]*"')
_WAIT = re.compile(r'wait\s*=\s*"?([0-9]{1,6})"?')

log = logging.getLogger(__name__)


def preferred_wait_s(request: Request) -> float | None:
    """Return how long the client will wait before it wants a 202, or None if it never does."""
    header = _QUOTED.sub("", ",".join(request.headers.getlist("prefer")).lower())
    preferences = [one.partition(";")[0].strip() for one in header.split(",")]
    if "respond-async" not in preferences:
        return None
    return next((float(found[1]) for one in preferences if (found := _WAIT.fullmatch(one))), 0.0)


class JobRequests:
    """Middleware that serves the requests which take a place among `jobs`. Others pass through.

    `free_bytes` gives the room on the disk for their answers.
    """

    def __init__(self, app: ASGIApp, jobs: HeavyJobs, free_bytes: Callable[[], int]) -> None:
        self._app, self._jobs, self._free_bytes = app, jobs, free_bytes
        self._routes: set[asyncio.Task[None]] = set()  # the event loop alone would not keep them

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not scope["path"].startswith("/api/"):
            await self._app(scope, receive, send)
            return
        request = Request(scope)
        token = getattr(request.state, "token", None)
        call = Call(
            method=request.method,
            path=scope["path"],
            query=tuple(sorted(request.query_params.multi_items(), key=lambda pair: pair[0])),
            owner=token and token.id,
            revision=self._jobs.revision(),
        )
        route = asyncio.create_task(self._run_route(call, scope, receive, send))
        self._routes.add(route)
        route.add_done_callback(self._routes.discard)
        await _first_of(route, asyncio.wrap_future(call.begun))
        if not call.job:
            await route
        elif response := await self._wait_for(call.job, preferred_wait_s(request), receive):
            await response(scope, receive, send)

    async def _wait_for(
        self, job: ClientJob, wait_s: float | None, receive: Receive
    ) -> Response | None:
        """Return the job's answer, or 202 after `wait_s`, or None if the client has left."""
        left = asyncio.create_task(_disconnection(receive))
        try:
            ends = map(asyncio.wrap_future, (job.work.ended, job.dismissed))
            await _first_of(left, *ends, timeout_s=wait_s)
            if left.done():
                return None
            if wait_s is not None and (not wait_s or job.state in ("running", "stopping")):
                job.heard_s = self._jobs.clock()
                return accepted(job, job.heard_s)
            if job.state == "stopping":
                await asyncio.wrap_future(job.work.ended)
            return result_of(job)
        finally:
            left.cancel()
            if job.heard_s is None:
                self._jobs.forget(job)

    async def _run_route(self, call: Call, scope: Scope, receive: Receive, send: Send) -> None:
        """Run the route. Once it is a job, it is cut off from the connection."""
        answer: Answer | None = None

        async def receive_until_job() -> Message:
            return await (asyncio.Future[Message]() if call.job else receive())

        async def send_or_hold(message: Message) -> None:
            nonlocal answer
            if not call.work:
                await send(message)
                return
            if message.get("more_body"):
                self._jobs.require_wanted(call.work)
            answer = answer or Answer(self._free_bytes)
            await answer.take(message)

        def report(step: str, share: float) -> None:
            if call.work:
                self._jobs.report(call.work, step, share)

        def wait_for_room(size_bytes: float) -> None:
            if call.work:
                self._jobs.wait_for_room(call.work, size_bytes)

        current_call.set(call)
        try:
            with (
                suppress(AlreadyAskedError),
                noting_reads() as call.reads,
                watched(report),
                allowed(Allowance(JOB_BYTES, wait_for_room)),
            ):
                await self._app(scope, receive_until_job, send_or_hold)
        except BaseException as error:
            if not call.work:
                raise
            refusal, answer = answer and answer.refusal, None
            if isinstance(error, Exception) and not call.work.is_stopping:
                answer = await self._answer_to(refusal or error, scope)
        finally:
            if call.work:
                await self._end(call.work, answer)

    async def _answer_to(self, error: Exception, scope: Scope) -> Answer:
        response, answer = problem_for(error), Answer(self._free_bytes)
        if response.status_code == 500:
            log.error("%s %r failed", scope["method"], scope["path"], exc_info=error)
        await response(scope, asyncio.Future[Message], answer.take)
        return answer

    async def _end(self, work: Work, answer: Answer | None) -> None:
        try:
            await run_in_threadpool(give_back_memory)
        finally:
            self._jobs.end(work, answer)


async def _first_of(*events: asyncio.Future[Any], timeout_s: float | None = None) -> None:
    await asyncio.wait(events, timeout=timeout_s, return_when=asyncio.FIRST_COMPLETED)


async def _disconnection(receive: Receive) -> None:
    """Return when the client has closed the connection, or has stalled in sending its body."""
    with suppress(Exception):
        while (await receive())["type"] != "http.disconnect":
            pass
