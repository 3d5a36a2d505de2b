"""Following a flight to its next collision, and widening the search wherever it must."""

import math
from typing import NamedTuple

from ..errors import JamError
from .capsules import HOME, capsule_of
from .compile import inlined
from .contact import Contact
from .cylinders import IN_FIRST, IN_SECOND, Cylinder, holds, pair
from .flight import Flight, fly
from .hints import usually
from .neighbours import is_linked, publish, relink, shifted
from .search import earliest_contact, rank
from .shortlist import NOBODY, draw_up, forget, sift_next, sleeve_of, widen_sleeve
from .state import AXIS, CENTRE, RELINKS, State
from .vector import dot, read, subtract

TABLES_FULL = -2
IN_SLEEVE, IN_CAPSULE = IN_FIRST, IN_SECOND


class Search(NamedTuple):
    bounds: Cylinder
    contact: Contact
    link: int  # to the partner; or NOBODY, or TABLES_FULL


@inlined
def _bounds_of(state: State, needle: int) -> Cylinder:
    """The sleeve and the capsule, seen from where the move began. Within both, nobody is missed."""
    origin = read(state.pose, needle, CENTRE)
    return pair(sleeve_of(state, needle), capsule_of(state.capsules, needle, origin))


@inlined
def begin_search(state: State, needle: int, flight: Flight) -> Search:
    """Draws up the shortlist and looks there for the first contact, for `next_collision`."""
    draw_up(state, needle)
    first = rank(state, needle, flight, NOBODY, state.dt)
    sift_next(state, needle)  # while the processor waits for that ranking
    contact, link = earliest_contact(state, needle, flight, NOBODY, state.dt, first)
    return Search(_bounds_of(state, needle), contact, link)


@inlined
def next_collision(
    state: State, needle: int, flight: Flight, last: int, horizon: float, search: Search
) -> Search:
    """The flight's first contact with any needle. `last` links to the partner that was just hit."""
    bounds, contact, link = search
    if last != NOBODY:  # or else `begin_search` has looked already
        first = rank(state, needle, flight, last, horizon)
        contact, link = earliest_contact(state, needle, flight, last, horizon, first)
    origin = read(state.pose, needle, CENTRE)
    if usually(holds(bounds, origin, flight, contact.time, 1.0) == IN_SLEEVE | IN_CAPSULE):
        return Search(bounds, contact, link)
    contact, link = _look_further(state, needle, flight, last, horizon, contact, link)
    return Search(_bounds_of(state, needle), contact, link)


@inlined
def _look_further(
    state: State,
    needle: int,
    flight: Flight,
    last: int,
    horizon: float,
    contact: Contact,
    link: int,
) -> tuple[Contact, int]:
    """Follows a flight that leaves its bounds before the contact, with new ones.

    The flight is itself not cut. That is why trajectories do not depend on the bounds.
    """
    origin, axis = read(state.pose, needle, CENTRE), read(state.pose, needle, AXIS)
    clear_until, shrink, fresh = 0.0, 1.0, False
    while True:
        bounds = _bounds_of(state, needle)
        if ~holds(bounds, origin, flight, contact.time, 1.0) & IN_SLEEVE:
            if not math.isfinite(sleeve_of(state, needle).radius):  # the flight is not a number
                raise JamError
            widen_sleeve(state.shortlist, needle)
        elif ~holds(bounds, origin, flight, contact.time, shrink) & IN_CAPSULE:
            if fresh:
                ahead = (contact.time - clear_until) / 2
                while ~holds(bounds, origin, flight, clear_until + ahead, shrink) & IN_CAPSULE:
                    ahead /= 2
                clear_until += ahead
                shrink = 1 / math.sqrt(1 + dot(flight.turning, flight.turning) * clear_until**2)
            there, home = fly(flight, clear_until), read(state.capsules.pose, needle, HOME)
            if not relink(state.capsules, state.neighbours, needle, there.centre, there.axis):
                return contact, TABLES_FULL
            # Wrapped positions and the images of links both count from the capsule's box.
            publish(state.capsules, state.neighbours, needle, origin, axis)
            if last != NOBODY:
                last = shifted(last, subtract(home, read(state.capsules.pose, needle, HOME)))
            if is_linked(state.neighbours, needle, needle + 1):
                forget(state.shortlist, needle + 1)
            state.tally[RELINKS] += 1
            fresh = True
        else:
            return contact, link
        forget(state.shortlist, needle)
        draw_up(state, needle)
        first = rank(state, needle, flight, last, horizon)
        contact, link = earliest_contact(state, needle, flight, last, horizon, first)
