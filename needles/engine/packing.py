"""Poses of rods that do not overlap, to start from."""

import math

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..units import excluded_volume
from .capsules import Capsules, Counts, anchor, enter_cell, find_overlaps, wrapped
from .compile import entry_point, inlined
from .neighbours import linked_needle
from .noise import RandomState, next_normal, next_uniform
from .rods import nearest
from .state import AXIS, CENTRE
from .tables import CapsuleShape, Crowd, empty_tables
from .vector import Vector, add_scaled, dot, read, scale, subtract, write

MOST_TRIALS = 20_000  # for one rod
# A rod that is put anywhere overlaps this many on average. It is free with a chance of exp(−that).
MOST_OVERLAPS = 7
ROOMY = 1.01  # rods in columns are at least this much further apart than they must be


@inlined
def _random_pose(random: RandomState, box: float) -> tuple[Vector, Vector]:
    words = random[0], random[1], random[2], random[3]
    x, words = next_uniform(words)
    y, words = next_uniform(words)
    z, words = next_uniform(words)
    axis_x, words = next_normal(words)
    axis_y, words = next_normal(words)
    axis_z, words = next_normal(words)
    random[0], random[1], random[2], random[3] = words
    axis = axis_x, axis_y, axis_z
    return scale((1 - x, 1 - y, 1 - z), box), scale(axis, 1 / math.sqrt(dot(axis, axis)))


@inlined
def _is_free(capsules: Capsules, rod: int, found: Counts) -> bool:
    centre = wrapped(capsules, rod, read(capsules.pose, rod, CENTRE))
    axis = read(capsules.pose, rod, AXIS)
    count = find_overlaps(capsules, rod, found)
    for link in found[:count]:
        other, image = (
            linked_needle(link),
            ((link & 7) - 3, (link >> 3 & 7) - 3, (link >> 6 & 7) - 3),
        )
        there = wrapped(capsules, other, read(capsules.pose, other, CENTRE))
        there = add_scaled(there, image, capsules.box)
        near = nearest(axis, subtract(there, centre), read(capsules.pose, other, AXIS))
        if near.distance < capsules.link_distance:
            return False
    return count <= len(found) - capsules.cell_members.shape[1]  # or not all were looked at


@entry_point
def _insert(
    capsules: Capsules, found: Counts, random: RandomState, pose: Floats, given: int
) -> bool:
    """Fills `pose` after the rods that are given. New ones see each other only if none is."""
    for rod in range(given):
        anchor(capsules, rod, read(pose, rod, CENTRE), read(pose, rod, AXIS))
        if not enter_cell(capsules, rod):
            return False
    for rod in range(given, len(pose)):
        for _ in range(MOST_TRIALS):
            centre, axis = _random_pose(random, capsules.box)
            anchor(capsules, rod, centre, axis)
            if _is_free(capsules, rod, found) and (given > 0 or enter_cell(capsules, rod)):
                write(pose, rod, CENTRE, centre)
                write(pose, rod, AXIS, axis)
                break
        else:
            return False
    return True


def at_random(
    rods: int,
    box: float,
    thickness: float,
    generator: np.random.Generator,
    among: Floats | None = None,
) -> Floats | None:
    """Tries random poses until each rod is free, or gives up.

    Rods that are put `among` others avoid only these, and may overlap each other.
    """
    given = 0 if among is None else len(among)
    if (given or rods) / box**3 * excluded_volume(thickness) > MOST_OVERLAPS:
        return None
    pose = np.zeros((given + rods, 6))
    if among is not None:
        pose[:given] = among
    bare = CapsuleShape(0.0, 0.5, 0.0, 0.0)
    capsules, neighbours, _ = empty_tables(Crowd(len(pose), box, 0, True, thickness), bare, 2.0)
    random = generator.integers(2**64, size=4, dtype=np.uint64)
    if not _insert(capsules, neighbours.found, random, pose, given):
        return None
    return generator.permutation(pose[given:])  # the last to come lie in the widest gaps


def in_columns(rods: int, box: float, thickness: float, generator: np.random.Generator) -> Floats:
    """Parallel rods, end to end in columns that are as far apart as they can be.

    A column may slant through several periodic boxes until it closes, and so waste less of its
    length. Seen along them, the columns form staggered rows.
    """
    layouts = []
    for slant in ((0, 1), (1, 1), (1, 2), (1, 3), (2, 3)):
        length = box * math.hypot(*slant)
        per_column, height = int(length / (ROOMY * (1 + thickness))), box * box / length
        columns = math.ceil(rods / per_column) if per_column else 0
        for rows in range(2, 2 * math.isqrt(columns) + 1, 2):
            per_row = math.ceil(columns / rows)
            across, up = box / per_row, height / rows
            spacing = min(across, 2 * up, math.hypot(across / 2, up))
            layouts.append((spacing, slant, per_column, rows, per_row))
    spacing, slant, per_column, rows, per_row = max(layouts)
    if spacing < ROOMY * thickness:
        raise InputError(
            f"{rods} rods of thickness {thickness:g} do not fit into a box of {box:g}:"
            " choose a larger box, or fewer or thinner rods"
        )
    length = box * math.hypot(*slant)
    axis = np.array([0, *slant]) * box / length
    shape = rows, per_row, per_column
    row, place, slot = np.unravel_index(generator.permutation(math.prod(shape))[:rods], shape)
    play = 1 - ROOMY * (1 + thickness) * per_column / length
    along = slot + play * generator.random(rods) + generator.random(shape[:2])[row, place]
    centres = np.outer(along * length / per_column, axis)
    centres += np.outer((place + row % 2 / 2) * box / per_row, (1, 0, 0))
    centres += np.outer(row * box * box / (length * rows), np.cross((1, 0, 0), axis))
    return np.hstack([centres % box, np.outer(generator.choice([-1, 1], rods), axis)])
