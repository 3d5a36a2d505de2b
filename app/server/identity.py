"""Whose a page or a kept run is: the account that is signed in, or else the browser."""

import hashlib
import re
import secrets
from typing import Any, NamedTuple

import panel as pn

from needles.accounts import names_a_file
from needles.errors import InputError

from .addresses import outer_root

_COOKIE = "needles_visitor"
_COOKIE_DAYS = 400  # the longest that browsers keep one; every visit renews it


class Visitor(NamedTuple):
    key: str  # safe as a folder name, and it does not give the cookie away
    account: str = ""  # the name of a checked account; none if the browser is all that is known
    # Whether their browser has sent the cookie back. In another site's frame it never does.
    remembered: bool = True

    def as_owner(self) -> str:
        """The key to keep a run under, if they will be known by it again."""
        if not self.remembered:
            raise InputError(
                "Nothing can be kept from here: your browser sends this page no cookie, as happens"
                " inside another site, so you could not find it again. Open the dashboard in a tab"
                " of its own, or download the run file."
            )
        return self.key


def browser_of(handler: Any) -> str:
    """The secret in the cookie of a Tornado request, if it has one."""
    secret = handler.get_cookie(_COOKIE, "")
    return secret if re.fullmatch("[0-9a-f]{32}", secret) else ""


def recognise(handler: Any) -> Visitor | None:
    """The visitor behind a request that has passed any login, if it says who that is."""
    if account := _account(handler):
        return Visitor(_digest(f"account {account}"), account)
    return Visitor(_digest(f"browser {secret}")) if (secret := browser_of(handler)) else None


def identify(handler: Any) -> Visitor:
    """The same, or else a new visitor. Sets or renews their browser's cookie."""
    secret = browser_of(handler) or secrets.token_hex(16)
    handler.set_cookie(
        _COOKIE,
        secret,
        expires_days=_COOKIE_DAYS,
        # Behind a proxy with a path of its own, the server may be reached both ways.
        path="/" if outer_root(handler) else f"{handler.application.prefix}/",
        httponly=True,
        samesite="Lax",
        secure=handler.request.protocol == "https",
    )
    return recognise(handler) or Visitor(_digest(f"browser {secret}"), remembered=False)


def _account(handler: Any) -> str:
    provider, user = handler.application.auth_provider, handler.current_user
    if not (provider.get_user or provider.get_user_async) or user == "guest":
        return ""
    return "" if one_password_for_all() else str(user)


def one_password_for_all() -> bool:
    """Panel then lets anyone sign in under any name, so a name proves nothing."""
    passwords = pn.config.basic_auth
    return isinstance(passwords, str) and not (pn.config.oauth_provider or names_a_file(passwords))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]
