"""D∥ and the speed of rods with a thickness, and of filaments that bend.

Contact forces also act along their axes, at caps or bends, so these two depend on the step as well.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..units import D_PARALLEL
from .extrapolation import best_fit
from .step_laws import Expected, Laws, noise
from .transport import Transport, fit_window

LAW_DOUBT = 0.5  # as a share of the bias


class ValueAtZero(NamedTuple):
    """A value at dt = 0, resampled, and the part of its error that is not noise."""

    at_zero: Floats
    doubt: float = 0.0


def biases(found: Transport, dt: float, laws: Laws, speed: float) -> tuple[float, float]:
    """What this step is expected to have added to D∥ and to the speed. Both are empirical."""
    if found.speed is None:
        return 0.0, 0.0
    if laws.span:  # only the step makes a filament miss the way along its tube
        return 0.0, float(min(found.speed[0] - laws.span * speed, 0))
    lost = min(max(speed - found.speed[0], 0), speed)
    by_the_step = min(0.4 * laws.overlaps * speed * math.sqrt(dt), lost)
    spreading = 0.11 * speed * (lost - by_the_step) * math.sqrt(dt)
    return float(min(spreading, 0.75 * found.d_parallel[0])), float(-by_the_step)


def at_zero(
    found: Mapping[float, Transport], variances: Floats, laws: Laws, speed: float
) -> tuple[ValueAtZero, ValueAtZero | None]:
    """D∥, whose relative `variances` are given, and the speed."""
    if len(found) == 1:
        ((dt, only),) = found.items()
        spreading, slowing = biases(only, dt, laws, speed)
        swum = (
            None if only.speed is None else ValueAtZero(only.speed - slowing, -LAW_DOUBT * slowing)
        )
        return ValueAtZero(only.d_parallel - spreading, LAW_DOUBT * spreading), swum

    def fitted(name: str, variances: Floats, bend: Expected) -> ValueAtZero:
        fit = best_fit({dt: getattr(at, name) for dt, at in found.items()}, variances, bend)
        return ValueAtZero(fit.at_zero, fit.doubt * abs(fit.at_zero[0]))

    d_parallel = fitted("d_parallel", variances, Expected(0, (2 + 3 * speed) * laws.overlaps))
    if not speed:
        return d_parallel, None
    # A speed is a mean over the run, which only diffusion along the rod makes uncertain.
    quieter = 2 * D_PARALLEL / (noise(close=False).scale * fit_window(speed)[0] * speed**2)
    bend = Expected(-1.5 * laws.overlaps, 1.5 * laws.overlaps)
    return d_parallel, fitted("speed", quieter * np.asarray(variances), bend)
