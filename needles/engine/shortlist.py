"""The few neighbours that the moving needle can reach in this step: those that enter its sleeve."""

import math
from typing import NamedTuple

from ..arrays import Singles
from ..units import MASS_OVER_INERTIA
from . import keys, lanes
from .capsules import Capsules, Counts, rounding_margin, wrapped
from .compile import inlined
from .cylinders import Cylinder, may_approach
from .flight import Flight
from .neighbours import Neighbours
from .vector import Vector, add_scaled, cross, dot


class Shortlist(NamedTuple):
    widest_sleeve: float  # in a tight tube, a needle seldom gets as far as its energy allows
    links: Counts
    ranks: Counts
    lines: Singles  # [block, 6, lane]: Plücker coordinates, the moment about the sleeve's centre


@inlined
def first_sleeve(shortlist: Shortlist, flight: Flight, dt: float) -> Cylinder:
    """A cylinder that a needle with this energy is unlikely to leave within `dt`."""
    along = dot(flight.velocity, flight.axis)
    energy = dot(flight.velocity, flight.velocity) - along * along
    energy += dot(flight.turning, flight.turning) / MASS_OVER_INERTIA
    tip_travel = math.sqrt(energy * (1 + MASS_OVER_INERTIA / 4)) * dt
    radius = min(tip_travel, shortlist.widest_sleeve) + 1e-9
    return Cylinder(flight.centre, flight.axis, radius, 0.5 + abs(along) * dt + 0.1 * tip_travel)


@inlined
def widened(sleeve: Cylinder) -> Cylinder:
    return Cylinder(sleeve.centre, sleeve.axis, 2 * sleeve.radius, sleeve.reach + sleeve.radius)


@inlined
def _gather(
    links: Counts, at: tuple[int, ...], rough_pose: Singles, corner: Vector, box: float
) -> tuple[Vector, Vector]:
    """The offsets and axes of sixteen linked images."""
    x, y, z, axis_x, axis_y, axis_z, _, _ = keys.gather_columns(links, at, rough_pose)
    offsets = (
        x - corner[0] + keys.masked(links, at, 0o007) * box,
        y - corner[1] + keys.masked(links, at, 0o070) * (box / 8),
        z - corner[2] + keys.masked(links, at, 0o700) * (box / 64),
    )
    return offsets, (axis_x, axis_y, axis_z)


@inlined
def draw_up(
    shortlist: Shortlist, capsules: Capsules, neighbours: Neighbours, needle: int, sleeve: Cylinder
) -> int:
    """Fills the shortlist from the needle's links, and returns its length."""
    box, links, rough_pose = capsules.box, neighbours.links, neighbours.rough_pose
    # A link's digits are image + 3.
    corner = add_scaled(wrapped(capsules, needle, sleeve.centre), (3.0, 3.0, 3.0), box)
    distance = sleeve.radius + 100 * rounding_margin(capsules)
    count, length = neighbours.size[needle], 0
    for block in range(lanes.blocks(count)):
        at = needle, block * lanes.WIDTH
        offsets, axes = _gather(links, at, rough_pose, corner, box)
        bits = may_approach(sleeve.axis, sleeve.reach, offsets, axes, 0.5, distance)
        bits = lanes.first_bits(bits, count - at[1])
        length += keys.pack(links, at, bits, 0, shortlist.links, length)
        lanes.prefetch(links, (needle + 1, at[1]))
    for block in range(lanes.blocks(length)):
        offsets, axes = _gather(shortlist.links, (block * lanes.WIDTH,), rough_pose, corner, box)
        lanes.store_vector(shortlist.lines, (block,), 0, cross(offsets, axes))
        lanes.store_vector(shortlist.lines, (block,), 3, axes)
    return length
