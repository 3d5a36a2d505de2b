"""The moving needle's next collision: a float32 filter over its shortlist, then the exact test."""

import math
from typing import NamedTuple

from . import lanes
from .capsules import rounding_margin
from .compile import inlined
from .contact import contact_time
from .flight import Flight
from .neighbours import linked_image, linked_needle
from .state import AXIS, CENTRE, State
from .vector import Vector, add_scaled, cross, dot, read, subtract

NOBODY = -1


class Partner(NamedTuple):
    needle: int
    image: Vector


@inlined
def offset_to(state: State, partner: Partner, centre: Vector) -> Vector:
    unshifted = subtract(read(state.pose, partner.needle, CENTRE), centre)
    return add_scaled(unshifted, partner.image, state.capsules.box)


@inlined
def earliest_contact(
    state: State,
    needle: int,
    count: int,
    origin: Vector,
    flight: Flight,
    last: Partner,
    horizon: float,
) -> tuple[float, int]:
    """The time of the first contact with a shortlisted needle and its link, or (horizon, NOBODY).

    The shortlist has `count` entries, and `origin` is the centre of its sleeve. `last` is the
    partner that was just hit.
    """
    # Which side of a line the needle is on is quadratic in time, and nearly straight. The filter
    # passes the lines for which it changes sign, or comes within its curvature of doing so.
    start = subtract(flight.centre, origin)
    end = add_scaled(start, flight.velocity, horizon)
    end_axis = add_scaled(flight.axis, flight.turning, horizon)
    start_moment, end_moment = cross(start, flight.axis), cross(end, end_axis)
    bend = cross(flight.velocity, flight.turning)
    tolerance = 0.25 * horizon * horizon * math.sqrt(dot(bend, bend))
    tolerance += rounding_margin(state.capsules) * dot(end_axis, end_axis)

    time, hit = horizon, NOBODY
    lines = state.shortlist.lines
    for first in range(0, count, 64):
        bits = 0
        for block in range(lanes.blocks(min(64, count - first))):
            at = ((first >> 4) + block,)
            moment, axis = lanes.load_vector(lines, at, 0), lanes.load_vector(lines, at, 3)
            before = dot(moment, flight.axis) + dot(axis, start_moment)
            after = dot(moment, end_axis) + dot(axis, end_moment)
            clearance = lanes.larger(
                lanes.smaller(before, after), 0.0 - lanes.larger(before, after)
            )
            bits |= lanes.at_most(clearance, tolerance) << (block * lanes.WIDTH)
        bits = lanes.first_bits(bits, count - first)
        while bits:
            link = state.shortlist.links[first + lanes.lowest_bit(bits)]
            bits &= bits - 1
            partner = Partner(linked_needle(link), linked_image(state.capsules, needle, link))
            offset = offset_to(state, partner, flight.centre)
            partner_axis = read(state.pose, partner.needle, AXIS)
            when = contact_time(flight, offset, partner_axis, _same(partner, last), time)
            hit = link if when < time else hit
            time = when
    return time, hit


@inlined
def _same(a: Partner, b: Partner) -> bool:
    apart = subtract(a.image, b.image)
    return (a.needle == b.needle) & (dot(apart, apart) == 0)
