"""A real filament in the model's terms, by the leading order of slender-body theory."""

import math
from typing import NamedTuple

from scipy.constants import Boltzmann, zero_Celsius

from needles import units
from needles.errors import InputError
from needles.parameters import MOST_FILLED, RANGES, TABLE

_LEAST_ASPECT_RATIO = 10
_NEMATIC = 4.19  # in n L² d: Onsager's isotropic phase ends at (4/π) 3.29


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
    settings: dict[str, float]  # of the nearest run that the sliders allow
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
    wanted = {"pe": pe, "thickness": 1 / aspect_ratio, "n_star": n_star}
    settings, warnings = _nearest_run(wanted)
    if aspect_ratio < _LEAST_ASPECT_RATIO:
        warnings.append(
            f"At L/d = {aspect_ratio:.2g} the friction of a slender rod is only a rough guide."
        )
    if n_star / aspect_ratio >= _NEMATIC:
        warnings.append(
            f"At n L² d = {n_star / aspect_ratio:.3g} the rods line up, and the tube theory no"
            " longer applies."
        )
    return Conversion(pe, n_star, seconds, settings, tuple(warnings))


def _nearest_run(wanted: dict[str, float]) -> tuple[dict[str, float], list[str]]:
    settings: dict[str, float] = {}
    warnings = []
    for name, value in wanted.items():
        high = RANGES[name].high
        if name == "n_star":
            fullest = MOST_FILLED / units.volume_fraction(1, settings["thickness"])
            high = min(high, math.floor(10 * fullest) / 10)
        settings[name] = min(float(f"{value:.3g}"), high)
        if value > high:
            symbol = TABLE[name].symbol
            warnings.append(f"The simulation ends at {symbol} = {high:g}, and would use that.")
    return settings, warnings
