"""For each needle, links to the needles whose capsules overlap its own. Always symmetric."""

from typing import NamedTuple

from ..arrays import Singles
from . import keys, lanes
from .capsules import (
    HOME,
    IMAGE_BITS,
    NO_SHIFT,
    Capsules,
    Counts,
    anchor,
    find_overlaps,
    wrapped,
)
from .compile import inlined, outlined
from .vector import Vector, add, read, subtract, write

UNMARKED = -1


class Neighbours(NamedTuple):
    size: Counts  # [needle]
    links: Counts  # [needle, slot]; spare slots hold stale but valid links
    rough_pose: Singles  # [needle, 8]: the wrapped centre and the axis, for the float32 filter
    # Scratch space of `relink`
    found: Counts
    changed: Counts
    marks: Counts  # [needle]


@inlined
def linked_needle(link: int) -> int:
    return link >> IMAGE_BITS


@inlined
def linked_image(capsules: Capsules, needle: int, link: int) -> Vector:
    """The box lengths to add to the unwrapped position of the needle's linked partner."""
    shift = (link & 7) - 3, (link >> 3 & 7) - 3, (link >> 6 & 7) - 3
    home, partner_home = (
        read(capsules.pose, needle, HOME),
        read(capsules.pose, linked_needle(link), HOME),
    )
    return add(subtract(home, partner_home), shift)


@inlined
def publish(
    capsules: Capsules, neighbours: Neighbours, needle: int, centre: Vector, axis: Vector
) -> None:
    """Lets the other needles' filters see this pose."""
    write(neighbours.rough_pose, needle, 0, wrapped(capsules, needle, centre))
    write(neighbours.rough_pose, needle, 3, axis)


@inlined
def _reversed(needle: int, link: int) -> int:
    return needle << IMAGE_BITS | (2 * NO_SHIFT - (link & (2**IMAGE_BITS - 1)))


@inlined
def _remove(neighbours: Neighbours, needle: int, link: int) -> None:
    first, bits = -64, 0
    while not bits:
        first += 64
        for lane in range(0, 64, lanes.WIDTH):
            bits |= keys.equal_to(neighbours.links, (needle, first + lane), link) << lane
    neighbours.size[needle] -= 1
    last = neighbours.links[needle, neighbours.size[needle]]
    neighbours.links[needle, first + lanes.lowest_bit(bits)] = last


@outlined
def relink(
    capsules: Capsules, neighbours: Neighbours, needle: int, centre: Vector, axis: Vector
) -> bool:
    """Gives the needle a new capsule, and updates its links and those that point to it.

    False if a table is full; the tables are then of no further use.
    """
    if not anchor(capsules, needle, centre, axis):
        return False
    links, found, changed, marks = (
        neighbours.links,
        neighbours.found,
        neighbours.changed,
        neighbours.marks,
    )
    found_count = find_overlaps(capsules, needle, found)
    if found_count >= links.shape[1]:
        return False

    # Most links outlive the capsule, and only the others need a visit to the partner's list. The
    # loops append by adding a flag to the count, since branches here would be unpredictable.
    for slot in range(found_count):
        marks[linked_needle(found[slot])] = found[slot]
    lost = 0
    for slot in range(neighbours.size[needle]):
        link = links[needle, slot]
        mark = marks[linked_needle(link)]
        marks[linked_needle(link)] = -2 - link if mark == link else mark
        changed[lost] = link
        lost += mark != link
    for slot in range(lost):
        _remove(neighbours, linked_needle(changed[slot]), _reversed(needle, changed[slot]))

    count = gained = 0
    for slot in range(found_count):
        link = found[slot]
        other = linked_needle(link) != needle
        links[needle, count] = changed[gained] = link
        count += other
        gained += other & (marks[linked_needle(link)] != -2 - link)
    neighbours.size[needle] = count
    for slot in range(found_count):
        marks[linked_needle(found[slot])] = UNMARKED
    for slot in range(gained):
        partner = linked_needle(changed[slot])
        if neighbours.size[partner] == links.shape[1]:
            return False
        links[partner, neighbours.size[partner]] = _reversed(needle, changed[slot])
        neighbours.size[partner] += 1
    return True
