"""Checks a start that a user gives, without a kernel, so that no refusal waits for compiling."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Integers
from ..errors import InputError
from ..parameters import RANGES
from .boxes import MOST_NEEDLES

FURTHEST = 1e6  # beyond it, rounding blurs a contact
# A random start has no gap below TOUCHING, and no needle with so many gaps below WEDGED.
TOUCHING, WEDGED, WEDGING_CONTACTS = 1e-12, 1e-6, 3
_MOST_IN_A_CELL = 64  # pieces of needles, where a uniform crowd has two
_BATCH = 20_000  # pairs, which fit into the cache


def checked_pose(positions: ArrayLike | None, orientations: ArrayLike | None) -> Floats:
    """A row for each needle: its centre, and its axis at unit length."""
    centres, axes = _vectors("positions", positions), _vectors("orientations", orientations)
    if len(centres) != len(axes):
        raise InputError(f"there are {len(centres):,} positions but {len(axes):,} orientations")
    _refuse(np.abs(centres).max(axis=1) > FURTHEST, f"a position beyond {FURTHEST:g} L")
    largest = np.abs(axes).max(axis=1, keepdims=True)
    _refuse(largest[:, 0] == 0, "an orientation of length zero")
    axes = axes / largest  # so that no square overflows
    return np.hstack([centres, axes / np.linalg.norm(axes, axis=1, keepdims=True)])


def _vectors(name: str, given: ArrayLike | None) -> Floats:
    if given is None:
        raise InputError(f"a start of one's own needs {name} too")
    try:
        vectors = np.asarray(given).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise InputError(f"{name} must be an array of real numbers, of shape (N, 3)") from None
    if vectors.shape[1:] != (3,) or not len(vectors):
        raise InputError(f"{name} must have the shape (N, 3), not {vectors.shape}")
    if len(vectors) > MOST_NEEDLES:
        raise InputError(f"{len(vectors):,} needles are too many: the most is {MOST_NEEDLES:,}")
    _refuse(~np.isfinite(vectors).all(axis=1), f"{name} that are not finite")
    return vectors


def _refuse(faulty: np.ndarray, fault: str) -> None:
    if faulty.any():
        raise InputError(f"the start has {fault}: {_named(np.flatnonzero(faulty))}")


def _named(needles: Integers) -> str:
    more = f" and {len(needles) - 5:,} more" if len(needles) > 5 else ""
    return f"needle{'s' if len(needles) > 1 else ''} {', '.join(map(str, needles[:5]))}{more}"


def refuse_contacts(pose: Floats, box: float, thickness: float, tracers: int = 0) -> None:
    """Needles that touch would collide for ever. The first `tracers` meet only the others."""
    # Cut into short pieces, a needle has few neighbours however dense the crowd.
    densest = _fullest_cell(pose[:, :3], box, math.floor(box))
    density = len(densest) * (math.floor(box) / box) ** 3
    if density > 2 * RANGES["n_star"].high:
        raise InputError(f"{_named(densest)} are piled up, at a density of {density:,.0f}")
    pieces = max(3, math.ceil(math.sqrt(0.6 * density)))
    places = (np.arange(pieces) + 0.5) / pieces - 0.5
    points = (pose[:, None, :3] + places[:, None] * pose[:, None, 3:]).reshape(-1, 3)
    if len(pile := _fullest_cell(points, box, math.ceil(box * pieces))) > _MOST_IN_A_CELL:
        raise InputError(f"{_named(np.unique(pile // pieces))} touch, or are piled up")

    close = set()
    for pairs, gaps in _close_pairs(points, pose[:, 3:], box, thickness):
        for (first, second), gap in zip(pairs.tolist(), gaps, strict=True):
            if tracers and (first < tracers) == (second < tracers):
                continue
            if gap < TOUCHING:
                fault = "overlap or touch" if thickness else "touch"
                raise InputError(f"needles {first} and {second} {fault}")
            close.add((first, second))
    contacts = np.bincount(np.array([*close], int).ravel(), minlength=len(pose))
    _refuse(contacts >= WEDGING_CONTACTS, "needles wedged between others that all but touch them")


def _fullest_cell(points: Floats, box: float, per_side: int) -> Integers:
    """The points in it."""
    cells = (points / box % 1 * per_side).astype(np.int64) @ [per_side**2, per_side, 1]
    names, counts = np.unique(cells, return_counts=True)
    return np.flatnonzero(cells == names[counts.argmax()])


def _close_pairs(
    points: Floats, axes: Floats, box: float, thickness: float
) -> Iterator[tuple[Integers, Floats]]:
    """In batches, the needles of pieces that are less than WEDGED apart, and their gaps."""
    from scipy.spatial import KDTree

    pieces, reach = len(points) // len(axes), thickness + WEDGED
    wrapped = points % box % box  # the first can round up to the side itself
    tree = KDTree(wrapped, boxsize=np.full(3, box), balanced_tree=False, compact_nodes=False)
    found = tree.query_pairs(1 / pieces + reach, output_type="ndarray")
    for near in np.split(found, range(_BATCH, len(found), _BATCH)):
        pairs = near // pieces
        offsets = wrapped.take(near[:, 1], axis=0) - wrapped.take(near[:, 0], axis=0)
        offsets -= box * np.rint(offsets / box)
        first, second = (axes.take(needles, axis=0) for needles in pairs.T)
        lines_meet = np.abs(np.einsum("ij,ij->i", offsets, np.cross(first, second))) < reach
        close = np.flatnonzero(lines_meet & (pairs[:, 0] != pairs[:, 1]))
        gaps = _distances(first[close], offsets[close], second[close], 0.5 / pieces) - thickness
        yield pairs[close[gaps < WEDGED]], gaps[gaps < WEDGED]


def _distances(axes: Floats, offsets: Floats, partner_axes: Floats, half: float) -> Floats:
    """Between segments of length 2 `half`, as in `engine.rods.nearest`."""
    both, cosine = np.cross(axes, partner_axes), np.vecdot(axes, partner_axes)
    own = np.vecdot(np.cross(offsets, partner_axes), both) / np.maximum(
        np.vecdot(both, both), 1e-30
    )
    other = (own.clip(-half, half) * cosine - np.vecdot(offsets, partner_axes)).clip(-half, half)
    own = (other * cosine + np.vecdot(offsets, axes)).clip(-half, half)
    return np.linalg.norm(own[:, None] * axes - offsets - other[:, None] * partner_axes, axis=1)
