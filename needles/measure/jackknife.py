"""Errors from leaving out one group of needles at a time.

A *resampled* array has the value from all the data first, and then one value for each group left
out. Any formula applied to such arrays gives a resampled result, so errors need no propagation.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from ..arrays import Floats, Integers
from .accumulators import SAMPLES
from .correlator import Totals
from .results import Estimate, Method, Series


def student_factor(groups: int) -> float:
    return float(stdtrit(groups - 1, 0.975) / ndtri(0.975))


def standard_error(resampled: Floats) -> Floats:
    """Widened by Student's factor, so that ± 1.96 errors is a 95% interval even for few groups."""
    groups = len(resampled) - 1
    return np.asarray(student_factor(groups) * np.sqrt((groups - 1) * resampled[1:].var(axis=0)))


def as_estimate(
    resampled: Floats,
    method: Method = Method.MEASURED,
    doubt: float = 0.0,
    bias: float | None = None,
) -> Estimate:
    """`doubt` is a further error, which resampling cannot see."""
    return Estimate(float(resampled[0]), math.hypot(standard_error(resampled), doubt), bias, method)


def series(resampled: Floats) -> Series:
    return Series(resampled[0], standard_error(resampled))


@dataclass(frozen=True)
class Pooled:
    """The replicas of one time step, at the lags that have a sample."""

    needles: int  # of the kind that is measured, per box
    drifting: int  # the needles that the box drifts with, or 0 if a frozen crowd holds it
    frozen: int  # the needles of that crowd
    thick: bool
    bends: bool
    dt: float
    duration: float  # of the replica that is furthest
    lags: Integers
    samples: Floats  # [lag]
    means: Floats  # [resample, lag, quantity]
    replicas: Sequence[Totals]

    @property
    def t(self) -> Floats:
        return self.dt * self.lags.astype(float)

    @property
    def close_spacing(self) -> int:
        return self.replicas[0].close_spacing


def _leaving_out(by_group: Floats) -> Floats:
    everything = by_group.sum(axis=0)
    return np.concatenate([everything[None], everything - by_group])


def close_turns(stage: Pooled, lags: Sequence[int]) -> Floats | None:
    """Resampled 1 − OCF at these multiples of the close spacing, once they have a sample."""
    sums = np.concatenate([totals.close_sums for totals in stage.replicas], axis=1)
    samples, turn = _leaving_out(sums[np.subtract(lags, 1)].swapaxes(0, 1)).transpose(2, 0, 1)
    return turn / samples if samples.all() else None


def pool(
    replicas: Sequence[Totals],
    needles: int,
    *,
    drifting: int | None = None,
    frozen: int = 0,
    thick: bool = False,
    bends: bool = False,
) -> Pooled:
    sums = np.concatenate([totals.sums for totals in replicas], axis=1)
    sums = sums[sums[:, :, SAMPLES].any(axis=1)].swapaxes(0, 1)
    resampled = _leaving_out(sums)
    everything, first = resampled[0], replicas[0]
    return Pooled(
        needles=needles,
        drifting=needles if drifting is None else drifting,
        frozen=frozen,
        thick=thick,
        bends=bends,
        dt=first.dt,
        duration=first.dt * max(totals.steps for totals in replicas),
        lags=first.lags[: len(everything)],
        samples=everything[:, SAMPLES],
        means=resampled / resampled[:, :, SAMPLES, None],
        replicas=replicas,
    )
