"""The first element of exp(−H t) at many times, from one ladder of squarings."""

import math

import numpy as np

from ..arrays import Floats

# With ‖H‖ step ≤ 1/16, the first term of the Taylor series that is left out is 4e-17.
_STEP_NORM = 1 / 16
_TAYLOR_ORDER = 8
_BLOCK = 48


def first_element(matrix: Floats, times: Floats) -> Floats:
    """[exp(−matrix t)]₀₀ for each t of a flat array, for a pentadiagonal, dissipative matrix.

    Each t is a whole number of steps and a rest. The rest is a Taylor series, and each binary
    digit of the whole number applies one rung exp(−matrix 2ʲ step). Rungs are kept as their
    difference from the identity, so that a slow decay is not rounded away beside a fast one.
    """
    norm = float(np.abs(matrix).sum(axis=0).max())
    if norm < 1e-290 or times.size == 0:
        return np.ones_like(times)
    step = 2.0 ** math.floor(math.log2(_STEP_NORM / norm))
    steps, rest = np.divmod(times / step, 1)

    first_term = -step * matrix
    series = np.zeros((_TAYLOR_ORDER + 1, len(matrix)))
    series[0, 0] = 1
    for order in range(1, _TAYLOR_ORDER + 1):
        series[order] = first_term @ series[order - 1] / order
    states = np.vander(rest, _TAYLOR_ORDER + 1, increasing=True) @ series

    rung = first_term / _TAYLOR_ORDER
    for order in range(_TAYLOR_ORDER - 1, 0, -1):
        rung = (first_term + _product(first_term, rung, 2 * _TAYLOR_ORDER)) / order

    uses = float(steps.max())
    while uses >= 1:
        steps, digit = np.divmod(steps, 2)
        chosen = digit.nonzero()
        moved = states[chosen]
        states[chosen] = moved + moved @ rung.T
        # |F(t)| ≤ ‖ψ(t/2)‖², and that norm never grows again.
        if uses < 2 or (1 + rung[0, 0]) ** 2 + rung[1:, 0] @ rung[1:, 0] < 1e-11:
            break
        # An error in a rung grows at most with the number of times that it is applied.
        band = _trim(rung, negligible=1e-14 / uses)
        square = _product(rung, rung, band)
        rung *= 2
        rung += square
        uses /= 2
    return np.where(steps > 0, 0, states[:, 0])


def _trim(matrix: Floats, negligible: float) -> int:
    """Zero the negligible entries, before they become slow subnormals. Returns the half-width."""
    size = len(matrix)
    kept = np.abs(matrix) > negligible
    matrix *= kept
    if size <= 2 * _BLOCK:
        return size
    # The pattern is symmetric, so the first entry that is kept in each row tells the band.
    np.fill_diagonal(kept, True)
    return int((np.arange(size) - kept.argmax(axis=1)).max())


def _product(left: Floats, right: Floats, band: int) -> Floats:
    """left @ right, skipping the zeros further than `band` from their diagonals."""
    size = len(left)
    if size <= 2 * _BLOCK or 2 * band > size:
        return left @ right
    product = np.zeros_like(left)
    for start in range(0, size, _BLOCK):
        rows, inner, columns = (
            slice(max(start - reach, 0), start + _BLOCK + reach) for reach in (0, band, 2 * band)
        )
        product[rows, columns] = left[rows, inner] @ right[inner, columns]
    return product
