"""Puts one visitor's state, run and page together."""

from typing import Any

import panel as pn

from . import link
from .assets import page_variables
from .runner import Runner
from .shell import Shell
from .views import VIEWS

_REFRESH_MS = 500
# The Panel extensions that any view needs, such as "katex". A page cannot load one later.
EXTENSIONS: list[str] = []


def open_session() -> Shell:
    pn.extension(*EXTENSIONS)
    document: Any = pn.state.curdoc
    document.template_variables.update(page_variables())
    state = link.state_from(pn.state.session_args)
    runner = Runner(state)

    def start_when_needed(*_: object) -> None:
        if state.status is None and VIEWS[state.view].simulates:
            runner.start()

    # The run gets under way while the page is built and loaded.
    start_when_needed()
    state.param.watch(start_when_needed, "view")
    shell = Shell(state)

    def refresh() -> None:
        if not shell.heard_lately():
            state.present = False
            runner.pause_or_resume()
        runner.refresh()

    document.add_periodic_callback(refresh, _REFRESH_MS)
    document.on_session_destroyed(lambda _: runner.stop())
    return shell
