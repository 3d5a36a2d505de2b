"""The pinned runs of one visitor, and their lines on the Live view's charts."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from needles.runs.snapshot import Snapshot

from ..charts.model import Chart, Drawing, Overlay
from ..live.inputs import Inputs
from ..live.precomputed import CURVES

COLOURS = ("pin1", "pin2", "pin3", "pin4", "pin5")
LONGEST_NAME = 40


class Pin(NamedTuple):
    colour: str  # a token of `theme.py`, which no other pin has
    name: str  # plain text
    snapshot: Snapshot
    shown: bool = True


def default_name(snapshot: Snapshot, others: Sequence[Pin]) -> str:
    run = snapshot.parameters
    name = f"n* {run.n_star:g}, Pe {run.pe:g}"
    if any(pin.name == name for pin in others):
        name += f", seed {run.seed}, {run.quality}"
    return name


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


def with_pins(chart: Chart) -> Chart:
    if chart.name not in CURVES:
        return chart

    def draw(inputs: Inputs) -> Drawing:
        shown = [(pin, pin.snapshot.curves) for pin in inputs.pins if pin.shown]
        lines = [
            Overlay(
                escape(pin.name), pin.colour, curves.t, CURVES[chart.name](curves, inputs.kl).value
            )
            for pin, curves in shown
        ]
        return chart.draw(inputs)._replace(overlays=lines)

    return chart._replace(draw=draw)
