"""Signing out. Panel only clears its cookies, which a page that is open no longer needs."""

from typing import Any

from tornado.web import RequestHandler

from .addresses import link_to
from .hosts import KnownHostsOnly
from .identity import browser_of
from .pages import templates
from .visits import Visit, lobby

_SECONDS_TO_TELL = 1


class EndsPages(RequestHandler):
    """Adds nothing to the answer, so it can be part of a logout that other apps share."""

    def on_finish(self) -> None:
        if (browser := browser_of(self)) and self.get_status() < 400:
            for visit in list(lobby().visits):
                if visit.browser == browser:
                    visit.call(_end, visit)
        super().on_finish()


def _end(visit: Visit) -> None:
    visit.on_sign_out()
    visit.call(visit.close)  # once that is sent
    if visit.socket is not None:
        lobby().loop.call_later(_SECONDS_TO_TELL, visit.socket.close)


class SignedOut(KnownHostsOnly):
    """Where the other tabs go. Were they to load again, OAuth would sign them straight back in."""

    def get(self) -> None:
        page = self.request.path.removeprefix(self.application.prefix).rpartition("/")[0]
        back = link_to(self, f"{page or '/'}?{self.request.query}")
        self.write(templates().get_template("logout.html").render(back=back))


def install(server: Any) -> None:
    for rule in server.wildcard_router.rules:
        if rule.target is server.auth_provider.logout_handler:
            rule.target = type(rule.target.__name__, (EndsPages, rule.target), {})
