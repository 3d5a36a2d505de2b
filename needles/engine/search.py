"""The moving needle's next collision: a float32 ranking of its shortlist, then the exact test.

A partner's urgency is at least horizon/t, where t is when the flight first meets its line.
"""

import numpy as np

from . import keys, lanes
from .bodies import contact_with, thickness_of, with_thickness
from .compile import inlined
from .contact import Contact, no_contact
from .flight import Flight
from .hints import usually
from .neighbours import linked_needle
from .shortlist import AXES, MOMENTS, NOBODY, OFFSETS, ROWS, TOLERANCES, URGENCIES
from .state import AXIS, CENTRE, Shortlist, State
from .vector import Vector, add, add_scaled, cross, dot, read, scale, subtract

AT_ONCE = 1e30
NEARLY_ONE = 0.997  # allows for the bits of an urgency that hold its slot
ROUNDER = 1.5 * 2.0**52  # a sum with this has no fraction

Candidate = tuple[np.float32, int]  # an urgency, and the slot in the shortlist


@inlined
def rank(state: State, needle: int, flight: Flight, last: int, horizon: float) -> Candidate:
    """Notes the urgency of each shortlisted partner, and returns the most urgent one.

    `last` is the link to the partner that was just hit.
    """
    shortlist, partners = state.shortlist, state.shortlist.partners
    centre, axis, velocity, turning = flight
    travelled = subtract(centre, read(state.pose, needle, CENTRE))
    # `contact.coplanarity` is linear in a partner's moment and axis. Here time is a share of the
    # horizon, and c1 and c2 have the other sign, so that a positive rate closes a positive gap.
    turned, moved = scale(turning, -horizon), scale(velocity, horizon)
    at_rest, bending = cross(travelled, axis), cross(moved, turned)
    drifting = add(cross(travelled, turned), cross(axis, moved))
    greatest = lanes.all_of(0.0)
    for block in range(lanes.blocks(shortlist.size[needle & 1])):
        first, row = block * lanes.WIDTH, block * ROWS
        moments = lanes.load_vector(partners, row + MOMENTS)
        axes = lanes.load_vector(partners, row + AXES)
        c0 = dot(moments, axis) + dot(axes, at_rest)
        c1, c2 = dot(moments, turned) + dot(axes, drifting), dot(axes, bending)
        tolerance = lanes.load(partners, row + TOLERANCES)  # −∞ in spare lanes
        tolerance = with_thickness(state.rods, tolerance, flight, axes, horizon)
        gap = lanes.magnitude(c0) - tolerance
        # A gap closes at the mean rate c1 + c2 t. The last partner has none, but a thin one is met
        # again only if that rate changes sign.
        closing = lanes.times_sign(c1, c0) + lanes.larger(lanes.times_sign(c2, c0), 0.0)
        leaving = keys.equal_to(shortlist.links, (needle & 1, first), last)
        leaving &= lanes.at_most(tolerance * 4.0 + lanes.magnitude(c2), lanes.magnitude(c1))
        if thickness_of(state.rods) > 0:
            leaving = 0
        without_gap = lanes.where(leaving, 0.0, AT_ONCE)
        urgency = lanes.where(lanes.below(0.0, gap), closing / gap, without_gap)
        urgency = keys.numbered(urgency, first)
        lanes.store(partners, row + URGENCIES, urgency)
        greatest = lanes.larger(urgency, greatest)
    if lanes.at_most(NEARLY_ONE, greatest):  # known sooner than which one it is
        return keys.greatest(greatest)
    return np.float32(0), 0


@inlined
def _next_in_rank(shortlist: Shortlist, needle: int, previous: np.float32) -> Candidate:
    greatest = lanes.all_of(0.0)
    for block in range(lanes.blocks(shortlist.size[needle & 1])):
        urgency = lanes.load(shortlist.partners, block * ROWS + URGENCIES)
        greatest = lanes.larger(lanes.where(lanes.below(urgency, previous), urgency, 0.0), greatest)
    return keys.greatest(greatest)


@inlined
def _exact_offset(state: State, needle: int, slot: int, partner: int, centre: Vector) -> Vector:
    """From `centre` to the partner's periodic image that lies at the slot's rough offset."""
    partners, box = state.shortlist.partners, state.capsules.box
    row, lane = (slot >> lanes.WIDTH_BITS) * ROWS + OFFSETS, slot & (lanes.WIDTH - 1)
    rough = (
        lanes.load_one(partners, row, lane),
        lanes.load_one(partners, row + 1, lane),
        lanes.load_one(partners, row + 2, lane),
    )
    unshifted = read(state.pose, partner, CENTRE)
    seen_at = scale(add(read(state.pose, needle, CENTRE), rough), 1 / box)
    rounder = ROUNDER, ROUNDER, ROUNDER
    image = subtract(add(add_scaled(seen_at, unshifted, -1 / box), rounder), rounder)
    return add_scaled(subtract(unshifted, centre), image, box)


@inlined
def earliest_contact(
    state: State, needle: int, flight: Flight, last: int, horizon: float, first: Candidate
) -> tuple[Contact, int]:
    """The first contact with a shortlisted needle and its link, or else the horizon and NOBODY.

    `first` is what `rank` gave for this flight.
    """
    urgency, slot = first
    earliest, hit = no_contact(horizon), NOBODY
    while urgency * earliest.time > NEARLY_ONE * horizon:
        link = state.shortlist.links[needle & 1, slot]
        partner = linked_needle(link)
        offset = _exact_offset(state, needle, slot, partner, flight.centre)
        axis = read(state.pose, partner, AXIS)
        urgency, slot = _next_in_rank(state.shortlist, needle, urgency)
        touching, contact = contact_with(
            state.rods, flight, offset, axis, link == last, earliest.time
        )
        if usually(touching):
            earliest, hit = contact, link
    return earliest, hit
