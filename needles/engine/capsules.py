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
from .cylinders import Cylinder, may_approach
from .vector import Vector, add_scaled, dot, read, scale, subtract, write

Counts = NDArray[np.int32]

# Columns of `Capsules.pose`. HOME counts the box lengths between the origin and the capsule.
CENTRE, AXIS, HOME = 0, 3, 6

# A link is one periodic image of a needle: needle << 11, plus an octal digit per axis, image + 3.
IMAGE_BITS = keys.KEY_SHIFT
NO_SHIFT = 0o333


class Capsules(NamedTuple):
    box: float
    radius: float
    reach: float  # half of the length
    lead: float  # how far ahead of its needle a new capsule is centred
    pose: Floats  # [needle, 9], unwrapped
    cells_per_side: int
    cell_size: Counts  # [cell]
    cell_members: Counts  # [cell, slot]: needle << IMAGE_BITS
    cell_poses: Singles  # [cell, block, 6, lane], wrapped into the box
    place: Counts  # [needle, (cell, slot)]; the cell is −1 before the first anchoring


@inlined
def capsule_of(capsules: Capsules, needle: int) -> Cylinder:
    centre, axis = read(capsules.pose, needle, CENTRE), read(capsules.pose, needle, AXIS)
    return Cylinder(centre, axis, capsules.radius, capsules.reach)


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
    poses, width = capsules.cell_poses, lanes.WIDTH
    for row in range(6):
        poses[cell, slot // width, row, slot % width] = poses[
            cell, last // width, row, last % width
        ]


@inlined
def _cell_along(capsules: Capsules, coordinate: float) -> int:
    return math.floor(coordinate * (capsules.cells_per_side / capsules.box))


@inlined
def wrapped(capsules: Capsules, needle: int, point: Vector) -> Vector:
    """`point`, moved by the box lengths that bring this needle's capsule into the box."""
    return add_scaled(point, read(capsules.pose, needle, HOME), -capsules.box)


@inlined
def anchor(capsules: Capsules, needle: int, centre: Vector, axis: Vector) -> bool:
    """Puts the needle's capsule around this pose. False if its cell is full."""
    _leave_cell(capsules, needle)
    centre = add_scaled(centre, axis, capsules.lead)
    boxes = scale(centre, 1 / capsules.box)
    write(capsules.pose, needle, CENTRE, centre)
    write(capsules.pose, needle, AXIS, axis)
    write(capsules.pose, needle, HOME, (np.floor(boxes[0]), np.floor(boxes[1]), np.floor(boxes[2])))
    inside = wrapped(capsules, needle, centre)
    side = capsules.cells_per_side
    cell = 0
    for coordinate in inside:
        cell = cell * side + min(max(_cell_along(capsules, coordinate), 0), side - 1)
    slot = capsules.cell_size[cell]
    if slot == capsules.cell_members.shape[1]:
        return False
    capsules.cell_size[cell] += 1
    capsules.cell_members[cell, slot] = needle << IMAGE_BITS
    capsules.place[needle, 0], capsules.place[needle, 1] = cell, slot
    for row in range(3):
        capsules.cell_poses[cell, slot // lanes.WIDTH, row, slot % lanes.WIDTH] = inside[row]
        capsules.cell_poses[cell, slot // lanes.WIDTH, row + 3, slot % lanes.WIDTH] = axis[row]
    return True


@inlined
def rounding_margin(capsules: Capsules) -> float:
    """Well above the float32 error of any distance between wrapped positions."""
    return 1e-6 * (capsules.box + 2)


@inlined
def _out_of_range(capsules: Capsules, to_cell: Vector, axis: Vector, half_edge: float) -> bool:
    """Whether no capsule centred in a cell can reach the one whose centre is `to_cell` from it."""
    along = min(max(dot(to_cell, axis), -capsules.reach), capsules.reach)
    x, y, z = add_scaled(to_cell, axis, -along)
    distance2 = x * x + y * y + z * z
    clear = distance2 - half_edge * (abs(x) + abs(y) + abs(z))
    return clear > (capsules.reach + 2 * capsules.radius) * math.sqrt(distance2)


@inlined
def _scan_cell(
    capsules: Capsules,
    cell: int,
    image: int,
    centre: Vector,
    axis: Vector,
    found: Counts,
    count: int,
) -> int:
    size, room = capsules.cell_size[cell], found.size - lanes.WIDTH
    width = 2 * capsules.radius + 100 * rounding_margin(capsules)
    for block in range(lanes.blocks(size)):
        offset = subtract(lanes.load_vector(capsules.cell_poses, (cell, block), 0), centre)
        other = lanes.load_vector(capsules.cell_poses, (cell, block), 3)
        bits = may_approach(axis, capsules.reach, offset, other, capsules.reach, width)
        first = block * lanes.WIDTH
        bits = lanes.first_bits(bits, size - first)
        count += keys.pack(
            capsules.cell_members, (cell, first), bits, image, found, min(count, room)
        )
    return count


@inlined
def find_overlaps(capsules: Capsules, needle: int, found: Counts) -> int:
    """Writes links to all capsules that overlap this one, itself included, as far as they fit.

    Returns how many there are.
    """
    axis = read(capsules.pose, needle, AXIS)
    centre = wrapped(capsules, needle, read(capsules.pose, needle, CENTRE))
    side, edge = capsules.cells_per_side, capsules.box / capsules.cells_per_side
    count = 0
    for x in _cells_near(capsules, centre[0], axis[0]):
        box_x, cell_x = divmod(x, side)
        for y in _cells_near(capsules, centre[1], axis[1]):
            box_y, cell_y = divmod(y, side)
            for z in _cells_near(capsules, centre[2], axis[2]):
                to_cell = subtract(scale((x + 0.5, y + 0.5, z + 0.5), edge), centre)
                if _out_of_range(capsules, to_cell, axis, edge / 2):
                    continue
                box_z, cell_z = divmod(z, side)
                cell = (cell_x * side + cell_y) * side + cell_z
                image = NO_SHIFT + box_x + 8 * box_y + 64 * box_z
                seen_from = add_scaled(centre, (box_x, box_y, box_z), -capsules.box)
                count = _scan_cell(capsules, cell, image, seen_from, axis, found, count)
    return count


@inlined
def _cells_near(capsules: Capsules, coordinate: float, axis_part: float) -> range:
    extent = capsules.reach * (1 + abs(axis_part)) + 2 * capsules.radius
    first = _cell_along(capsules, coordinate - extent)
    return range(first, _cell_along(capsules, coordinate + extent) + 1)
