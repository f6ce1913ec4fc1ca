"""Sends HTTP requests to an appliance, and turns its refusals into `ServiceError`."""

import base64
import hashlib
import ssl
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from os import PathLike
from typing import Any, TypeVar

import httpx
from pydantic import TypeAdapter, ValidationError

from axlegauge.records.db.record import Page
from axlegauge.signals.errors import InputError

Answer = TypeVar("Answer")

_PAUSES_S = (0.2, 1, 3)
_BUSY_TRIES = 60
_TIMEOUT = httpx.Timeout(600, connect=10)  # a heavy job answers only when it is done
_HINTS = {
    401: " Make a token on its Setup page, and give it with --token or in AXLEGAUGE_TOKEN.",
}


class ServiceError(InputError):
    """The appliance refused a request, or could not be reached.

    Args:
        message: The cause and the remedy, in the appliance's words if it answered.
        status: The answer's HTTP status.
        code: The kind of error.
        field: The option at fault.

    Attributes:
        status: The refusal's HTTP status, or None if no usable answer came.
        code: The `code` of the appliance's problem details, such as `not-found`, or `refused` if
            they have none. Without such details it is `unreachable`, `untrusted-certificate` or
            `unexpected-answer`.
        field: The one option at fault as a duty file spells it, or None.
    """

    def __init__(
        self,
        message: str,
        status: int | None = None,
        *,
        code: str = "unexpected-answer",
        field: str | None = None,
    ) -> None:
        super().__init__(message, code=code, field=field)
        self.status = status


@dataclass(frozen=True)
class _ProblemDetails:
    """What is read from a refusal. An older appliance sends no code and no field."""

    detail: str
    code: str = "refused"
    field: str | None = None


class Connection:
    """The HTTP session under `Client` and `pull`. Paths are relative to `/api/v1`."""

    def __init__(self, url: str, token: str | None, cert: str | PathLike[str] | None) -> None:
        try:
            address = httpx.URL(url if "://" in url else f"http://{url}")
            verify = ssl.create_default_context(cafile=cert) if cert else True
        except httpx.InvalidURL as error:
            raise InputError(f"{url!r} is no address: {error}.") from error
        except OSError as error:
            raise InputError(f"{cert} is no certificate that can be read.") from error
        if address.scheme not in ("http", "https") or not address.host:
            raise InputError(f"{url!r} is no address. Give one such as http://axle1.local:8000.")
        if token and not (token.isascii() and token.isprintable()):
            raise InputError("That is no token: a token begins with axg_ and has no odd letters.")
        self.name = address.netloc.decode()
        self._http = httpx.Client(
            base_url=f"{address.scheme}://{self.name}/api/v1",
            headers={"Authorization": f"Bearer {token.strip()}"} if token else {},
            verify=verify,
            timeout=_TIMEOUT,
            trust_env=False,  # an office's proxy cannot reach the test shed
        )

    def close(self) -> None:
        self._http.close()

    def get(self, kind: type[Answer], path: str, **query: Any) -> Answer:
        """GET the path, and return its JSON as a `kind`. A parameter that is None is not sent."""
        return self.parsed(kind, self.request("GET", path, params=_without_none(query)))

    def pages(self, kind: type[Answer], path: str, **query: Any) -> Iterator[Answer]:
        """Yield every item of a list that is paged by cursor."""
        for page in self.each_page(kind, path, **query):
            yield from page.items

    def each_page(self, kind: type[Answer], path: str, **query: Any) -> Iterator[Page[Answer]]:
        """Yield every page of such a list."""
        cursor = None
        while True:
            page = self.get(Page[kind], path, cursor=cursor, limit=200, **query)  # type: ignore[valid-type]
            yield page
            if not (cursor := page.next):
                return

    def parsed(self, kind: type[Answer], content: bytes) -> Answer:
        """Return an answer's JSON as a `kind`."""
        try:
            answer: Answer = _adapter(kind).validate_json(content)  # type: ignore[arg-type]
        except ValidationError as error:
            raise ServiceError(
                f"{self.name} does not answer as this axlegauge expects. Check the address, and "
                "that this axlegauge is not older than that one."
            ) from error
        return answer

    def request(self, method: str, path: str, **arguments: Any) -> bytes:
        """Send a request with httpx's `arguments`, and return the body of its answer.

        Only a GET is tried again: three times if the connection breaks, and for a minute while the
        appliance answers 429.
        """
        pauses_s, busy = iter(_PAUSES_S if method == "GET" else ()), 0
        while True:
            try:
                answer = self._http.request(method, path, **arguments)
                _check_digest(answer)
            except httpx.RequestError as error:
                cause = str(error).rstrip(".") or "it did not answer in time"
                message = f"{self.name} was not reached: {cause}."
                if _is_untrusted_certificate(error):
                    message += " Give its cert.pem with --cert."
                    raise ServiceError(message, code="untrusted-certificate") from error
                if (pause_s := next(pauses_s, None)) is None:
                    raise ServiceError(message, code="unreachable") from error
                time.sleep(pause_s)
                continue
            if answer.is_success:
                return answer.content
            if answer.status_code != 429 or method != "GET" or (busy := busy + 1) > _BUSY_TRIES:
                raise self._refusal(answer)
            time.sleep(1)

    def _refusal(self, answer: httpx.Response) -> ServiceError:
        status, hint = answer.status_code, _HINTS.get(answer.status_code, "")
        try:
            problem = _adapter(_ProblemDetails).validate_json(answer.content)
        except ValidationError:
            message = f"{self.name}: It answered {status}. Is it an axlegauge?{hint}"
            return ServiceError(message, status)
        message = f"{self.name}: {problem.detail}{hint}"
        return ServiceError(message, status, code=problem.code, field=problem.field)


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _without_none(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _is_untrusted_certificate(error: BaseException | None) -> bool:
    """Return whether the TLS check failed. httpx wraps that in errors of its own."""
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None


def _check_digest(answer: httpx.Response) -> None:
    """Treat an answer that fails its Content-Digest as a broken connection."""
    if stated := answer.headers.get("content-digest"):
        digest = base64.b64encode(hashlib.sha256(answer.content).digest()).decode()
        if stated != f"sha-256=:{digest}:":
            raise httpx.ReadError("its answer was garbled on the way")
