"""A frame as float32 bytes, for `assets/scripts/viewer/frame.js`."""

import numpy as np

from needles.arrays import Floats
from needles.runs.playback import Frame

_TRAIL_POINTS = 400


def encode(frame: Frame, serial: int, run: int) -> bytes:
    """Frames with the same `run` follow on from each other. The box is centred on the origin."""
    # Wrapping here keeps float32 accurate, however far the needles have swum.
    shifts = _image_shifts(frame.centres, frame.box)
    trail = frame.trail[-_TRAIL_POINTS:] - shifts[frame.tagged]
    header = [serial, run, frame.time, frame.box, len(frame.centres), frame.tagged, len(trail)]
    parts = [np.array(header), frame.centres - shifts, frame.axes, trail]
    return np.concatenate([np.ravel(part) for part in parts]).astype("<f4").tobytes()


def _image_shifts(positions: Floats, box: float) -> Floats:
    return box * np.round(positions / box)
