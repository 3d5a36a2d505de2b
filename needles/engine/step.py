"""A Brownian step: the needles move one after another, each among frozen partners."""

import math
from typing import NamedTuple

from .capsules import capsule_of
from .compile import entry_point, inlined, outlined
from .contact import bounce
from .cylinders import Cylinder, holds
from .flight import Flight, fly, launch
from .neighbours import publish, relink
from .noise import fill_normal
from .search import NOBODY, Partner, earliest_contact, offset_to, partner_of
from .shortlist import draw_up, first_sleeve, widened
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
    RELINKS,
    SIDEWAYS,
    STEPS,
    State,
)
from .vector import add, add_scaled, dot, read, subtract, write

TABLES_FULL = -2


class Search(NamedTuple):
    sleeve: Cylinder
    shortlisted: int  # negative if the shortlist has to be drawn up


@inlined
def _next_collision(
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
def _move(state: State, needle: int) -> bool:
    """One needle's step. False, with the needle where it was, if the neighbour tables are full."""
    centre, axis = read(state.pose, needle, CENTRE), read(state.pose, needle, AXIS)
    push, twist = read(state.noise, needle, 0), read(state.noise, needle, 3)
    flight = launch(centre, axis, push, twist, state.speed, state.dt)
    left, collisions, logged = state.dt, 0, state.tally[LOGGED]
    partner = Partner(NOBODY, (0.0, 0.0, 0.0), NOBODY)
    search = Search(first_sleeve(state.shortlist, flight, state.dt), -1)
    while state.interacting:
        time, link, search = _next_collision(state, needle, flight, partner, left, search)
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
    _log(state, needle, flight, left, NOBODY, 0.0)
    _arrive(state, needle, fly(flight, left))
    state.tally[COLLISIONS] += collisions
    return True


@outlined
def step(state: State) -> bool:
    """Moves every needle once. If False, enlarge the tables and call again to finish the step."""
    if state.tally[NEXT_NEEDLE] < 0:
        fill_normal(state.random, state.noise)
    for needle in range(max(state.tally[NEXT_NEEDLE], 0), len(state.pose)):
        if not _move(state, needle):
            state.tally[NEXT_NEEDLE] = needle
            return False
    state.tally[NEXT_NEEDLE] = -1
    state.tally[STEPS] += 1
    return True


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
