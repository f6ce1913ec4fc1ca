"""Requests to an appliance. What only reads is tried again if the connection breaks."""

import base64
import hashlib
import ssl
import time
from collections.abc import Iterator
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
    """The appliance refused, with that `status`; or it was not reached, and that is None."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class Connection:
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
        return self.parsed(kind, self.request("GET", path, params=_given(query)))

    def pages(self, kind: type[Answer], path: str, **query: Any) -> Iterator[Answer]:
        cursor = None
        while True:
            page = self.get(Page[kind], path, cursor=cursor, limit=200, **query)  # type: ignore[valid-type]
            yield from page.items
            if not (cursor := page.next):
                return

    def parsed(self, kind: type[Answer], content: bytes) -> Answer:
        try:
            answer: Answer = _adapter(kind).validate_json(content)  # type: ignore[arg-type]
        except ValidationError as error:
            raise ServiceError(
                f"{self.name} does not answer as this axlegauge expects. Check the address, and "
                "that this axlegauge is not older than that one."
            ) from error
        return answer

    def request(self, method: str, path: str, **arguments: Any) -> bytes:
        pauses_s, busy = iter(_PAUSES_S if method == "GET" else ()), 0
        while True:
            try:
                answer = self._http.request(method, path, **arguments)
                _check_digest(answer)
            except httpx.RequestError as error:
                is_untrusted = "CERTIFICATE_VERIFY_FAILED" in str(error)
                if is_untrusted or (pause_s := next(pauses_s, None)) is None:
                    hint = " Give its cert.pem with --cert." if is_untrusted else ""
                    cause = str(error).rstrip(".") or "it did not answer in time"
                    raise ServiceError(f"{self.name} was not reached: {cause}.{hint}") from error
                time.sleep(pause_s)
                continue
            if answer.is_success:
                return answer.content
            if answer.status_code != 429 or method != "GET" or (busy := busy + 1) > _BUSY_TRIES:
                raise self._refusal(answer)
            time.sleep(1)

    def _refusal(self, answer: httpx.Response) -> ServiceError:
        try:
            detail = str(answer.json()["detail"])
        except (ValueError, KeyError, TypeError):
            detail = f"It answered {answer.status_code}. Is it an axlegauge?"
        hint = _HINTS.get(answer.status_code, "")
        return ServiceError(f"{self.name}: {detail}{hint}", answer.status_code)


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _check_digest(answer: httpx.Response) -> None:
    if stated := answer.headers.get("content-digest"):
        digest = base64.b64encode(hashlib.sha256(answer.content).digest()).decode()
        if stated != f"sha-256=:{digest}:":
            raise httpx.ReadError("its answer was garbled on the way")
