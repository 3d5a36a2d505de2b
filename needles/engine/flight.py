"""Free flight between collisions: the paper's pseudo-velocities and propagation rules.

The centre moves as r + v t, and the axis points along u + w t with w = ω × u. That is the paper's
great circle, travelled at a rate that differs by a relative O(dt).
"""

import math
from typing import NamedTuple

from ..units import D_PARALLEL, D_PERP, D_ROT
from .compile import inlined
from .vector import Vector, across, add_scaled, dot, scale


class Flight(NamedTuple):
    centre: Vector
    axis: Vector  # of unit length
    velocity: Vector
    turning: Vector  # du/dt = ω × u


@inlined
def launch(
    centre: Vector, axis: Vector, push: Vector, twist: Vector, speed: float, dt: float
) -> Flight:
    """The first flight of a Brownian step. `push` and `twist` are standard normal vectors."""
    along = speed + math.sqrt(2 * D_PARALLEL / dt) * dot(push, axis)
    velocity = add_scaled(scale(axis, along), across(push, axis), math.sqrt(2 * D_PERP / dt))
    return Flight(centre, axis, velocity, scale(across(twist, axis), math.sqrt(2 * D_ROT / dt)))


@inlined
def fly(flight: Flight, time: float) -> Flight:
    """The same motion seen `time` later, with the rate of turning that holds then."""
    stretched = add_scaled(flight.axis, flight.turning, time)
    length2 = dot(stretched, stretched)
    # The root and the division do not wait for each other.
    inverse2 = 1 / length2
    shrink = math.sqrt(length2) * inverse2
    turning = add_scaled(flight.turning, stretched, -dot(flight.turning, stretched) * inverse2)
    centre = add_scaled(flight.centre, flight.velocity, time)
    return Flight(centre, scale(stretched, shrink), flight.velocity, scale(turning, shrink))
