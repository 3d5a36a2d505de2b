"""From a fitted needle to the simulation's Pe and n*.

Crowding leaves D∥ as it is. For a slender rod, D∥ therefore gives the bare D̄⁰ and τ_rot⁰, and the
fitted τ_rot tells how much rotation is slowed. The atlas tells which density does that.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.interpolate import make_interp_spline

from .. import units
from ..errors import InputError
from ..parameters import RANGES
from ..theory.scaling import TAU_ROT_EXPONENT
from .options import positive
from .uncertainty import Fitted

Slowing = Mapping[float, Mapping[float, float]]  # τ_rot/τ_rot⁰, by n* and then by Pe

# τ_rot is about a power of (offset + n*) and of (D∥⁰/D̄⁰ + Pe), which makes straight lines do.
_DENSITY_OFFSET = 32
_PECLET_OFFSET = units.D_PARALLEL / units.D_MEAN


class Crowding(NamedTuple):
    pe: float
    n_star: float
    slowing: float  # τ_rot/τ_rot⁰
    remarks: tuple[str, ...]


def atlas_slowing() -> Slowing:
    from ..runs import atlas  # it brings in numba

    table: dict[float, dict[float, float]] = {}
    for run in atlas.points():
        if (tau_rot := run.estimates.tau_rot.value) is not None:
            table.setdefault(run.parameters.n_star, {})[run.parameters.pe] = tau_rot
    return table


def implied_crowding(estimates: Mapping[str, Fitted], length: object, table: Slowing) -> Crowding:
    """`length` is the filament's, in the unit of the fit. Both results lie within `RANGES`."""
    size = positive("the length", length)
    speed, d_parallel, tau_rot = (_value(estimates, x) for x in ("speed", "d_parallel", "tau_rot"))
    time_unit = size * size * units.D_PARALLEL / positive("d_parallel", d_parallel)
    if not 1e-100 < time_unit < 1e100:
        raise InputError("the length is out of all proportion to the fit")
    pe, slowing = speed * time_unit / size / units.D_MEAN, tau_rot / time_unit

    remarks: list[str] = []
    pe = _within_range("pe", "Pe", pe, remarks)
    n_star = _within_range("n_star", "n*", _density(slowing, pe, table, remarks), remarks)
    return Crowding(pe, n_star, slowing, tuple(remarks))


def _value(estimates: Mapping[str, Fitted], name: str) -> float:
    if (value := estimates[name].value) is None:
        raise InputError(f"the data do not determine {name}: fix it, and fit again")
    return value


def _within_range(name: str, symbol: str, value: float, remarks: list[str]) -> float:
    if value > (high := RANGES[name].high):
        remarks.append(f"{symbol} = {value:.3g} is beyond the simulation, so {high:g} is used.")
    return min(value, high)


def _density(slowing: float, pe: float, table: Slowing, remarks: list[str]) -> float:
    if slowing <= 1:
        remarks.append("It turns at least as fast as a free needle of this length.")
        return 0
    densities = sorted(n_star for n_star, by_pe in table.items() if n_star and len(by_pe) > 1)
    if not densities:
        raise InputError("the atlas is missing from this installation, so n* is not known")
    logs = np.maximum.accumulate([0, *(_log_slowing(table[n_star], pe) for n_star in densities)])
    if (excess := math.log(slowing) - logs[-1]) > 0:
        remarks.append(f"The atlas ends at n* = {densities[-1]:g}; beyond it, τ_rot ∝ n*² is used.")
        return densities[-1] * math.exp(excess / TAU_ROT_EXPONENT)
    positions = np.log(_DENSITY_OFFSET + np.array([0, *densities]))
    return max(math.exp(np.interp(math.log(slowing), logs, positions)) - _DENSITY_OFFSET, 0)


def _log_slowing(by_pe: Mapping[float, float], pe: float) -> float:
    peclets, values = np.array(sorted(by_pe.items())).T
    line = make_interp_spline(np.log(_PECLET_OFFSET + peclets), np.log(values), k=1)
    return float(line(math.log(_PECLET_OFFSET + pe)))
