"""How the direction of swimming is lost: at random, by circling or by reversals.

Only the positions are used. Rates are resampled, as in `measure.jackknife`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..measure.correlator import lag_ladder
from ..measure.jackknife import standard_error
from .census import Census
from .contents import Tracks
from .curves import faster, groups_of, ratio
from .legs import Legs, legs
from .slopes import Window, early, significant, solve

_BACKWARD = math.cos(math.radians(45))
# The cosines around 0 that chance gives as often as those backwards, by dimensions.
_SIDEWAYS = {2: math.sin(math.radians(22.5)), 3: (1 - _BACKWARD) / 2}


class Circling(NamedTuple):
    rate: float  # the root mean square, in rad per time
    error: float
    leftwards: float  # the share of tracks that turn from x towards y


@dataclass(frozen=True)
class Directions:
    loss: Floats | None = None  # needs no model
    decay: Floats | None = None  # of the velocity's correlation, apart from circling
    rotation: Floats | None = None  # 1/τ_rot: that without the reversals
    circling: Circling | None = None
    reversals: Floats | None = None

    @property
    def exponent(self) -> np.ndarray | None:
        """z, where the velocity's correlation is the real part of v² exp(−z t)."""
        rate = self.loss if self.decay is None and not self.circling else self.decay
        spin = self.circling.rate if self.circling else 0
        if rate is None:
            return np.array([1j * spin]) if spin else None
        return rate + 1j * spin


class _Alike(NamedTuple):
    """Of the directions of two legs, [resample, lag]."""

    t: Floats
    cosine: Floats
    second_order: Floats
    backward: Floats
    sideways: Floats
    uncurled: Floats  # the cosine, without each track's own mean turn
    uncurled_t: Floats  # less than t, since that mean holds a part of the random turns


def follow_directions(tracks: Tracks, census: Census, window: Window, walled: bool) -> Directions:
    """A wall both turns cells back and leads them in circles, so neither is looked for there."""
    groups = groups_of(tracks.starts)
    if not census.any_swim or (alike := _directions(tracks, census, groups)) is None:
        return Directions()
    t, left = alike.t, alike.cosine / alike.cosine[:, :1]
    half = next(iter(np.flatnonzero(left[0] < 0.5)), t.shape[1] - 1)
    loss = -np.log(np.maximum(left[:, half], 0.02)) / (t[:, half] - t[:, 0])
    inside = window.holds(t[0])

    if not walled and (circling := _circling(census, loss[0])):
        planar = tracks.dimensions == 2
        rate = _decay(alike.uncurled_t[:, inside], alike.uncurled[:, inside]) if planar else None
        return Directions(loss, rate, rate, circling)
    decay = _velocity_decay(tracks, census, groups, window)
    # Diffusion along a rod also gives steps backwards, and tumbles also spare the second order.
    excess, start = alike.backward - alike.sideways, max(half - 1, 0)
    backward = significant(excess[:, start : half + 6].mean(axis=1), 2.5) or any(
        significant(excess[:, lag:].mean(axis=1)) for lag in range(start, t.shape[1])
    )
    if not walled and decay is not None and backward:
        second = _decay(t[:, inside], alike.second_order[:, inside])
        if second is not None:
            rotation = second / faster(2, tracks.dimensions)
            if significant(decay - 1.3 * rotation, 2):
                return Directions(loss, decay, rotation, reversals=(decay - rotation) / 2)
    return Directions(loss, decay, decay)


def swum(t: Floats, exponent: np.ndarray) -> Floats:
    """The MSD of swimming at the speed 1, [resample, lag], over t²."""
    x = exponent[:, None] * t
    small = np.abs(x) < 1e-3
    safe = np.where(small, 1, x)
    return np.where(small, 1 - x / 3, 2 * (safe + np.expm1(-safe)) / safe**2).real


def _ladder(tracks: Tracks) -> list[int]:
    longest = int(np.diff(tracks.starts).max())
    return [int(lag) for lag in lag_ladder(longest)[0] if lag < longest]


def _means(found: Legs, groups: np.ndarray, weights: Floats, *values: np.ndarray) -> Floats:
    """[resample, value]"""
    group, size = groups[found.rows], int(groups.max()) + 1
    sums: np.ndarray = np.transpose([np.bincount(group, weights * x, size) for x in values])
    return ratio(sums, np.bincount(group, weights, size)[:, None])


def _directions(tracks: Tracks, census: Census, groups: np.ndarray) -> _Alike | None:
    d, most = tracks.dimensions, 0.0
    columns: list[Floats] = []
    for lag in _ladder(tracks):
        found = legs(tracks, census.stride, census.gap + lag - 1)
        moving = 1.0 * ~census.idle[found.track]
        most, cosine = max(most, moving.sum()), found.cosine
        uncurled = cosine
        if d == 2:
            angle = np.arctan2(found.cross[:, 0], found.product)
            uncurled = np.cos(angle - census.swimming.spin[found.track] * found.lag)
        means = _means(
            found,
            groups,
            moving,
            found.lag,
            cosine,
            (d * cosine**2 - 1) / (d - 1),
            cosine < -_BACKWARD,
            np.abs(cosine) < _SIDEWAYS[d],
            uncurled,
            found.lag * (1 - found.lag / census.paths.duration[found.track]),
        )
        if not np.isfinite(means).all() or (moving.sum() < most / 3 and len(columns) > 3):
            break
        columns.append(means)
        if len(columns) > 3 and (means[0] < 0.25 * np.abs(columns[0][0]))[[1, 2, 5]].all():
            break
    if len(columns) < 2 or columns[0][:, 1].min() <= 0:
        return None
    return _Alike(*np.transpose(columns, (2, 1, 0)))


def _decay(t: Floats, values: Floats) -> Floats | None:
    """The rate of an exponential, from its first lags."""
    alive = np.logical_and.accumulate(values.min(axis=0) > 0.25 * np.abs(values[0, :2]).mean())
    if alive.sum() < 3:
        return None
    line = early(t[0, alive], -np.log(values[:, alive]), [t[:, alive]])
    return None if line is None else line.terms[1]


def _circling(census: Census, loss: float) -> Circling | None:
    own = census.swimming
    kept = ~census.idle & np.isfinite(own.spin_squared)
    if own.handedness[kept].sum() <= 3.5 * math.sqrt(own.handedness_variance[kept].sum()):
        return None
    weights, squares = own.weight[kept], own.spin_squared[kept]
    rate = math.sqrt(max(np.average(squares, weights=weights), 0))
    if rate <= 0.2 * abs(loss):
        return None
    between = np.linalg.norm(weights * (squares - rate**2)) / weights.sum() / (2 * rate)
    excess = max(float(np.average(own.spin[kept] ** 2 - squares, weights=weights)), 0)
    error = max(float(between), math.sqrt(excess / kept.sum()))
    return Circling(rate, error, float(np.mean(own.spin[kept] > 0)))


def _velocity_decay(
    tracks: Tracks, census: Census, groups: np.ndarray, window: Window
) -> Floats | None:
    """Legs of the duration T, t apart, have the product v² T² exp(−t/τ) sinhc²(T/2τ)."""
    gap, most = max(census.gap, round(window.first / tracks.step)), 0.0
    columns: list[Floats] = []
    for stride in _ladder(tracks):
        if not window.holds(np.array((2 * stride + gap) * tracks.step)):
            break
        found = legs(tracks, stride, gap)
        most, squares = (
            max(most, count := len(found.rows) * found.spacing),
            census.paths.square_step,
        )
        values = (
            found.lag,
            np.sqrt(found.weight),
            found.product / found.weight,
            squares[found.track],
        )
        means = _means(found, groups, found.weight, *values)
        if not np.isfinite(means).all() or (count < most / 3 and len(columns) > 3):
            break
        columns.append(means)
        if stride > max(3, census.stride) and means[0, 2] < 0.3 * max(x[0, 2] for x in columns[2:]):
            break
    if len(columns) < 3:
        return None
    t, duration, product, square_step = np.transpose(columns, (2, 1, 0))
    # Long legs come from the tracks that last, which may be the slow ones.
    product = product / np.maximum(square_step, 1e-300)
    clear = (product.min(axis=0) > 0) & (product[0] > 2 * standard_error(product))
    kept = clear & np.logical_and.accumulate(clear | ~np.logical_or.accumulate(clear))
    if kept.sum() < 3:
        return None
    t, duration, decay = t[:, kept], duration[:, kept], -np.log(product[:, kept])
    if (line := early(t[0], decay, [t])) is None:
        return None
    rate = line.terms[1]
    for _ in range(4):
        x = np.clip(np.abs(rate[:, None]) * duration / 2, 1e-6, 2)
        rate = solve(decay + 2 * np.log(np.sinh(x) / x), [t], line.lags)[0][1]
    return rate
