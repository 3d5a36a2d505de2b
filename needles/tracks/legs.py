"""Two displacements of one track, a gap apart. Their likeness tells swimming from diffusion.

Localisation noise and an open shutter only link steps that touch, so one frame is gap enough.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Integers
from .contents import Tracks

_PIECE = 100_000  # rows that are handled at once


class Legs(NamedTuple):
    rows: Integers  # at which the first leg starts
    track: Integers
    first: Floats  # [pair, coordinate]
    second: Floats
    product: Floats
    cosine: Floats  # 0 where a leg has no length
    weight: Floats  # the product of the two durations
    lag: Floats  # between their middles
    spacing: int  # of the rows

    @property
    def cross(self) -> Floats:
        """[pair, component], with one component in a plane."""
        a, b = self.first.T, self.second.T
        planes = [(0, 1)] if len(a) == 2 else [(1, 2), (2, 0), (0, 1)]
        return np.transpose([a[i] * b[j] - a[j] * b[i] for i, j in planes])


def legs(tracks: Tracks, stride: int, gap: int) -> Legs:
    """Each leg is `stride` steps long. Of a large set of tracks, an even sample."""
    reach, size = 2 * stride + gap, len(tracks.ticks)
    spacing = max(stride // 2, size // (3 * _PIECE) + 1)
    rows = np.arange(0, size - reach, spacing)
    track = np.searchsorted(tracks.starts, rows, "right") - 1
    elapsed = tracks.ticks[rows + reach] - tracks.ticks[rows]
    kept = (rows + reach < tracks.starts[track + 1]) & (elapsed <= 3 * reach)
    rows, track = rows[kept], track[kept]
    ends = [rows + shift for shift in (0, stride, stride + gap, reach)]
    r = [tracks.positions.take(end, axis=0) for end in ends]
    t = [tracks.ticks[end] * tracks.step for end in ends]
    first, second = r[1] - r[0], r[3] - r[2]
    product = dot(first, second)
    cosine = product / np.maximum(np.sqrt(dot(first, first)) * np.sqrt(dot(second, second)), 1e-300)
    weight, lag = (t[1] - t[0]) * (t[3] - t[2]), (t[3] + t[2] - t[1] - t[0]) / 2
    return Legs(rows, track, first, second, product, cosine, weight, lag, spacing)


def dot(one: Floats, other: Floats) -> Floats:
    return np.einsum("ij,ij->i", one, other)


def square_steps(tracks: Tracks) -> Floats:
    """From each row to the next. One coordinate at a time, which bounds the memory."""
    squares = np.zeros(len(tracks.ticks) - 1)
    for column in tracks.positions.T:
        squares += np.diff(column) ** 2
    return squares


def pieces(tracks: Tracks) -> Iterator[Tracks]:
    """Whole tracks, in sets that bound the memory."""
    starts = tracks.starts
    cuts = np.unique([*np.searchsorted(starts, range(0, starts[-1], _PIECE)), tracks.count])
    for first, last in pairwise(cuts):
        rows = slice(starts[first], starts[last])
        yield replace(
            tracks,
            starts=starts[first : last + 1] - starts[first],
            ticks=tracks.ticks[rows],
            positions=tracks.positions[rows],
            axes=None if tracks.axes is None else tracks.axes[rows],
        )
