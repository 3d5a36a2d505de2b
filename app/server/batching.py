"""Sends all that one turn of the event loop has for a page in one write, and never waits for it.

Bokeh sends each array as two messages, so a redraw would be some two hundred system calls. And it
holds a page's lock until they are through, which a browser that has stopped reading never allows.
"""

import asyncio
import struct
from functools import partial
from typing import Any

from tornado.iostream import StreamClosedError
from tornado.websocket import WebSocketClosedError, WebSocketProtocol13

_LARGEST_BACKLOG = 8 * 2**20
_TEXT, _BINARY = 0x81, 0x82  # each a whole message in one frame


def frame(message: str | bytes, binary: bool) -> bytes:
    """As in RFC 6455, section 5.2."""
    data = message.encode() if isinstance(message, str) else message
    kind, size = _BINARY if binary else _TEXT, len(data)
    if size < 126:
        return struct.pack("!BB", kind, size) + data
    if size < 2**16:
        return struct.pack("!BBH", kind, 126, size) + data
    return struct.pack("!BBQ", kind, 127, size) + data


class BatchingProtocol(WebSocketProtocol13):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._loop = asyncio.get_running_loop()
        self._accepted: asyncio.Future[None] = self._loop.create_future()
        self._accepted.set_result(None)
        self._batch: list[bytes] = []
        self._backlog = 0

    def write_message(self, message: Any, binary: bool = False) -> "asyncio.Future[None]":
        if self.stream.closed():
            raise WebSocketClosedError
        if not self._batch:
            self._loop.call_soon(self._flush)
        self._batch.append(frame(message, binary))
        return self._accepted

    def _flush(self) -> None:
        data, self._batch = b"".join(self._batch), []
        if self._backlog > _LARGEST_BACKLOG:
            self.stream.close()
        if self.is_closing():
            return
        try:
            written = self.stream.write(data)
        except StreamClosedError:
            return
        self._backlog += len(data)
        written.add_done_callback(partial(self._written, len(data)))

    def _written(self, size: int, _: object) -> None:
        self._backlog -= size
