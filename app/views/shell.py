"""The page around the views: tabs, notices and the address bar."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import Any

import param

from needles.atlas.prediction import predict

from ..server import visits
from ..session import link
from ..session.runner import Runner
from ..session.state import VIEWS, PageState
from ..ui.component import Children, Component
from ..ui.layout import Box, Text, alert
from ..ui.plots.pictures import blank

_CURTAIN = "lessons.curtain"


def _module(name: str) -> Any:
    return import_module(f".{name}", __package__)


def prepare() -> None:
    """What the first page needs, once for all. Call it off the event loop."""
    _module("live.view")
    predict()
    for x_log, y_log in ((True, True), (True, False), (False, False)):
        blank(x_log, y_log)


def prepare_the_rest() -> None:
    for name in (*(f"{view}.view" for view in VIEWS), "lessons.guide", _CURTAIN):
        _module(name)


def open_shell(arguments: Mapping[str, Sequence[bytes]]) -> "Shell":
    state = link.state_from(arguments)
    Runner(state, visits.current())
    return Shell(state)


def _built(build: Callable[[], Component]) -> Component:
    """One view's failure must not take the page and its other views with it."""
    try:
        return build()
    except Exception:
        return Text(alert(visits.unexpected("Building a view")))


class Shell(Component):
    script = "ui/shell.js"
    tabs = param.List(default=[[name, view.title] for name, view in VIEWS.items()])
    current = param.String()
    notice = param.String()
    query = param.String()
    left_out = param.String(doc="Plain text: what that query does not hold.")
    logout = param.String(doc="The address that signs out, where there is a login.")
    pages = Children(doc="The views that have been visited.")
    beside = Children(doc="What stays beside every view.")

    def __init__(self, state: PageState) -> None:
        super().__init__(logout=visits.current().logout_url)
        self._state, self._visit = state, visits.current()
        self._pages: dict[str, Box] = {}
        self._visit.notify = lambda text: setattr(state, "notice", text)
        self._visit.on_sign_out = lambda: self.send("signed out")
        state.follow(self._show_state, *link.LINKED, "secret", "held", "notice")
        state.follow(self._show_left_out, "view", "lesson", "guessing", "pins", "results", "run")

    def _show_state(self) -> None:
        state = self._state
        if state.lesson and not self.beside:
            self.beside = [_built(lambda: _module("lessons.guide").Guide(state))]
        curtained = state.asking and state.view != state.secret.view
        wanted = _CURTAIN if curtained else f"{state.view}.view"
        if wanted not in self._pages:
            self._pages[wanted] = Box(_built(lambda: _module(wanted).build(state)), kind="page")
            self.pages = list(self._pages.values())
        for name, page in self._pages.items():
            page.shown = name == wanted
        kinds = {"embedded": state.embed == "1", "teaching": state.lesson, "veiled": state.veiled}
        kind = " ".join(name for name, applies in kinds.items() if applies)
        self.param.update(kind=kind, current=state.view, notice=state.notice)
        if not state.held:  # browsers ignore an address that changes as fast as a slider moves
            self.query = link.query_of(state)

    def _show_left_out(self) -> None:
        self.left_out = link.left_out(self._state)

    def receive(self, message: Any) -> None:
        match message:
            case "in sight" if self._visit.keeps_up():
                self._visit.hear()
                self._state.present = True
            case {"view": str(view)} if view in VIEWS:
                self._state.view = view
            case {"link": str(query)}:
                link.follow(self._state, query)
            case "dismiss":
                self._state.notice = ""
