"""The page around the views: tabs, theme, notices and the address bar."""

import time
from typing import Any

import panel as pn
import param
from panel.custom import Children

from . import link
from .lessons.guide import Guide
from .state import State
from .theme import PALETTES
from .ui.component import Component, script
from .ui.layout import Box
from .views import VIEWS

_SECONDS_UNTIL_ABSENT = 4


class Shell(Component):
    tabs = param.List()
    current = param.String()
    notice = param.String()
    query = param.String()
    session = param.String(doc="What a page that has lost its connection comes back to.")
    ready = param.Boolean(doc="Until then the page is inert: Panel would lose the answers.")
    pages = Children()
    beside = Children(doc="What stays beside every view.")

    _esm = script("ui/shell.js")

    def __init__(self, state: State) -> None:
        self._state = state
        self._last_heard = time.monotonic()
        self._pages = {name: Box(kind="page", shown=False) for name in VIEWS}
        super().__init__(
            tabs=[[name, view.title] for name, view in VIEWS.items()],
            pages=list(self._pages.values()),
            beside=[Guide(state)],
        )
        state.param.watch(self._show_state, [*link.FIELDS, "lesson", "step", "notice"])
        self._show_state()
        pn.state.onload(lambda: setattr(self, "ready", True))

    def heard_lately(self) -> bool:
        """The page reports every second while it is in sight."""
        return time.monotonic() - self._last_heard < _SECONDS_UNTIL_ABSENT

    def _show_state(self, *_: object) -> None:
        state = self._state
        for name, page in self._pages.items():
            page.shown = name == state.view
            if page.shown and not page.objects:
                page.objects = [VIEWS[name].build(state)]
        self.kind = "embedded " * (state.embed == "1") + "teaching" * bool(state.lesson)
        self.param.update(current=state.view, notice=state.notice, query=link.query_of(state))

    def _handle_msg(self, message: Any) -> None:
        match message:
            case {"theme": str(theme)} if theme in PALETTES:
                self._last_heard = time.monotonic()
                self._state.param.update(theme=theme, present=True)
            case {"view": str(view)} if view in VIEWS:
                self._state.view = view
            case "dismiss":
                self._state.notice = ""
