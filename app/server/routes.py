"""The server's addresses. Installing them here makes them hold under a bare `panel serve` too."""

import os
from typing import Any
from urllib.parse import urljoin

import panel as pn
from panel.io.server import DocHandler
from tornado.web import RequestHandler, authenticated

from needles.errors import InputError

from . import internals
from .hosts import KnownHostsOnly
from .identity import identify
from .login import Login
from .pages import templates
from .transfers import KeptFiles, PageFiles
from .visits import lobby
from .websocket import Socket

_RETRY_SECONDS = 15


class Page(KnownHostsOnly, DocHandler):
    """Admits a new page, or hands a page that has lost its connection its own session again."""

    @authenticated
    async def get(self, *arguments: Any, **options: Any) -> None:
        try:
            await super().get(*arguments, **options)  # type: ignore[misc]
        except InputError as refusal:
            self.set_header("Retry-After", _RETRY_SECONDS)
            self.set_header("Refresh", _RETRY_SECONDS)
            self.refuse(503, "The server is full", f"{refusal} This page tries again by itself.")

    async def get_session(self) -> Any:
        visitor, request = identify(self), self.request
        former = lobby().find(self.get_argument("bokeh-session-id", None))
        if former is not None and former.is_open_to(visitor):
            former.expect()
            internals.renew_token(former.session, self.application)
            return former.session
        # Whoever knows a session's id can join it, so a link must not be able to choose one.
        for name in ("bokeh-session-id", "bokeh-token"):
            request.arguments.pop(name, None)
        request.headers.pop("Bokeh-Session-Id", None)
        visit = request.visit = lobby().admit(visitor)  # type: ignore[attr-defined]
        if logout := self.application.auth_provider.logout_url:
            visit.logout_url = urljoin(f"{self.application.prefix}/", logout.lstrip("/"))
        try:
            visit.session = await super().get_session()  # type: ignore[misc]
        except BaseException:
            visit.close()
            raise
        return visit.session


class Health(RequestHandler):
    """Open without login, so it tells nothing but that the event loop answers."""

    def initialize(self, **_: object) -> None:
        pass

    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.write({"status": "ok"})

    head = get


def install() -> None:
    """Bokeh's `autoload.js` is left out: it would open pages past the limits."""
    internals.replace_routes(
        [
            ("/ws", Socket),
            ("/health", Health),
            (PageFiles.ROUTE, PageFiles),
            (KeptFiles.ROUTE, KeptFiles),
            ("/?", Page),
        ]
    )
    internals.replace_login(Login, templates().get_template)
    # From the variable, Panel would turn this password, or this path, into lower case.
    if setting := os.environ.pop("PANEL_BASIC_AUTH", ""):
        pn.config.basic_auth = setting  # type: ignore[misc]
