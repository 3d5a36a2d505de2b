"""The few neighbours that the moving needle can reach in this step: those that enter its sleeve.

A sleeve is a cylinder around the pose in which a needle begins its move. A needle's links are
sifted one move early, so that the processor has other work while it waits for the outcome.
"""

import math

import numpy as np

from ..arrays import Singles
from ..units import MASS_OVER_INERTIA
from . import keys, lanes
from .capsules import Counts, rounding_margin
from .compile import inlined, outlined
from .cylinders import Cylinder, may_approach
from .hints import keep_apart, prefetch, seldom
from .neighbours import linked_needle
from .state import AXIS, CENTRE, TURNING, VELOCITY, Shortlist, State
from .vector import Vector, add, dot, read

NOBODY = -1
# Rows of `Shortlist.partners`, for each block of sixteen. Offsets are from the sleeve's centre.
OFFSETS, AXES, TOLERANCES, URGENCIES, ROWS = 0, 3, 6, 7, 8


@inlined
def fit_sleeves(state: State) -> None:
    """Gives each needle a sleeve that it is unlikely to leave with the energy that it has."""
    shortlist, dt = state.shortlist, state.dt
    for needle in range(len(state.pose)):
        velocity, turning = read(state.kicks, needle, VELOCITY), read(state.kicks, needle, TURNING)
        along = dot(velocity, read(state.pose, needle, AXIS))
        energy = dot(velocity, velocity) - along * along
        energy += dot(turning, turning) * (1 / MASS_OVER_INERTIA)
        tip_travel = math.sqrt(energy * (1 + MASS_OVER_INERTIA / 4)) * dt
        shortlist.sleeves[needle, 0] = min(tip_travel, shortlist.widest_sleeve) + 1e-5
        shortlist.sleeves[needle, 1] = 0.5 + abs(along) * dt
    shortlist.size[0] = shortlist.size[1] = -1


@inlined
def sleeve_of(state: State, needle: int) -> Cylinder:
    """Seen from its own centre."""
    sleeves, at = state.shortlist.sleeves, np.uintp(needle)
    axis = read(state.neighbours.rough_pose, needle, AXIS)
    return Cylinder((0.0, 0.0, 0.0), axis, sleeves[at, 0], sleeves[at, 1])


@inlined
def widen_sleeve(shortlist: Shortlist, needle: int) -> None:
    shortlist.sleeves[needle, 0] *= 2


@inlined
def _gather(
    links: Counts, at: tuple[int, ...], rough_pose: Singles, corner: Vector, box: float
) -> tuple[Vector, Vector]:
    """The offsets and axes of sixteen linked images."""
    x, y, z, axis_x, axis_y, axis_z, _, _ = keys.gather_columns(links, at, rough_pose)
    offsets = (
        x + (keys.masked(links, at, 0o007) * box - corner[0]),
        y + (keys.masked(links, at, 0o070) * (box / 8) - corner[1]),
        z + (keys.masked(links, at, 0o700) * (box / 64) - corner[2]),
    )
    return offsets, (axis_x, axis_y, axis_z)


@inlined
def _corner(rough_pose: Singles, needle: int, box: float) -> Vector:
    """What to subtract from a partner's rough centre and its link's digits, which are image + 3."""
    three = lanes.all_of(3 * box)
    return add(read(rough_pose, needle, CENTRE), (three, three, three))


@outlined
def _sift_links(
    links: Counts,
    count: int,
    rough_pose: Singles,
    box: float,
    needle: int,
    moving: int,
    reach: float,
    distance: float,
    chosen: Counts,
) -> int:
    keep_apart()
    axis, corner = read(rough_pose, needle, AXIS), _corner(rough_pose, needle, box)
    kept, ahead = 0, _gather(links, (0,), rough_pose, corner, box)
    for first in range(0, count, lanes.WIDTH):
        offsets, axes = ahead
        if first + lanes.WIDTH < count:
            ahead = _gather(links, (first + lanes.WIDTH,), rough_pose, corner, box)
        bits = may_approach(axis, reach, offsets, axes, 0.5, distance)
        bits = (bits | keys.in_row(links, (first,), moving)) & lanes.first(count - first)
        kept += keys.pack(links, (first,), bits, 0, chosen, (kept,))
        prefetch(links, (first + 2 * len(links),))
    return kept


@inlined
def _sift(state: State, needle: int, moving: int) -> None:
    """Shortlists the links that enter the needle's sleeve, and any to the one still `moving`."""
    size, links, rough_pose = state.neighbours[:3]
    sleeve, at = sleeve_of(state, needle), np.uintp(needle)
    distance = sleeve.radius + 10 * rounding_margin(state.capsules)
    state.shortlist.size[needle & 1] = _sift_links(
        links[at],
        size[at],
        rough_pose,
        state.capsules.box,
        needle,
        moving,
        sleeve.reach,
        distance,
        state.shortlist.links[needle & 1],
    )


@inlined
def _fetch_partners(state: State, needle: int) -> None:
    shortlist, rough_pose, box = state.shortlist, state.neighbours.rough_pose, state.capsules.box
    sleeve, corner = sleeve_of(state, needle), _corner(rough_pose, needle, box)
    # The rounding of `coplanarity` in float32, for any flight within the sleeve.
    half_span = sleeve.reach + sleeve.radius
    tolerance = lanes.all_of(half_span * half_span) * (4 * rounding_margin(state.capsules))
    count = shortlist.size[needle & 1]
    for block in range(lanes.blocks(count)):
        at, row = (needle & 1, block * lanes.WIDTH), block * ROWS
        offsets, axes = _gather(shortlist.links, at, rough_pose, corner, box)
        lanes.store_vector(shortlist.partners, row + OFFSETS, offsets)
        lanes.store_vector(shortlist.partners, row + AXES, axes)
        tolerances = lanes.where(lanes.first(count - at[1]), tolerance, -math.inf)
        lanes.store(shortlist.partners, row + TOLERANCES, tolerances)
        for lane in range(lanes.WIDTH):
            prefetch(state.pose, (linked_needle(shortlist.links[at[0], at[1] + lane]), AXIS))


@outlined
def draw_up_afresh(state: State, needle: int) -> None:
    keep_apart()
    _sift(state, needle, NOBODY)
    _fetch_partners(state, needle)


@inlined
def draw_up(state: State, needle: int) -> None:
    """Makes the shortlist ready for this needle's move."""
    if seldom(state.shortlist.size[needle & 1] < 0):
        draw_up_afresh(state, needle)
    else:
        _fetch_partners(state, needle)


@inlined
def sift_next(state: State, needle: int) -> None:
    if needle + 1 < len(state.pose):
        _sift(state, needle + 1, needle)


@inlined
def forget_next(shortlist: Shortlist, needle: int) -> None:
    """For when this needle's links have changed, and so perhaps those of the next."""
    shortlist.size[(needle + 1) & 1] = -1
