"""Which wave numbers can be fitted: those with signal that decays within the lags.

No model is assumed here. Each curve is described by a stretched exponential of its own.
"""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from ..cautions import Cautions, Code
from ..notation import number
from .curves import Curve

LeftOut = tuple[tuple[float, str], ...]  # each q that was not fitted, and why

_SHAPES = np.array([0.7, 1, 1.5, 2])
_LEAST_CLARITY = 4  # the change over the lags, in units of the scatter between them
# The change over the lags, as a share of the background. A tenth of the best curve's will do too.
_LEAST_CONTRAST = {"ddm": 1, "isf": 0.1, "g2": 0.1}
# A decay that is over after a few of the shortest lag is not resolved. Where the first value is
# not small beside the change, it takes more lags to tell the decay from the background.
_FIRST_LAGS, _FIRST_LAGS_IF_WEAK, _WEAK = 2, 8, 4
_SLOWER_AT_MOST = 5  # motion is quicker on a smaller scale, so a curve that is not shows drift


class Fault(StrEnum):
    NOISE = "too little signal"
    SLOW = "too slow for the lags"
    FAST = "too fast for the lags"


class Decay(NamedTuple):
    time: float
    clarity: float
    contrast: float


def decay(curve: Curve) -> Decay:
    t, values = curve.binned(60)
    rising = values if curve.kind == "ddm" else -values
    times = np.geomspace(t[0] / 4, t[-1] * 8, 60)
    shapes = -np.expm1(-((t / times[:, None]) ** _SHAPES[:, None, None])).reshape(-1, t.size)
    centred = shapes - shapes.mean(axis=1, keepdims=True)
    overlaps, norms = centred @ rising, np.sum(centred**2, axis=1) + 1e-12
    best = int(np.argmax(overlaps / np.sqrt(norms)))
    fitted = centred[best] * max(overlaps[best] / norms[best], 0)
    change = float(np.ptp(fitted))
    scatter = float(np.sqrt(np.mean(np.diff(rising - fitted) ** 2) / 2))
    # Many points together show a change that the scatter of single ones hides.
    clarity = max(change, float(np.linalg.norm(fitted))) / 2 / (scatter + 1e-300)
    background = abs(values[0]) if curve.kind == "ddm" else 1
    return Decay(float(times[best % times.size]), float(clarity), change / (background + 1e-300))


def choose(
    curves: list[Curve], keep_low: bool, keep_high: bool
) -> tuple[list[Curve], LeftOut, Cautions]:
    """Leaves out the curves with a fault, except at an end where the user has set the limit."""
    found = faults(curves)
    sound = [index for index, fault in enumerate(found) if fault is None]
    warnings = Cautions()
    if len(sound) < min(3, len(curves)):  # then part of a decay is better than none
        usable = [index for index, fault in enumerate(found) if fault != Fault.NOISE]
        if not sound:
            problem = "decays well within the lags" if usable else "shows a clear signal"
            warnings.add(Code.WEAK_SIGNAL, f"No q {problem}, so the values may be far off.")
        sound = usable or list(range(len(curves)))
    low, high = 0 if keep_low else len(curves), len(curves) if keep_high else 0
    kept = {*sound, *range(low, sound[0]), *range(sound[-1], high)}
    if keep_low and keep_high:
        kept = set(range(len(curves)))
    if noisy := [curves[index].q for index in kept - set(sound) if found[index] == Fault.NOISE]:
        warnings.add(
            Code.WEAK_SIGNAL,
            f"{len(noisy)} of the fitted q, from {number(min(noisy))} to {number(max(noisy))}, "
            f"have {Fault.NOISE} and may take over the fit. By default they are left out.",
        )
    left_out = tuple((c.q, str(found[i])) for i, c in enumerate(curves) if i not in kept)
    return [curves[index] for index in sorted(kept)], left_out, warnings


def faults(curves: Sequence[Curve]) -> list[Fault | None]:
    """For each curve, in the order of q, why it should be left out, or None."""
    decays = [decay(curve) for curve in curves]
    best = max((x.contrast for x in decays if x.clarity >= _LEAST_CLARITY), default=0)
    least_contrast = min(_LEAST_CONTRAST[curves[0].kind], best / 10)
    found: list[Fault | None] = []
    times: list[float] = []
    quickest = np.inf
    for curve, (time, clarity, contrast) in zip(curves, decays, strict=True):
        if (
            clarity < _LEAST_CLARITY
            or contrast < least_contrast
            or time > _SLOWER_AT_MOST * quickest
        ):
            found.append(Fault.NOISE)
        elif curve.normalised:  # with A and B known, any part of the decay tells its rate
            found.append(None)
        else:
            weak = curve.kind == "ddm" and contrast < min(_WEAK, best / 10)
            shortest = curve.t[0] * (_FIRST_LAGS_IF_WEAK if weak else _FIRST_LAGS)
            found.append(
                Fault.SLOW if time > curve.t[-1] else Fault.FAST if time < shortest else None
            )
        if found[-1] in (None, Fault.FAST):
            times.append(time)
            if len(times) >= 3:
                quickest = min(quickest, float(np.median(times[-3:])))
    return found
