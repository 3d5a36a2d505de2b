"""The two geometric bounds that the neighbour search rests on. Neither can lose a partner."""

from typing import NamedTuple

from . import lanes
from .compile import inlined
from .flight import Flight
from .vector import Vector, add_scaled, cross, dot, scale, subtract


class Cylinder(NamedTuple):
    centre: Vector
    axis: Vector
    radius: float
    reach: float  # half of the length


@inlined
def holds(cylinder: Cylinder, flight: Flight, time: float, shrink: float) -> bool:
    """Whether the segment r + v t ± shrink (u + w t)/2 lies in the cylinder.

    Its tips move on straight lines, so if it is inside at two times it is inside between them. And
    it covers the needle from the time at which shrink = 1/|u + w t| on.
    """
    offset = subtract(add_scaled(flight.centre, flight.velocity, time), cylinder.centre)
    half = scale(add_scaled(flight.axis, flight.turning, time), 0.5 * shrink)
    offset_along, half_along = dot(offset, cylinder.axis), dot(half, cylinder.axis)
    widest2 = (
        (dot(offset, offset) - offset_along * offset_along)
        + (dot(half, half) - half_along * half_along)
        + 2 * abs(dot(offset, half) - offset_along * half_along)
    )
    longest = abs(offset_along) + abs(half_along)
    return (longest <= cylinder.reach) & (widest2 <= cylinder.radius * cylinder.radius)


@inlined
def may_approach(
    axis: Vector, reach: float, offsets: Vector, axes: Vector, their_reach: float, distance: float
) -> int:
    """Bits for those of sixteen segments that may come within `distance` of one at the origin."""
    cosine, on_own, on_other = dot(axes, axis), dot(offsets, axis), dot(offsets, axes)
    sine2 = 1.0001 - cosine * cosine  # rounded up, which lets nearly parallel segments pass
    # The distance between the lines, and how far their nearest points lie beyond a tip: each
    # times the sine of the angle, which saves dividing by it.
    gap = dot(offsets, cross(axes, axis))
    own = lanes.magnitude(on_own - cosine * on_other) - sine2 * reach
    other = lanes.magnitude(on_other - cosine * on_own) - sine2 * their_reach
    beyond = lanes.larger(lanes.larger(own, other), 0.0)
    return lanes.at_most(gap * gap + beyond * beyond, sine2 * (distance * distance))
