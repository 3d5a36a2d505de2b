"""A Brownian step: the needles move one after another, each among frozen partners.

A needle draws the velocity and the rate of turning that would give it a free Brownian step in dt
(`flight.launch`). It flies with them until it touches a partner, bounces off elastically
(`contact.bounce`) and flies on, until dt is used up. So needles never cross, and no move is
rejected. `_move` is that loop; what follows `step` is bookkeeping.
"""

import math

import numpy as np

from ..arrays import Integers
from ..errors import JamError
from .bodies import add_virial, rebound
from .compile import entry_point, inlined, outlined
from .flight import Flight, fly, launch
from .hints import keep_apart, seldom
from .lookahead import TABLES_FULL, begin_search, next_collision
from .neighbours import linked_needle, publish, relink
from .noise import fill_normal
from .shortlist import NOBODY, fit_sleeves
from .state import (
    AXIS,
    CENTRE,
    COLLISIONS,
    FORWARD,
    LOG_DURATION,
    LOG_FLIGHT,
    LOG_LEVER_ARM,
    LOG_NEEDLE,
    LOG_PARTNER,
    LOG_STEP,
    LOGGED,
    NEXT_NEEDLE,
    SIDEWAYS,
    STEPS,
    TURNING,
    VELOCITY,
    FlightLog,
    State,
)
from .vector import add, add_scaled, dot, read, subtract, write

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
        _log(state, needle, flight, contact.time, partner, contact.lever_arm)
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
def step(state: State) -> bool:
    """Moves all but frozen needles. If False, enlarge the tables and call again to finish."""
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
    """A move's last flight. Splits the displacement about the mean of the old and the new axis."""
    _log(state, needle, flight, duration, NOBODY, 0.0)
    end = fly(flight, duration)
    shift = subtract(end.centre, read(state.pose, needle, CENTRE))
    middle = add(end.axis, read(state.pose, needle, AXIS))
    length2 = dot(middle, middle)
    along = dot(shift, middle) / length2
    sideways = add(read(state.comoving, needle, SIDEWAYS), add_scaled(shift, middle, -along))
    write(state.comoving, needle, SIDEWAYS, sideways)
    state.comoving[np.uintp(needle), FORWARD] += along * math.sqrt(length2)
    write(state.pose, needle, CENTRE, end.centre)
    write(state.pose, needle, AXIS, end.axis)
    publish(state.capsules, state.neighbours, needle, end.centre, end.axis)


@inlined
def _log(
    state: State, needle: int, flight: Flight, duration: float, partner: int, lever_arm: float
) -> None:
    if seldom((state.log.first <= needle) & (needle < state.log.stop)):
        _write_row(state.log, state.tally, needle, flight, duration, partner, lever_arm)


@outlined
def _write_row(
    log: FlightLog,
    tally: Integers,
    needle: int,
    flight: Flight,
    duration: float,
    partner: int,
    lever_arm: float,
) -> None:
    keep_apart()
    rows = log.rows
    row = tally[LOGGED] % len(rows)
    tally[LOGGED] += 1
    write(rows, row, LOG_FLIGHT, flight.centre)
    write(rows, row, LOG_FLIGHT + 3, flight.axis)
    write(rows, row, LOG_FLIGHT + 6, flight.velocity)
    write(rows, row, LOG_FLIGHT + 9, flight.turning)
    rows[row, LOG_NEEDLE], rows[row, LOG_STEP] = needle, tally[STEPS]
    rows[row, LOG_DURATION] = duration
    rows[row, LOG_PARTNER], rows[row, LOG_LEVER_ARM] = partner, lever_arm


@entry_point
def link_all(state: State) -> bool:
    """Fills empty neighbour tables. False if they are too small."""
    for needle in range(len(state.pose) - 1, -1, -1):  # any that are frozen come first
        centre, axis = read(state.pose, needle, CENTRE), read(state.pose, needle, AXIS)
        if not relink(state.capsules, state.neighbours, needle, centre, axis):
            return False
        publish(state.capsules, state.neighbours, needle, centre, axis)
    return True


@entry_point
def step_until(state: State, steps: int) -> bool:
    """Steps until the tally reaches `steps`. False as for `step`."""
    while state.tally[STEPS] < steps:
        if not step(state):
            return False
    return True
