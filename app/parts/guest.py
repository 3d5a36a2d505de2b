"""A visit whose page belongs to someone else's app or notebook.

Guests have an event loop of their own, since a host may have several, or keep its own busy.
"""

import asyncio
import secrets
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import panel as pn

from ..server import resources, startup
from ..server.identity import Visitor
from ..server.pace import pace
from ..server.visits import Visit, lobby

_SECONDS_BETWEEN_ROUNDS = 0.5
_starting = threading.Lock()


class Guest(Visit):
    """Unless it is heard from, it counts as gone, and is closed when room is needed."""

    has_routes = False

    def __init__(self, visitor: Visitor) -> None:
        super().__init__(visitor)
        self._document: Any = None
        self._host_loop: asyncio.AbstractEventLoop | None = None
        self.note_host()

    @classmethod
    def admitted(cls) -> "Guest":
        with _starting:
            _start_loop()
        guest = lobby().admit(Visitor(secrets.token_hex(16)), cls)
        assert isinstance(guest, cls)
        if guest.is_served:
            guest._document.on_session_destroyed(lambda _: guest.close())
        return guest

    @property
    def is_served(self) -> bool:
        """Whether the host is a server's session, and not a notebook."""
        return self._document is not None

    def hear(self) -> None:
        self.expect()
        super().hear()

    def note_host(self) -> None:
        """Call it where the host has called us."""
        document = pn.state.curdoc
        self._document = document if document and document.session_context else None
        try:
            self._host_loop = asyncio.get_running_loop()
        except RuntimeError:
            self._host_loop = None

    def on_host(self, action: Callable[[], None]) -> None:
        """Has `action` done where the host's own callbacks are."""
        if self.is_served:
            if self._document.session_context:  # or else its session has just ended
                self._document.add_next_tick_callback(action)
        elif self._host_loop is not None and not self._host_loop.is_closed():
            self._host_loop.call_soon_threadsafe(action)
        else:
            action()


@cache
def _start_loop() -> None:
    resources.limits()  # refuses a bad setting here, and not in a thread
    loop = lobby().loop = asyncio.new_event_loop()

    def keep_order() -> None:
        loop.call_later(_SECONDS_BETWEEN_ROUNDS, keep_order)
        lobby().arrange()
        pace.adjust()

    loop.call_soon(keep_order)
    threading.Thread(target=loop.run_forever, name="needles pages", daemon=True).start()
    startup.load([(startup.warm_up, startup.kernels)], freeze=False)
