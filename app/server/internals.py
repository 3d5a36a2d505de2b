"""All that the app changes inside Panel and Bokeh, which offer no option for it.

tests/app/server/test_internals.py holds them to it, and keeps private names out of other modules.
"""

from collections.abc import Callable
from typing import Any

import panel.auth
from bokeh.server.urls import per_app_patterns
from bokeh.util.token import generate_jwt_token, get_token_payload


def replace_routes(routes: list[Any]) -> None:
    per_app_patterns[:] = routes


def replace_login(handler: Any, template: Callable[[str], Any]) -> None:
    """Only the default pages change, so Panel's options for templates still apply."""
    panel.auth.BasicLoginHandler = handler  # type: ignore[misc]
    panel.auth.BASIC_LOGIN_TEMPLATE = template("login.html")
    panel.auth.LOGOUT_TEMPLATE = template("logout.html")
    panel.auth.ERROR_TEMPLATE = template("refused.html")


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
