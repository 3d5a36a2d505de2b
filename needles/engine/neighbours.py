"""For each needle, links to the needles whose capsules overlap its own.

They are symmetric, except that a frozen needle has none.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Singles
from . import keys, lanes
from .capsules import (
    IMAGE_BITS,
    NO_SHIFT,
    Capsules,
    Counts,
    anchor,
    enter_cell,
    find_overlaps,
    wrapped,
)
from .compile import inlined, outlined
from .hints import keep_apart, prefetch
from .vector import Vector, write

# A mark is a link that was found. It gains this bit, which no link has, if it was there before.
UNMARKED, KEPT = -1, 1 << 9


class Neighbours(NamedTuple):
    size: Counts  # [needle]
    links: Counts  # [needle, slot]; spare slots link to the needle after the last
    # [needle, 8]: the wrapped centre, the axis and a segment's reach. One more is far from all.
    rough_pose: Singles
    # Scratch space of `relink`
    found: Counts
    changed: Counts
    marks: Counts  # [needle]


@inlined
def linked_needle(link: int) -> int:
    return (link & 0x7FFFFFFF) >> IMAGE_BITS  # the compiler then knows that it is not negative


@inlined
def shifted(link: int, boxes: Vector) -> int:
    """The link to the image that lies so many box lengths further."""
    return link + int(boxes[0] + 8 * boxes[1] + 64 * boxes[2])


@inlined
def is_linked(neighbours: Neighbours, needle: int, other: int) -> bool:
    links, count = neighbours.links[needle], 0
    for slot in range(neighbours.size[needle]):
        count += linked_needle(links[slot]) == other
    return count > 0


@inlined
def _to_nowhere(neighbours: Neighbours) -> int:
    return len(neighbours.size) << IMAGE_BITS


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
    slot, last = np.uintp(first + lanes.lowest_bit(bits)), np.uintp(neighbours.size[needle])
    neighbours.links[needle, slot] = neighbours.links[needle, last]
    neighbours.links[needle, last] = _to_nowhere(neighbours)


@inlined
def _adopt_found(neighbours: Neighbours, needle: int, count: int) -> None:
    own = neighbours.links[needle]
    for slot in range(count):
        own[slot] = neighbours.found[slot]
    for slot in range(count, neighbours.size[needle]):
        own[np.uintp(slot)] = _to_nowhere(neighbours)
    neighbours.size[needle] = count


@outlined
def relink(
    capsules: Capsules, neighbours: Neighbours, needle: int, centre: Vector, axis: Vector
) -> bool:
    """Gives the needle a new capsule, and updates its links and those that point to it.

    False if a table is full; the tables are then of no further use.
    """
    keep_apart()
    size, links, _, found, changed, marks = neighbours
    anchor(capsules, needle, centre, axis)
    if capsules.frozen and needle >= capsules.swimmers:
        return enter_cell(capsules, needle)
    count = find_overlaps(capsules, needle, found)
    if count > links.shape[1]:
        return False
    if capsules.frozen:
        _adopt_found(neighbours, needle, count)
        return True
    if not enter_cell(capsules, needle):
        return False

    # Most links outlive the capsule, and only the others need a visit to the partner's list. The
    # loops append by adding a flag to the count, since branches here would be unpredictable.
    own = links[needle]
    for slot in range(count):
        marks[linked_needle(found[slot])] = found[slot]
    lost = 0
    for slot in range(size[needle]):
        link = own[slot]
        kept = marks[linked_needle(link)] == link
        marks[linked_needle(link)] ^= kept * KEPT
        changed[np.uintp(lost)] = link
        lost += not kept
    for slot in range(lost):
        soon = linked_needle(changed[min(slot + 4, lost - 1)])
        for first in range(0, 192, keys.PER_CACHE_LINE):
            prefetch(links, (soon, first))
        _remove(neighbours, linked_needle(changed[slot]), _reversed(needle, changed[slot]))

    gained = 0
    for slot in range(count):
        link = changed[np.uintp(gained)] = found[slot]
        gained += marks[linked_needle(link)] != link ^ KEPT
    _adopt_found(neighbours, needle, count)
    for slot in range(gained):
        partner = linked_needle(changed[slot])
        marks[partner] = UNMARKED
        if size[partner] == links.shape[1]:
            return False
        links[partner, np.uintp(size[partner])] = _reversed(needle, changed[slot])
        size[partner] += 1
    return True
