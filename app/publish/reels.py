"""The needles' motion and the race, made small. See `assets/scripts/recorded/reels.js`."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from needles.runs.playback import Frame, Playback
from needles.runs.race import Race

from ..ui.viewer.encoding import encode
from ..ui.viewer.view import watchable_pace
from ..views.race import track
from .takes import Take

# Multiples of the watchable pace. "full" is a server's own.
PACES = {"slow": 1 / 8, "normal": 1, "fast": 3}
_FRAMES_PER_SECOND = 6
_BYTES_PER_SECOND = 160_000  # before they are made small. A reel with larger frames is shorter
_FEWEST_FRAMES = 8
_TRAIL_POINTS = 60
_TUBE_VIEW = 28  # its radius at the usual magnification, times n*
_WIDEST_TUBE_VIEW = 0.35
# What poses are rounded to, of 2¹⁶: about a pixel in the box, and in the magnified tube.
_COARSE, _FINE = 256, 8
_BEND_GRAIN = 16  # of 127, which is the widest bend: about two pixels in the box
_TRAIL_GRAIN = 2**-10  # of how far a race goes


def needle_reel(
    take: Take, speed: str, seconds: float, rest: Callable[[], object] = lambda: None
) -> dict[str, Any]:
    """The first `seconds` of the run's first box, at that playback speed."""
    run = take.snapshots[-1]
    playback = Playback(run.parameters, run.plan)
    playback.start = take.start
    rate = watchable_pace(run.parameters.pe) / playback.dt
    stride = max(1, round(PACES[speed] * rate / _FRAMES_PER_SECOND))
    frames: list[Frame] = []

    def film(count: int) -> None:
        while len(frames) < count:
            playback.seek(len(frames) * stride, frames.extend)
            while not playback.idle:
                playback.advance()
                rest()

    film(_FEWEST_FRAMES)
    first = encode(frames[:1])["frames"][0].values()
    size = sum(len(part) for part in first if isinstance(part, bytes))
    film(math.ceil(seconds * min(PACES[speed] * rate / stride, _BYTES_PER_SECOND / size)))
    path = np.array([frame.centres[frame.tagged] for frame in frames])
    frames = [replace(f, trail=path[: i + 1][-_TRAIL_POINTS:]) for i, f in enumerate(frames)]

    clip = encode(frames)
    for frame, sent in zip(frames, clip["frames"], strict=True):
        near = _near_the_tube(frame, run.parameters.n_star)
        sent["poses"] = _rounded(sent["poses"], near)
        if "bends" in sent:
            sent["bends"] = _rounded_bends(sent["bends"], near)
        sent["around"] = (np.frombuffer(sent["around"], "<u4") & 0xFFFFFF00).astype("<u4").tobytes()
    columns = {name: [sent[name] for sent in clip["frames"]] for name in clip["frames"][0]}
    return {
        "shared": {name: value for name, value in clip.items() if name != "frames"},
        "columns": columns | {"poses": _changes(columns["poses"])},
        "rates": {name: pace * rate for name, pace in PACES.items()},
    }


def race_reel(race: Race) -> dict[str, Any]:
    while not race.finished:
        race.advance()
    reach = max(lane.distances[-1] for lane in race.lanes)
    grain = _TRAIL_GRAIN * 2 ** math.floor(math.log2(reach))
    for lane in race.lanes:
        lane.trails = grain * np.round(lane.trails / grain)
    rows: list[bytes] = []
    width = sum(1 + lane.trails[0].size for lane in race.lanes)
    while len(rows) < race.samples:
        block = np.frombuffer(track.encode(race, 0, len(rows)), "<f4")[2:]
        rows += [row.tobytes() for row in block.reshape(-1, width)]
    return {"samples": _changes(rows)}


def _near_the_tube(frame: Frame, n_star: float) -> NDArray[np.bool_]:
    """The needles that the tube scene magnifies."""
    own, axes = frame.axes[frame.tagged], frame.axes
    radius = min(_TUBE_VIEW / max(n_star, 1), _WIDEST_TUBE_VIEW)
    cosine = axes @ own
    near = np.zeros(len(axes), bool)
    # Thirds of the tube and halves of a needle are so short that only their nearest images meet.
    for along, share in product((-0.5, 0, 0.5), (-0.25, 0.25)):
        apart = frame.centres + share * axes - frame.centres[frame.tagged] - along * own
        apart -= frame.box * np.round(apart / frame.box)
        on_tube, on_needle = apart @ own, np.sum(apart * axes, axis=1)
        place = (on_tube - cosine * on_needle) / np.maximum(1 - cosine**2, 1e-9)
        lever = np.clip(np.clip(place, -0.25, 0.25) * cosine - on_needle, -0.25, 0.25)
        place = np.clip(on_tube + lever * cosine, -0.25, 0.25)
        gaps = apart + lever[:, None] * axes - place[:, None] * own
        near |= np.sum(gaps**2, axis=1) < radius**2
    return near


def _rounded(poses: bytes, near: NDArray[np.bool_]) -> bytes:
    values = np.frombuffer(poses, "<i2").reshape(-1, len(near), 3)
    grain = np.where(near, _FINE, _COARSE)[:, None]
    rounded = np.rint(values / grain) * grain
    rounded[1:] = np.minimum(rounded[1:], 2**15 - grain)  # only a centre may wrap around
    return rounded.astype(np.int64).astype("<i2").tobytes()


def _rounded_bends(bends: bytes, near: NDArray[np.bool_]) -> bytes:
    values, grain = (
        np.frombuffer(bends, "i1").reshape(len(near), -1),
        np.where(near, 1, _BEND_GRAIN),
    )
    return (
        (np.rint(values / grain[:, None]) * grain[:, None]).clip(-127, 127).astype("i1").tobytes()
    )


def _changes(values: list[bytes]) -> dict[str, Any]:
    """Of each pair of bytes, the second changes little between rows, and the first is often 0."""
    rows = np.frombuffer(b"".join(values), np.uint8).reshape(len(values), -1, 2)
    high = np.diff(rows[..., 1], axis=0, prepend=np.uint8(0))
    return {"rows": len(rows), "low": rows[..., 0].tobytes(), "high": high.tobytes()}
