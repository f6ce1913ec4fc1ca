"""Heavy jobs: their progress, their results, and cancelling them."""

import asyncio
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from axlegauge.api import heavy_jobs
from axlegauge.api.heavy_jobs import JobState
from axlegauge.api.parameters import Cursor, Limit
from axlegauge.api.problems import documented, problem
from axlegauge.records.db.record import Page
from axlegauge.records.db.tables import NotFoundError, page_in
from axlegauge.signals.errors import printable

router = APIRouter(prefix="/jobs", tags=["jobs"], responses=documented(422))

_STOPS_WITHIN_S = 3.0


class Job(BaseModel):
    """A request that takes long, and how far it has come."""

    id: str
    request: str = Field(description="Its method and path.")
    state: JobState = Field(description="`abandoned` if nobody asked about it for two minutes.")
    step: str = Field(description="What it is working on, for people. It may be empty.")
    progress: float | None = Field(
        description="The share of that step that is done, from 0 to 1, if it is known."
    )
    elapsed_s: float
    result: str | None = Field(description="Where its answer is, once it is `done` or `failed`.")


@router.get("")
async def list_jobs(request: Request, cursor: Cursor, limit: Limit = 100) -> Page[Job]:
    """List the jobs that are under way or have lately ended, newest first.

    A token that may only read sees its own.
    """
    jobs = _jobs_of(request)
    page = page_in([one for one in jobs.all() if _may_see(request, one)], cursor, limit)
    return Page([_described(one, jobs.clock()) for one in page.items], page.next)


@router.get("/{id}", responses=documented(404))
async def read_job(id: str, request: Request) -> Job:
    """Get a job's state and progress. A job that nobody asks about for two minutes is stopped."""
    return _described(_find(request, id), _jobs_of(request).clock())


@router.get(
    "/{id}/result",
    response_class=Response,
    responses={200: {"description": "The answer", "content": {"*/*": {}}}, **documented(404, 409)},
)
async def read_job_result(id: str, request: Request) -> Response:
    """Get what the job's request would have answered without `Prefer`, its status included."""
    return result_of(_find(request, id))


@router.delete("/{id}", responses=documented(404))
async def cancel_job(id: str, request: Request) -> Job:
    """Cancel a job, or drop the result of one that has ended.

    A job that stores something either stores nothing, or is `done` after all and keeps its
    result.
    """
    jobs, job = _jobs_of(request), _find(request, id)
    if job.work.ended.done():
        if job.work.question is not None:  # who cancels too late must learn what was stored
            jobs.forget(job)
    else:
        jobs.cancel(job)
        if job.work.is_stopping:
            await asyncio.wait([asyncio.wrap_future(job.work.ended)], timeout=_STOPS_WITHIN_S)
    return _described(job, jobs.clock())


def accepted(job: heavy_jobs.ClientJob, now_s: float) -> Response:
    """Return the 202 that hands the job to its client."""
    headers = {"Location": _address(job), "Preference-Applied": "respond-async"}
    return Response(_described(job, now_s).model_dump_json(), 202, headers, "application/json")


def result_of(job: heavy_jobs.ClientJob) -> Response:
    """Return the job's answer, or else a problem that says why it has none."""
    state, answer = job.state, job.work.answer
    if answer and state != "cancelled":
        return answer.response()
    if state in ("running", "stopping"):
        return problem(409, "The job has not ended. Ask again when it has.", code="job-running")
    cause = "was cancelled" if state == "cancelled" else "stopped, since nobody asked about it"
    return problem(409, f"The job {cause}.", code=f"job-{state}")


def describe_acceptance(document: dict[str, Any]) -> None:
    """Add the 202 to each route in an OpenAPI document that takes the header `Prefer`."""
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Job"}}}
    for route in (one for methods in document["paths"].values() for one in methods.values()):
        if any(one["name"] == "Prefer" for one in route.get("parameters", [])):
            route["responses"]["202"] = {"description": "The job has begun", "content": content}


def _jobs_of(request: Request) -> heavy_jobs.HeavyJobs:
    jobs: heavy_jobs.HeavyJobs = request.app.state.heavy_jobs
    return jobs


def _may_see(request: Request, job: heavy_jobs.ClientJob) -> bool:
    token = request.state.token
    return token is None or token.role != "read" or token.id == job.owner


def _find(request: Request, job_id: str) -> heavy_jobs.ClientJob:
    if not _may_see(request, job := _jobs_of(request).find(job_id)):
        raise NotFoundError("This token has no such job.")
    return job


def _address(job: heavy_jobs.ClientJob) -> str:
    return f"/api/v1/jobs/{job.id}"


def _described(job: heavy_jobs.ClientJob, now_s: float) -> Job:
    state, work = job.state, job.work
    return Job(
        id=job.id,
        request=printable(job.request),
        state=state,
        step="" if state == "done" else printable(work.step),
        progress=1.0 if state == "done" else work.share,
        elapsed_s=max((now_s if work.ended_s is None else work.ended_s) - job.began_s, 0),
        result=f"{_address(job)}/result" if state in ("done", "failed") else None,
    )
