"""Addresses that hold under a prefix, and behind a proxy that takes its own path off a request.

They are relative. Given a path from the root, some proxies put theirs before it and some do not.
"""

import re
from typing import Any

import panel as pn
from tornado.web import HTTPError, RequestHandler

_FROM_THE_ROOT = re.compile("/(?!/)")


def outer_root(handler: Any) -> str:
    """The path that a proxy has taken off, if `--root-path` or the proxy names it."""
    if given := pn.state.base_url.rstrip("/"):
        return given.removesuffix(handler.application.prefix)  # Panel 1.9 wants it included
    headers = handler.request.headers
    declared = headers.get("X-Forwarded-Prefix") or headers.get("X-Script-Name", "")
    declared = declared.split(",")[0].strip().rstrip("/")
    return declared if re.fullmatch(r"(/[^/\\?#;\s]+)+", declared) else ""


def link_to(handler: Any, address: str) -> str:
    """From the page that is asked for. A path from the root is taken to be under the prefix."""
    if not _FROM_THE_ROOT.match(address):
        return address
    up = "../" * (handler.request.path.count("/") - 1) or "./"
    return up + (handler.application.prefix + address)[1:]


class RelativeRedirects(RequestHandler):
    application: Any

    def get_login_url(self) -> str:
        provider = self.application.auth_provider
        address = provider.get_login_url(self) if provider.get_login_url else provider.login_url
        return link_to(self, address)

    def redirect(self, url: str, *arguments: Any, **options: Any) -> None:
        if url.lstrip().startswith("///"):  # a host to browsers, which Panel 1.9 takes for a path
            raise HTTPError(400, "Invalid next url")
        # Which of these Panel has put in front depends on its version.
        for front in (pn.state.base_url.rstrip("/") or outer_root(self), self.application.prefix):
            if front and re.match(f"{re.escape(front)}([/?]|$)", url):
                url = "/" + url.removeprefix(front).lstrip("/")
        super().redirect(link_to(self, url), *arguments, **options)
