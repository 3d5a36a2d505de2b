"""Sizes and memory for the neighbour search. These choices set the speed, never the result."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..errors import InputError
from . import keys, lanes
from .capsules import IMAGE_BITS, STEP_BIAS, Capsules
from .neighbours import UNMARKED, Neighbours
from .shortlist import ROWS
from .state import Shortlist

NEEDLES_PER_CELL = 90

Tables = tuple[Capsules, Neighbours, Shortlist]


class CapsuleShape(NamedTuple):
    radius: float
    reach: float
    lead: float
    widest_sleeve: float


class Crowd(NamedTuple):
    needles: int
    box: float
    swimmers: int  # these come first
    frozen: bool  # whether the others never move
    thickness: float
    length: float = 1.0  # of the longest

    @property
    def moving(self) -> int:
        return self.swimmers if self.frozen else self.needles

    @property
    def partners(self) -> int:
        return self.needles - self.swimmers if self.frozen else self.needles


def capsule_shape(crowd: Crowd, speed: float, dt: float) -> CapsuleShape:
    """Thin capsules have few neighbours, and roomy ones last long. This is the measured optimum."""
    density = crowd.partners / crowd.box**3
    step_factor = min(max((dt / 4e-4) ** 0.12, 0.7), 1.2)
    radius = min(0.13, 1.55 * max(density, 1) ** -0.55) * step_factor
    slack = min(0.3, max(0.085, 0.065 + 0.45 * math.sqrt(speed * dt))) + 0.01 - 0.5 * radius
    # A new capsule must hold its needle with room to spare: lead < slack + radius.
    lead = (slack + 0.55 * radius) * speed / (speed + 1)
    return CapsuleShape(radius, 0.5 + slack, lead, 20 / max(density, 1))


def _aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Starts on a cache line, so that no vector load straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(dtype).reshape(shape)


def _capacity(expected: float, headroom: float) -> int:
    """An odd number of lines, so that the rows of a table spread over all sets of a cache."""
    lines = math.ceil(headroom * (expected + 5 * math.sqrt(expected) + 1) / keys.PER_CACHE_LINE)
    return (lines | 1) * keys.PER_CACHE_LINE


def _steps_between_cells(distance: float) -> tuple[NDArray[np.float32], NDArray[np.int32]]:
    """`Capsules.steps` and their codes, to the cells that come within `distance` edges of one."""
    most = math.ceil(distance)
    steps = np.mgrid[(slice(-most, most + 1),) * 3].reshape(3, -1).T
    steps = steps[np.linalg.norm(np.maximum(np.abs(steps) - 1, 0), axis=1) < distance]
    out_of_range = np.full((-len(steps) % lanes.WIDTH, 3), STEP_BIAS - 1)
    steps = np.vstack([steps, out_of_range])
    rows = _aligned_zeros((steps.size // lanes.WIDTH, lanes.WIDTH), np.float32)
    rows[:] = steps.reshape(-1, lanes.WIDTH, 3).swapaxes(1, 2).reshape(rows.shape)
    return rows, ((steps + STEP_BIAS) @ [1, 1 << 8, 1 << 16]).astype(np.int32)


def empty_tables(crowd: Crowd, shape: CapsuleShape, headroom: float) -> Tables:
    """Tables with `headroom` times the room that a uniform fluid needs."""
    needles, box = crowd.needles, crowd.box
    side = max(1, round((crowd.partners / NEEDLES_PER_CELL) ** (1 / 3)))
    per_cell = _capacity(crowd.partners / side**3, headroom)
    partner_radius, partner_reach = (0.0, crowd.length / 2) if crowd.frozen else shape[:2]
    length, width = shape.reach + partner_reach, shape.radius + partner_radius + crowd.thickness
    excluded_volume = math.pi / 2 * width * length**2 + 8 * width**2 * length + 8 * width**3
    per_needle = _capacity(crowd.partners / box**3 * excluded_volume, headroom)
    if per_needle > 2**keys.SLOT_BITS:
        raise InputError(
            "the needles lie so close or so parallel that each has too many neighbours"
        )
    steps, step_codes = _steps_between_cells(1.01 * (length + width) * side / box)
    boxes, cells = np.divmod(np.arange(-STEP_BIAS, side + STEP_BIAS, dtype=np.int32), side)
    wraps = np.outer(cells, [side**2, side, 1]) * 2**IMAGE_BITS + np.outer(boxes + 3, [1, 8, 64])
    capsules = Capsules(
        box,
        shape.radius,
        shape.reach,
        shape.lead,
        crowd.swimmers,
        crowd.frozen,
        crowd.thickness > 0,
        partner_reach,
        link_distance=width,
        pose=np.zeros((needles, 9)),
        cells_per_side=side,
        cell_size=np.zeros(side**3, np.int32),
        cell_members=_aligned_zeros((side**3, per_cell), np.int32),
        cell_poses=_aligned_zeros((side**3 * per_cell // lanes.WIDTH * 6, lanes.WIDTH), np.float32),
        place=np.full((needles, 2), -1, np.int32),
        steps=steps,
        step_codes=step_codes,
        wraps=wraps.astype(np.int32),
        near=np.zeros(len(step_codes) + lanes.WIDTH, np.int32),
    )
    capsules.cell_poses[:] = np.nan  # a spare lane overlaps nothing
    neighbours = Neighbours(
        size=np.zeros(needles, np.int32),
        # A search may read up to three blocks past the end of a row.
        links=_aligned_zeros((crowd.moving + 3, per_needle), np.int32),
        rough_pose=_aligned_zeros((needles + 1, keys.ROW), np.float32),
        found=np.zeros(per_needle + per_cell + lanes.WIDTH, np.int32),
        changed=np.zeros(per_needle + 1, np.int32),
        marks=np.full(needles, UNMARKED, np.int32),
    )
    neighbours.links[:] = needles << IMAGE_BITS
    neighbours.rough_pose[needles, :3] = 100 * box
    shortlist = Shortlist(
        shape.widest_sleeve,
        sleeves=np.zeros((crowd.moving, 3), np.float32),
        size=np.zeros(2, np.int32),
        links=_aligned_zeros((2, per_needle + lanes.WIDTH), np.int32),
        partners=_aligned_zeros((per_needle // lanes.WIDTH * ROWS, lanes.WIDTH), np.float32),
    )
    return capsules, neighbours, shortlist
