"""When a flying needle meets a frozen one, and how it bounces off. Exact, in float64."""

import math

from ..units import MASS_OVER_INERTIA
from .compile import inlined
from .flight import Flight
from .vector import Vector, add_scaled, cross, dot


@inlined
def within_both(offset: Vector, direction: Vector, partner_axis: Vector) -> bool:
    """Whether two coplanar needles cross between their tips. `direction` has any length."""
    normal = cross(direction, partner_axis)
    normal2 = dot(normal, normal)
    own = dot(cross(offset, partner_axis), normal)
    other = dot(cross(offset, direction), normal)
    own2 = own * own * dot(direction, direction)
    # Strict, so that parallel needles, for which both sides are zero, never touch.
    return max(own2, other * other) < 0.25 * normal2 * normal2


@inlined
def touches_at(flight: Flight, offset: Vector, partner_axis: Vector, time: float) -> bool:
    direction = add_scaled(flight.axis, flight.turning, time)
    return within_both(add_scaled(offset, flight.velocity, -time), direction, partner_axis)


@inlined
def contact_time(
    flight: Flight, offset: Vector, partner_axis: Vector, just_hit: bool, horizon: float
) -> float:
    """The first contact in (0, horizon) with the partner centred at `offset`, or else `horizon`.

    The needles are coplanar where (u + w t) · ((offset − v t) × q) = c0 + c1 t + c2 t² is zero.
    For the partner that was `just_hit`, one root is exactly 0, and only the other one counts.
    """
    moment = cross(offset, partner_axis)
    drift = cross(partner_axis, flight.velocity)
    c0 = 0.0 if just_hit else dot(flight.axis, moment)
    c1 = dot(flight.turning, moment) + dot(flight.axis, drift)
    c2 = dot(flight.turning, drift)
    discriminant = c1 * c1 - 4 * c0 * c2
    if discriminant < 0:
        return horizon
    # The form of the roots that does not cancel. The first is the one nearer to 0.
    half_sum = -0.5 * (c1 + math.copysign(math.sqrt(discriminant), c1))
    near = c0 / half_sum
    # `&`, not `and`: the outcome is a coin toss, so a branch would cost more than the test.
    hit = (near > 0) & (near < horizon) & touches_at(flight, offset, partner_axis, near)
    earliest = near if hit else horizon
    if abs(half_sum) < earliest * abs(c2):
        far = half_sum / c2
        if far > 0 and touches_at(flight, offset, partner_axis, far):
            return far
    return earliest


@inlined
def bounce(flight: Flight, offset: Vector, partner_axis: Vector) -> tuple[Flight, float]:
    """The paper's elastic impulse on a needle in contact, and its lever arm s.

    s is measured from the moving needle's own centre, along its axis, to the point of contact. The
    partner is frozen, so where on it that point lies does not enter.

    With the normal e: Δp = −2 (v + s w)·e / (1 + (m/I) s²), v' = v + Δp e and
    w' = w + (m/I) s Δp e. Here e is left unnormalised, and Δp is divided by e² to match.
    """
    normal = cross(flight.axis, partner_axis)
    normal2 = dot(normal, normal)
    lever_arm = dot(cross(offset, partner_axis), normal) / normal2
    approach = dot(add_scaled(flight.velocity, flight.turning, lever_arm), normal)
    impulse = -2 * approach / (normal2 * (1 + MASS_OVER_INERTIA * lever_arm * lever_arm))
    velocity = add_scaled(flight.velocity, normal, impulse)
    turning = add_scaled(flight.turning, normal, MASS_OVER_INERTIA * lever_arm * impulse)
    return Flight(flight.centre, flight.axis, velocity, turning), lever_arm
