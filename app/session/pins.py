"""The pinned runs of one page, which outlast its reload."""

import secrets
from collections.abc import Sequence
from typing import NamedTuple

from needles.parameters import PHYSICS, describe
from needles.runs.snapshot import Snapshot

from ..server.visits import Visit, lobby

COLOURS = ("pin1", "pin2", "pin3", "pin4", "pin5")
LONGEST_NAME = 60
# A pin takes a few MB, so those of closed pages are kept only for so long, and so many.
_SECONDS_KEPT, _MOST_CLOSED = 600, 10


class Pin(NamedTuple):
    colour: str  # a token of `theme.css`, which no other pin has
    name: str  # plain text
    snapshot: Snapshot
    shown: bool = True


def default_name(snapshot: Snapshot, others: Sequence[Pin]) -> str:
    run = snapshot.parameters
    name, whole = (text.replace(" = ", " ") for text in (describe(run, PHYSICS), describe(run)))
    return whole if any(pin.name == name for pin in others) else name


def is_pinned(snapshot: Snapshot, pins: Sequence[Pin]) -> bool:
    return any(pin.snapshot.parameters == snapshot.parameters for pin in pins)


def pinned(snapshot: Snapshot, pins: tuple[Pin, ...]) -> tuple[Pin, ...]:
    """`pins` and this run, unless it is among them or there is no colour left."""
    free = [colour for colour in COLOURS if all(pin.colour != colour for pin in pins)]
    if not free or is_pinned(snapshot, pins):
        return pins
    return (*pins, Pin(free[0], default_name(snapshot, pins), snapshot))


def caught_up(snapshot: Snapshot, pins: tuple[Pin, ...]) -> tuple[Pin, ...]:
    """A pin grows with its run, and loses nothing when that run is started again."""
    return tuple(
        pin._replace(snapshot=snapshot)
        if pin.snapshot.parameters == snapshot.parameters
        and snapshot.progress.fraction >= pin.snapshot.progress.fraction
        else pin
        for pin in pins
    )


class Shelf:
    """Holds a page's pins under a secret, with which the next page in its tab claims them."""

    def __init__(self, visit: Visit) -> None:
        self.secret, self._account = secrets.token_hex(16), visit.visitor.account
        self.pins: tuple[Pin, ...] = ()
        self._closed = False
        _shelves[self.secret] = self
        visit.on_close.append(self._close)

    def claim(self, secret: str) -> tuple[Pin, ...]:
        """None are handed to another account that has since signed in."""
        found = _shelves.get(secret)
        return found.pins if found and found._account == self._account else ()

    def _close(self) -> None:
        self._closed = True
        del _shelves[self.secret]
        if self.pins:
            _shelves[self.secret] = self
            lobby().loop.call_later(_SECONDS_KEPT, _shelves.pop, self.secret, None)
        for secret in [key for key, shelf in _shelves.items() if shelf._closed][:-_MOST_CLOSED]:
            del _shelves[secret]


_shelves: dict[str, Shelf] = {}
