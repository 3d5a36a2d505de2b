"""A frame as float32 bytes, for `assets/scripts/viewer/frame.js`."""

import numpy as np

from needles.arrays import Floats
from needles.runs.playback import Frame

from .cage import cage_of

_TRAIL_POINTS = 400
_CONTACTS = 16


def encode(frame: Frame, serial: int, run: int) -> bytes:
    """Frames with the same `run` follow on from each other. The box is centred on the origin."""
    # Wrapping here keeps float32 accurate, however far the needles have swum.
    shifts = _image_shifts(frame.centres, frame.box)
    here, cage = frame.centres[frame.tagged], cage_of(frame)
    steps_ago = (frame.time - frame.contacts.time) / frame.dt - 1
    tables = [
        frame.centres - shifts,
        frame.axes,
        frame.trail[-_TRAIL_POINTS:] - shifts[frame.tagged],
        frame.recent[:, :3] - here,
        np.column_stack([frame.contacts.point - here, steps_ago])[-_CONTACTS:],
        np.column_stack([cage.offsets, cage.partners]),
    ]
    header = [serial, run, frame.time, frame.dt, frame.box, frame.tagged, *map(len, tables[1:])]
    parts = [np.array(header), cage.origin, cage.axis, *tables]
    return np.concatenate([np.ravel(part) for part in parts]).astype("<f4").tobytes()


def _image_shifts(positions: Floats, box: float) -> Floats:
    return box * np.round(positions / box)
