"""Panel's login by password, made slow to guess at and safe from a missing file of accounts."""

import asyncio
import ipaddress
import time
from contextlib import suppress

import panel as pn
from panel.auth import BasicLoginHandler

from needles.accounts import check_accounts
from needles.errors import InputError

from .hosts import KnownHostsOnly

_SECONDS_FOR_A_GUESS = 2
_FREE_GUESSES = 5
_LONGEST_WAIT = 10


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


class Login(KnownHostsOnly, BasicLoginHandler):
    _guesses = Guesses()

    async def post(self) -> None:
        if (wait := self._guesses.book(str(self.request.remote_ip), time.monotonic())) is None:
            self.set_header("Retry-After", _LONGEST_WAIT)
            reason = "There were too many wrong passwords. Try again in a minute."
            self.refuse(429, "Not signed in", reason)
            return
        if wait:
            await asyncio.sleep(wait)
        try:
            check_accounts(pn.config.basic_auth)  # the file may have gone since the start
        except InputError:
            self.refuse(503, "Not signed in", "The server's file of accounts is missing.")
        else:
            super().post()

    def set_current_user(self, user: str) -> None:
        self._guesses.refund(str(self.request.remote_ip))
        super().set_current_user(user)
