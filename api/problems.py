"""Errors as RFC 9457 problem details."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from axlegauge.daq.devices.hardware import HardwareError
from axlegauge.jobs.options import flags_as
from axlegauge.records.db.tables import NotFoundError
from axlegauge.report.field_names import as_form_field
from axlegauge.signals.errors import BusyError, InputError

_MEDIA_TYPE = "application/problem+json"
_STATUSES = {NotFoundError: 404, BusyError: 409, InputError: 422, HardwareError: 503}


class Problem(BaseModel):
    """`detail` names the cause and, where there is one, the remedy."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """A route's `responses` for the problems that it can answer with."""
    content = {_MEDIA_TYPE: {"schema": Problem.model_json_schema()}}
    return {code: {"description": HTTPStatus(code).phrase, "content": content} for code in statuses}


def answer_with_problems(app: FastAPI) -> None:
    for kind in (*_STATUSES, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return problem(error.status_code, error.detail, error.headers)
    if isinstance(error, RequestValidationError):
        return problem(422, " ".join(map(_in_words, error.errors()[:10])))
    for kind, status in _STATUSES.items():
        if isinstance(error, kind):
            words = error.worded(as_form_field) if isinstance(error, InputError) else str(error)
            return problem(status, flags_as("field", words))
    return problem(500, "The service failed. Its log has the cause.")


def _in_words(error: Mapping[str, Any]) -> str:
    place = ".".join(map(str, error["loc"][1:])) or error["loc"][0]
    if error["type"] == "json_invalid":
        return "The body is not valid JSON."
    if isinstance(error.get("input"), bytes):
        return "Send the body as JSON, with the header Content-Type: application/json."
    if error["type"] in ("extra_forbidden", "unexpected_keyword_argument"):
        return f"{place} is not known here; /docs lists what is."
    return f"{place}: {error['msg'].removeprefix('Value error, ').rstrip('.')}."


def problem(status: int, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    detail = detail.encode(errors="replace").decode()  # JSON can carry half a surrogate pair in
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail)
    return Response(body.model_dump_json(), status, headers, _MEDIA_TYPE)
