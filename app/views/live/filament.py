"""A real filament in the model's terms, by the leading order of slender-body theory."""

import math
from typing import Any, NamedTuple

from scipy.constants import Boltzmann, zero_Celsius

from needles import units
from needles.atlas.prediction import predict
from needles.errors import InputError
from needles.parameters import MOST_FILLED, RANGES, TABLE, THINNEST
from needles.theory.bending import tube_turning_time

_LEAST_ASPECT_RATIO = 10
_NEMATIC = 4.19  # in n L² d: Onsager's isotropic phase ends at (4/π) 3.29


class Filament(NamedTuple):
    length: float  # µm
    diameter: float  # nm
    speed: float  # µm/s
    concentration: float  # 1/µm³
    viscosity: float  # mPa s
    temperature: float  # °C
    persistence_length: float  # µm


class Preset(NamedTuple):
    filament: Filament
    source: str  # of its persistence length. Length, speed and concentration are examples.


_GITTES = "Gittes et al., J. Cell Biol. 120, 923 (1993)"
PRESETS = {
    "microtubule": Preset(Filament(5, 25, 2, 1, 1, 20, 5200), _GITTES),
    "actin": Preset(Filament(3, 7, 4, 10, 1, 20, 17.7), f"{_GITTES}, with phalloidin"),
    "nanotube": Preset(
        Filament(1, 1, 300, 500, 1, 20, 80),
        "within the 26–138 µm of Fakhri et al., PNAS 106, 14219 (2009)",
    ),
}


class Ceilings(NamedTuple):
    """Roughly the longest τ_rot that any density gives, for each cause alone."""

    bending: float
    thickness: float


class Conversion(NamedTuple):
    pe: float
    n_star: float
    seconds: float  # τ_rot⁰
    thickness: float  # b/L
    persistence_length: float  # L_p/L
    ceilings: Ceilings
    settings: dict[str, Any]  # of the nearest run that the sliders allow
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
    thickness, stiffness = 1 / aspect_ratio, filament.persistence_length / filament.length
    ceilings = _ceilings(pe, thickness, stiffness)
    bends = ceilings.bending < ceilings.thickness
    cause = {"persistence_length": stiffness} if bends else {"thickness": thickness}
    settings, warnings = _nearest_run({"pe": pe, **cause, "n_star": n_star})
    if aspect_ratio < _LEAST_ASPECT_RATIO:
        warnings.append(
            f"At L/d = {aspect_ratio:.2g} the friction of a slender rod is only a rough guide."
        )
    if n_star / aspect_ratio >= _NEMATIC:
        warnings.append(
            f"At n L² d = {n_star / aspect_ratio:.3g} the rods line up, and the tube theory no"
            " longer applies."
        )
    terms = pe, n_star, seconds, thickness, stiffness
    return Conversion(*terms, ceilings, settings, tuple(warnings))


def _ceilings(pe: float, thickness: float, persistence_length: float) -> Ceilings:
    """A rod gains as a thin needle does until its crowd orders. Past the atlas, that is as n*²."""
    ordering, known = _NEMATIC / thickness, min(_NEMATIC / thickness, RANGES["n_star"].high)
    thin = predict(known, min(pe, RANGES["pe"].high)).tau_rot.value or 0
    bending = tube_turning_time(units.swim_speed(pe), persistence_length)
    return Ceilings(bending, thin * (ordering / known) ** 2)


def _nearest_run(wanted: dict[str, float]) -> tuple[dict[str, Any], list[str]]:
    settings: dict[str, Any] = {"thickness": 0, "persistence_length": None}
    warnings = []
    for name, value in wanted.items():
        low, high, _ = RANGES[name]
        if name == "thickness":
            low = THINNEST
        if name == "n_star" and settings["thickness"]:
            fullest = MOST_FILLED / units.volume_fraction(1, settings["thickness"])
            high = min(high, math.floor(10 * fullest) / 10)
        settings[name] = used = min(max(float(f"{value:.3g}"), low), high)
        if not low <= value <= high:
            symbol = TABLE[name].symbol
            warnings.append(f"The simulation ends at {symbol} = {used:g}, and would use that.")
    return settings, warnings
