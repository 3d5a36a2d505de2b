"""The paper's expansion of the ISF in generalised spheroidal wave functions."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..docstrings import with_arguments
from ..errors import InputError
from .blas import single_threaded
from .checks import K_HELP, MOTILITY_HELP
from .generator import checked_rates, generator, size_for_all_times, whole_size

MAX_COUNT = 500


class Modes(NamedTuple):
    """F(k, t) = Σ weights exp(−eigenvalues t), slowest mode first.

    The eigenvalues are rates, and include k² D⊥. Complex ones come in conjugate pairs.
    """

    eigenvalues: NDArray[np.complex128]
    weights: NDArray[np.complex128]


@with_arguments(k=K_HELP, **MOTILITY_HELP, count=f"From 1 to {MAX_COUNT} (default: 20).")
def spheroidal_modes(
    k: float, *, speed: float, d_parallel: float, d_perp: float, tau_rot: float, count: int = 20
) -> Modes:
    """The `count` slowest modes of the ISF, in any consistent units.

    Use `isf` for the function itself. The weights diverge where two eigenvalues merge, and above
    2 k v τ_rot ≈ 1000 they grow so large that their sum and the faster modes are lost to rounding.

    >>> modes = needles.spheroidal_modes(2, speed=0, d_parallel=1, d_perp=1, tau_rot=1, count=2)
    >>> modes.eigenvalues.real.round(6)
    array([4., 5.])
    """
    rates = checked_rates(k, speed, d_parallel, d_perp, tau_rot)
    if rates.rotation == 0:
        raise InputError("tau_rot must be finite: without rotation there are no discrete modes")
    if not isinstance(count, int | np.integer) or not 1 <= count <= MAX_COUNT:
        raise InputError(f"count must be a whole number from 1 to {MAX_COUNT}, not {count!r}")

    size = whole_size(size_for_all_times(rates, folds=60) + 2 * count)
    with single_threaded():
        eigenvalues, vectors = np.linalg.eig(generator(rates, size))
        weights = vectors[0] * np.linalg.solve(vectors, np.eye(size)[0])
    slowest = np.lexsort((eigenvalues.imag, eigenvalues.real))[:count]
    return Modes(eigenvalues[slowest].astype(complex), weights[slowest].astype(complex))
