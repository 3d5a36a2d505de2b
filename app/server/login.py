"""Panel's login, in our pages: slow to guess at, and safe from a missing file of accounts."""

import asyncio
import ipaddress
import os
import time
from collections import defaultdict
from contextlib import suppress
from typing import Any, ClassVar
from urllib.parse import urlencode

import panel as pn
from panel.auth import BasicAuthProvider, BasicLoginHandler, LogoutHandler, OAuthLoginHandler
from panel.io.server import RootHandler

from needles.accounts import check_accounts
from needles.errors import InputError

from . import internals
from .addresses import RelativeRedirects
from .hosts import KnownHostsOnly
from .pages import templates

_SECONDS_FOR_A_GUESS = 2
_FREE_GUESSES = 5
_LONGEST_WAIT = 10
_OVER_A_UNIX_SOCKET = "0.0.0.0"  # Tornado's address for such a peer
_WRONG = "Invalid username or password!"  # as Panel says it to a template


class Guesses:
    """Gives each address its turns. A guess waits before its check, or many could go at once."""

    def __init__(self) -> None:
        self._paid_until: dict[str, float] = {}

    def book(self, address: str, now: float) -> float | None:
        """The seconds until its turn, or None if that is too far off."""
        self._paid_until = {key: end for key, end in self._paid_until.items() if end > now}
        until = self._paid_until.get(_network(address), now) + _SECONDS_FOR_A_GUESS
        if (wait := until - now - _FREE_GUESSES * _SECONDS_FOR_A_GUESS) > _LONGEST_WAIT:
            return None
        self._paid_until[_network(address)] = until
        return max(wait, 0)

    def refund(self, address: str) -> None:
        """A right password costs nothing, since a whole class may share an address."""
        with suppress(KeyError):
            self._paid_until[_network(address)] -= _SECONDS_FOR_A_GUESS


def _network(address: str) -> str:
    """With IPv6, one machine has a whole network of addresses."""
    with suppress(ValueError):
        found = ipaddress.IPv6Address(address)
        return str(found.ipv4_mapped or ipaddress.ip_network((found, 64), strict=False))
    return address


def _senders(request: Any) -> dict[str, str]:
    """Each address that a guess counts against, by what names it.

    `--use-xheaders` believes both headers, from anyone. But a proxy may set one and pass on a
    forged other, and a peer with a public address is taken to have gone round the proxy.
    """
    address = request.connection.context.address
    peer = address[0] if isinstance(address, tuple) else _OVER_A_UNIX_SOCKET
    if request.remote_ip == peer or ipaddress.ip_address(peer).is_global:
        return {"peer": peer}
    named = (name for name in ("X-Real-IP", "X-Forwarded-For") if name in request.headers)
    return {name: request.headers[name].rpartition(",")[2].strip() for name in named}


class Login(KnownHostsOnly, RelativeRedirects, BasicLoginHandler):
    _guesses: ClassVar[dict[str, Guesses]] = defaultdict(Guesses)
    _signed_in = False

    async def post(self) -> None:
        now = time.monotonic()
        waits = [self._guesses[by].book(at, now) for by, at in _senders(self.request).items()]
        if None in waits:
            self.set_header("Retry-After", _LONGEST_WAIT)
            reason = "There were too many wrong passwords. Try again in a minute."
            self.refuse(429, "Not signed in", reason)
            return
        await asyncio.sleep(max(wait or 0 for wait in waits))
        try:
            check_accounts(pn.config.basic_auth)  # the file may have gone since the start
        except InputError:
            self.refuse(503, "Not signed in", "The server's file of accounts is missing.")
        else:
            super().post()

    def set_current_user(self, user: str) -> None:
        self._signed_in = True
        for by, at in _senders(self.request).items():
            self._guesses[by].refund(at)
        super().set_current_user(user)

    def get_cookie(self, name: str, default: Any = None) -> Any:
        """Panel keeps the link to go on to in a cookie, which every other tab overwrites."""
        own = self.get_query_argument("next", "") if name == "next_url" else ""
        return own or super().get_cookie(name, default)

    def redirect(self, url: str, *arguments: Any, **options: Any) -> None:
        if not self._signed_in:  # Panel would forget the link after a wrong password
            url = "?" + urlencode({"error": _WRONG, "next": self.get_cookie("next_url", "/")})
        super().redirect(url, *arguments, **options)


_ADDITIONS: dict[type, tuple[type, ...]] = {
    BasicLoginHandler: (Login,),
    OAuthLoginHandler: (internals.ReturnsFromProvider, RelativeRedirects),
    LogoutHandler: (),
    RootHandler: (RelativeRedirects,),
}


def install(server: Any) -> None:
    """For a server that has no other app, since all on it have one login."""
    if not isinstance(server.auth_provider, BasicAuthProvider):  # none, or an `--auth-module`
        return
    # From the variable, Panel would turn this password, or this path, into lower case.
    if setting := os.environ.get("PANEL_BASIC_AUTH"):
        pn.config.basic_auth = setting  # type: ignore[misc]
    for rule in server.wildcard_router.rules:
        for panels, ours in _ADDITIONS.items():
            if issubclass(rule.target, panels):
                pages = internals.our_pages(rule.target, templates().get_template)
                rule.target = type(rule.target.__name__, (*ours, rule.target), pages)
