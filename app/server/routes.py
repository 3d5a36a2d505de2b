"""The server's addresses. Installing them here makes them hold under a bare `panel serve` too."""

from typing import Any

from bokeh.server.urls import per_app_patterns
from bokeh.util.token import generate_jwt_token, get_token_payload
from panel.io.server import DocHandler
from tornado.web import RequestHandler, authenticated

from needles.errors import InputError

from .identity import identify
from .pages import message_page
from .transfers import KeptFiles, PageFiles
from .visits import lobby
from .websocket import Socket

_RETRY_SECONDS = 15


class Page(DocHandler):
    """Admits a new page, or hands a page that has lost its connection its own session again."""

    @authenticated
    async def get(self, *arguments: Any, **options: Any) -> None:
        try:
            await super().get(*arguments, **options)  # type: ignore[misc]
        except InputError as refusal:
            self.set_status(503)
            self.set_header("Retry-After", _RETRY_SECONDS)
            self.set_header("Refresh", _RETRY_SECONDS)
            advice = "This page tries again by itself."
            self.write(message_page("The server is full", f"{refusal} {advice}"))

    async def get_session(self) -> Any:
        visitor, request = identify(self), self.request
        former = lobby().find(self.get_argument("bokeh-session-id", None))
        if former is not None and former.is_open_to(visitor):
            former.expect()
            return self._with_new_token(former.session)
        # Whoever knows a session's id can join it, so a link must not be able to choose one.
        for name in ("bokeh-session-id", "bokeh-token"):
            request.arguments.pop(name, None)
        request.headers.pop("Bokeh-Session-Id", None)
        visit = request.visit = lobby().admit(visitor)  # type: ignore[attr-defined]
        try:
            visit.session = await super().get_session()  # type: ignore[misc]
        except BaseException:
            visit.close()
            raise
        return visit.session

    def _with_new_token(self, session: Any) -> Any:
        """The first one expires after five minutes."""
        payload = get_token_payload(session.token)
        del payload["session_expiry"]
        session._token = generate_jwt_token(
            session.id,
            secret_key=self.application.secret_key,
            signed=self.application.sign_sessions,
            expiration=self.application.session_token_expiration,
            extra_payload=payload,
        )
        return session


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
    per_app_patterns[:] = [
        ("/ws", Socket),
        ("/health", Health),
        (PageFiles.ROUTE, PageFiles),
        (KeptFiles.ROUTE, KeptFiles),
        ("/?", Page),
    ]
