"""Each needle lives in a capsule, a slightly larger cylinder that stays put until it is left.

Needles can touch only if their capsules overlap. A grid of cells finds those that do. Nothing here
affects a trajectory: it only decides which partners are worth testing.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Singles
from . import keys, lanes
from .compile import inlined
from .cylinders import Cylinder, clearance, parallel_clearance
from .hints import seldom
from .vector import Vector, add, add_scaled, dot, read, scale, subtract, write

Counts = NDArray[np.int32]

# Columns of `Capsules.pose`. HOME counts the box lengths between the origin and the capsule.
CENTRE, AXIS, HOME = 0, 3, 6

# A link is one periodic image of a needle: needle << 11, plus an octal digit per axis, image + 3.
IMAGE_BITS = keys.KEY_SHIFT
NO_SHIFT = 0o333
STEP_BIAS = 128


class Capsules(NamedTuple):
    box: float
    radius: float
    reach: float  # half of the length
    lead: float  # how far ahead of a swimmer its new capsule is centred
    swimmers: int
    frozen: bool  # then the grid holds only the frozen needles, and they need no room
    thick: bool
    partner_reach: float
    link_distance: float  # between the segments of two capsules
    pose: Floats  # [needle, 9], unwrapped
    cells_per_side: int
    cell_size: Counts  # [cell]
    cell_members: Counts  # [cell, slot]: needle << IMAGE_BITS
    cell_poses: Singles  # six rows of lanes for each block of members, from the cell's middle
    place: Counts  # [needle, (cell, slot)]; the cell is −1 before the first anchoring
    # The steps from a capsule's cell to those that may hold its neighbours
    steps: Singles  # three rows of lanes for each block
    step_codes: Counts  # a byte for each axis, step + STEP_BIAS
    # What a position along an axis, in cells + STEP_BIAS, adds to cell << IMAGE_BITS | image
    wraps: Counts  # [position, axis]
    near: Counts  # scratch space of `find_overlaps`


@inlined
def capsule_of(capsules: Capsules, needle: int, seen_from: Vector) -> Cylinder:
    centre, axis = read(capsules.pose, needle, CENTRE), read(capsules.pose, needle, AXIS)
    return Cylinder(subtract(centre, seen_from), axis, capsules.radius, capsules.reach)


@inlined
def _first_row(capsules: Capsules, cell: int, slot: int) -> int:
    """Of the six in `cell_poses` that hold this member."""
    return (cell * capsules.cell_members.shape[1] + slot) // lanes.WIDTH * 6


@inlined
def _leave_cell(capsules: Capsules, needle: int) -> None:
    cell, slot = capsules.place[needle, 0], capsules.place[needle, 1]
    if cell < 0:
        return
    capsules.cell_size[cell] -= 1
    last = capsules.cell_size[cell]
    moved = capsules.cell_members[cell, last]
    capsules.cell_members[cell, slot] = moved
    capsules.place[moved >> IMAGE_BITS, 1] = slot
    poses = capsules.cell_poses
    to, source = _first_row(capsules, cell, slot), _first_row(capsules, cell, last)
    for row in range(6):
        poses[to + row, slot % lanes.WIDTH] = poses[source + row, last % lanes.WIDTH]
    poses[source, last % lanes.WIDTH] = math.nan


@inlined
def wrapped(capsules: Capsules, needle: int, point: Vector) -> Vector:
    """`point`, moved by the box lengths that bring this needle's capsule into the box."""
    return add_scaled(point, read(capsules.pose, needle, HOME), -capsules.box)


@inlined
def _cell_along(capsules: Capsules, coordinate: float) -> int:
    side = capsules.cells_per_side
    return min(max(int(coordinate * (side / capsules.box)), 0), side - 1)


@inlined
def _whereabouts(capsules: Capsules, needle: int) -> tuple[Vector, Vector]:
    """The capsule's centre, seen from the middle of its cell, and that cell along each axis."""
    inside = x, y, z = wrapped(capsules, needle, read(capsules.pose, needle, CENTRE))
    cell = _cell_along(capsules, x), _cell_along(capsules, y), _cell_along(capsules, z)
    edge = capsules.box / capsules.cells_per_side
    return add_scaled(inside, add(cell, (0.5, 0.5, 0.5)), -edge), cell


@inlined
def anchor(capsules: Capsules, needle: int, centre: Vector, axis: Vector) -> None:
    """Puts the needle's capsule around this pose. It is in no cell until `enter_cell`."""
    _leave_cell(capsules, needle)
    centre = add_scaled(centre, axis, capsules.lead * (needle < capsules.swimmers))
    boxes = scale(centre, 1 / capsules.box)
    write(capsules.pose, needle, CENTRE, centre)
    write(capsules.pose, needle, AXIS, axis)
    write(capsules.pose, needle, HOME, (np.floor(boxes[0]), np.floor(boxes[1]), np.floor(boxes[2])))


@inlined
def enter_cell(capsules: Capsules, needle: int) -> bool:
    """False if the cell is full."""
    inside, (x, y, z) = _whereabouts(capsules, needle)
    cell = (x * capsules.cells_per_side + y) * capsules.cells_per_side + z
    slot = capsules.cell_size[cell]
    if slot == capsules.cell_members.shape[1]:
        return False
    capsules.cell_size[cell] += 1
    capsules.cell_members[cell, slot] = needle << IMAGE_BITS
    capsules.place[needle, 0], capsules.place[needle, 1] = cell, slot
    first = _first_row(capsules, cell, slot)
    for row, value in enumerate(inside + read(capsules.pose, needle, AXIS)):
        capsules.cell_poses[first + row, slot % lanes.WIDTH] = value
    return True


@inlined
def rounding_margin(capsules: Capsules) -> float:
    """Well above the float32 error of any distance between wrapped positions."""
    return 1e-6 * (capsules.box + 2)


@inlined
def _find_cells(capsules: Capsules, to_own_cell: Vector, axis: Vector, width: float) -> int:
    """Fills `near` with the steps to the cells from which a capsule could reach this one."""
    edge, reach = capsules.box / capsules.cells_per_side, capsules.reach
    count = 0
    for block in range(len(capsules.steps) // 3):
        to_cell = add_scaled(to_own_cell, lanes.load_vector(capsules.steps, 3 * block), edge)
        along = dot(to_cell, axis)
        along = along - lanes.with_sign(lanes.larger(lanes.magnitude(along) - reach, 0.0), along)
        x, y, z = subtract(to_cell, scale(axis, along))
        distance2 = x * x + y * y + z * z
        # The clearance of the cell's corners in that direction, times the distance.
        corners = lanes.magnitude(x) + lanes.magnitude(y) + lanes.magnitude(z)
        clear = lanes.larger(distance2 - corners * (edge / 2), 0.0)
        bits = lanes.at_most(clear * clear, distance2 * (capsules.partner_reach + width) ** 2)
        count += keys.pack(
            capsules.step_codes, (block * lanes.WIDTH,), bits, 0, capsules.near, (count,)
        )
    return count


@inlined
def find_overlaps(capsules: Capsules, needle: int, found: Counts) -> int:
    """Writes links to the capsules in the grid that overlap this one, as far as they fit.

    Returns how many there are.
    """
    axis, reach = read(capsules.pose, needle, AXIS), capsules.reach
    centre, (x, y, z) = _whereabouts(capsules, needle)
    width = capsules.link_distance + 10 * rounding_margin(capsules)
    edge = capsules.box / capsules.cells_per_side
    biased_centre = add_scaled(centre, (STEP_BIAS, STEP_BIAS, STEP_BIAS), edge)
    wraps, members = capsules.wraps, capsules.cell_members
    # Each block is packed a turn late, when its test has had time to end.
    count = bits = last_image = last_first = 0
    last_cell = np.uintp(0)
    for near in range(_find_cells(capsules, scale(centre, -1.0), axis, width)):
        code = capsules.near[near]
        step = code & 255, code >> 8 & 255, code >> 16 & 255
        target = wraps[np.uintp(x + step[0]), 0] + wraps[np.uintp(y + step[1]), 1]
        target += wraps[np.uintp(z + step[2]), 2]
        cell, image = np.uintp(target >> IMAGE_BITS), target & (2**IMAGE_BITS - 1)
        to_cell = subtract(scale(step, edge), biased_centre)
        row = np.int64(cell) * (members.shape[1] >> lanes.WIDTH_BITS) * 6
        for block in range(lanes.blocks(capsules.cell_size[cell])):
            offsets = add(lanes.load_vector(capsules.cell_poses, row + 6 * block), to_cell)
            axes = lanes.load_vector(capsules.cell_poses, row + 6 * block + 3)
            segments = axis, reach, offsets, axes, capsules.partner_reach, width
            clear = clearance(*segments)
            if seldom(capsules.thick):
                clear = lanes.larger(parallel_clearance(*segments), clear)
            count += keys.pack(members, (last_cell, last_first), bits, last_image, found, (count,))
            bits = lanes.at_most(clear, 0.0)
            last_cell, last_first, last_image = cell, block * lanes.WIDTH, image
        if count > found.size - members.shape[1] - lanes.WIDTH:
            break
    return count + keys.pack(members, (last_cell, last_first), bits, last_image, found, (count,))
