"""The first element of exp(−H t) at many times, from one ladder of squarings."""

import math

import numpy as np

from ..arrays import Floats

# With ‖H‖ step ≤ 1/16, the first term of the Taylor series that is left out is 4e-17.
_STEP_NORM = 1 / 16
_TAYLOR_ORDER = 8
# Products of smaller entries would be subnormal, which slows the processor a hundredfold.
_NEGLIGIBLE = 1e-140


def first_element(matrix: Floats, times: Floats) -> Floats:
    """[exp(−matrix t)]₀₀ for each t of a flat array, for a matrix whose exponential contracts.

    Each t is a whole number of steps and a rest. The rest is a Taylor series, and each binary
    digit of the whole number applies one rung exp(−matrix 2ʲ step). Rungs are kept as their
    difference from the identity, so that a slow decay is not rounded away beside a fast one.
    """
    norm = float(np.abs(matrix).sum(axis=0).max())
    if norm == 0 or times.size == 0:
        return np.ones_like(times)
    step = 2.0 ** math.floor(math.log2(_STEP_NORM / norm))
    steps, rest = np.divmod(times / step, 1)

    identity = np.eye(len(matrix))
    first_term = -step * matrix
    series = np.empty((_TAYLOR_ORDER + 1, len(matrix)))
    series[0] = identity[0]
    for order in range(1, _TAYLOR_ORDER + 1):
        series[order] = first_term @ series[order - 1] / order
    states = np.vander(rest, _TAYLOR_ORDER + 1, increasing=True) @ series

    rung = first_term / _TAYLOR_ORDER
    for order in range(_TAYLOR_ORDER - 1, 0, -1):
        rung = first_term @ (identity + rung) / order

    while steps.any():
        steps, digit = np.divmod(steps, 2)
        chosen = np.flatnonzero(digit)
        moved = states[chosen]
        states[chosen] = moved + moved @ rung.T
        rung[np.abs(rung) < _NEGLIGIBLE] = 0
        rung = rung @ rung + 2 * rung
    return states[:, 0]
