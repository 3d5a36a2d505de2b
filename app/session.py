"""Puts one visitor's state, run and page together."""

from typing import Any

import panel as pn

from . import link
from .assets import page_variables
from .runner import REFRESH_SECONDS, Runner
from .server import visits
from .shell import Shell
from .views import VIEWS

# The Panel extensions that any view needs, such as "katex". A page cannot load one later.
EXTENSIONS: list[str] = []


def open_session() -> Shell:
    pn.extension(*EXTENSIONS)
    document: Any = pn.state.curdoc
    document.template_variables.update(page_variables())
    state = link.state_from(pn.state.session_args)
    visit = visits.current()
    runner = Runner(state, visit)

    def start_when_needed(*_: object) -> None:
        if state.status is None and VIEWS[state.view].simulates:
            runner.start()

    # The run gets under way while the page is built and loaded.
    start_when_needed()
    state.param.watch(start_when_needed, "view")
    shell = Shell(state)
    shell.session = document.session_context.id or ""
    visit.heard_lately = shell.heard_lately

    def refresh() -> None:
        if not visit.in_sight:
            state.present = False
            runner.pause_or_resume()
        runner.refresh()

    def close(_: object) -> None:
        runner.stop()
        visit.close()

    document.add_periodic_callback(refresh, 1000 * REFRESH_SECONDS)
    document.on_session_destroyed(close)
    return shell
