"""Rows from the frames of a `needles.Simulation`."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...errors import CallError, InputError
from ...reading.limits import check_rows
from ...simulation import SimulationFrame
from ..contents import Rows
from ..options import MAX_ROWS


def from_frames(given: Iterable[Any]) -> Rows:
    frames: list[SimulationFrame] = []
    for frame in given:
        if not isinstance(frame, SimulationFrame):
            raise CallError(f"tracks must be frames of a Simulation, not {type(frame).__name__}")
        if frames and (frame.time < frames[-1].time or len(frame.swimming) != len(frames[0][1])):
            raise InputError("the frames must be of one simulation, and in order")
        if not frames or frame.time > frames[-1].time:  # a second call repeats the last frame
            frames.append(frame)
            check_rows(len(frames) * len(frame.swimming), MAX_ROWS)
    if not frames:
        raise InputError("there are no frames: they can be taken from `frames` only once")

    parts = [(one.time, one.positions, one.orientations, one.swimming) for one in frames]
    times, positions, axes, swimming = (np.array(part, float) for part in zip(*parts, strict=True))
    needles = swimming.shape[1]
    vectors = *positions.reshape(-1, 3).T, *axes.reshape(-1, 3).T
    columns = dict(zip(("x", "y", "z", "ux", "uy", "uz"), vectors, strict=True))
    columns["time"], columns["type"] = np.repeat(times, needles), 1 - swimming.ravel()
    columns["track"] = np.tile(np.arange(needles, dtype=float), len(frames))
    units = {**dict.fromkeys("xyz", "L"), "time": "τ_rot⁰"}
    names = {0.0: "needle", 1.0: "other"}
    return Rows("A simulation", columns, units=units, words={"type": names}, simulated=True)
