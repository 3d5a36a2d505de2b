"""Simulates a race while it is in sight, and sends the browser the samples that it lacks."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import param

from needles.errors import InputError
from needles.notation import as_html
from needles.parameters import ON_PAGE, PHYSICS, BodyKind, Parameters, describe
from needles.runs.names import download_stem
from needles.runs.race import SAMPLE_INTERVAL, TRAILS, Race
from needles.runs.scheduler import Ticket

from ...server import startup, visits
from ...session import compute
from ...session.state import CROWD, PageState
from ...ui.component import Component

SHARED_PHYSICS = tuple(name for name in PHYSICS if name in ON_PAGE and name != "n_star")
FLOPPY = 10  # L_p/L
_SEND_SECONDS = 0.15
_MOST_SAMPLES = 120  # in one message


def _rival(crowded: Parameters, name: str) -> Parameters | None:
    """At the same density, floppy filaments or needles in that crowd. None for the dilute lane."""
    if name == "floppy":
        return replace(crowded, thickness=0, persistence_length=FLOPPY)
    thin: dict[str, Any] = {**CROWD, "crowd": name}
    return None if name == "dilute" else replace(crowded, **thin)


def _names(race: Race, rival: str) -> list[tuple[str, str]]:
    """Each lane's heading, and as markup what sets it apart."""
    lanes = [lane.parameters for lane in race.lanes]
    headings, named = ["Dilute", "Crowded"], ["n_star"]
    if rival != "dilute":
        headings = [f"{lane.crowd.capitalize()} crowd" for lane in lanes]
        stiffness = [lane.persistence_length or math.inf for lane in lanes]
        if lanes[0].crowd == lanes[1].crowd and stiffness[0] != stiffness[1]:
            headings = ["Floppy" if one == min(stiffness) else "Stiff" for one in stiffness]
        named += [name for name in CROWD if name != "crowd"]
    return [
        (head, as_html(describe(lane, named))) for head, lane in zip(headings, lanes, strict=True)
    ]


def encode(race: Race, serial: int, first: int) -> bytes:
    """For `assets/scripts/race/course.js`: for each sample and lane, its distance and trails."""
    rows = slice(first, min(race.samples, first + _MOST_SAMPLES))
    columns = [
        column
        for lane in race.lanes
        for column in (lane.distances[rows, None], lane.trails[rows].reshape(-1, 3 * TRAILS))
    ]
    return np.append([serial, first], np.hstack(columns)).astype("<f4").tobytes()


class Track(Component):
    course = param.Dict(doc="What the browser must know before the first sample.")
    samples = param.Bytes(default=b"")
    message = param.String(doc="Plain text, shown over the picture.")
    caption = param.String(doc="Plain text, for a video.")
    file_stem = param.String()

    script = "race/main.js"

    def __init__(self, state: PageState) -> None:
        super().__init__()
        self._state = state
        self._visit = visits.current()
        self._ticket: Ticket | None = None
        self._serial = 0
        self._received: int | None = None  # samples that the browser has; None until it has said
        state.follow(self._line_up, *SHARED_PHYSICS, "n_star", "seed", "rival")
        self._visit.every(_SEND_SECONDS, self._send_if_new)
        self._visit.on_close.append(self._stop)

    def _stop(self) -> None:
        if self._ticket:
            self._ticket.cancel()
        self._ticket = None

    def _line_up(self) -> None:
        crowded = Parameters(**self._state.settings())
        self._stop()
        self.race = race = Race(crowded, rival=_rival(crowded, self._state.rival))
        self.caption = describe(
            crowded, SHARED_PHYSICS if self._state.rival == "dilute" else ["pe"]
        )
        self.file_stem = f"{download_stem(crowded)}_race"
        self._serial, self._received = self._serial + 1, None
        self.course = {
            "serial": self._serial,
            "length": race.length,
            "interval": SAMPLE_INTERVAL,
            "trails": TRAILS,
            "density": crowded.n_star,
            "thick": BodyKind.ROD in race.bodies,
            "rival": self._state.rival,
            "names": _names(race, self._state.rival),
        }

    def receive(self, message: Any) -> None:
        match message:
            case {"serial": self._serial, "received": int(count)} if count >= 0:
                self._received = count

    def _send_if_new(self) -> None:
        state, race, received = self._state, self.race, self._received
        if state.view != "race" or not state.present:
            self._stop()  # the race keeps its place, and goes on under a new ticket
            return
        if self._ticket is None and not race.finished:
            try:
                self._ticket = compute.begin(race)
            except InputError as refusal:
                self.message = str(refusal)
                return
        if self._ticket and self._ticket.error:
            self.message = f"The race has stopped: {self._ticket.error}"
            return
        compiled = startup.compiled(race.bodies)
        waiting = "Lining up the swimmers…" if compiled else startup.COMPILING
        self.message = self._visit.queue_note or ("" if race.samples else waiting)
        if received is not None and received < race.samples:
            self._received, self.samples = None, encode(race, self._serial, received)
