"""The moving needle's next collision: a float32 filter over its shortlist, then the exact test."""

import math
from typing import NamedTuple

from . import keys, lanes
from .capsules import rounding_margin
from .compile import inlined
from .contact import contact_time
from .flight import Flight
from .neighbours import linked_image, linked_needle
from .state import AXIS, CENTRE, State
from .vector import Vector, add_scaled, cross, dot, read, subtract

NOBODY = -1
TICKS = 2**16


class Partner(NamedTuple):
    needle: int
    image: Vector
    link: int  # NOBODY once a new capsule has changed what the link means


@inlined
def partner_of(state: State, needle: int, link: int) -> Partner:
    return Partner(linked_needle(link), linked_image(state.capsules, needle, link), link)


@inlined
def offset_to(state: State, partner: Partner, centre: Vector) -> Vector:
    unshifted = subtract(read(state.pose, partner.needle, CENTRE), centre)
    return add_scaled(unshifted, partner.image, state.capsules.box)


@inlined
def _rank_candidates(
    state: State, count: int, origin: Vector, flight: Flight, last: Partner, horizon: float
) -> None:
    """Ranks the shortlist by the soonest tick at which the flight could reach each one's line.

    Which side of a line the needle is on is quadratic in time, and nearly straight. A line is a
    candidate if that changes sign, or comes within its curvature of doing so.
    """
    start = subtract(flight.centre, origin)
    end = add_scaled(start, flight.velocity, horizon)
    end_axis = add_scaled(flight.axis, flight.turning, horizon)
    start_moment, end_moment = cross(start, flight.axis), cross(end, end_axis)
    bend = cross(flight.velocity, flight.turning)
    tolerance = 0.25 * horizon * horizon * math.sqrt(dot(bend, bend))
    tolerance += rounding_margin(state.capsules) * dot(end_axis, end_axis)

    shortlist = state.shortlist
    for block in range(lanes.blocks(count)):
        first = block * lanes.WIDTH
        moment = lanes.load_vector(shortlist.lines, (block,), 0)
        axis = lanes.load_vector(shortlist.lines, (block,), 3)
        before = dot(moment, flight.axis) + dot(axis, start_moment)
        after = dot(moment, end_axis) + dot(axis, end_moment)
        clearance = lanes.larger(lanes.smaller(before, after), 0.0 - lanes.larger(before, after))
        bits = lanes.first_bits(lanes.at_most(clearance, tolerance), count - first)
        # The last partner starts at zero, and cannot be met again if it ends far from there.
        leaving = lanes.at_most(4 * tolerance, lanes.magnitude(after))
        bits &= ~(leaving & keys.equal_to(shortlist.links, (first,), last.link))
        soonest = (lanes.magnitude(before) - tolerance) / lanes.magnitude(before - after)
        ticks = lanes.smaller(lanes.larger(soonest, 0.0), 1.0) * TICKS
        keys.store_ranks(shortlist.ranks, (first,), ticks, bits, first)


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
    _rank_candidates(state, count, origin, flight, last, horizon)
    shortlist = state.shortlist
    time, hit, rank = horizon, NOBODY, -1
    while True:
        floor, rank = rank + 1, keys.LAST
        for block in range(lanes.blocks(count)):
            rank = min(rank, keys.least_from(shortlist.ranks, (block * lanes.WIDTH,), floor))
        # No candidate is left that could come sooner. LAST lies beyond the horizon.
        if ((rank >> keys.SLOT_BITS) - 1) * (horizon / TICKS) >= time:
            return time, hit
        link = shortlist.links[rank & (2**keys.SLOT_BITS - 1)]
        partner = partner_of(state, needle, link)
        offset = offset_to(state, partner, flight.centre)
        partner_axis = read(state.pose, partner.needle, AXIS)
        when = contact_time(flight, offset, partner_axis, _same(partner, last), time)
        hit = link if when < time else hit
        time = when


@inlined
def _same(a: Partner, b: Partner) -> bool:
    apart = subtract(a.image, b.image)
    return (a.needle == b.needle) & (dot(apart, apart) == 0)
