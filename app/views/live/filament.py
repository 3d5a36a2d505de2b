"""A real filament in the model's terms, by the leading order of slender-body theory."""

import math
from typing import NamedTuple

from scipy.constants import Boltzmann, zero_Celsius

from needles import units
from needles.errors import InputError
from needles.parameters import RANGES

_LEAST_ASPECT_RATIO = 10
# In n L² d. Thickness is felt from about 1, and Onsager's isotropic phase ends at (4/π) 3.29.
_THICKNESS_FELT, _NEMATIC = 1.0, 4.19


class Filament(NamedTuple):
    length: float  # µm
    diameter: float  # nm
    speed: float  # µm/s
    concentration: float  # 1/µm³
    viscosity: float  # mPa s
    temperature: float  # °C


class Conversion(NamedTuple):
    pe: float
    n_star: float
    seconds: float  # τ_rot⁰
    warnings: tuple[str, ...]  # plain text


def convert(filament: Filament) -> Conversion:
    """D⊥ = kT ln(L/d)/(4πηL), with the model's D∥ = 2 D⊥ and D_rot = 12 D⊥/L²."""
    length, aspect_ratio = 1e-6 * filament.length, 1e3 * filament.length / filament.diameter
    if aspect_ratio <= 1:
        raise InputError("A filament must be longer than it is thick: check the units.")
    energy = Boltzmann * (filament.temperature + zero_Celsius)
    d_perp = energy * math.log(aspect_ratio) / (4 * math.pi * 1e-3 * filament.viscosity * length)
    seconds = units.D_PERP * length**2 / d_perp
    pe = 1e-6 * filament.speed * seconds / length / units.D_MEAN
    n_star = filament.concentration * filament.length**3
    return Conversion(pe, n_star, seconds, _warnings(pe, n_star, aspect_ratio))


def _warnings(pe: float, n_star: float, aspect_ratio: float) -> tuple[str, ...]:
    found, thickness = [], n_star / aspect_ratio
    if aspect_ratio < _LEAST_ASPECT_RATIO:
        found.append(
            f"Too thick for this model: L/d = {aspect_ratio:.2g}, and a needle needs"
            f" {_LEAST_ASPECT_RATIO} or more."
        )
    if thickness >= _THICKNESS_FELT:
        effect = "line up" if thickness >= _NEMATIC else "start to block each other’s sliding"
        found.append(
            f"Too thick for this model at this concentration: at n L² d = {thickness:.3g}, real"
            f" rods {effect}, which thin needles never do."
        )
    for symbol, value, name in (("Pe", pe, "pe"), ("n*", n_star, "n_star")):
        if value > (high := RANGES[name].high):
            found.append(f"The simulation ends at {symbol} = {high:g}, and would use that.")
    return tuple(found)
