"""The models that can be fitted: their parameters, their ISF and where a search starts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .needle import interpolated_curves, needle_curve
from .options import quoted

Values = Mapping[str, float]


class Parameter(NamedTuple):
    name: str
    symbol: str
    meaning: str
    dimension: str  # "speed", "diffusivity", "time" or "fraction"
    # Starting values: fractions as they are, the rest in units of the data's own decay.
    starts: tuple[float, ...]

    def unit(self, length: str, time: str) -> str:
        units = {"speed": f"{length}/{time}", "diffusivity": f"{length}²/{time}", "time": time}
        return units.get(self.dimension, "")


@dataclass(frozen=True)
class Model:
    name: str
    summary: str
    parameters: tuple[Parameter, ...]
    curve: Callable[[float, Floats, Values], Floats]  # F(t) at one q; NaN if out of reach
    # F at many q at once, where the model has a quicker way to that and it applies
    shortcut: Callable[[Sequence[float], Sequence[Floats], Values], list[Floats] | None] = (
        lambda *_: None
    )


def _swimmers(q: float, t: Floats, values: Values) -> Floats:
    """exp(−q² D t) [1 − α + α ⟨sin(q v t)/(q v t)⟩], over a Schulz distribution of speeds v."""
    order = 1 / max(values["speed_spread"], 1e-6) ** 2 - 1  # Schulz's Z
    phase = np.maximum(q * values["speed"] * t / (order + 1), 1e-100)
    angle = np.arctan(phase)
    swimming = (
        angle / phase * np.sinc(order * angle / np.pi) * np.exp(-order / 2 * np.log1p(phase**2))
    )
    motile = values["motile_fraction"]
    return _diffusion(q, t, values) * (1 - motile + motile * swimming)


def _diffusion(q: float, t: Floats, values: Values) -> Floats:
    return np.exp(-q * q * values["diffusivity"] * t)


_DIFFUSIVITY = Parameter("diffusivity", "D", "diffusivity", "diffusivity", (0.01, 0.1, 1))
MODELS = {
    "needle": Model(
        "needle",
        "one speed, anisotropic diffusion and rotation",
        (
            Parameter("speed", "v", "speed", "speed", (0.1, 0.5, 0.8, 1.2, 2, 6)),
            Parameter("d_parallel", "D∥", "diffusivity along the axis", "diffusivity", (0.05, 1)),
            Parameter("d_perp", "D⊥", "diffusivity across the axis", "diffusivity", (0.02, 0.5)),
            Parameter("tau_rot", "τ_rot", "rotational relaxation time", "time", (0.1, 1.5, 30)),
        ),
        needle_curve,
        interpolated_curves,
    ),
    "swimmers": Model(
        "swimmers",
        "straight swimmers with a Schulz spread of speeds, among others that only diffuse",
        (
            Parameter("speed", "v", "mean speed", "speed", (0.5, 1, 2, 5, 15, 50)),
            Parameter("speed_spread", "σ/v", "relative spread of speeds", "fraction", (0.2, 0.5)),
            Parameter("motile_fraction", "α", "motile fraction", "fraction", (0.3, 0.6, 0.9)),
            _DIFFUSIVITY,
        ),
        _swimmers,
    ),
    "diffusion": Model("diffusion", "free diffusion", (_DIFFUSIVITY,), _diffusion),
}


def model_named(name: str) -> Model:
    if name not in MODELS:
        raise InputError(f"model must be one of {', '.join(MODELS)}, not {quoted(name)}")
    return MODELS[name]
