"""The websocket, which takes only what the page itself would send, and only so fast.

The page's messages pass between it and the visit directly. By way of the document, each would cost
the event loop several times as much, and from Bokeh 3.10 on would wait for a thread as well.
"""

import asyncio
import json
import math
import time
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

from bokeh.document.events import MessageSentEvent
from bokeh.util.token import get_session_id
from panel.io.server import WSHandler
from panel.models.esm import ESMEvent
from tornado.websocket import WebSocketClosedError

from .hosts import KnownHostsOnly
from .identity import browser_of, recognise
from .internals import has_session
from .visits import Visit, lobby

_LARGEST_MESSAGE = 2**20
_MOST_VALUES = 50_000  # in one message
# A page's messages get this share of the event loop, once what it has saved up is spent.
_SHARE, _SECONDS_SAVED_UP = 0.2, 30
_SECONDS_TO_READ, _SECONDS_FOR_A_VALUE = 1e-4, 2e-6  # the price of one of Bokeh's fragments
_PING_SECONDS = 30
_GOING_AWAY, _POLICY_VIOLATION = 1001, 1008
_SECONDS_TO_COME_BACK = 10  # in case a page that has said goodbye reconnects after all


class Socket(KnownHostsOnly, WSHandler):
    application: Any
    connection: Any
    handler: Any
    _wanted: Visit | None = None
    _visit: Visit | None = None  # the same, from Bokeh's greeting until the connection ends
    _bridge: Any = None  # the model that the page speaks through, once it has spoken
    _paid_until = -math.inf

    @property
    def max_message_size(self) -> int:
        return _LARGEST_MESSAGE

    @property
    def ping_interval(self) -> float:
        """Tornado closes a connection that has not answered by the next ping."""
        return _PING_SECONDS

    def ping(self, data: str | bytes = b"") -> None:
        """On an error, Bokeh would let go of the connection, and then fail in `on_close`."""
        with suppress(WebSocketClosedError):
            super().ping(data)

    def check_origin(self, origin: str) -> bool:
        """The page's own, as Tornado takes for granted from 6.6 on, or one that is listed."""
        return urlsplit(origin).netloc == self.request.host or super().check_origin(origin)

    def select_subprotocol(self, subprotocols: list[str]) -> str | None:
        with suppress(Exception):  # whatever is wrong with a token, it names no page
            self._wanted = lobby().find(get_session_id(subprotocols[1]))
        return super().select_subprotocol(subprotocols)

    def open(self, *arguments: Any, **options: Any) -> None:
        if self._wanted is None:  # Bokeh would make a session for it, past the limit on pages
            self.close(_POLICY_VIOLATION, "No such page")
            return
        self.set_nodelay(True)  # or the parts of a message wait for each other's receipts
        super().open(*arguments, **options)

    async def send_message(self, message: Any) -> None:
        if message.msgtype == "ACK":
            self._attach()
        if self._visit is not None:
            await super().send_message(message)

    def _attach(self) -> None:
        visit = self._visit = self._wanted
        if visit is None or visit.closed or self.ws_connection is None:  # any may end meanwhile
            self._leave()
            return
        visit.browser = browser_of(self)
        if not visit.visitor.remembered:
            visit.visitor = recognise(self) or visit.visitor
        self._bokehs_handler, self.handler = self.handler, self
        former, visit.socket = visit.socket, self
        if former is not None:  # after a network drop, the server may not have noticed its end
            former._leave()

    def _leave(self) -> None:
        self.close()
        self.on_close()

    def on_close(self) -> None:
        visit, self._visit, self._wanted = self._visit, None, None
        if visit is not None and visit.socket is self:
            visit.socket, visit.expected_until = None, time.monotonic()
            if self.close_code == _GOING_AWAY:  # its tab is closed, so its run is only a burden
                visit.after(_SECONDS_TO_COME_BACK, lambda: visit.close() if visit.gone else None)
        if not has_session(self.connection):
            self.connection = None
        super().on_close()
        self.connection = None

    async def on_message(self, message: str | bytes) -> None:
        if isinstance(message, bytes) or (values := _values_in(message)) > _MOST_VALUES:
            self.close(_POLICY_VIOLATION, "Not a message of this page")
            return
        async with self.write_lock:  # so that a page which does not read cannot ask for more
            pass
        if self._visit is not None:
            await super().on_message(message)
        self._charge(_SECONDS_TO_READ + values * _SECONDS_FOR_A_VALUE)
        if (debt := self._paid_until - time.monotonic()) > 0:
            await asyncio.sleep(debt)  # nothing more is read meanwhile

    async def handle(self, message: Any, connection: Any) -> Any:
        """In place of Bokeh's handler, which would let a page change and add models."""
        match message.msgtype, message.content:
            case "PULL-DOC-REQ", _:
                return await self._bokehs_handler.handle(message, connection)
            case "PATCH-DOC", {"events": list(events)}:
                for event in events:
                    self._take(event)
        return None

    def _take(self, event: Any) -> None:
        match event:
            case {"msg_data": {"values": {"entries": [[_, {"id": str(name)}], [_, str(text)]]}}}:
                if self._visit is not None:
                    self._visit.call(self._hear, name, text)

    def _hear(self, bridge: str, text: str) -> None:
        if (visit := self._visit) is None or visit.closed:
            return
        began = time.thread_time()
        self._bridge = visit.session.document.get_model_by_id(bridge)
        with suppress(json.JSONDecodeError, RecursionError):
            visit.receive(text)
        self._charge(time.thread_time() - began)

    def transmit(self, data: bytes) -> None:
        """To `model.on("msg:custom", …)` of the bridge."""
        if self._bridge is not None:
            event = ESMEvent(model=self._bridge, data=data)
            sent = MessageSentEvent(self._bridge.document, "bokeh_event", event)
            message = self.connection.protocol.create("PATCH-DOC", [sent])
            self.application.io_loop.add_callback(self.send_message, message)

    def _charge(self, seconds: float) -> None:
        saved_since = time.monotonic() - _SECONDS_SAVED_UP
        self._paid_until = max(self._paid_until, saved_since) + seconds / _SHARE


def _values_in(text: str) -> int:
    return text.count(",") + text.count("[") + text.count("{")
