"""The websocket, which takes only what the page itself would send, and only so fast."""

import asyncio
import math
import time
from contextlib import suppress
from typing import Any

from bokeh.model import DataModel
from bokeh.util.token import get_session_id
from panel.io.server import WSHandler
from tornado.websocket import WebSocketClosedError

from .batching import BatchingProtocol
from .identity import recognise
from .visits import Visit, lobby

_LARGEST_MESSAGE = 4 * 2**20  # a piece of an upload is 2.7 MB
_MOST_VALUES = 50_000  # in one message
_LONGEST_PROPERTY = 20_000
# A page's messages get this share of the event loop, once what it has saved up is spent.
_SHARE, _SECONDS_SAVED_UP = 0.2, 30
_PING_SECONDS = 30
_SECONDS_UNTIL_STALLED = 4
# These make the server build models or unpack arrays.
_REFUSED_TYPES = ("object", "bytes", "ndarray", "typed_array")
_POLICY_VIOLATION = 1008


class Socket(WSHandler):
    application: Any
    _visit: Visit | None = None
    _paid_until = _answered_at = -math.inf
    _asked_at = math.inf

    @property
    def max_message_size(self) -> int:
        return _LARGEST_MESSAGE

    @property
    def ping_interval(self) -> float:
        """Tornado closes a connection that has not answered by the next ping."""
        return _PING_SECONDS

    @property
    def stalled(self) -> bool:
        """A ping queues up behind all that was sent, so its answer shows that all was read."""
        return time.monotonic() - self._asked_at > _SECONDS_UNTIL_STALLED

    def on_pong(self, data: bytes) -> None:
        self._asked_at, self._answered_at = math.inf, time.monotonic()

    def _ping_if_due(self) -> None:
        if self._asked_at == math.inf and time.monotonic() - self._answered_at > 0.5:
            self._asked_at = time.monotonic()
            with suppress(WebSocketClosedError):
                self.ping()

    @property
    def _attached(self) -> bool:
        """Bokeh lets go of a connection early if it finds it closing as it sends a ping."""
        return self.connection is not None and self.connection._session is not None

    def get_websocket_protocol(self) -> Any:
        plain: Any = super().get_websocket_protocol()
        return plain and BatchingProtocol(self, False, plain.params)

    async def _async_open(self, token: str) -> None:
        # Bokeh would make a session for any token, past the limit on pages.
        if (visit := lobby().find(get_session_id(token))) is None:
            self.close(_POLICY_VIOLATION, "No such page")
            return
        visit.visitor = recognise(self) or visit.visitor
        await super()._async_open(token)
        if self.connection is None:
            return
        if self.ws_connection is None:  # it closed meanwhile, and Bokeh has missed that
            self.application.client_lost(self.connection)
            self.connection = None
            return
        former, visit.socket, self._visit = visit.socket, self, visit
        if former is not None:  # after a network drop, the server may not have noticed its end
            former.cut_off()

    def cut_off(self) -> None:
        """Unlike `close`, this does not wait for what is still to be sent."""
        connection: Any = self.ws_connection
        if connection is not None:
            connection.stream.close()

    def on_close(self) -> None:
        visit, self._visit = self._visit, None
        if visit is not None and visit.socket is self:
            visit.socket, visit.expected_until = None, time.monotonic()
        if self._attached:
            super().on_close()

    async def on_message(self, fragment: str | bytes) -> None:
        if isinstance(fragment, bytes) or _values_in(fragment) > _MOST_VALUES:
            self.close(_POLICY_VIOLATION, "Not a message of this page")
            return
        began = time.thread_time()
        if self._attached and self.ws_connection is not None:
            self._ping_if_due()
            await super().on_message(fragment)
        now, cost = time.monotonic(), time.thread_time() - began
        self._paid_until = max(self._paid_until, now - _SECONDS_SAVED_UP) + cost / _SHARE
        if self._paid_until > now:
            await asyncio.sleep(self._paid_until - now)  # nothing more is read meanwhile

    async def _handle(self, message: Any) -> Any:
        connection: Any = self.connection
        if message.msgtype == "PATCH-DOC":
            document = connection.session.document
            events = [event for event in message.content["events"] if _allowed(event, document)]
            if not events:
                return connection.ok(message)
            message.content = {"events": events}
        elif message.msgtype != "PULL-DOC-REQ":
            return connection.error(message, "Not a message of this page")
        return await super()._handle(message)


def _values_in(text: str) -> int:
    return text.count(",") + text.count("[") + text.count("{")


def _allowed(event: Any, document: Any) -> bool:
    """Our components only send messages. Bokeh's own models also report a zoom or a selection."""
    match event:
        case {"kind": "MessageSent", "msg_data": data}:
            return _is_plain(data)
        case {"kind": "ModelChanged", "model": {"id": str(model_id)}, "new": new}:
            model = document.get_model_by_id(model_id)
            theirs = model is not None and not isinstance(model, DataModel)
            return theirs and len(str(new)) <= _LONGEST_PROPERTY and _is_plain(new)
    return False


def _is_plain(value: Any) -> bool:
    if isinstance(value, dict):
        return value.get("type") not in _REFUSED_TYPES and all(map(_is_plain, value.values()))
    return not isinstance(value, list) or all(map(_is_plain, value))
