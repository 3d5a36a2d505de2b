"""From a fitted needle to the simulation's Pe and n*.

Crowding leaves D∥ as it is. For a slender rod, D∥ therefore gives the bare D̄⁰ and τ_rot⁰, and the
fitted τ_rot tells how much rotation is slowed. The prediction tells which density does that.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .. import units
from ..errors import InputError
from ..parameters import RANGES
from ..reading.options import positive
from ..theory.scaling import TAU_ROT_EXPONENT
from .uncertainty import Fitted


class Crowding(NamedTuple):
    pe: float
    n_star: float
    slowing: float  # τ_rot/τ_rot⁰
    remarks: tuple[str, ...]
    length: float  # of the filament, as it was given

    def numbers(self) -> dict[str, float]:
        return {name: float(getattr(self, name)) for name in ("length", "pe", "n_star", "slowing")}

    def to_dict(self) -> dict[str, object]:
        return {**self.numbers(), "remarks": list(self.remarks)}


def implied_crowding(estimates: Mapping[str, Fitted], length: object) -> Crowding:
    """`length` is the filament's, in the unit of the fit. Both results lie within `RANGES`."""
    size = positive("the length", length)
    speed, d_parallel, tau_rot = (_value(estimates, x) for x in ("speed", "d_parallel", "tau_rot"))
    time_unit = size * size * units.D_PARALLEL / positive("d_parallel", d_parallel)
    if not 1e-100 < time_unit < 1e100:
        raise InputError("the length is out of all proportion to the fit")
    pe, slowing = speed * time_unit / size / units.D_MEAN, tau_rot / time_unit

    remarks: list[str] = []
    pe = _within_range("pe", "Pe", pe, remarks)
    n_star = _within_range("n_star", "n*", _density(slowing, pe, remarks), remarks)
    return Crowding(pe, n_star, slowing, tuple(remarks), size)


def _value(estimates: Mapping[str, Fitted], name: str) -> float:
    if (value := estimates[name].value) is None:
        raise InputError(f"the data do not determine {name}: fix it, and fit again")
    return value


def _within_range(name: str, symbol: str, value: float, remarks: list[str]) -> float:
    if value > (high := RANGES[name].high):
        remarks.append(f"{symbol} = {value:.3g} is beyond the simulation, so {high:g} is used.")
    return min(value, high)


def _density(slowing: float, pe: float, remarks: list[str]) -> float:
    from ..atlas.prediction import surface  # it brings in numba

    if slowing <= 1:
        remarks.append("It turns at least as fast as a free needle of this length.")
        return 0
    densities = np.linspace(0, RANGES["n_star"].high, 4097)
    predicted = np.maximum.accumulate(surface("tau_rot").values(densities, pe)) / units.TAU_ROT
    if slowing > predicted[-1]:
        return float(densities[-1] * (slowing / predicted[-1]) ** (1 / TAU_ROT_EXPONENT))
    return float(np.interp(slowing, predicted, densities))
