"""Access control: checks the host name, the origin and the login of every request.

Whatever is not listed here as open needs a login, so a new route is guarded by default.
"""

import asyncio
import ipaddress
import re
import socket
from collections.abc import Iterable
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from axlegauge.api.credentials import Credentials, Token
from axlegauge.api.problems import problem

# The pages' own files, and the description of the routes. None holds any data.
_OPEN = re.compile(r"/|/docs|/openapi\.json|/static(-offline-docs)?/.*")
_LOGIN = "POST", "/api/v1/session"
_READING = "GET", "HEAD"
_JOB = re.compile(r"/api/v1/jobs/[^/]+")
_HOST = re.compile(r"(?:\[(?P<v6>[0-9a-f:.]+)\]|(?P<name>[a-z0-9._-]+))(?::[0-9]{1,5})?")
_WRONG_TOKEN_S = 0.25
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_CHALLENGE = {"WWW-Authenticate": "Bearer"}


@dataclass(frozen=True, kw_only=True)
class Access:
    """Who may use the service.

    With no `credentials` nobody is asked to log in. `hosts` are the names that the service goes by
    besides the machine's own.
    """

    credentials: Credentials | None = None
    hosts: Iterable[str] = ()


def cookie_name(request: HTTPConnection) -> str:
    """Return the login cookie's name. It holds the port, since a host's ports share cookies."""
    return f"axlegauge_{request.scope['server'][1]}"


class Gate:
    """Middleware that refuses what `access` does not allow, and adds the security headers.

    It leaves the caller's token in `request.state.token`, or None where no login is asked for.
    """

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._credentials = app, access.credentials
        own = socket.gethostname()
        names = ["localhost", own, f"{own.partition('.')[0]}.local", *access.hosts]
        self._hosts = {name.lower().rstrip(".") for name in names}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        request, method = HTTPConnection(scope), scope.get("method", "WEBSOCKET")
        try:
            self._check_host(request.headers.get("host", ""))
            if not (method in _READING and _OPEN.fullmatch(scope["path"])):
                _check_origin(request)
                if (method, scope["path"]) != _LOGIN:
                    request.state.token = await self._token(request, method)
        except HTTPException as refusal:
            answer = problem(refusal.status_code, refusal.detail, refusal.headers)
            await answer(scope, receive, send_guarded)
        else:
            await self._app(scope, receive, send_guarded)

    def _check_host(self, host: str) -> None:
        """Refuse a host name that is not ours, against DNS rebinding.

        A hostile site can point a name of its own at this machine, but not an IP address.
        """
        found = _HOST.fullmatch(host.lower())
        name = (found["v6"] or found["name"]).rstrip(".") if found else ""
        try:
            ipaddress.ip_address(name)
        except ValueError:
            if name not in self._hosts:
                raise HTTPException(
                    400,
                    "The service does not go by that name. Use its IP address, or start it with "
                    f"--allow-host {name or 'NAME'}.",
                ) from None

    async def _token(self, request: HTTPConnection, method: str) -> Token | None:
        """Return the token of the request's header or cookie, if it may use this method."""
        if not self._credentials:
            return None
        scheme, _, bearer = request.headers.get("authorization", "").partition(" ")
        bearer = bearer.strip() if scheme.lower() == "bearer" else ""
        if not (secret := bearer or request.cookies.get(cookie_name(request))):
            raise HTTPException(401, "Log in, or send Authorization: Bearer TOKEN.", _CHALLENGE)
        if not (token := self._credentials.find(secret)):
            await asyncio.sleep(_WRONG_TOKEN_S)
            raise HTTPException(401, "That login or token is wrong, or was revoked.", _CHALLENGE)
        is_cancelling = method == "DELETE" and _JOB.fullmatch(request.scope["path"])
        if token.role == "read" and method not in _READING and not is_cancelling:
            raise HTTPException(403, "This token may only read. Use an operator's.")
        return token


def _check_origin(request: HTTPConnection) -> None:
    """Refuse a request from another site's page. Only browsers state an origin; others pass."""
    headers = request.headers
    origin = headers.get("origin")
    is_own = origin is None or origin.lower().partition("://")[2] == headers["host"].lower()
    if not is_own or headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
        raise HTTPException(403, "A page from another site may not use this service.")
