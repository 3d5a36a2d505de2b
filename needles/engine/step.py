"""A Brownian step: the needles move one after another, each among frozen partners.

A needle draws the velocity and the rate of turning that would give it a free Brownian step in dt
(`flight.launch`). It flies with them until it touches a partner, bounces off elastically
(`contact.bounce`) and flies on, until dt is used up. So needles never cross, and no move is
rejected. `_move` is that loop.
"""

from ..errors import JamError
from .bodies import add_virial, rebound
from .compile import inlined, outlined
from .flight import Flight, fly, launch
from .hints import keep_apart, seldom
from .lookahead import TABLES_FULL, begin_search, next_collision
from .neighbours import linked_needle, publish, relink
from .noise import fill_normal
from .records import log_flight, record_move
from .shortlist import NOBODY, fit_sleeves
from .state import AXIS, CENTRE, COLLISIONS, LOGGED, NEXT_NEEDLE, STEPS, TURNING, VELOCITY, State
from .vector import read, write

# Needles that touch exactly collide without end, so a step is allowed only so many collisions. The
# densest run at the largest step has 74 in a move, and the chance of more falls about as the fourth
# power of their number, so no run comes near.
COLLISIONS_PER_MOVE, SPARE_COLLISIONS = 500, 1_000_000


@inlined
def _kick_all(state: State) -> None:
    """Draws every needle's first flight, which does not depend on the moves before its own."""
    kicks = state.kicks
    fill_normal(state.random, kicks)
    for needle in range(len(kicks)):
        centre, axis = read(state.pose, needle, CENTRE), read(state.pose, needle, AXIS)
        push, twist = read(kicks, needle, VELOCITY), read(kicks, needle, TURNING)
        speed = state.speed if needle < state.swimmers else 0.0
        flight = launch(centre, axis, push, twist, speed, state.dt)
        write(kicks, needle, VELOCITY, flight.velocity)
        write(kicks, needle, TURNING, flight.turning)


@inlined
def _first_flight(state: State, needle: int) -> Flight:
    centre, axis = read(state.pose, needle, CENTRE), read(state.pose, needle, AXIS)
    velocity, turning = read(state.kicks, needle, VELOCITY), read(state.kicks, needle, TURNING)
    return Flight(centre, axis, velocity, turning)


@inlined
def _move(state: State, needle: int, allowed: int) -> bool:
    """One needle's step. False, with the needle where it was, if the neighbour tables are full."""
    flight = _first_flight(state, needle)
    left, link, collisions, logged = state.dt, NOBODY, 0, state.tally[LOGGED]
    search, virial = begin_search(state, needle, flight), 0.0
    while True:
        search = next_collision(state, needle, flight, link, left, search)
        _, contact, link = search
        if link == NOBODY:
            break
        if seldom(link == TABLES_FULL):
            state.tally[LOGGED] = logged
            return False
        partner = linked_needle(link)
        log_flight(state, needle, flight, contact.time, partner, contact.lever_arm)
        touching, partner_axis = fly(flight, contact.time), read(state.pose, partner, AXIS)
        flight, its_virial = rebound(state.rods, touching, contact, partner_axis)
        virial += its_virial
        left -= contact.time
        collisions += 1
        if seldom(collisions > allowed):
            raise JamError
    _finish(state, needle, flight, left)
    state.tally[COLLISIONS] += collisions
    add_virial(state.rods, virial)
    return True


@outlined
def step_needles(state: State) -> bool:
    """Moves all but frozen needles. False if the tables filled on the way."""
    keep_apart()
    if state.tally[NEXT_NEEDLE] < 0:
        _kick_all(state)
    fit_sleeves(state)
    most = state.tally[COLLISIONS] + SPARE_COLLISIONS
    for needle in range(max(state.tally[NEXT_NEEDLE], 0), len(state.kicks)):
        most += COLLISIONS_PER_MOVE
        if seldom(not state.interacting):
            _finish(state, needle, _first_flight(state, needle), state.dt)
        elif not _move(state, needle, most - state.tally[COLLISIONS]):
            state.tally[NEXT_NEEDLE] = needle
            return False
    state.tally[NEXT_NEEDLE] = -1
    state.tally[STEPS] += 1
    return True


@inlined
def _finish(state: State, needle: int, flight: Flight, duration: float) -> None:
    """A move's last flight."""
    log_flight(state, needle, flight, duration, NOBODY, 0.0)
    end = fly(flight, duration)
    record_move(state, needle, end.centre, end.axis)
    publish(state.capsules, state.neighbours, needle, end.centre, end.axis)


@inlined
def link_needles(state: State) -> bool:
    """Fills empty neighbour tables. False if they are too small."""
    for needle in range(len(state.pose) - 1, -1, -1):  # any that are frozen come first
        centre, axis = read(state.pose, needle, CENTRE), read(state.pose, needle, AXIS)
        if not relink(state.capsules, state.neighbours, needle, centre, axis):
            return False
        publish(state.capsules, state.neighbours, needle, centre, axis)
    return True
