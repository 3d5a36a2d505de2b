"""The pinned runs of one visitor."""

from collections.abc import Sequence
from typing import NamedTuple

from needles.parameters import PHYSICS, describe
from needles.runs.snapshot import Snapshot

COLOURS = ("pin1", "pin2", "pin3", "pin4", "pin5")
LONGEST_NAME = 60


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
