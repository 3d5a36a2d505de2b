"""Transport coefficients from the curves of one time step. All results are resampled."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .accumulators import ADVANCE, MSD, MSD_PARALLEL, MSD_PERP, TURN
from .jackknife import Pooled, standard_error
from .ladder import Ladder

# D_eff is read off the MSD between these multiples of τ_rot, once a run has lasted ten.
DIFFUSIVE_WINDOW = 3, 8
DIFFUSIVE_DURATION = 10
# The exponent's minimum is fitted from t/PLATEAU_SPAN to t·PLATEAU_SPAN.
PLATEAU_SPAN = 4
SHALLOWEST_PLATEAU = 0.9
# Fitted to the scatter between replicas and between seeds: see docs/accuracy.md.
DRIFT_FACTOR = 2.5


class NotYetError(Exception):
    """The data cannot support an estimate. The message says why."""


class Transport(NamedTuple):
    tau_rot: Floats
    d_parallel: Floats
    d_perp: Floats
    drift_error: float = 0.0  # a further error of D⊥, which resampling cannot see


def fit_window(speed: float) -> tuple[float, float]:
    """Lags past the tube plateau, where −ln OCF and MSD⊥ are straight lines with an offset."""
    start = 0.7 / (1.4 + speed)
    return start, 6 * start


def _slope(t: Floats, resampled: Floats, weights: Floats | None = None) -> Floats:
    return np.polyfit(t, resampled.T, 1, w=weights)[0]


def _supported(resampled: Floats) -> bool:
    return bool(resampled.min() > 0 and resampled[0] > 2 * standard_error(resampled))


def _drift_error(stage: Pooled, window: float) -> float:
    """In a tight crowd the whole box wanders sideways as one, alike for every group of needles.

    It diffuses about as the mean of the needles' single steps does, and each window holds just one
    such displacement, whose square has a relative variance of 2/3.
    """
    windows = sum(totals.steps for totals in stage.replicas) * stage.dt / window
    diffusivity = stage.means[0, 0, MSD_PERP] / (4 * stage.dt) / stage.needles
    return float(DRIFT_FACTOR * diffusivity * np.sqrt(2 / 3 / windows))


def transport(stage: Pooled, speed: float) -> Transport:
    start, end = fit_window(speed)
    if stage.duration < end:
        raise NotYetError(f"needs a run of t = {end:.2g}")
    inside = (stage.t >= start) & (stage.t <= end)
    inside &= (stage.means[:, :, TURN] < 1).all(axis=0)  # noise can push a decayed OCF below 0
    if inside.sum() < 3:
        raise NotYetError("too few lags to fit: use more needles or a finer step")
    t, means = stage.t[inside], stage.means[:, inside]
    ocf = 1 - means[:, :, TURN]
    rate = _slope(t, -np.log(ocf), weights=ocf[0])
    d_parallel = _slope(t, means[:, :, MSD_PARALLEL] - means[:, :, ADVANCE] ** 2) / 2
    d_perp = _slope(t, means[:, :, MSD_PERP]) / 4
    if not all(map(_supported, (rate, d_parallel, d_perp))):
        raise NotYetError("still within the noise: run for longer")
    return Transport(1 / rate, d_parallel, d_perp, _drift_error(stage, end - start))


def measured_d_eff(stage: Pooled, tau_rot: float) -> Floats | None:
    """From the final slope of the MSD, or None if the run has not got there."""
    start, end = (tau_rot * factor for factor in DIFFUSIVE_WINDOW)
    if stage.duration < DIFFUSIVE_DURATION * tau_rot:
        return None
    inside = (stage.t >= start) & (stage.t <= end)
    return _slope(stage.t[inside], stage.means[:, inside, MSD]) / 6


def tube_diameter(ladder: Ladder, speed: float) -> Floats:
    """The paper's definition: √MSD⊥ at the lag where the local exponent of MSD⊥ is smallest."""
    end = fit_window(speed)[1]
    return plateau_width(ladder.t, ladder.mean(MSD_PERP), ladder.exponent(MSD_PERP), end)


def plateau_width(lags: Floats, msd_perp: Floats, exponent: Floats, end: float) -> Floats:
    """The plateau is sought up to the lag `end`."""
    usable = (lags <= end) & np.isfinite(exponent[0])
    if not usable.any():
        raise NotYetError("no lags yet")
    t, exponent = lags[usable], exponent[:, usable]
    lowest = np.argmin(exponent[0] + 3 * standard_error(exponent))
    complete = lags[-1] > end / 1.25
    if exponent[0, lowest] + 3 * standard_error(exponent[:, lowest]) > SHALLOWEST_PLATEAU:
        raise NotYetError("no tube: MSD⊥ has no plateau" if complete else "no plateau yet")
    if t[lowest] / 2 < t[0]:
        raise NotYetError("the step is too coarse to show the plateau")
    if t[lowest] * PLATEAU_SPAN > t[-1] and not complete:
        raise NotYetError("the plateau has not ended yet")

    log_t = np.log(t / t[lowest])
    near = np.abs(log_t) <= np.log(PLATEAU_SPAN) + 1e-9
    curvature, slope, _ = np.polyfit(log_t[near], exponent[:, near].T, 2)
    if (np.abs(slope) >= 2 * curvature * np.log(PLATEAU_SPAN)).any():
        raise NotYetError("the plateau has no clear middle yet")
    log_msd = np.log(msd_perp[:, usable])
    at_minimum = [
        np.interp(minimum, log_t, row)
        for minimum, row in zip(-slope / (2 * curvature), log_msd, strict=True)
    ]
    return np.exp(np.array(at_minimum) / 2)
