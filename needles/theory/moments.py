"""Closed forms for the displacement and the orientation of one needle."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .checks import non_negative, non_negative_array, rotation_time

_PERSISTENCE_SERIES = [2 * (-1) ** n / math.factorial(n + 2) for n in range(10)]


def msd(t: ArrayLike, *, speed: float, d_parallel: float, d_perp: float, tau_rot: float) -> Floats:
    """⟨Δr²⟩ = 6 D̄ t + 2 v² τ (t − τ (1 − exp(−t/τ)))."""
    times = non_negative_array("t", t)
    swimming = (non_negative("speed", speed) * times) ** 2
    persistence = _persistence(times / rotation_time(tau_rot))
    return 6 * _mean_diffusivity(d_parallel, d_perp) * times + swimming * persistence


def ocf(t: ArrayLike, *, tau_rot: float) -> Floats:
    """⟨u(t)·u(0)⟩ = exp(−t/τ)."""
    return np.exp(-non_negative_array("t", t) / rotation_time(tau_rot))


def msd_parallel(t: ArrayLike, *, speed: float, d_parallel: float) -> Floats:
    """v² t² + 2 D∥ t, along the axis in the frame that turns with the needle."""
    times = non_negative_array("t", t)
    swimming = (non_negative("speed", speed) * times) ** 2
    return swimming + 2 * non_negative("d_parallel", d_parallel) * times


def msd_perp(t: ArrayLike, *, d_perp: float) -> Floats:
    """4 D⊥ t, across the axis in the frame that turns with the needle."""
    return 4 * non_negative("d_perp", d_perp) * non_negative_array("t", t)


def effective_diffusivity(
    *, speed: float, d_parallel: float, d_perp: float, tau_rot: float
) -> float:
    """D_eff = D̄ + v² τ/3."""
    speed, tau_rot = non_negative("speed", speed), rotation_time(tau_rot)
    return _mean_diffusivity(d_parallel, d_perp) + (speed**2 * tau_rot / 3 if speed else 0)


def _mean_diffusivity(d_parallel: float, d_perp: float) -> float:
    return (non_negative("d_parallel", d_parallel) + 2 * non_negative("d_perp", d_perp)) / 3


def _persistence(x: Floats) -> Floats:
    """2 (x − 1 + exp(−x))/x², from its series where that form cancels."""
    small, large = np.minimum(x, 0.1), np.maximum(x, 0.1)
    series = np.polynomial.polynomial.polyval(small, _PERSISTENCE_SERIES)
    return np.where(x < 0.1, series, 2 * (1 + np.expm1(-large) / large) / large)
