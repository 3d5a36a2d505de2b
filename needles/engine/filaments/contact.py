"""When a flying segment meets a frozen one. As for needles, but either may have any length."""

import math
from typing import NamedTuple

from ..compile import inlined
from ..contact import coplanarity
from ..flight import Flight
from ..hints import seldom, usually
from ..shortlist import NOBODY
from ..vector import Vector, add_scaled, cross, dot

# So that rounding leaves no gap where one segment hands a contact on to the next.
HALF = 0.5 + 1e-13


class Hit(NamedTuple):
    time: float
    segment: int  # of the flying filament
    partner: int  # a segment, numbered through all filaments; or NOBODY
    share: float  # of the way along the flying segment
    normal: Vector  # of any length and either sign


@inlined
def no_hit(horizon: float) -> Hit:
    return Hit(horizon, NOBODY, NOBODY, 0.0, (0.0, 0.0, 0.0))


@inlined
def _crossing(
    flight: Flight, offset: Vector, partner_axis: Vector, time: float
) -> tuple[bool, float, Vector]:
    """Whether lines that are coplanar at `time` cross between the nodes; the share; the normal."""
    offset = add_scaled(offset, flight.velocity, -time)
    direction = add_scaled(flight.axis, flight.turning, time)
    normal = cross(direction, partner_axis)
    own = dot(cross(offset, partner_axis), normal) / dot(normal, normal)
    other = dot(cross(offset, direction), normal) / dot(normal, normal)
    return (abs(own) < HALF) & (abs(other) < HALF), own + 0.5, normal


@inlined
def sooner_hit(
    flight: Flight,
    offset: Vector,
    partner_axis: Vector,
    pair: tuple[int, int],
    just_hit: bool,
    earliest: Hit,
) -> Hit:
    """This pair's first contact if it is before the `earliest` so far, and else that."""
    c0, c1, c2 = coplanarity(flight, offset, partner_axis)
    if seldom(just_hit) and abs(c0) < 1e-9:  # or else it is another periodic image
        c0 = 0.0
    horizon, sign = earliest.time, math.copysign(1.0, c0)
    closing = max(-sign * c2, 0.0) * horizon - sign * c1  # at most, as in `search.rank`
    if usually((abs(c0) > 1.000001 * horizon * closing) & (c0 != 0)):
        return earliest
    discriminant = c1 * c1 - 4 * c0 * c2
    if discriminant >= 0:
        total = c1 + math.copysign(math.sqrt(discriminant), c1)
        for time in (-2 * c0 / total, total / (-2 * c2)):  # the one nearer to 0 first
            if 0 < time < horizon:
                touching, share, normal = _crossing(flight, offset, partner_axis, time)
                if touching:
                    return Hit(time, pair[0], pair[1], share, normal)
    return earliest
