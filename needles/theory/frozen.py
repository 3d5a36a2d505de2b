"""The ISF of needles that never turn, in closed form."""

import numpy as np
from scipy.special import wofz

from ..arrays import Floats
from .generator import Rates

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def frozen_isf(rates: Rates, times: Floats) -> Floats:
    """F = ∫₀¹ cos(a μ) exp(−b μ² − c) dμ, with (a, b, c) = (k v, k² ΔD, k² D⊥) t."""
    t = times.ravel()
    a, b, c = rates.swimming * t, rates.sliding * t, rates.damping * t
    values = np.empty_like(t)

    # The closed form is 0/0 at b = 0 and cancels at short times.
    short = a + np.abs(b) < 2
    exponent = -np.outer(b[short], _NODES**2) - c[short, None]
    values[short] = (np.cos(np.outer(a[short], _NODES)) * np.exp(exponent)) @ _WEIGHTS / 2
    isotropic = ~short & (np.abs(b) < 1e-12)
    values[isotropic] = np.sinc(a[isotropic] / np.pi) * np.exp(-c[isotropic])

    rest = ~(short | isotropic)
    a, b, c = a[rest], b[rest], c[rest]
    root = np.sqrt(np.abs(b))
    ends = np.exp(-b - c - 1j * a)
    if rates.sliding > 0:
        saddle = np.exp(-(a**2) / (4 * b) - c)
        integral = saddle - (ends * wofz(1j * root - a / (2 * root))).real
    else:
        integral = (ends.conj() * wofz(root + 1j * a / (2 * root))).imag
    values[rest] = np.sqrt(np.pi) / (2 * root) * integral
    return values.reshape(times.shape)
