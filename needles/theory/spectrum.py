"""The slowest eigenvalues behind the ISF, in units of 1/τ_rot, and where two of them merge."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..parameters import RANGES
from .motility import Motility
from .spheroidal import spheroidal_modes

# In 2 k v τ_rot and in k² |D∥ − D⊥| τ_rot. Beyond it the matrices take too long for a slider.
_STRONGEST = 1e5


def within_reach(k: float, needle: Motility) -> bool:
    swimming, sliding = 2 * k * needle.speed, k**2 * abs(needle.d_parallel - needle.d_perp)
    return max(swimming, sliding) * needle.tau_rot <= _STRONGEST


def slowest_rates(k: float, needle: Motility, count: int) -> NDArray[np.complex128]:
    return needle.tau_rot * spheroidal_modes(k, count=count, **needle).eigenvalues


@lru_cache(maxsize=64)
def merging_wavenumber(**motility: float) -> float | None:
    """The least k at which the two slowest rates are a complex pair; None if no slider's k is."""
    if not (needle := Motility(**motility)).speed:
        return None
    # It is 0.95/(v τ_rot) for D∥ = D⊥. Sliding moves it, and can part the pair again later.
    low = 0.1 / (needle.speed * needle.tau_rot)
    while low < RANGES["kl"].high and within_reach(high := 1.5 * low, needle):
        if slowest_rates(high, needle, 1)[0].imag:
            for _ in range(20):
                middle = (low + high) / 2
                oscillates = slowest_rates(middle, needle, 1)[0].imag
                low, high = (low, middle) if oscillates else (middle, high)
            return high
        low = high
    return None


@lru_cache(maxsize=64)
def slowest_pair(**motility: float) -> tuple[Floats, NDArray[np.complex128]]:
    """Wavenumbers around the merger, and the two slowest rates at each."""
    needle, merger = Motility(**motility), merging_wavenumber(**motility)
    centre = merger or (needle.tau_rot * max(needle.d_parallel, needle.d_perp)) ** -0.5
    # The rates move as a square root near the merger, so the points crowd there.
    k = centre * 20 ** (np.linspace(-1, 1, 41) ** 3)
    k = k[[within_reach(value, needle) for value in k]]
    return k, np.array([slowest_rates(value, needle, 2) for value in k])
