"""The way out of a periodic box, which may be tilted and may change."""

import numpy as np

from ...arrays import Floats, Integers
from ...cautions import Code
from ...errors import InputError
from ...notation import number
from ...reading.options import Question
from ..contents import Boxes, Rows, joined, some_steps
from ..options import TrackOptions

_CHUNK = 200_000
_ROLLOVER = 1024  # LAMMPS has ten bits for an image flag, so 511 is followed by −512


def boxes_of(rows: Rows, dimensions: int, options: TrackOptions) -> Boxes | None:
    """The user's box, or else the file's."""
    if (sides := options.box_sides) is None:
        return rows.boxes and rows.boxes.within(dimensions)
    rows.columns.pop("box", None)
    if not sides:
        return None
    if len(sides) != 1 and not dimensions <= len(sides) <= 3:
        raise InputError(f"the box needs one side or {dimensions}, and not {len(sides)}")
    sides = (sides * 3)[:dimensions]
    periodic = np.array(sides) > 0
    edges = np.diag([side or 1 for side in sides])
    return Boxes(edges[None], np.zeros((1, dimensions)), periodic, periodic)


def _times(vectors: Floats, matrices: np.ndarray) -> Floats:
    """With one matrix for all vectors, or one for each."""
    return np.einsum("...i,...ij->...j", vectors, matrices)


def shortest(shifts: Floats, boxes: Boxes, rows: Rows) -> Floats:
    """The shortest image of a vector in each row."""
    which = rows.columns["box"].astype(int) if "box" in rows.columns else 0
    images = np.rint(_times(shifts, np.linalg.pinv(boxes.edges)[which])) * boxes.periodic
    return shifts - _times(images, boxes.edges[which])


def unwrap(positions: Floats, boxes: Boxes, rows: Rows, same: np.ndarray) -> None:
    """Adds up the steps: those that image flags give, or else the shortest that the box allows."""
    which, inverses = rows.columns.pop("box", None), np.linalg.pinv(boxes.edges)
    varies = which is not None and np.ptp(boxes.edges[:, boxes.periodic], axis=0).any()
    last, offset = positions[0].copy(), np.zeros(positions.shape[1])
    crossings, doubtful, change = 0, 0, 0.0
    for start in range(0, len(positions) - 1, _CHUNK):
        part, linked = slice(start + 1, start + 1 + _CHUNK), same[start : start + _CHUNK, None]
        before = np.vstack([last, positions[part][:-1]])
        frames: Integers | int = 0
        false_steps = np.zeros_like(before)
        if which is not None:
            frames = which[part].astype(int)
            if varies:
                earlier = which[start : start + len(frames)].astype(int)
                changes = _changes(boxes, inverses, earlier, frames) * linked[..., None]
                images = np.rint(_times(before - boxes.centres[earlier], inverses[earlier]))
                false_steps = _times(images, changes)
                change = max(change, float(np.abs(changes @ inverses[frames]).max()))
        shares = _times(positions[part] - before - false_steps, inverses[frames])
        shares *= boxes.periodic * linked
        rolled = np.sign(shares) * (np.abs(np.abs(shares) - _ROLLOVER) < _ROLLOVER / 10)
        images = np.where(boxes.wrapped, np.rint(shares), _ROLLOVER * rolled)
        crossings += int((images * boxes.wrapped).any(axis=1).sum())
        doubtful += int((np.abs(shares - images) * boxes.wrapped > 0.4).any(axis=1).sum())
        offsets = offset + np.cumsum(false_steps + _times(images, boxes.edges[frames]), axis=0)
        last, offset = positions[part][-1].copy(), offsets[-1]
        positions[part] -= offsets

    if (boxes.wrapped & boxes.periodic).any():
        rows.understood.append(
            f"The periodic box was unwrapped by the shortest steps, at {crossings:,} crossings."
        )
    if doubtful:
        rows.warnings.add(
            Code.UNWRAPPING,
            f"{doubtful:,} steps span nearly half the box, so the unwrapping may be wrong and the "
            "MSD too small. Store frames more often, or store unwrapped positions.",
        )
    if change > 1e-9:
        rows.warnings.add(
            Code.UNWRAPPING,
            f"The box changes, by up to {number(100 * change, 2)}% from frame to frame. Steps were "
            "taken within the box, but what its stretch or shear carries along counts as motion.",
        )


def _changes(boxes: Boxes, inverses: np.ndarray, earlier: Integers, later: Integers) -> Floats:
    """How far each edge has moved. A particle n boxes away seems to move n times as far.

    A tilt that flips to the other side gives other edges to the same lattice, and moves nothing.
    """
    old, new = boxes.edges[earlier], boxes.edges[later]
    flips = np.tril(np.rint(old @ inverses[later]), -1)
    return (new + flips @ new - old) * boxes.periodic[:, None]


def check_not_wrapped(positions: Floats, starts: Integers, names: list[str]) -> None:
    """In a periodic box, a few steps span nearly all of it, and none spans half."""
    same, sample = joined(starts), some_steps(starts)
    spans = np.array([np.ptp(column) for column in positions.T])
    for column, span, name in zip(positions.T, spans, names, strict=True):
        if not np.median(np.abs(column[sample + 1] - column[sample])) < span / 10:
            continue
        steps = np.abs(np.diff(column))[same]
        if (across := int((steps > 0.8 * span).sum())) > ((steps > span / 3).sum() - across):
            raise Question(
                f"{across:,} steps leap across the whole range of {name}, as in a periodic box. "
                "Give its exact sides in the file's unit, or none",
                "box",
                [",".join(number(side, 3) for side in spans)],
            )
