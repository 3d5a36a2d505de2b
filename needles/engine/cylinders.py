"""The geometric bounds that the neighbour search rests on. None can lose a partner."""

from typing import Any, NamedTuple

from . import lanes
from .compile import inlined
from .flight import Flight
from .vector import Vector, add_scaled, dot, scale, subtract

# What `holds` says of the two cylinders of a `pair`: a bit for each tip of the needle.
IN_FIRST, IN_SECOND = 0b0011, 0b1100


class Cylinder(NamedTuple):
    """All within `radius` of a segment, so its ends are round."""

    centre: Vector
    axis: Vector
    radius: float
    reach: float  # half of the segment's length


@inlined
def _twice_each(a: Vector, b: Vector) -> Vector:
    x, y = lanes.four(a[0], a[0], b[0], b[0]), lanes.four(a[1], a[1], b[1], b[1])
    return x, y, lanes.four(a[2], a[2], b[2], b[2])


@inlined
def pair(a: Cylinder, b: Cylinder) -> Cylinder:
    """Two cylinders in four lanes, to test both tips of a needle against both at once."""
    radius = lanes.four(a.radius, a.radius, b.radius, b.radius)
    reach = lanes.four(a.reach, a.reach, b.reach, b.reach)
    return Cylinder(_twice_each(a.centre, b.centre), _twice_each(a.axis, b.axis), radius, reach)


@inlined
def holds(cylinders: Cylinder, origin: Vector, flight: Flight, time: float, shrink: float) -> int:
    """Which of the tips r + v t ± shrink (u + w t)/2 lie in a `pair` that is placed at `origin`.

    They move on straight lines, so if both are inside at two times, all between them is inside
    between these times. That covers the needle from the time at which shrink = 1/|u + w t| on.
    """
    halves = lanes.four(0.5, -0.5, 0.5, -0.5) * shrink
    centre = subtract(add_scaled(flight.centre, flight.velocity, time), origin)
    direction = add_scaled(flight.axis, flight.turning, time)
    tips = add_scaled(subtract(centre, cylinders.centre), direction, halves)
    along = lanes.smaller(dot(tips, cylinders.axis), cylinders.reach)
    apart = subtract(tips, scale(cylinders.axis, lanes.larger(along, 0.0 - cylinders.reach)))
    return lanes.at_most(dot(apart, apart), cylinders.radius * cylinders.radius)


@inlined
def clearance(
    axis: Vector, reach: float, offsets: Vector, axes: Vector, their_reach: float, distance: float
) -> Any:
    """Positive only for those segments of a block that stay `distance` from one at the origin."""
    cosine, on_own, on_other = dot(axes, axis), dot(offsets, axis), dot(offsets, axes)
    sine2 = 1.0 - cosine * cosine
    # Where the lines come nearest, and how far that is beyond a tip. All is multiplied by sine2,
    # which saves dividing by it, and so is `excess`: their distance squared, less the allowed one.
    own, other = on_own - cosine * on_other, on_other - cosine * on_own
    beyond = lanes.larger(
        lanes.magnitude(own) - sine2 * reach, lanes.magnitude(other) - sine2 * their_reach
    )
    beyond = lanes.larger(beyond, 0.0)
    # Well above the rounding of these terms, which nearly cancel. It lets parallel segments pass.
    furthest = reach + their_reach + distance
    slack = 4e-6 * furthest * furthest
    x, y, z = offsets
    excess = (x * x - distance * distance + y * y + z * z) * sine2 - slack
    return excess - on_own * own - on_other * other + beyond * beyond


@inlined
def parallel_clearance(
    axis: Vector, reach: float, offsets: Vector, axes: Vector, their_reach: float, distance: float
) -> Any:
    """As `clearance`, and sharp where that is blunt. Only rods align, so only they need it."""
    cosine, on_own = dot(axes, axis), dot(offsets, axis)
    allowed = lanes.root(1.00001 - cosine * cosine) * their_reach + distance
    beside = dot(offsets, offsets) - on_own * on_own - allowed * allowed
    beyond = lanes.magnitude(on_own) - (reach + their_reach + distance)
    return lanes.larger(beside - 4e-6 * (reach + their_reach + distance) ** 2, beyond)
