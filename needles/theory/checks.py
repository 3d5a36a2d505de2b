"""Checks on the arguments of the theory, which takes any consistent units."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError


def _number(value: Any) -> float:
    if np.ndim(value) or np.iscomplexobj(value):
        return math.nan
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def non_negative(name: str, value: object) -> float:
    number = _number(value)
    if not 0 <= number < math.inf:
        raise InputError(f"{name} must be one finite number, 0 or more, not {str(value)[:40]!r}")
    return number


def rotation_time(value: object) -> float:
    """τ_rot, which is infinite for a needle that never turns."""
    number = _number(value)
    if not number > 0:
        raise InputError(f"tau_rot must be one number above 0, not {str(value)[:40]!r}")
    return number


def non_negative_array(name: str, values: ArrayLike) -> Floats:
    try:
        array = np.asarray(math.nan if np.iscomplexobj(values) else values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        array = np.array(math.nan)
    if not np.all(np.isfinite(array) & (array >= 0)):
        raise InputError(f"{name} must hold finite numbers, 0 or more")
    return array


MOTILITY_HELP = {
    "speed": "Along the needle's axis, in length/time.",
    "d_parallel": "The diffusivity along that axis, in length²/time.",
    "d_perp": "The diffusivity across it, in length²/time.",
    "tau_rot": "The time in which it forgets its direction, as exp(−t/tau_rot).",
}
K_HELP, T_HELP = "The wavenumber, in 1/length.", "One lag, or an array of them."
