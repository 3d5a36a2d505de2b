"""Correlation functions of tracks on a run's lags. All are resampled, as in `measure.jackknife`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import j0

from ..arrays import Floats, Integers
from ..errors import InputError
from ..measure.accumulators import BINS
from ..measure.correlator import DISTANCE_EDGES, lag_ladder
from ..measure.jackknife import series
from ..measure.results import Series
from ..reading.options import positive
from . import pairs
from .contents import Tracks, joined, some_steps

GROUPS = 32
FEWEST_TRACKS = 5  # with fewer, stretches of the tracks are left out in turn
LONGEST_STEP = 4.5  # in frames: across a longer gap, the rod's own frame is lost
_STRETCHES = 8

Progress = Callable[[float], object]


class Moments(NamedTuple):
    """Means over the pairs at each lag, [resample, lag]. NaN where there are none."""

    pairs: Floats  # [lag]
    t: Floats
    t_squared: Floats
    first: Floats
    square: Floats
    fourth: Floats

    def at(self, lags: np.ndarray) -> "Moments":
        return Moments(*(values[..., lags] for values in self))


class Body(NamedTuple):
    """What needs the orientation."""

    turning: Moments  # of u(t) − u(0)
    along: Moments
    across: Moments
    # Means over time, of the step that is under way.
    turn: float  # 1 − u·u′
    step: float
    step_squared: float


@dataclass(frozen=True)
class Measured:
    dimensions: int
    headless: bool
    moving: Moments
    body: Body | None
    velocity: Floats  # [resample, coordinate]
    square_velocity: Floats
    distance_edges: Floats
    distance_counts: np.ndarray  # [lag, group, bin]

    def ocf(self, order: int) -> Floats:
        """⟨u·u′⟩, or the second order: ⟨P₂(u·u′)⟩ in space, and ⟨cos 2Δθ⟩ in a plane."""
        assert self.body is not None
        turning, d = self.body.turning, self.dimensions
        if order == 1:
            return 1 - turning.square / 2
        return 1 - d / (d - 1) * (turning.square - turning.fourth / 4)

    def isf(self, k: float) -> Floats:
        phase = k * self.distance_edges
        middle, half_width = (phase[1:] + phase[:-1]) / 2, np.diff(phase) / 2
        # Averaged over the directions of k, and over each bin, so that nothing aliases.
        wave = j0(middle) if self.dimensions == 2 else np.sinc(middle / np.pi)
        sums = np.einsum("tgb,b->gt", self.distance_counts, wave * np.sinc(half_width / np.pi))
        return ratio(sums, self.distance_counts.sum(axis=2).T)


@dataclass(frozen=True)
class TrackCurves:
    """Each has a value and an error at each lag `t`, or is None if the tracks cannot give it."""

    t: Floats
    pairs: Floats
    msd: Series
    ocf: Series | None
    ocf2: Series | None
    msd_parallel: Series | None
    msd_perp: Series | None
    _measured: Measured

    @classmethod
    def of(cls, measured: Measured) -> "TrackCurves":
        moving, t = measured.moving, measured.moving.t[0]

        def on_lags(moments: Moments, values: Floats) -> Series:
            """With uneven times, the pairs that have an axis have a slightly different mean lag."""
            known = np.flatnonzero(moments.pairs)
            if len(known) > 1:
                slope = np.gradient(values[0, known], moments.t[0, known])
                values = values.copy()
                values[:, known] += slope * (t[known] - moments.t[0, known])
            return series(values)

        turned: list[Series | None] = [None] * 4
        if body := measured.body:
            turned = [
                None if measured.headless else on_lags(body.turning, measured.ocf(1)),
                on_lags(body.turning, measured.ocf(2)),
                *(on_lags(moments, moments.square) for moments in (body.along, body.across)),
            ]
        return cls(t, moving.pairs, series(moving.square), *turned, measured)  # type: ignore[call-arg,arg-type]

    def isf(self, k: float) -> Series:
        """F(k, t) at any k, averaged over its directions in the plane or in space."""
        return series(self._measured.isf(positive("k", k)))


def faster(order: int, dimensions: int) -> float:
    """The decay rate of this order of the OCF, over that of the first."""
    return order * (order + dimensions - 2) / (dimensions - 1)


def measure(tracks: Tracks, progress: Progress) -> Measured:
    ticks, positions, starts = tracks.ticks, tracks.positions, tracks.starts
    groups = groups_of(starts)
    longest = (ticks[starts[1:] - 1] - ticks[starts[:-1]]).max()
    lags = lag_ladder(int(min(longest, 2**40)))[0]
    lags = lags[lags <= longest + 0.3]
    whole = not (ticks % 1).any()
    sample = some_steps(starts)
    usual = float(np.mean((positions[sample + 1] - positions[sample]) ** 2))
    if not usual > 1e-200:
        raise InputError("nothing moves in these tracks")
    histogram = np.zeros((len(lags), int(groups.max()) + 1, BINS), np.int32)
    passes = iter(range(4))

    def moments(values: Floats, starts: Integers, per_square: float = 0.0) -> Moments:
        sums, done = np.zeros((*histogram.shape[:2], pairs.QUANTITIES)), next(passes)
        for index, lag in enumerate(lags.astype(float)):
            tolerance = 0.3 if whole else max(0.3, 0.06 * lag)
            into = sums[index], histogram[index]
            pairs.add_pairs(values, ticks, starts, groups, lag, tolerance, *into, per_square)
            progress((done + index / len(lags)) / (1 if tracks.axes is None else 4))
        counts = sums[:, :, pairs.COUNT].T
        lag, squared, *others = (
            ratio(sums[:, :, quantity].T, counts)
            for quantity in (pairs.LAG, pairs.LAG_SQUARED, pairs.FIRST, pairs.SQUARE, pairs.FOURTH)
        )
        return Moments(counts.sum(axis=0), lag * tracks.step, squared * tracks.step**2, *others)

    moving = moments(positions, starts, 1 / usual)
    if not (found := moving.pairs > 0).any():
        raise InputError("the times are too irregular to give a lag")
    body = _body(tracks, lambda values, starts: moments(values, starts).at(found))
    bins = np.flatnonzero(histogram.any(axis=(0, 1)))
    edges = np.sqrt(usual) * DISTANCE_EDGES[bins[0] : bins[-1] + 2]
    counts = histogram[found, :, bins[0] : bins[-1] + 1]
    velocities = _velocities(tracks, groups)
    return Measured(
        tracks.dimensions, tracks.headless, moving.at(found), body, *velocities, edges, counts
    )


def groups_of(starts: Integers) -> np.ndarray:
    """For each row. Whole tracks are dealt out by length, so that the groups are alike."""
    lengths = np.diff(starts)
    if len(lengths) < FEWEST_TRACKS:
        steps_before = np.arange(starts[-1]) - np.repeat(np.arange(len(lengths)), lengths)
        return (_STRETCHES * steps_before // (starts[-1] - len(lengths) + 1)).astype(np.uint8)
    place = np.argsort(np.argsort(-lengths, kind="stable")) % (2 * GROUPS)
    return np.repeat(np.minimum(place, 2 * GROUPS - 1 - place).astype(np.uint8), lengths)


def ratio(sums: Floats, counts: np.ndarray) -> Floats:
    """From all groups, and then without each."""
    above, below = (np.concatenate([[x.sum(axis=0)], x.sum(axis=0) - x]) for x in (sums, counts))
    return above / np.where(below > 0, below, np.nan)


def _velocities(tracks: Tracks, groups: np.ndarray) -> tuple[Floats, Floats]:
    """The mean step over its time, and the mean square step over its time, of each coordinate."""
    same, size = joined(tracks.starts), int(groups.max()) + 1

    def summed(steps: Floats) -> np.ndarray:
        return np.bincount(groups[:-1], steps * same, size)

    time = summed(np.diff(tracks.ticks))[:, None] * tracks.step
    sums = [[summed(np.diff(column) ** power) for column in tracks.positions.T] for power in (1, 2)]
    return ratio(np.transpose(sums[0]), time), ratio(np.transpose(sums[1]), time)


def _body(tracks: Tracks, moments: Callable[[Floats, Integers], Moments]) -> Body | None:
    if (axes := tracks.axes) is None:
        return None
    turning = moments(axes, tracks.starts)
    durations, cosines = np.diff(tracks.ticks), np.einsum("ij,ij->i", axes[1:], axes[:-1])
    linked = joined(tracks.starts) & (durations < LONGEST_STEP) & ~np.isnan(cosines)
    if not linked.any():
        return None
    durations = durations[linked] * tracks.step
    turn, step, step_squared = (
        float(np.average(values, weights=durations))
        for values in (1 - cosines[linked], durations, durations**2)
    )
    del durations, cosines
    forward, sideways = np.zeros((len(axes), 1)), np.zeros_like(axes)
    pairs.follow_axis(tracks.positions, axes, linked, forward, sideways)
    starts = np.concatenate([[0], np.flatnonzero(~linked) + 1, [len(axes)]])
    along, across = moments(forward, starts), moments(sideways, starts)
    return Body(turning, along, across, turn, step, step_squared)
