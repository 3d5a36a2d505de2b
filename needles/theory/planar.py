"""Exact results for motion in a plane, with k in that plane: swimmers at a wall, gliding filaments.

As in three dimensions, tau_rot is the decay time of ⟨u(t)·u(0)⟩. In a plane that is 1/D_rot.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..docstrings import with_arguments
from .checks import K_HELP, MOTILITY_HELP, T_HELP, non_negative, non_negative_array
from .generator import Rates, checked_rates, pentadiagonal
from .isf import Truncation, truncated_isf, truncation
from .moments import msd as msd_in_space

_ASYMPTOTIC_ORDER = 60  # from here, two terms in Bessel functions give P_Z to 1e-8


@with_arguments(k=K_HELP, t=T_HELP, **MOTILITY_HELP)
def planar_isf(
    k: float, t: ArrayLike, *, speed: float, d_parallel: float, d_perp: float, tau_rot: float
) -> Floats:
    """F(k, t) = ⟨exp(−i k·Δr(t))⟩ of a needle, to 1e-7. Any consistent units will do.

    >>> planar_isf(1, [0, 1], speed=0, d_parallel=1, d_perp=1, tau_rot=1).round(3)
    array([1.   , 0.368])
    """
    rates = planar_rates(k, speed, d_parallel, d_perp, tau_rot)
    times = non_negative_array("t", t)
    return truncated_planar_isf(rates, times, truncation(rates, float(times.max(initial=0))))


@with_arguments(t=T_HELP, **MOTILITY_HELP)
def planar_msd(
    t: ArrayLike, *, speed: float, d_parallel: float, d_perp: float, tau_rot: float
) -> Floats:
    """⟨Δr²⟩ = 2 (D∥ + D⊥) t + 2 v² τ (t − τ (1 − exp(−t/τ))), in any consistent units.

    >>> planar_msd([1, 2], speed=0, d_parallel=1, d_perp=1, tau_rot=1)
    array([4., 8.])
    """
    across = non_negative("d_perp", d_perp) / 2  # one direction across the axis, and not two
    return msd_in_space(t, speed=speed, d_parallel=d_parallel, d_perp=across, tau_rot=tau_rot)


def planar_schulz(phase: Floats, spread: float) -> Floats:
    """⟨J₀(k v t)⟩ over a Schulz distribution of speeds v, at `phase` = k ⟨v⟩ t.

    `spread`, from 0 to 1, is their standard deviation over their mean. With Z + 1 = 1/spread² and
    tan θ = phase/(Z + 1), the average is cos^(Z+1) θ P_Z(cos θ).
    """
    from scipy.special import j0, j1, lpmv

    order = 1 / max(spread, 1e-6) ** 2 - 1
    tangent = np.clip(phase / (order + 1), 1e-100, 1e100)
    envelope, angle = np.exp(-(order + 1) / 2 * np.log1p(tangent**2)), np.arctan(tangent)
    if order < _ASYMPTOTIC_ORDER:
        return envelope * lpmv(0, order, np.cos(angle))
    rho = order + 0.5
    correction = (angle / tangent - 1) / (8 * rho * angle) * j1(rho * angle)
    return envelope * np.sqrt(angle / np.sin(angle)) * (j0(rho * angle) + correction)


def planar_rates(k: float, speed: float, d_parallel: float, d_perp: float, tau_rot: float) -> Rates:
    rates = checked_rates(k, speed, d_parallel, d_perp, tau_rot)
    return rates._replace(rotation=2 * rates.rotation)


def truncated_planar_isf(rates: Rates, times: Floats, cut: Truncation) -> Floats:
    return truncated_isf(rates, times, cut, _generator)


def _generator(rates: Rates, size: int) -> Floats:
    """H = damping + i swimming cos θ + sliding cos² θ − rotation ∂θ², in the basis iⁿ cos nθ."""
    order = np.arange(size)
    up = np.where(order == 0, math.sqrt(0.5), 0.5)
    return pentadiagonal(rates, up, order**2)
