"""A clip as JSON and bytes, for `assets/scripts/viewer/frame.js`."""

from typing import Any

import numpy as np

from needles.runs.playback import Frame

from .cage import cage_of, spine_of

_CONTACTS = 16


def encode(frames: list[Frame]) -> dict[str, Any]:
    shared = {
        name: getattr(frames[0], name)
        for name in ("dt", "box", "tagged", "swimmers", "movers", "thickness")
    }
    return shared | {"frames": [_encoded(frame) for frame in frames]}


def _encoded(frame: Frame) -> dict[str, Any]:
    # The side of the box is 2¹⁶, so overflow wraps the centres into a box around the origin.
    poses = np.rint([frame.centres * (2**16 / frame.box), frame.axes * (2**15 - 1)])
    here, cage = frame.centres[frame.tagged], cage_of(frame)
    steps_ago = frame.step - frame.contacts.time / frame.dt - 1
    tables = [
        frame.trail - here,
        frame.recent[:, :3] - here,
        np.column_stack([frame.contacts.point - here, steps_ago])[-_CONTACTS:],
        np.column_stack([cage.offsets, cage.partners]),
        spine_of(frame, cage),
    ]
    parts = [np.array([len(table) for table in tables]), cage.origin, cage.axis, *tables]
    return {
        "step": frame.step,
        "poses": poses.astype(np.int64).astype("<i2").tobytes(),
        "around": np.concatenate(parts, axis=None).astype("<f4").tobytes(),
    } | _bends(frame)


def _bends(frame: Frame) -> dict[str, Any]:
    """How far each node is from its place on a straight needle, in a byte for each direction."""
    if frame.nodes is None:
        return {}
    along = np.linspace(-0.5, 0.5, frame.nodes.shape[1])[:, None]
    bends = frame.nodes - frame.centres[:, None] - along * frame.axes[:, None]
    widest = float(np.abs(bends).max())
    return {"widest": widest, "bends": np.rint(bends * (127 / widest)).astype("i1").tobytes()}
