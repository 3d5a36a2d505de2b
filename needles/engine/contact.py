"""When a flying needle meets a frozen one, and how it bounces off. Exact, in float64."""

import math
from typing import NamedTuple

from ..units import MASS_OVER_INERTIA
from .compile import inlined
from .flight import Flight
from .hints import seldom, usually
from .lanes import multiply_add
from .vector import Vector, add_scaled, cross, dot


class Contact(NamedTuple):
    time: float
    normal: Vector  # the paper's e, but of any length and either sign
    lever_arm: float  # s: from the flying needle's own centre, along its axis, to the contact


@inlined
def no_contact(horizon: float) -> Contact:
    return Contact(horizon, (0.0, 0.0, 0.0), 0.0)


@inlined
def coplanarity(flight: Flight, offset: Vector, partner_axis: Vector) -> tuple[float, float, float]:
    """The needles are coplanar where (u + w t) · ((offset − v t) × q) = c0 + c1 t + c2 t² is zero.

    The partner is centred at `offset` from the flying needle, and its axis is q.
    """
    moment = cross(offset, partner_axis)
    drift = cross(partner_axis, flight.velocity)
    c1 = dot(flight.turning, moment) + dot(flight.axis, drift)
    return dot(flight.axis, moment), c1, dot(flight.turning, drift)


@inlined
def _crossing(
    flight: Flight, offset: Vector, partner_axis: Vector, time: float
) -> tuple[bool, Contact]:
    """Where the lines of two needles cross that are coplanar at `time`, and if between the tips."""
    offset = add_scaled(offset, flight.velocity, -time)
    direction = add_scaled(flight.axis, flight.turning, time)
    normal = cross(direction, partner_axis)
    # Not a number for parallel needles, which therefore never touch.
    along = dot(cross(offset, partner_axis), normal) / dot(normal, normal)
    lever_arm = along * math.sqrt(dot(direction, direction))
    partner_arm = along * dot(direction, partner_axis) - dot(offset, partner_axis)
    return (abs(lever_arm) < 0.5) & (abs(partner_arm) < 0.5), Contact(time, normal, lever_arm)


@inlined
def first_contact(
    flight: Flight, offset: Vector, partner_axis: Vector, just_hit: bool, horizon: float
) -> tuple[bool, Contact]:
    """Whether the flight touches this partner at a time in (0, horizon), and if so, how at first.

    For the partner that was `just_hit`, one root is exactly 0, and only the other one counts.
    """
    c0, c1, c2 = coplanarity(flight, offset, partner_axis)
    if seldom(just_hit):
        c0 = 0.0
    discriminant = multiply_add(c1, c1, -4 * c0 * c2)
    if usually(discriminant >= 0):
        # The form of the roots that does not cancel. The first is the one nearer to 0.
        total = c1 + math.copysign(math.sqrt(discriminant), c1)
        near = -2 * c0 / total
        if usually(near > 0) and usually(near < horizon):
            touching, contact = _crossing(flight, offset, partner_axis, near)
            if usually(touching):
                return True, contact
        if seldom(abs(total) < 2 * horizon * abs(c2)):
            far = total / (-2 * c2)
            if 0 < far < horizon:
                return _crossing(flight, offset, partner_axis, far)
    return False, no_contact(horizon)


@inlined
def bounce(flight: Flight, contact: Contact) -> Flight:
    """The paper's elastic impulse on a needle that has flown up to the contact.

    The partner is frozen, so where on it the contact lies does not enter.

    With the normal e: Δp = −2 (v + s w)·e / (1 + (m/I) s²), v' = v + Δp e and
    w' = w + (m/I) s Δp e. Here e is left unnormalised, and Δp is divided by e² to match.
    """
    _, normal, lever_arm = contact
    normal2 = dot(normal, normal)
    approach = multiply_add(lever_arm, dot(flight.turning, normal), dot(flight.velocity, normal))
    per_approach = -2 / multiply_add(MASS_OVER_INERTIA * normal2, lever_arm * lever_arm, normal2)
    velocity = add_scaled(flight.velocity, normal, approach * per_approach)
    twist = MASS_OVER_INERTIA * lever_arm * approach
    turning = add_scaled(flight.turning, normal, twist * per_approach)
    return Flight(flight.centre, flight.axis, velocity, turning)
