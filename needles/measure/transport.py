"""Transport coefficients from the curves of one time step. All results are resampled."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..theory.moments import effective_diffusivity
from .accumulators import ADVANCE, CLOSE_LAGS, MSD, MSD_PARALLEL, MSD_PERP, TURN
from .jackknife import Pooled, close_turns, standard_error
from .ladder import Ladder, drift_error

# D_eff is read off the MSD between these multiples of τ_rot, once a run has lasted ten.
DIFFUSIVE_WINDOW = 3, 8
DIFFUSIVE_DURATION = 10
DECAY_WINDOW = 0.5, 2  # in τ_rot: the OCF falls from 0.61 to 0.14
# The exponent's minimum is fitted from t/PLATEAU_SPAN to t·PLATEAU_SPAN.
PLATEAU_SPAN = 4
SHALLOWEST_PLATEAU = 0.9
NOISY = "still within the noise: run for longer"


class NotYetError(Exception):
    """The data cannot support an estimate. The message says why."""


class Transport(NamedTuple):
    tau_rot: Floats
    d_parallel: Floats
    d_perp: Floats
    drift_error: float = 0.0  # a further error of D⊥, which resampling cannot see
    speed: Floats | None = None  # of thick or bent swimmers, which lose some along their axis


def fit_window(speed: float) -> tuple[float, float]:
    """Lags past the tube plateau, where −ln OCF and MSD⊥ are straight lines with an offset."""
    start = 0.7 / (1.4 + speed)
    return start, 6 * start


def close_spacing(speed: float, dt: float) -> int:
    """In steps. The later half of the close lags is then the window's first octave."""
    return max(1, round(2 * fit_window(speed)[0] / CLOSE_LAGS / dt))


def _slope(t: Floats, resampled: Floats, weights: Floats | None = None) -> Floats:
    return np.polyfit(t, resampled.T, 1, w=weights)[0]


def _supported(resampled: Floats) -> bool:
    return bool(resampled.min() > 0 and resampled[0] > 2 * standard_error(resampled))


def _ends_of_window(stage: Pooled, speed: float) -> tuple[float, float]:
    """A filament must first have replaced its shape, which takes a swimmer L/v."""
    start, end = fit_window(speed)
    return 2 * start if stage.bends else start, end


def _window(stage: Pooled, speed: float) -> tuple[Floats, Floats]:
    """The lags of the fit window, and the means there."""
    start, end = _ends_of_window(stage, speed)
    if stage.duration < end:
        raise NotYetError(f"needs a run of t = {end:.2g}")
    inside = (stage.t >= start) & (stage.t <= end)
    inside &= (stage.means[:, :, TURN] < 1).all(axis=0)  # noise can push a decayed OCF below 0
    if inside.sum() < 3:
        raise NotYetError("too few lags to fit: use more needles or a finer step")
    return stage.t[inside], stage.means[:, inside]


def turning_time(stage: Pooled, speed: float) -> Floats:
    """τ_rot. A stage with close origins needs only the first octave of the window for it."""
    if stage.close_spacing:
        lags = CLOSE_LAGS // 2, CLOSE_LAGS
        if (turns := close_turns(stage, lags)) is None or turns.max() >= 1:
            raise NotYetError(NOISY)
        rate = _slope(np.multiply(lags, stage.close_spacing * stage.dt), -np.log(1 - turns))
    else:
        t, means = _window(stage, speed)
        ocf = 1 - means[:, :, TURN]
        rate = _slope(t, -np.log(ocf), weights=ocf[0])
    if not _supported(rate):
        raise NotYetError(NOISY)
    return 1 / rate


def transport(stage: Pooled, speed: float) -> Transport:
    t, means = _window(stage, speed)
    d_parallel = _slope(t, means[:, :, MSD_PARALLEL] - means[:, :, ADVANCE] ** 2) / 2
    d_perp = _slope(t, means[:, :, MSD_PERP]) / 4
    if not (_supported(d_parallel) and _supported(d_perp)):
        raise NotYetError(NOISY)
    start, end = _ends_of_window(stage, speed)
    drift = float(drift_error(stage, end - start))
    advance = _slope(t, means[:, :, ADVANCE]) if (stage.thick or stage.bends) and speed else None
    return Transport(turning_time(stage, speed), d_parallel, d_perp, drift, advance)


def inferred_d_eff(found: Transport, speed: float) -> Floats:
    return np.vectorize(effective_diffusivity)(
        speed=speed if found.speed is None else np.maximum(found.speed, 0),  # noise, at a low Pe
        d_parallel=found.d_parallel,
        d_perp=found.d_perp,
        tau_rot=found.tau_rot,
    )


def measured_d_eff(stage: Pooled, early: Transport, speed: float) -> Floats | None:
    """From the final slope of the MSD, or None if the run has not got there."""
    tau_rot, speed = early.tau_rot[0], speed if early.speed is None else early.speed[0]
    start, end = (tau_rot * factor for factor in DIFFUSIVE_WINDOW)
    if stage.duration < DIFFUSIVE_DURATION * tau_rot:
        return None
    inside = (stage.t >= start) & (stage.t <= end)
    t = stage.t[inside]
    # What is left of the ballistic part would lower the slope by 0.8%.
    transient = 2 * (speed * tau_rot) ** 2 * np.exp(-t / tau_rot)
    return _slope(t, stage.means[:, inside, MSD] - transient) / 6


def late_turning_time(stage: Pooled, early: Transport) -> Floats | None:
    """τ_rot from the slope of −ln OCF where it decays, or None if noise hides that."""
    start, end = (early.tau_rot[0] * factor for factor in DECAY_WINDOW)
    inside = (stage.t >= start) & (stage.t <= end)
    t, ocf = stage.t[inside], 1 - stage.means[:, inside, TURN]
    if len(t) < 3 or ocf.min() <= 0:
        return None
    # The logarithm's noise grows as 1/OCF, and a longer lag fits fewer times into the run.
    return 1 / _slope(t, -np.log(ocf), weights=ocf[0] / np.sqrt(t))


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
