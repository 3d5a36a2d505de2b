"""What a move leaves behind: the new pose, the path in its own frame, and a log of flights."""

import math

import numpy as np

from ..arrays import Integers
from .compile import inlined, outlined
from .flight import Flight
from .hints import keep_apart, seldom
from .state import (
    AXIS,
    CENTRE,
    FORWARD,
    LOG_DURATION,
    LOG_FLIGHT,
    LOG_LEVER_ARM,
    LOG_NEEDLE,
    LOG_PARTNER,
    LOG_STEP,
    LOGGED,
    SIDEWAYS,
    STEPS,
    FlightLog,
    State,
)
from .vector import Vector, add, add_scaled, dot, read, subtract, write


@inlined
def record_move(state: State, needle: int, centre: Vector, axis: Vector) -> None:
    """Splits the displacement about the mean of the old and the new axis."""
    shift = subtract(centre, read(state.pose, needle, CENTRE))
    middle = add(axis, read(state.pose, needle, AXIS))
    length2 = dot(middle, middle)
    along = dot(shift, middle) / length2
    sideways = add(read(state.comoving, needle, SIDEWAYS), add_scaled(shift, middle, -along))
    write(state.comoving, needle, SIDEWAYS, sideways)
    state.comoving[np.uintp(needle), FORWARD] += along * math.sqrt(length2)
    write(state.pose, needle, CENTRE, centre)
    write(state.pose, needle, AXIS, axis)


@inlined
def is_logged(state: State, needle: int) -> bool:
    return (state.log.first <= needle) & (needle < state.log.stop)


@inlined
def log_flight(
    state: State, needle: int, flight: Flight, duration: float, partner: int, lever_arm: float
) -> None:
    if seldom(is_logged(state, needle)):
        write_row(state.log, state.tally, needle, flight, duration, partner, lever_arm)


@outlined
def write_row(
    log: FlightLog,
    tally: Integers,
    needle: int,
    flight: Flight,
    duration: float,
    partner: int,
    lever_arm: float,
) -> int:
    """Returns which row it is."""
    keep_apart()
    rows = log.rows
    row: int = tally[LOGGED] % len(rows)
    tally[LOGGED] += 1
    write(rows, row, LOG_FLIGHT, flight.centre)
    write(rows, row, LOG_FLIGHT + 3, flight.axis)
    write(rows, row, LOG_FLIGHT + 6, flight.velocity)
    write(rows, row, LOG_FLIGHT + 9, flight.turning)
    rows[row, LOG_NEEDLE], rows[row, LOG_STEP] = needle, tally[STEPS]
    rows[row, LOG_DURATION] = duration
    rows[row, LOG_PARTNER], rows[row, LOG_LEVER_ARM] = partner, lever_arm
    return row
