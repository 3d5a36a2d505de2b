"""The few neighbours that the moving needle can reach in this step: those that enter its sleeve.

A sleeve is a cylinder around the pose in which a needle begins its move. A needle's links are
sifted one move early, so that the processor has other work while it waits for the outcome.
"""

import math
from typing import Any, cast

import numpy as np

from ..arrays import Singles
from ..units import MASS_OVER_INERTIA
from . import keys, lanes
from .bodies import thickness_of
from .capsules import Counts, rounding_margin
from .compile import inlined, outlined
from .cylinders import Cylinder, clearance, parallel_clearance
from .hints import keep_apart, prefetch, seldom
from .neighbours import linked_needle
from .state import AXIS, CENTRE, TURNING, VELOCITY, Rods, Shortlist, State
from .vector import Vector, add, cross, dot, read, scale, write

NOBODY = cast(int, np.int64(-1))  # for a plain −1, numba would compile each callee a second time
# Rows of `Shortlist.partners`, for each block. Offsets count from the move's start.
OFFSETS, AXES, MOMENTS, TOLERANCES, URGENCIES, ROWS = 0, 3, 6, 9, 10, 11


@inlined
def fit_sleeves(state: State) -> None:
    """Gives each needle a sleeve that it is unlikely to leave with the energy that it has."""
    shortlist, dt = state.shortlist, state.dt
    for needle in range(len(state.kicks)):
        velocity, turning = read(state.kicks, needle, VELOCITY), read(state.kicks, needle, TURNING)
        along = dot(velocity, read(state.pose, needle, AXIS))
        energy = dot(velocity, velocity) - along * along
        energy += dot(turning, turning) * (1 / MASS_OVER_INERTIA)
        tip_travel = math.sqrt(energy * (1 + MASS_OVER_INERTIA / 4)) * dt
        radius, lead = min(tip_travel, shortlist.widest_sleeve) + 1e-5, 0.5 * dt * along
        write(shortlist.sleeves, needle, 0, (radius, 0.5 + abs(lead), lead))
    shortlist.size[0] = shortlist.size[1] = -1


@inlined
def sleeve_of(state: State, needle: int) -> Cylinder:
    """Seen from where the needle begins its move."""
    radius, reach, lead = read(state.shortlist.sleeves, needle, 0)
    axis = read(state.neighbours.rough_pose, needle, AXIS)
    return Cylinder(scale(axis, lead), axis, radius, reach)


@inlined
def widen_sleeve(shortlist: Shortlist, needle: int) -> None:
    shortlist.sleeves[needle, 0] *= 2


@inlined
def gather(
    links: Counts, at: tuple[int, ...], rough_pose: Singles, corner: Vector, box: float
) -> tuple[Vector, Vector, Any]:
    """The offsets and axes of a block of linked images, and their reaches if they are segments."""
    x, y, z, axis_x, axis_y, axis_z, reaches, _ = keys.gather_columns(links, at, rough_pose)
    offsets = (
        x + (keys.masked(links, at, 0o007) * box - corner[0]),
        y + (keys.masked(links, at, 0o070) * (box / 8) - corner[1]),
        z + (keys.masked(links, at, 0o700) * (box / 64) - corner[2]),
    )
    return offsets, (axis_x, axis_y, axis_z), reaches


@inlined
def _corner(rough_pose: Singles, needle: int, box: float) -> Vector:
    """What to subtract from a partner's rough centre and its link's digits, which are image + 3."""
    three = np.float32(3 * box)
    return add(read(rough_pose, needle, CENTRE), (three, three, three))


@outlined
def _sift_links(
    links: Counts,
    count: int,
    rough_pose: Singles,
    box: float,
    corner: Vector,
    sleeve: Cylinder,
    rods: Rods | None,
    chosen: Counts,
) -> int:
    keep_apart()
    # Each block is gathered a turn early and packed a turn late, so that neither waits for a test.
    kept, ahead = 0, gather(links, (0,), rough_pose, corner, box)
    behind = bits = 0
    for block in range(lanes.blocks(count)):
        first, (offsets, axes, _) = block * lanes.WIDTH, ahead
        segments = sleeve.axis, sleeve.reach, offsets, axes, 0.5, sleeve.radius
        clear = clearance(*segments)
        if rods is not None:
            clear = lanes.larger(clear, parallel_clearance(*segments))
        kept += keys.pack(links, (behind,), bits, 0, chosen, (kept,))
        behind, bits = first, ~lanes.below(0.0, clear)
        ahead = gather(links, (first + lanes.WIDTH,), rough_pose, corner, box)
        prefetch(links, (first + 2 * len(links),))  # the row of the needle after the next
    return kept + keys.pack(links, (behind,), bits, 0, chosen, (kept,))


@inlined
def _sift(state: State, needle: int) -> None:
    """Shortlists the links that enter the needle's sleeve, or whose pose is not a number."""
    size, links, rough_pose = state.neighbours[:3]
    centre, axis, radius, reach = sleeve_of(state, needle)
    margin = thickness_of(state.rods) + 10 * rounding_margin(state.capsules)
    sleeve = Cylinder(centre, axis, radius + margin, reach)
    box, at, chosen = state.capsules.box, np.uintp(needle), state.shortlist.links[needle & 1]
    corner = add(_corner(rough_pose, needle, box), centre)
    count = _sift_links(links[at], size[at], rough_pose, box, corner, sleeve, state.rods, chosen)
    state.shortlist.size[needle & 1] = count


@inlined
def _fetch_partners(state: State, needle: int) -> None:
    """Lays out the shortlisted needles' poses, as they are now, for the ranking."""
    shortlist, rough_pose, box = state.shortlist, state.neighbours.rough_pose, state.capsules.box
    sleeve, corner = sleeve_of(state, needle), _corner(rough_pose, needle, box)
    # The rounding of `coplanarity` in float32, for any flight within the sleeve.
    half_span = 2 * sleeve.reach - 0.5 + sleeve.radius + thickness_of(state.rods)
    tolerance = 4 * rounding_margin(state.capsules) * half_span * half_span
    count = shortlist.size[needle & 1]
    for block in range(lanes.blocks(count)):
        at, row = (needle & 1, block * lanes.WIDTH), block * ROWS
        offsets, axes, _ = gather(shortlist.links, at, rough_pose, corner, box)
        lanes.store_vector(shortlist.partners, row + OFFSETS, offsets)
        lanes.store_vector(shortlist.partners, row + AXES, axes)
        lanes.store_vector(shortlist.partners, row + MOMENTS, cross(offsets, axes))
        tolerances = lanes.where(lanes.first(count - at[1]), tolerance, -math.inf)
        lanes.store(shortlist.partners, row + TOLERANCES, tolerances)
        for lane in range(lanes.WIDTH):
            prefetch(state.pose, (linked_needle(shortlist.links[at[0], at[1] + lane]), AXIS))


@inlined
def draw_up(state: State, needle: int) -> None:
    """Makes the shortlist ready for this needle's move."""
    if seldom(state.shortlist.size[needle & 1] < 0):
        _sift(state, needle)
    _fetch_partners(state, needle)


@inlined
def sift_next(state: State, needle: int) -> None:
    """Sifts for the next needle. This one has yet to move, so it is shown as being anywhere."""
    rough_pose, at = state.neighbours.rough_pose, np.uintp(needle)
    if needle + 1 < len(state.kicks):
        x, rough_pose[at, CENTRE] = rough_pose[at, CENTRE], math.nan
        _sift(state, needle + 1)
        rough_pose[at, CENTRE] = x


@inlined
def forget(shortlist: Shortlist, needle: int) -> None:
    """Has the needle's links sifted again."""
    shortlist.size[needle & 1] = -1
