"""The dashboard's addresses. Installing them here makes them hold under a bare `panel serve`."""

from typing import Any

from panel.io.server import DocHandler, WSHandler
from tornado.web import RequestHandler, authenticated

from needles.errors import InputError

from . import internals
from .addresses import RelativeRedirects, link_to
from .hosts import KnownHostsOnly
from .identity import identify
from .logout import SignedOut
from .transfers import KeptFiles, PageFiles
from .visits import lobby
from .websocket import Socket

_RETRY_SECONDS = 15


class Page(KnownHostsOnly, RelativeRedirects, DocHandler):
    """Admits a new page, or hands a page that has lost its connection its own session again."""

    @authenticated
    async def get(self, *arguments: Any, **options: Any) -> None:
        if (own := self.application_context.url) != "/" and self.request.path.endswith("/"):
            # From there, Panel's scripts would not be found.
            self.redirect(f"{self.application.prefix}{own}?{self.request.query}")
            return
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
        if self.current_user != "guest":
            visit.logout_url = link_to(self, self.application.auth_provider.logout_url or "")
        try:
            visit.session = await super().get_session()  # type: ignore[misc]
        except BaseException:
            visit.close()
            raise
        return visit.session


class Health(RequestHandler):
    """Open without login, so it tells nothing but that the event loop answers."""

    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.write({"status": "ok"})

    head = get


def install(server: Any, context: Any) -> None:
    """In place of Bokeh's, for this one app. Its `autoload.js` would open pages past the limits."""
    router, root = server.wildcard_router, server.prefix + context.url.rstrip("/")
    bokehs = [r for r in router.rules if r.target_kwargs.get("application_context") is context]
    others = [rule for rule in router.rules if rule not in bokehs]

    def options(kind: type) -> dict[str, Any]:
        return next(rule.target_kwargs for rule in bokehs if issubclass(rule.target, kind))

    router.rules = []
    router.add_rules(
        [
            (f"{root}/ws", Socket, options(WSHandler)),
            (f"{root}/health", Health),
            (f"{root}/signed-out", SignedOut),
            (root + PageFiles.ROUTE, PageFiles),
            (root + KeptFiles.ROUTE, KeptFiles),
            (f"{root}/?", Page, options(DocHandler)),
            *others,
        ]
    )
