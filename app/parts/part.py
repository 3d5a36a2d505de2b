"""One tree of components as a Panel object. Its other half is `assets/scripts/parts/`."""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from needles.locations import ASSETS

from ..server.assets import kit_for_guests
from ..ui.component import Component
from ..ui.mirror import Mirror
from .guest import Guest
from .internals import Messenger


class Part(Messenger):
    """`build` is called on the guest's event loop, once a browser shows the part."""

    _esm = (ASSETS / "scripts/parts/loader.js").read_text(encoding="utf-8")

    def __init__(self, guest: Guest, build: Callable[[], Component], **layout: Any) -> None:
        super().__init__(**layout)
        self._guest, self._build = guest, build
        self._mirror: Mirror | None = None

    def _handle_msg(self, data: Any) -> None:
        self._guest.note_host()
        if data == "kit":
            self.send({"kit": kit_for_guests()})
        elif self._guest.closed:
            self.send({"closed": True})
        elif isinstance(data, str):
            self._guest.call(self._receive, data)

    def _receive(self, text: str) -> None:
        if self._mirror is None:
            self._mirror = Mirror(self._transmit, self._guest.call)
            self._mirror.show(self._build())
        if text != "in sight":
            with suppress(json.JSONDecodeError, RecursionError):
                self._mirror.receive(text)
        elif not self._mirror.behind:
            self._guest.hear()

    def _transmit(self, patch: bytes) -> None:
        if self._guest.is_served:  # Bokeh then sends it, and minds a tab that closes meanwhile
            self.send(patch)
        else:
            self._guest.on_host(partial(self.send, patch))
