"""The models that can be fitted: their parameters, their ISF and where a search starts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..quantities import QUANTITIES, Dimension
from ..reading.options import number, quoted
from ..theory.planar import planar_schulz
from .needle import interpolated_curves, needle_curve

Values = Mapping[str, float]


class ModelParameter(NamedTuple):
    name: str  # in `QUANTITIES`. One without a dimension is a fraction, from 0 to 1.
    # Starting values: fractions as they are, the rest in units of the data's own decay.
    starts: tuple[float, ...]

    @property
    def dimension(self) -> Dimension:
        return QUANTITIES[self.name].dimension


@dataclass(frozen=True)
class Model:
    name: str
    summary: str
    parameters: tuple[ModelParameter, ...]
    curve: Callable[[float, Floats, Values], Floats]  # F(t) at one q; NaN if out of reach
    # F at many q at once, where the model has a quicker way to that and it applies
    shortcut: Callable[[Sequence[float], Sequence[Floats], Values], list[Floats] | None] = (
        lambda *_: None
    )
    dimensions: int = 3

    @property
    def has_spread(self) -> bool:
        return any(parameter.name == SPREAD for parameter in self.parameters)

    def curves(self, q: Sequence[float], lags: Sequence[Floats], values: Values) -> list[Floats]:
        ready = self.shortcut(q, lags, values)
        return ready or [self.curve(k, t, values) for k, t in zip(q, lags, strict=True)]


def _swimmers(q: float, t: Floats, values: Values, planar: bool = False) -> Floats:
    """exp(−q² D t) [1 − α + α ⟨sin(q v t)/(q v t)⟩] over speeds v. A plane has J₀(q v t)."""
    swimming = (planar_schulz if planar else _schulz)(
        q * values["speed"] * t, values["speed_spread"]
    )
    motile = values["motile_fraction"]
    return _diffusion(q, t, values) * (1 - motile + motile * swimming)


def _schulz(phase: Floats, spread: float) -> Floats:
    order = 1 / max(spread, 1e-6) ** 2 - 1  # Schulz's Z
    tangent = np.maximum(phase / (order + 1), 1e-100)
    angle = np.arctan(tangent)
    envelope = np.exp(-order / 2 * np.log1p(tangent**2))
    return angle / tangent * np.sinc(order * angle / np.pi) * envelope


def _diffusion(q: float, t: Floats, values: Values) -> Floats:
    return np.exp(-q * q * values["diffusivity"] * t)


def _spread_diffusion(q: float, t: Floats, values: Values) -> Floats:
    """⟨exp(−q² D t)⟩ over a Schulz distribution of D."""
    variance = max(values[SPREAD], 1e-6) ** 2
    return np.exp(-np.log1p(q * q * values["diffusivity"] * t * variance) / variance)


SPREAD = "diffusivity_spread"
_DIFFUSIVITY = ModelParameter("diffusivity", (0.01, 0.1, 1))
MODELS = {
    "needle": Model(
        "needle",
        "one speed, anisotropic diffusion and rotation",
        (
            ModelParameter("speed", (0.1, 0.5, 0.8, 1.2, 2, 6)),
            ModelParameter("d_parallel", (0.05, 1)),
            ModelParameter("d_perp", (0.02, 0.5)),
            ModelParameter("tau_rot", (0.1, 1.5, 30)),
        ),
        needle_curve,
        interpolated_curves,
    ),
    "swimmers": Model(
        "swimmers",
        "straight swimmers with a Schulz spread of speeds, among others that only diffuse",
        (
            ModelParameter("speed", (0.5, 1, 2, 5, 15, 50)),
            ModelParameter("speed_spread", (0.2, 0.5)),
            ModelParameter("motile_fraction", (0.3, 0.6, 0.9)),
            _DIFFUSIVITY,
        ),
        _swimmers,
    ),
    "diffusion": Model("diffusion", "free diffusion", (_DIFFUSIVITY,), _diffusion),
}
_SPREAD_DIFFUSION = Model(
    "diffusion",
    "free diffusion with a spread of sizes",
    (_DIFFUSIVITY, ModelParameter(SPREAD, (0.2, 0.6))),
    _spread_diffusion,
)


def model_named(name: str, dimensions: object = 3, spread: bool = False) -> Model:
    if str(name) not in MODELS:
        raise InputError(f"model must be one of {', '.join(MODELS)}, not {quoted(name)}")
    if number(dimensions) not in (2, 3):
        raise InputError(f"dimensions must be 2 or 3, not {quoted(dimensions)}")
    if spread and name != "diffusion":
        raise InputError(f"only the diffusion model takes a spread of sizes, and not {name}")
    model = _SPREAD_DIFFUSION if spread else MODELS[name]
    if number(dimensions) == 3:
        return model
    planar: dict[str, Any] = {  # diffusion has the same F in a plane
        "needle": {
            "curve": partial(needle_curve, planar=True),
            "shortcut": partial(interpolated_curves, planar=True),
        },
        "swimmers": {"curve": partial(_swimmers, planar=True)},
    }
    return replace(model, dimensions=2, **planar.get(name, {}))
