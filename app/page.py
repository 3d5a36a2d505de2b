"""Answers a request at once, and puts the visitor's state, run and views together afterwards."""

from importlib import import_module
from typing import Any

import panel as pn

from .server import startup
from .server.assets import page_variables
from .ui.bridge import Bridge


def open_page() -> Bridge:
    # With no call, the page would fetch the scripts of every extension that has been imported.
    # The browser's information would be a model in every page, which nothing reads.
    pn.extension(apply_signatures=False, browser_info=False)
    document: Any = pn.state.curdoc
    document.template_variables.update(page_variables())
    visit, arguments = document.session_context.request.visit, pn.state.session_args
    bridge = Bridge(visit, document.session_context.id)
    document.on_session_destroyed(lambda _: visit.close())
    # While the browser fetches its scripts, the first plots are drawn.
    startup.pages.add_done_callback(lambda _: visit.call(_fill, bridge, arguments))
    return bridge


def _fill(bridge: Bridge, arguments: dict[str, list[bytes]]) -> None:
    shell = import_module(".views.shell", __package__).open_shell(arguments)
    bridge.mirror.show(import_module(".publish.offer", __package__).SharedPage(shell))
