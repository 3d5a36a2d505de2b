"""The paper's three limits of the ISF."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .checks import non_negative, non_negative_array
from .isf import isf


def ballistic_isf(k: float, t: ArrayLike, *, speed: float) -> Floats:
    """sin(k v t)/(k v t): straight swimming, before diffusion or rotation matter."""
    rate = non_negative("k", k) * non_negative("speed", speed)
    return np.sinc(rate * non_negative_array("t", t) / np.pi)


def sliding_isf(k: float, t: ArrayLike, *, d_parallel: float, d_perp: float) -> Floats:
    """exp(−k² D⊥ t) √π erf(x)/(2x), x² = k² (D∥ − D⊥) t: a passive needle in a fixed tube.

    For x ≫ 1 the error function is 1, which leaves the t^(−1/2) law.
    """
    return isf(k, t, speed=0, d_parallel=d_parallel, d_perp=d_perp, tau_rot=np.inf)


def diffusive_isf(k: float, t: ArrayLike, *, d_eff: float) -> Floats:
    """exp(−k² D_eff t): distances far beyond the persistence length."""
    rate = non_negative("k", k) ** 2 * non_negative("d_eff", d_eff)
    return np.exp(-rate * non_negative_array("t", t))
