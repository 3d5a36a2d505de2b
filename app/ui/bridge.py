"""The page's one Panel component, which carries the mirror's patches and the browser's messages.

A Panel component for each control and card would cost the event loop several times as much.
"""

import json
from contextlib import suppress
from typing import Any

import param
from panel.custom import JSComponent

from ..server.visits import Visit
from .mirror import Mirror


class Bridge(JSComponent):
    session = param.String(doc="What a page that has lost its connection comes back to.")

    _esm = "export function render(context) { needlesPage.then((page) => page.connect(context)); }"

    def __init__(self, visit: Visit | None, session: str) -> None:
        super().__init__(margin=0, session=session)
        self._visit = visit
        if visit is not None:
            self.mirror = Mirror(self._send_msg, visit.call)
            visit.keeps_up = lambda: not self.mirror.behind

    def _handle_msg(self, data: Any) -> None:
        """Bokeh may call this in a thread, and all of a page is changed on the event loop."""
        if self._visit is not None and isinstance(data, str):
            self._visit.call(self._receive, data)

    def _receive(self, text: str) -> None:
        assert self._visit is not None
        with self._visit.paying(), suppress(json.JSONDecodeError, RecursionError):
            self.mirror.receive(text)
