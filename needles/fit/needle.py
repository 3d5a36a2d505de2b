"""The exact ISF at many wave numbers, fast enough for a search.

At a fixed product s = q t, the phase v s of the oscillations is the same for all q, and F varies
slowly with log q. So a few exact curves give all the others, to about 1e-5.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from scipy.interpolate import BarycentricInterpolator, CubicSpline

from ..arrays import Floats
from ..errors import InputError
from ..theory.generator import checked_rates
from ..theory.isf import truncated_isf, truncation
from ..theory.planar import planar_rates, truncated_planar_isf

# Beyond this size one curve takes long, and only a search that has strayed asks for it.
_MAX_MODES = 400
_LOG_STEP, _PHASE_STEP, _MAX_PHASE = 0.06, 0.4, 600
_TOLERANCE = 1e-5


def needle_curve(q: float, t: Floats, values: Mapping[str, float], planar: bool = False) -> Floats:
    """F(q, t), or NaN where it is out of reach."""
    with suppress(InputError):
        rates = (planar_rates if planar else checked_rates)(q, **values)
        cut = truncation(rates, float(t.max()), _TOLERANCE)
        if cut.size <= _MAX_MODES:
            return (truncated_planar_isf if planar else truncated_isf)(rates, t, cut)
    return np.full(t.size, np.nan)


def interpolated_curves(
    q: Sequence[float], lags: Sequence[Floats], values: Mapping[str, float], planar: bool = False
) -> list[Floats] | None:
    """F at each q and its lags, or None where exact curves are as quick or are needed."""
    logs = np.log(q)
    middle, half = (logs.max() + logs.min()) / 2, max(np.ptp(logs) / 2, 1e-9)
    count = 1 + math.ceil(-math.log(_TOLERANCE) / math.asinh(math.pi / 2 / half))
    if len(q) < 2 * count:
        return None
    nodes = middle + half * np.polynomial.chebyshev.chebpts1(count)
    shares = BarycentricInterpolator(nodes, np.eye(count), rng=0)(logs)

    sizes = [t.size for t in lags]
    products = np.repeat(q, sizes) * np.concatenate(lags)
    distinct, places = np.unique(products, return_inverse=True)
    total = np.zeros(products.size)
    for node, share in zip(np.exp(nodes), shares.T, strict=True):
        curve = _along_products(node, distinct, values, planar)
        if curve is None:
            return None
        total += np.repeat(share, sizes) * curve[places]
    return np.split(total, np.cumsum(sizes)[:-1])


def _along_products(
    q: float, products: Floats, values: Mapping[str, float], planar: bool
) -> Floats | None:
    """F(q, s/q) at sorted s, from a grid that is logarithmic except where F oscillates."""
    speed, first, last = values["speed"], products[0], products[-1]
    bend = _PHASE_STEP / _LOG_STEP / speed if speed * last > _PHASE_STEP / _LOG_STEP else last
    # The oscillations come from needles along q, and fade as exp(−q² D∥ t).
    faded = -math.log(_TOLERANCE) / max(q * values["d_parallel"], 1e-300)
    steps = (min(last, faded) - bend) / (_LOG_STEP * bend)
    even = bend * (1 + _LOG_STEP * np.arange(max(min(steps, _MAX_PHASE / _PHASE_STEP), 1)))
    before, after = (
        np.exp(_LOG_STEP * np.arange(1, max(math.log(ratio) / _LOG_STEP, 0) + 4))
        for ratio in (bend / first, last / even[-1])
    )
    grid = np.concatenate([bend / before[::-1], even, even[-1] * after])
    curve = needle_curve(q, grid / q, values, planar)
    if np.isnan(curve).any():
        return None
    end = before.size + even.size
    if steps > even.size and np.abs(np.diff(curve[end - 20 : end], 2)).max() > _TOLERANCE / 4:
        return None
    return CubicSpline(grid, curve)(products)
