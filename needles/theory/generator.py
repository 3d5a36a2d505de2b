"""The operator H in ∂ψ/∂t = −Hψ, for a density wave ψ(μ) of needles at an angle arccos μ to k."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .checks import non_negative, rotation_time

MAX_SIZE = 1500


class Rates(NamedTuple):
    """H = damping + i swimming μ + sliding μ² − rotation ∂μ (1 − μ²) ∂μ."""

    damping: float  # k² D⊥
    swimming: float  # k v
    sliding: float  # k² (D∥ − D⊥), of either sign
    rotation: float  # D_rot = 1/(2 τ_rot)


def checked_rates(
    k: float, speed: float, d_parallel: float, d_perp: float, tau_rot: float
) -> Rates:
    k = non_negative("k", k)
    d_perp = non_negative("d_perp", d_perp)
    rates = Rates(
        damping=k * k * d_perp,
        swimming=k * non_negative("speed", speed),
        sliding=k * k * (non_negative("d_parallel", d_parallel) - d_perp),
        rotation=0.5 / rotation_time(tau_rot),
    )
    if not all(abs(rate) < 1e100 for rate in rates):
        raise InputError("k v, k² D and 1/tau_rot must stay below 1e100: choose other units")
    return rates


def generator(rates: Rates, size: int) -> Floats:
    """H in the basis iˡ Pₗ of normalised Legendre polynomials, where it is real."""
    degree = np.arange(size)
    # ⟨l|μ|l+1⟩ reaches one past the basis, so that μ² is squared before it is truncated.
    up = (degree + 1) / np.sqrt((2 * degree + 1) * (2 * degree + 3))
    return pentadiagonal(rates, up, degree * (degree + 1))


def pentadiagonal(rates: Rates, up: Floats, levels: np.ndarray) -> Floats:
    """H in a basis where μ links neighbours by `up`, and rotation has the eigenvalues `levels`."""
    degree = np.arange(up.size)
    mu_squared = up**2
    mu_squared[1:] += up[:-1] ** 2

    matrix = np.diag(rates.damping + rates.sliding * mu_squared + rates.rotation * levels)
    matrix[degree[1:], degree[:-1]] = rates.swimming * up[:-1]
    matrix[degree[:-1], degree[1:]] = -rates.swimming * up[:-1]
    matrix[degree[2:], degree[:-2]] = -rates.sliding * up[:-2] * up[1:-1]
    matrix[degree[:-2], degree[2:]] = -rates.sliding * up[:-2] * up[1:-1]
    return matrix


def size_for_all_times(rates: Rates, folds: float) -> float:
    """How many polynomials it takes until rotation damps all finer structure by exp(−folds).

    Swimming carries a wave up to degree l and back with a loss of exp(−2 D_rot l³/(3 k v)).
    Sliding confines ψ to a Gaussian of width (D_rot/(k² ΔD))^(1/4).
    """
    if rates.rotation == 0:
        return math.inf
    swimming = (1.3 * folds * rates.swimming / rates.rotation) ** (1 / 3)
    sliding = (0.87 * folds**2 * abs(rates.sliding) / rates.rotation) ** (1 / 4)
    return 6 + math.hypot(swimming, sliding)


def size_until(rates: Rates, time: float, folds: float) -> float:
    """How many polynomials it takes up to `time`, however slow the rotation.

    Truncation then acts as Gauss quadrature of exp(−i k v μ t − k² ΔD μ² t).
    """
    phase = rates.swimming * time
    spread = math.hypot(
        (0.15 * folds**2 * phase) ** (1 / 3), math.sqrt(folds * abs(rates.sliding) * time)
    )
    return 6 + phase / 2 + spread


def whole_size(size: float) -> int:
    if size > MAX_SIZE:
        raise InputError(
            f"these values need more than {MAX_SIZE} Legendre modes: lower k or tau_rot"
        )
    return math.ceil(size)
