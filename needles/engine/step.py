"""A Brownian step: the needles move one after another, each among frozen partners.

A needle draws the velocity and the rate of turning that would give it a free Brownian step in dt
(`flight.launch`). It flies with them until it touches a partner, bounces off elastically
(`contact.bounce`) and flies on, until dt is used up. So needles never cross, and no move is
rejected. `_move` is that loop; what follows `step` is bookkeeping.
"""

import math

from ..errors import JamError
from .compile import entry_point, inlined, outlined
from .contact import bounce
from .flight import Flight, fly, launch
from .lookahead import TABLES_FULL, Search, next_collision
from .neighbours import publish, relink
from .noise import fill_normal
from .search import NOBODY, Partner, offset_to, partner_of
from .shortlist import first_sleeve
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
    State,
)
from .vector import add, add_scaled, dot, read, subtract, write

# Needles that touch exactly collide without end, so a step is allowed only so many collisions. The
# densest run at the largest step has 74 in a move, and the chance of more falls about as the fourth
# power of their number, so no run comes near.
COLLISIONS_PER_MOVE, SPARE_COLLISIONS = 500, 1_000_000


@inlined
def _move(state: State, needle: int, allowed: int) -> bool:
    """One needle's step. False, with the needle where it was, if the neighbour tables are full."""
    centre, axis = read(state.pose, needle, CENTRE), read(state.pose, needle, AXIS)
    push, twist = read(state.noise, needle, 0), read(state.noise, needle, 3)
    flight = launch(centre, axis, push, twist, state.speed, state.dt)
    left, collisions, logged = state.dt, 0, state.tally[LOGGED]
    partner = Partner(NOBODY, (0.0, 0.0, 0.0), NOBODY)
    search = Search(first_sleeve(state.shortlist, flight, state.dt), -1)
    while state.interacting:
        time, link, search = next_collision(state, needle, flight, partner, left, search)
        if link == NOBODY:
            break
        if link == TABLES_FULL:
            state.tally[LOGGED] = logged
            return False
        partner = partner_of(state, needle, link)
        touching = fly(flight, time)
        offset = offset_to(state, partner, touching.centre)
        bounced, lever_arm = bounce(touching, offset, read(state.pose, partner.needle, AXIS))
        _log(state, needle, flight, time, partner.needle, lever_arm)
        flight = bounced
        left -= time
        collisions += 1
        if collisions > allowed:
            raise JamError
    _log(state, needle, flight, left, NOBODY, 0.0)
    _arrive(state, needle, fly(flight, left))
    state.tally[COLLISIONS] += collisions
    return True


@outlined
def step(state: State) -> bool:
    """Moves every needle once. If False, enlarge the tables and call again to finish the step."""
    if state.tally[NEXT_NEEDLE] < 0:
        fill_normal(state.random, state.noise)
    most = state.tally[COLLISIONS] + SPARE_COLLISIONS
    for needle in range(max(state.tally[NEXT_NEEDLE], 0), len(state.pose)):
        most += COLLISIONS_PER_MOVE
        if not _move(state, needle, most - state.tally[COLLISIONS]):
            state.tally[NEXT_NEEDLE] = needle
            return False
    state.tally[NEXT_NEEDLE] = -1
    state.tally[STEPS] += 1
    return True


@inlined
def _arrive(state: State, needle: int, end: Flight) -> None:
    """Ends a move, and splits its displacement about the mean of the old and the new axis."""
    shift = subtract(end.centre, read(state.pose, needle, CENTRE))
    middle = add(end.axis, read(state.pose, needle, AXIS))
    length2 = dot(middle, middle)
    along = dot(shift, middle) / length2
    sideways = add(read(state.comoving, needle, SIDEWAYS), add_scaled(shift, middle, -along))
    write(state.comoving, needle, SIDEWAYS, sideways)
    state.comoving[needle, FORWARD] += along * math.sqrt(length2)
    write(state.pose, needle, CENTRE, end.centre)
    write(state.pose, needle, AXIS, end.axis)
    publish(state.capsules, state.neighbours, needle, end.centre, end.axis)


@inlined
def _log(
    state: State, needle: int, flight: Flight, duration: float, partner: int, lever_arm: float
) -> None:
    if not state.log.first <= needle < state.log.stop:
        return
    rows = state.log.rows
    row = state.tally[LOGGED] % len(rows)
    state.tally[LOGGED] += 1
    write(rows, row, LOG_FLIGHT, flight.centre)
    write(rows, row, LOG_FLIGHT + 3, flight.axis)
    write(rows, row, LOG_FLIGHT + 6, flight.velocity)
    write(rows, row, LOG_FLIGHT + 9, flight.turning)
    rows[row, LOG_NEEDLE], rows[row, LOG_STEP] = needle, state.tally[STEPS]
    rows[row, LOG_DURATION] = duration
    rows[row, LOG_PARTNER], rows[row, LOG_LEVER_ARM] = partner, lever_arm


@entry_point
def link_all(state: State) -> bool:
    """Fills empty neighbour tables. False if they are too small."""
    for needle in range(len(state.pose)):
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
