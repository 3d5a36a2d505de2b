"""The numbers that are reported, each with its error or with the reason why there is none."""

import math

import numpy as np

from ..fit.uncertainty import Fitted
from ..measure.jackknife import standard_error
from ..measure.transport import NotYetError, plateau_width
from ..notation import number
from ..quantities import QUANTITIES
from .contents import Tracks
from .curves import Measured
from .motion import TOO_SHORT, Motion
from .slopes import reliable, significant

_REPORTED = (
    "speed", "tau_rot", "d_parallel", "d_perp", "diffusivity", "tube_diameter", "localisation_error"
)  # fmt: skip


def estimates(motion: Motion, measured: Measured, tracks: Tracks) -> dict[str, Fitted]:
    values, missing = dict(motion.values), dict(motion.missing)
    if (rate := values.get("rate")) is not None:
        bound = max(rate[0], 0) + 2 * float(standard_error(rate))
        if significant(rate, 2) and rate.min() > 0 and rate[0] * tracks.step > 1e-12:
            values["tau_rot"] = 1 / rate
        else:
            above = f": above about {number(1 / bound, 2)} {tracks.time_unit}" if bound > 0 else ""
            missing["tau_rot"] = f"too long for these tracks{above}"
    if (variance := values.get("variance")) is not None and significant(variance):
        values["localisation_error"] = np.sqrt(np.maximum(variance, 0))
    missing["localisation_error"] = TOO_SHORT if variance is None else "none is seen"
    if "d_perp" in values:
        try:
            values["tube_diameter"] = _tube_diameter(measured, values.get("localisation_error"))
        except NotYetError:
            missing["tube_diameter"] = "MSD_⊥ shows no whole plateau"

    def fitted(name: str, unit: str) -> Fitted:
        if name not in values:
            return Fitted(None, None, unit, note=missing.get(name, TOO_SHORT))
        value = float(values[name][0])
        error = math.hypot(standard_error(values[name]), motion.further_errors.get(name, 0))
        if not math.isfinite(value + error):
            return Fitted(None, None, unit, note=TOO_SHORT)
        if name in ("d_parallel", "d_perp", "diffusivity") and value < 2 * error:
            bound = number(max(value + 2 * error, 2 * error, -value), 2)
            return Fitted(None, None, unit, note=f"not resolved: below about {bound} {unit}")
        return Fitted(value, error, unit, note=None if value else "no swimming is seen")

    units = tracks.length_unit, tracks.time_unit
    return {name: fitted(name, QUANTITIES[name].unit(*units)) for name in _REPORTED}


def _tube_diameter(measured: Measured, noise: np.ndarray | None) -> np.ndarray:
    """As a run defines it, without the localisation noise."""
    assert measured.body is not None
    across = measured.body.across
    across = across.at(reliable(across, across.square))
    t, square = across.t[0], across.square
    if noise is not None:
        square = square - 2 * (measured.dimensions - 1) * noise[:, None] ** 2
    if not (square.min() > 0 and significant(square[:, 0])):
        raise NotYetError
    return plateau_width(t, square, np.gradient(np.log(square), np.log(t), axis=1), t[-1])
