"""All that the app reaches for inside Panel and Bokeh, which offer no option for it.

tests/app/server/test_internals.py holds them to it, and keeps private names out of other modules.
"""

import gc
from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

import panel as pn
from bokeh.server.tornado import BokehTornado
from bokeh.util.token import generate_jwt_token, get_token_payload
from panel.io.resources import BASIC_LOGIN_TEMPLATE, ERROR_TEMPLATE, LOGOUT_TEMPLATE

from .addresses import outer_root

_PANELS_PAGES = {
    "_login_template": (BASIC_LOGIN_TEMPLATE, "login.html"),
    "_logout_template": (LOGOUT_TEMPLATE, "logout.html"),
    "_error_template": (ERROR_TEMPLATE, "refused.html"),
}


def server_of(context: Any) -> BokehTornado | None:
    """An application is not told its server, and a patch to find out would reach every app."""
    servers = (found for found in gc.get_objects() if issubclass(type(found), BokehTornado))
    return next((server for server in servers if context in server.applications.values()), None)


def our_pages(handler: type, template: Callable[[str], Any]) -> dict[str, Any]:
    """Attributes for a subclass. Only default pages change, so Panel's options still apply."""
    return {
        attribute: template(name)
        for attribute, (default, name) in _PANELS_PAGES.items()
        if getattr(handler, attribute, None) is default
    }


class ReturnsFromProvider:
    """OAuth leads back to the server's root. Panel 1.9 leaves out the prefix and the proxy."""

    application: Any

    @property
    def _redirect_uri(self) -> str:
        panels = urlsplit(super()._redirect_uri)  # type: ignore[misc]
        path = outer_root(self) + self.application.prefix
        return pn.config.oauth_redirect_uri or f"{panels.scheme}://{panels.netloc}{path}"


def renew_token(session: Any, application: Any) -> None:
    """The first one expires after five minutes."""
    payload = get_token_payload(session.token)
    del payload["session_expiry"]
    session._token = generate_jwt_token(
        session.id,
        secret_key=application.secret_key,
        signed=application.sign_sessions,
        expiration=application.session_token_expiration,
        extra_payload=payload,
    )


def has_session(connection: Any) -> bool:
    """A server that stops has let go of its sessions before their sockets close, in Bokeh 3.10."""
    return getattr(connection, "_session", None) is not None
