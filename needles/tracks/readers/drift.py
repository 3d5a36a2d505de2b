"""Takes away the motion that all tracks share, such as a stage's drift or a flow."""

import numpy as np

from ...arrays import Floats
from ...cautions import Code
from ...notation import number
from ...reading.options import Question
from ..contents import Tracks, joined

_FEWEST = 5  # steps from one frame to the next; with fewer, the steady drift stands in
_ROUNDS = 4


def remove_drift(tracks: Tracks, *, steady: bool) -> None:
    """The mean step between two frames is the drift, once each rod's own swimming is taken out."""
    times, frame = np.unique(tracks.ticks, return_inverse=True)
    steps = np.flatnonzero(joined(tracks.starts))
    durations = tracks.ticks[steps + 1] - tracks.ticks[steps]
    adjacent = frame[steps + 1] == frame[steps] + 1
    counts = np.bincount(frame[steps[adjacent]], minlength=len(times))[:-1]
    enough = (counts >= _FEWEST) & (not steady)
    if not steady and counts[enough].sum() < len(steps) / 4:
        cause = f"fewer than {_FEWEST} tracks share most frames, too few to give a drift for each"
        raise Question(cause, "remove_drift", ["steady"])

    mean = np.zeros(tracks.dimensions)
    for index in range(1 if tracks.axes is None else _ROUNDS):
        speeds = _own_speeds(tracks, steps, durations) if index else None
        for coordinate, column in enumerate(tracks.positions.T):
            shifts = column[steps + 1] - column[steps]
            if speeds is not None:
                shifts -= speeds * durations * _middle(tracks, steps, coordinate)
            velocity = shifts.sum() / durations.sum()
            sums = np.bincount(frame[steps[adjacent]], shifts[adjacent], len(times))[:-1]
            drift = np.where(enough, sums / np.maximum(counts, 1), velocity * np.diff(times))
            column -= np.concatenate([[0], np.cumsum(drift)])[frame]
            mean[coordinate] += velocity

    size = f"{number(np.linalg.norm(mean) / tracks.step)} {tracks.length_unit}/{tracks.time_unit}"
    tracks.understood.append(
        f"A steady drift of {size} was removed."
        if steady
        else f"The drift was removed frame by frame. On average it is {size}."
    )
    lost = 1 / tracks.count if steady else enough.sum() / counts[enough].sum()
    if lost > 0.02:
        tracks.warnings.add(
            Code.DRIFT,
            f"So few tracks give the drift that up to {lost:.0%} of their own MSD went with it.",
        )


def _middle(tracks: Tracks, steps: np.ndarray, coordinate: int) -> Floats:
    assert tracks.axes is not None
    return np.nan_to_num(tracks.axes[steps, coordinate] + tracks.axes[steps + 1, coordinate]) / 2


def _own_speeds(tracks: Tracks, steps: np.ndarray, durations: Floats) -> Floats:
    """For each step, the mean speed of its track along the axis."""
    along, weights = np.zeros((2, len(steps)))
    for coordinate, column in enumerate(tracks.positions.T):
        axis = _middle(tracks, steps, coordinate)
        along += (column[steps + 1] - column[steps]) * axis
        weights += durations * axis**2
    track = np.repeat(np.arange(tracks.count), np.diff(tracks.starts) - 1)
    return (np.bincount(track, along) / np.maximum(np.bincount(track, weights), 1e-9))[track]
