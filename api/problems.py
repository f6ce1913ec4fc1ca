"""Turns every error into RFC 9457 problem details, with a code and the field at fault."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from axlegauge.daq.devices.hardware import HardwareError
from axlegauge.formats.io.errors import refusal_of_broken_text
from axlegauge.records.db.tables import NotFoundError
from axlegauge.report.field_names import as_form_field, field_of
from axlegauge.signals.errors import BusyError, InputError

_MEDIA_TYPE = "application/problem+json"
_STATUSES = {NotFoundError: 404, BusyError: 409, HardwareError: 503}
# Refusals that no other input would mend.
_STATUS_OF_REFUSAL: dict[str | None, int] = {
    "disk-full": 507,
    "read-only": 409,
    "damaged-store": 409,
}
# The code of a problem whose error brings none of its own.
_CODE_OF_STATUS = {
    400: "bad-request",
    401: "not-logged-in",
    403: "forbidden",
    404: "not-found",
    405: "method-not-allowed",
    408: "timed-out",
    409: "conflict",
    411: "length-required",
    413: "too-large",
    422: "invalid-input",
    429: "too-many-requests",
    500: "internal-error",
    503: "hardware-fault",
}
# Pydantic's types of error, under the codes that our own checks give the same faults.
_CODE_OF_VALIDATION = {
    "missing": "missing-field",
    "extra_forbidden": "unknown-field",
    "unexpected_keyword_argument": "unknown-field",
    "literal_error": "unknown-choice",
    "union_tag_invalid": "unknown-choice",
    "greater_than": "out-of-range",
    "greater_than_equal": "out-of-range",
    "less_than": "out-of-range",
    "less_than_equal": "out-of-range",
    "finite_number": "out-of-range",
}
_MOST_FAULTS_TOLD = 10


class Problem(BaseModel):
    """Why a request was refused, or failed."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str = Field(description="The cause and, where there is one, the remedy, for people.")
    code: str = Field(description="The kind of problem, for programs, such as `out-of-range`.")
    field: str | None = Field(
        None, description="The one option at fault, as a duty file spells it, or null."
    )


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """Return a route's OpenAPI `responses` for the problems that it can answer with."""
    content = {_MEDIA_TYPE: {"schema": Problem.model_json_schema()}}
    return {code: {"description": HTTPStatus(code).phrase, "content": content} for code in statuses}


def answer_with_problems(app: FastAPI) -> None:
    """Make the app answer every exception with problem details."""
    for kind in (
        *_STATUSES,
        InputError,
        HTTPException,
        RequestValidationError,
        UnicodeEncodeError,
        Exception,
    ):
        app.add_exception_handler(kind, _answer)


def problem(
    status: int,
    detail: str,
    headers: Mapping[str, str] | None = None,
    *,
    code: str | None = None,
    field: str | None = None,
) -> Response:
    """Return a response that holds problem details. By default the code is that of the status."""
    body = Problem(
        title=HTTPStatus(status).phrase,
        status=status,
        detail=_encodable(detail),
        code=code or _CODE_OF_STATUS.get(status, "refused"),
        field=_encodable(field) if field else None,
    )
    return Response(body.model_dump_json(), status, headers, _MEDIA_TYPE)


async def _answer(request: Request, error: Exception) -> Response:
    return problem_for(error)


def problem_for(error: Exception) -> Response:
    """Return the problem details that answer an exception. One that nobody foresaw gets 500."""
    if isinstance(error, HTTPException):
        return problem(error.status_code, error.detail, error.headers)
    if isinstance(error, RequestValidationError):
        return _refuse([_as_refusal(fault) for fault in error.errors()])
    if isinstance(error, InputError):
        return _refuse([error])
    if refusal := refusal_of_broken_text(error):
        return _refuse([refusal])
    for kind, status in _STATUSES.items():
        if isinstance(error, kind):
            return problem(status, str(error))
    return problem(500, "The service failed. Its log has the cause.")


def _refuse(refusals: Sequence[InputError]) -> Response:
    """Return one problem for them all. It has their code, and their field, if they agree on it."""
    detail = " ".join(one.worded(as_form_field) for one in refusals[:_MOST_FAULTS_TOLD])
    codes, fields = {one.code for one in refusals}, {one.field for one in refusals}
    code = codes.pop() if len(codes) == 1 else None
    return problem(
        _STATUS_OF_REFUSAL.get(code, 422),
        detail,
        code=code,
        field=fields.pop() if len(fields) == 1 else None,
    )


def _as_refusal(fault: Mapping[str, Any]) -> InputError:
    """Return one of pydantic's validation errors in our own words, with its code and field."""
    if fault["type"] == "json_invalid":
        return InputError("The body is not valid JSON.")
    if isinstance(fault.get("input"), bytes):
        return InputError("Send the body as JSON, with the header Content-Type: application/json.")
    part_of_request, *path = fault["loc"]
    place = ".".join(map(str, path)) or part_of_request
    name = next((step for step in reversed(path) if isinstance(step, str)), "")
    field = field_of(name)
    # Pydantic catches what a dataclass raises while it is being made from the request.
    if isinstance(own := fault.get("ctx", {}).get("error"), InputError):
        return InputError(f"{place}: ", *own.args, code=own.code, field=own.field or field)
    code = _CODE_OF_VALIDATION.get(fault["type"], "invalid-input")
    if code == "unknown-field":
        return InputError(f"{place} is not known here; /docs lists what is.", code=code, field=name)
    cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
    return InputError(f"{place}: {cause}.", code=code, field=field)


def _encodable(text: str) -> str:
    """Return the text without the halves of surrogate pairs that a request's JSON can bring."""
    return text.encode(errors="replace").decode()
