"""Whether positions were averaged over neighbouring frames, which makes diffusion look directed."""

import numpy as np

from .contents import Tracks, some_steps
from .legs import dot

_LAGS = 32


def smoothed_over(tracks: Tracks) -> int:
    """The frames that a position depends on, or 1.

    In raw tracks, a change of step says nothing of the change three frames later. A running mean
    takes each kick back when it leaves the window, and a bell-shaped one spreads it over frames.
    """
    starts, rows = tracks.starts, some_steps(tracks.starts)
    room = starts[np.searchsorted(starts, rows, "right")] - rows
    rows, room = rows[room > 2][:50_000], room[room > 2][:50_000]

    def change(at: np.ndarray) -> np.ndarray:
        r = [tracks.positions.take(at + shift, axis=0) for shift in range(3)]
        kick = r[2] - 2 * r[1] + r[0]
        return kick / np.maximum(np.sqrt(dot(kick, kick)), 1e-300)[:, None]

    first, found = change(rows), []
    for lag in range(_LAGS):
        kept = np.flatnonzero(room > lag + 2)
        kept = kept[tracks.ticks[rows[kept] + lag + 2] - tracks.ticks[rows[kept]] < lag + 2.5]
        if len(kept) < max(len(rows) / 10, 60):
            break
        found.append((dot(first[kept], change(rows[kept] + lag)).mean(), len(kept) ** -0.5))
    if len(found) < 7:
        return 1
    alike, chance = np.transpose(found)

    def ends_after(lag: int, depth: float) -> bool:
        """Unlike circling, or the beat of a flagellum."""
        return lag < len(alike) and bool((np.abs(alike) < depth / 2 + 2 * chance)[lag:].all())

    dips = (alike[2:-2] + alike[4:]) / 2 - alike[3:-1]
    width = 3 + int(np.argmax(dips / chance[3:-1]))
    depth = dips[width - 3]
    sharp = min(depth, -alike[width]) > max(0.08, 4.2 * chance[width])
    sharp &= min(alike[width - 1], alike[width + 1]) > alike[width] / 3  # a bell's dip is broad
    if sharp and ends_after(width + 2, depth):
        return width
    # Random turns alone give 0.25 at the first lag.
    width = 3 * int(np.argmax(alike < 0.05))
    if width and alike[1] > 0.25 + 2 * chance[1] and ends_after(width, 0.25):
        return width
    # A narrow bell, or a mean of two frames. An open shutter gives no less than −1/6.
    narrow = alike[2] < -0.2 - 2 * chance[2] and ends_after(5, 0.25)
    return 3 + int(alike[3] < -0.1) if narrow else 1
