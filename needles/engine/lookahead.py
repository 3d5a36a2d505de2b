"""Following a flight to its next collision, and widening the search wherever it must."""

import math
from typing import NamedTuple

from ..errors import JamError
from .capsules import capsule_of
from .compile import inlined
from .cylinders import Cylinder, holds
from .flight import Flight, fly
from .neighbours import relink
from .search import NOBODY, Partner, earliest_contact
from .shortlist import draw_up, widened
from .state import RELINKS, State
from .vector import dot

TABLES_FULL = -2


class Search(NamedTuple):
    sleeve: Cylinder
    shortlisted: int  # negative if the shortlist has to be drawn up


@inlined
def next_collision(
    state: State, needle: int, flight: Flight, last: Partner, horizon: float, search: Search
) -> tuple[float, int, Search]:
    """As `earliest_contact`, but among all needles. The link may also be TABLES_FULL.

    A flight that leaves its capsule is followed with new capsules, and is itself not cut. That is
    why trajectories do not depend on the capsules.
    """
    sleeve, count = search
    clear_until, shrink, fresh = 0.0, 1.0, False
    while True:
        if count < 0:
            count = draw_up(state.shortlist, state.capsules, state.neighbours, needle, sleeve)
        time, link = earliest_contact(state, needle, count, sleeve.centre, flight, last, horizon)
        if not holds(sleeve, flight, time, 1.0):
            if not math.isfinite(sleeve.radius):  # a bounce between parallel needles gave NaN
                raise JamError
            sleeve, count = widened(sleeve), -1
            continue
        capsule = capsule_of(state.capsules, needle)
        if holds(capsule, flight, time, shrink):
            return time, link, Search(sleeve, count)
        if fresh:
            ahead = (time - clear_until) / 2
            while not holds(capsule, flight, clear_until + ahead, shrink):
                ahead /= 2
            clear_until += ahead
            shrink = 1 / math.sqrt(1 + dot(flight.turning, flight.turning) * clear_until**2)
        there = fly(flight, clear_until)
        if not relink(state.capsules, state.neighbours, needle, there.centre, there.axis):
            return time, TABLES_FULL, search
        state.tally[RELINKS] += 1
        fresh, count, last = True, -1, Partner(last.needle, last.image, NOBODY)
