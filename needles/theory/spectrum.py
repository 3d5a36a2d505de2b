"""The slowest eigenvalues behind the ISF, in units of 1/τ_rot, and where two of them merge."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..parameters import RANGES
from .spheroidal import spheroidal_modes

# In 2 k v τ_rot. Beyond it the matrices take too long for a slider.
STRONGEST_SWIMMING = 1e5
_STRONGEST_SLIDING = 1e5  # the same in k² |D∥ − D⊥| τ_rot


class Needle(NamedTuple):
    speed: float
    d_parallel: float
    d_perp: float
    tau_rot: float

    def within_reach(self, k: float) -> bool:
        return (
            2 * k * self.speed * self.tau_rot <= STRONGEST_SWIMMING
            and k**2 * abs(self.d_parallel - self.d_perp) * self.tau_rot <= _STRONGEST_SLIDING
        )

    def rates(self, k: float, count: int) -> NDArray[np.complex128]:
        return self.tau_rot * spheroidal_modes(k, count=count, **self._asdict()).eigenvalues

    def oscillates(self, k: float) -> bool:
        return bool(self.rates(k, 1)[0].imag)


@lru_cache(maxsize=64)
def merging_wavenumber(needle: Needle) -> float | None:
    """The least k at which the two slowest rates are a complex pair; None if no slider's k is."""
    if not needle.speed:
        return None
    # It is 0.95/(v τ_rot) for D∥ = D⊥. Sliding moves it, and can part the pair again later.
    low = 0.1 / (needle.speed * needle.tau_rot)
    while low < RANGES["kl"].high and needle.within_reach(high := 1.5 * low):
        if needle.oscillates(high):
            for _ in range(20):
                middle = (low + high) / 2
                low, high = (low, middle) if needle.oscillates(middle) else (middle, high)
            return high
        low = high
    return None


@lru_cache(maxsize=64)
def slowest_pair(needle: Needle) -> tuple[Floats, NDArray[np.complex128]]:
    """Wavenumbers around the merger, and the two slowest rates at each."""
    merger = merging_wavenumber(needle)
    centre = merger or (needle.tau_rot * max(needle.d_parallel, needle.d_perp)) ** -0.5
    # The rates move as a square root near the merger, so the points crowd there.
    k = centre * 20 ** (np.linspace(-1, 1, 41) ** 3)
    k = k[[needle.within_reach(value) for value in k]]
    return k, np.array([needle.rates(value, 2) for value in k])
