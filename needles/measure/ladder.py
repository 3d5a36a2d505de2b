"""One set of curves from stages with different time steps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .accumulators import BINS, MSD, MSD_PARALLEL, MSD_PERP, TURN
from .correlator import DISTANCE_EDGES
from .jackknife import Pooled, series
from .results import Curves

# A finer stage keeps a lag while it has run for this many times the lag.
LAGS_PER_DURATION = 3
# Fitted to the scatter between replicas and between seeds: see docs/internals/accuracy.md.
DRIFT_FACTOR = 2.5


@dataclass(frozen=True)
class Ladder:
    """Each lag from the finest stage that has the statistics."""

    pieces: Sequence[tuple[Pooled, slice]]

    @property
    def t(self) -> Floats:
        return np.concatenate([stage.t[part] for stage, part in self.pieces])

    def mean(self, quantity: int) -> Floats:
        """Resampled."""
        return np.hstack([stage.means[:, part, quantity] for stage, part in self.pieces])

    def exponent(self, quantity: int) -> Floats:
        """Resampled d ln(mean) / d ln t, taken within each stage so that joins do not show."""
        return np.hstack([_exponent(stage, quantity)[:, part] for stage, part in self.pieces])


def _exponent(stage: Pooled, quantity: int) -> Floats:
    if len(stage.lags) < 2:
        return np.full(stage.means.shape[:2], np.nan)
    return np.gradient(np.log(stage.means[:, :, quantity]), np.log(stage.t), axis=1)


def drift_error(stage: Pooled, lag: Floats | float) -> Floats:
    """In a tight crowd the whole box wanders sideways as one, alike for every group of needles.

    This is the error of MSD⊥/(4 lag) from that. The box diffuses about as the mean of the needles'
    single steps does, and each lag holds just one such displacement, whose square has a relative
    variance of 2/3.
    """
    if not stage.drifting:
        return np.zeros_like(lag)
    windows = sum(totals.steps for totals in stage.replicas) * stage.dt / lag
    diffusivity = stage.means[0, :1, MSD_PERP].sum() / (4 * stage.dt) / stage.drifting
    return np.asarray(DRIFT_FACTOR * diffusivity * np.sqrt(2 / 3 / windows))


def join(stages: Sequence[Pooled]) -> Ladder:
    stages = sorted(stages, key=lambda stage: stage.dt)
    pieces, covered = [], 0.0
    for index, stage in enumerate(stages):
        coarser_reach = max((other.t.max(initial=0) for other in stages[index + 1 :]), default=0)
        outreached = coarser_reach >= stage.t.max(initial=0)
        last = stage.duration / LAGS_PER_DURATION if outreached else np.inf
        start, stop = np.searchsorted(stage.t, [covered * (1 + 1e-9), last], side="right")
        pieces.append((stage, slice(start, max(start, stop))))
        covered = max(covered, stage.t[:stop].max(initial=0))
    return Ladder(pieces)


def curves(ladder: Ladder) -> Curves:
    counts = np.zeros((len(ladder.t), BINS))
    dt, independent, drift = np.zeros((3, len(counts)))
    row = 0
    for stage, part in ladder.pieces:
        rows = slice(row, row + len(stage.lags[part]))
        for totals in stage.replicas:
            counts[rows] += totals.histogram[part]
        # Overlapping windows count as the number of separate ones that fit.
        windows = np.sum([totals.steps // stage.lags[part] for totals in stage.replicas], axis=0)
        separate = windows * stage.needles
        dt[rows], independent[rows] = stage.dt, np.minimum(stage.samples[part], separate)
        drift[rows] = 4 * stage.t[part] * drift_error(stage, stage.t[part])
        row = rows.stop
    occupied = np.flatnonzero(counts.any(axis=0))
    low, high = (occupied[0], occupied[-1] + 1) if len(occupied) else (0, 0)
    counts = counts[:, low:high]
    msd_perp = series(ladder.mean(MSD_PERP))
    return Curves(
        t=ladder.t,
        dt=dt,
        msd=series(ladder.mean(MSD)),
        ocf=series(1 - ladder.mean(TURN)),
        msd_parallel=series(ladder.mean(MSD_PARALLEL)),
        msd_perp=msd_perp._replace(error=np.hypot(msd_perp.error, drift)),
        exponent_parallel=ladder.exponent(MSD_PARALLEL)[0],
        exponent_perp=ladder.exponent(MSD_PERP)[0],
        distance_edges=DISTANCE_EDGES[low : high + 1],
        distance_share=counts / counts.sum(axis=1, keepdims=True),
        independent_samples=independent,
    )
