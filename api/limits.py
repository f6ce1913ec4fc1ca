"""Limits on the size of a request, and on how many connections a client holds and for how long."""

import asyncio
from typing import Any

from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from uvicorn.protocols.http.h11_impl import H11Protocol

_MOST_BODY_BYTES = 2**20
_IDLE_S = 60.0
_MOST_CONNECTIONS, _MOST_FROM_ONE_ADDRESS = 256, 64
_HEADERS_S = 15.0


class Limited:
    """Middleware that refuses a body over 1 MiB, and drops a client that stalls.

    A route that takes a file raises `request.state.most_body_bytes` before it reads.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        state = scope.setdefault("state", {})
        state["most_body_bytes"] = _MOST_BODY_BYTES
        received, is_reading = 0, True

        async def receive_limited() -> Message:
            nonlocal received, is_reading
            try:
                async with asyncio.timeout(_IDLE_S if is_reading else None):
                    message = await receive()
            except TimeoutError:
                raise HTTPException(408, "The rest of the body did not come.") from None
            received += len(message.get("body", b""))
            is_reading = message.get("more_body", False)
            if received > state["most_body_bytes"]:
                raise HTTPException(413, "The body is over 1 MiB.")
            return message

        async def send_limited(message: Message) -> None:
            async with asyncio.timeout(_IDLE_S):  # a client that has stopped reading
                await send(message)

        await self._app(scope, receive_limited, send_limited)


class LimitedProtocol(H11Protocol):
    """HTTP/1.1 with a cap on connections, which also closes those that send no request.

    By itself uvicorn would keep any number of connections that never finish a request, for ever.
    """

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        address = self.client and self.client[0]
        clients = (one.client for one in self.connections if isinstance(one, LimitedProtocol))
        alike = sum(client[0] == address for client in clients if client)
        if len(self.connections) > _MOST_CONNECTIONS or alike > _MOST_FROM_ONE_ADDRESS:
            transport.abort()
        else:
            self.loop.call_later(_HEADERS_S, self._drop_if_idle, None)

    def _drop_if_idle(self, done_before: Any) -> None:
        """Close the connection if it has begun no request since the last look, and look again.

        `done_before` is the request that was already answered then, in uvicorn's term a cycle.
        """
        if self not in self.connections:
            return
        is_idle = self.cycle is None or self.cycle.response_complete
        if is_idle and self.cycle is done_before and not self.transport.is_closing():
            self.transport.close()  # it may still be sending the end of an answer
        elif self.transport.is_closing() and self.cycle is done_before:
            self.transport.abort()
        closing = self.transport.is_closing()
        done = self.cycle if is_idle or closing else None
        self.loop.call_later(_IDLE_S if closing else _HEADERS_S, self._drop_if_idle, done)
