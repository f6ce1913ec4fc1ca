"""A route's whole response, held so that it can be sent later, and more than once."""

import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator

from fastapi import Response
from fastapi.responses import StreamingResponse
from starlette.concurrency import run_in_threadpool
from starlette.types import Message

from axlegauge.api.downloads import NO_ROOM
from axlegauge.signals.errors import InputError

_MOST_IN_MEMORY = 2 << 20
_SENT_AT_ONCE = 1 << 18
_ROOM_ASKED_EVERY = 8 << 20


class Answer:
    """Takes a response as an ASGI server would. A large one goes to a scratch file.

    `free_bytes` gives the room on the disk: an answer must not fill it under a running record.
    """

    def __init__(self, free_bytes: Callable[[], int]) -> None:
        self.status, self.size = 0, 0
        self.refusal: InputError | None = None
        self._headers: list[tuple[bytes, bytes]] = []
        self._free_bytes, self._lock = free_bytes, threading.Lock()
        self._body = tempfile.SpooledTemporaryFile(_MOST_IN_MEMORY)  # noqa: SIM115
        # A download that is under way holds the answer, so it outlasts its job.
        weakref.finalize(self, self._body.close)

    @property
    def bytes_in_memory(self) -> int:
        return self.size if self.size <= _MOST_IN_MEMORY else 0

    async def take(self, message: Message) -> None:
        """Take the response's next ASGI message. With no room for it, raise `refusal`."""
        if message["type"] == "http.response.start":
            self.status = message["status"]
            self._headers = [one for one in message["headers"] if one[0] != b"content-length"]
        elif piece := message.get("body"):
            await run_in_threadpool(self._add, piece)

    def response(self) -> Response:
        """Return a response that says the same."""
        response = StreamingResponse(self._pieces(), self.status)
        response.raw_headers = [*self._headers, (b"content-length", b"%d" % self.size)]
        return response

    def _add(self, piece: bytes) -> None:
        before, self.size = self.size, self.size + len(piece)
        is_due = self.size // _ROOM_ASKED_EVERY > before // _ROOM_ASKED_EVERY
        try:
            if not is_due or self._free_bytes() > _ROOM_ASKED_EVERY:
                self._body.write(piece)
                self._body.flush()
                return
        except OSError:
            pass
        self.refusal = InputError(NO_ROOM, code="disk-full")
        raise self.refusal

    def _pieces(self) -> Iterator[bytes]:
        for start in range(0, self.size, _SENT_AT_ONCE):
            with self._lock:
                self._body.seek(start)
                piece = self._body.read(_SENT_AT_ONCE)
            yield piece
