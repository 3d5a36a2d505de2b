"""The exact intermediate scattering function of an anisotropic active Brownian particle."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..docstrings import with_arguments
from ..errors import InputError
from .blas import single_threaded
from .checks import K_HELP, MOTILITY_HELP, T_HELP, non_negative_array
from .exponential import first_element
from .generator import Rates, checked_rates, generator, size_for_all_times, size_until, whole_size

_BATCH = 4096


class Truncation(NamedTuple):
    size: int  # of the basis
    horizon: float  # after this time, F is 0 or is not asked for


@with_arguments(k=K_HELP, t=T_HELP, **MOTILITY_HELP)
def isf(
    k: float, t: ArrayLike, *, speed: float, d_parallel: float, d_perp: float, tau_rot: float
) -> Floats:
    """F(k, t) = ⟨exp(−i k·Δr(t))⟩ in three dimensions, to 1e-7, in any consistent units.

    >>> needles.isf(4, [0, 0.5], speed=7, d_parallel=1 / 12, d_perp=1 / 24, tau_rot=6).round(2)
    array([1.  , 0.03])
    """
    rates = checked_rates(k, speed, d_parallel, d_perp, tau_rot)
    times = non_negative_array("t", t)
    if rates.rotation == 0:
        from .frozen import frozen_isf  # SciPy would double the time that `import needles` takes

        return frozen_isf(rates, times)
    return truncated_isf(rates, times, truncation(rates, float(times.max(initial=0))))


def truncation(rates: Rates, last_time: float, tolerance: float = 1e-9) -> Truncation:
    """Where to cut off the basis and the time, so that what is left out is about `tolerance`."""
    folds = -math.log(tolerance)

    def lifetime(rate: float) -> float:
        return min(last_time, folds / rate if rate > 0 else math.inf)

    slowest_diffusion = rates.damping + min(rates.sliding, 0)
    # Without rotation, F decays through the ends μ = ±1 or through a saddle at imaginary μ.
    dephasing = 0.0
    if rates.sliding > 0:
        dephasing = min(rates.sliding, rates.swimming**2 / (4 * rates.sliding))

    frozen_horizon = lifetime(slowest_diffusion + dephasing)
    frozen_size, size = size_until(rates, frozen_horizon, folds), size_for_all_times(rates, folds)
    if frozen_size < size and rates.rotation * frozen_horizon < 0.1:
        return Truncation(whole_size(frozen_size), frozen_horizon)
    horizon = lifetime(slowest_diffusion)
    return Truncation(whole_size(min(size, size_until(rates, horizon, folds))), horizon)


def truncated_isf(
    rates: Rates,
    times: Floats,
    cut: Truncation,
    operator: Callable[[Rates, int], Floats] = generator,
) -> Floats:
    """[exp(−H t)]₀₀."""
    matrix = operator(rates, cut.size)
    if rates.swimming == 0:
        matrix = matrix[::2, ::2]  # nothing excites the odd polynomials
    if cut.horizon * float(np.abs(matrix).max()) > 1e100:
        raise InputError("t is more than 1e100 times the shortest time scale of the motion")

    values = np.zeros(times.size)
    alive = np.flatnonzero(times <= cut.horizon)
    with single_threaded():
        for start in range(0, alive.size, _BATCH):
            batch = alive[start : start + _BATCH]
            values[batch] = first_element(matrix, times.ravel()[batch])
    return values.reshape(times.shape)
