"""The ISF in a tube of finite width: this project's approximation, not a result of the paper."""

import math

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError
from .checks import non_negative_array
from .generator import checked_rates
from .isf import isf

_TOLERANCE = 1e-5


def finite_tube_isf(
    k: float, t: ArrayLike, msd_perp: ArrayLike, *, speed: float, d_parallel: float, tau_rot: float
) -> Floats:
    """The exact ISF with D⊥ replaced, at each t, by MSD⊥(t)/(4t). Evaluated to 1e-5."""
    checked_rates(k, speed, d_parallel, 0, tau_rot)
    times, spread = non_negative_array("t", t), non_negative_array("msd_perp", msd_perp)
    if times.shape != spread.shape:
        raise InputError(f"msd_perp must have the shape of t, {times.shape}, not {spread.shape}")

    def exact(lags: Floats, anisotropy: float, d_perp: float) -> Floats:
        d_along = max(d_perp + anisotropy, 0)
        return isf(k, lags, speed=speed, d_parallel=d_along, d_perp=d_perp, tau_rot=tau_rot)

    values = np.ones(times.size)
    lags = times.ravel()
    d_perp = np.divide(spread.ravel(), 4 * lags, out=np.zeros(lags.size), where=lags > 0)
    anisotropy = d_parallel - d_perp
    pending = lags > 0

    # At fixed ΔD = D∥ − D⊥, D⊥ enters only as a factor, and F is smooth in log ΔD at all times.
    # So a few curves serve all lags.
    usual = pending & (anisotropy > d_parallel / 4)
    if usual.any():
        logs, floor = np.log(anisotropy[usual]), d_perp[usual].min()
        middle, half = (logs.max() + logs.min()) / 2, max(np.ptp(logs) / 2, 1e-9)
        nodes = chebyshev.chebpts1(_node_count(half))
        curves = [exact(lags[usual], math.exp(middle + half * node), floor) for node in nodes]
        series = chebyshev.chebfit(nodes, np.array(curves), len(nodes) - 1)
        values[usual] = chebyshev.chebval((logs - middle) / half, series, tensor=False)
        values[usual] *= np.exp(-k * k * (d_perp[usual] - floor) * lags[usual])

    for index in np.flatnonzero(pending & ~usual):
        values[index] = exact(lags[index], anisotropy[index], d_perp[index])
    return values.reshape(times.shape)


def _node_count(half_width: float) -> int:
    """|F| ≤ 1 wherever Re ΔD > 0, a strip of half-width π/2 in log ΔD, which sets the rate."""
    return math.ceil(-math.log(_TOLERANCE) / math.asinh(math.pi / 2 / half_width))
