"""Sets a fit beside the first lags, which are too few to sway it but need no model."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..cautions import Caution, Code
from ..notation import number
from .curves import Curve, FittedCurve
from .uncertainty import UNDETERMINED, Fitted

_FASTER, _ERRORS = 1.6, 5  # than the fit, and by how many errors
_SHARES = (0.25, 0.08)  # of the whole decay; a quick one may be a small part of it


class _Start(NamedTuple):
    """Of one curve."""

    slope: float
    fitted_slope: float
    error: float
    diffusivity: float


def quick_decay(curves: Sequence[FittedCurve], kind: str, unit: str) -> Caution | None:
    """A warning, if the data start to decay much faster than their fit."""
    for share in _SHARES:
        starts = [_start(curve, kind, share) for curve in curves if curve.t.size >= 12]
        if not starts:
            break
        slope, fitted, error, diffusivities = np.transpose(starts)
        excess = np.median((slope - _FASTER * np.abs(fitted)) / error)
        if excess * math.sqrt(len(starts)) > _ERRORS and np.median(diffusivities) > 0:
            quick = number(float(np.median(diffusivities)), 2)
            return Caution(
                Code.TWO_DECAYS,
                f"The curves have two decays, or more: their first lags give a short-time D of "
                f"about {quick} {unit}, and the fit follows a slower decay. Particles that are "
                "trapped, or of very different sizes, do that. The values hold for long lags only.",
            )
    return None


def without_limits(estimates: Mapping[str, Fitted]) -> dict[str, Fitted]:
    """A limit from a fit that misses the first lags is none."""
    return {
        name: one._replace(note=UNDETERMINED) if one.value is None else one
        for name, one in estimates.items()
    }


def _start(curve: FittedCurve, kind: str, share: float) -> _Start:
    sign, t = 1 if kind == "ddm" else -1, curve.t
    values, fit = sign * curve.values, sign * curve.fit
    lags, means = Curve(curve.q, t, values, curve.sigmas, kind, False).binned(40)
    end = float(np.median(means[-2:]))
    # Counting the lags below a level is hardly moved by noise, as a first crossing is.
    below = max(int(np.sum(means < means[0] + share * (end - means[0]))), 1)
    count = int(np.clip(np.searchsorted(t, lags[below - 1], "right"), 5, t.size // 2))
    first, span = t[:count] / t[count - 1], t[count - 1]
    slope, fitted = (np.polyfit(first, x[:count], 1)[0] for x in (values, fit))
    residuals = values[:count] - np.polyval(np.polyfit(first, values[:count], 2), first)
    scatter = max(np.linalg.norm(residuals) / math.sqrt(count - 3), 1e-6 * np.ptp(values))
    error = scatter / (np.std(first) * math.sqrt(count))
    # The first cumulant: the slope of −ln F at lag 0.
    left = np.maximum(end - values[:count], scatter)
    rate = -np.polyfit(first, np.log(left), 2, w=left)[1] / span
    return _Start(slope, fitted, error, rate / curve.q**2 / (2 if kind == "g2" else 1))
