"""The crossover times of a motility, and the regimes between them."""

import math
from collections.abc import Callable

from .. import units
from ..theory.motility import Motility
from .model import Annotation

Labeller = Callable[[Motility, tuple[float, float]], list[Annotation]]  # for those lags

_BOTTOM, _TOP = 0.05, 0.95
_ROOM = 1 / 7  # the share of an axis that a regime's name needs


def _regimes(edges: list[float], names: list[tuple[str, float]]) -> list[Annotation]:
    """Each name, at its height, halfway between two edges on a log axis."""
    room = (edges[-1] / edges[0]) ** _ROOM
    return [
        Annotation(math.sqrt(start * end), name, height)
        for start, end, (name, height) in zip(edges[:-1], edges[1:], names, strict=True)
        if end > room * start
    ]


def msd_labels(motility: Motility, lags: tuple[float, float]) -> list[Annotation]:
    """Swimming overtakes diffusion where v² t² = 6 D̄ t, and lasts until the needle has turned."""
    speed, tau_rot = motility.speed, motility.tau_rot
    diffusion = 2 * motility.d_parallel + 4 * motility.d_perp
    if speed**2 * tau_rot <= diffusion:
        return _regimes([*lags], [("diffuses", _TOP)])
    start = diffusion / speed**2
    return [
        Annotation(start, "6D/v²", _BOTTOM, line=True),
        Annotation(tau_rot, "τ_rot", _BOTTOM, line=True),
        *_regimes(
            [lags[0], start, tau_rot, lags[1]],
            [("diffuses", _TOP), ("swims", _TOP), ("diffuses", 0.3)],
        ),
    ]


def isf_labels(motility: Motility, kl: float) -> list[Annotation]:
    """A straight swimmer gives sin(kvt)/(kvt), unless it turns or diffuses too soon."""
    speed, tau_rot = motility.speed, motility.tau_rot
    first_zero = math.pi / (kl * speed) if speed else math.inf
    if first_zero < min(tau_rot, 3 / (kl**2 * units.D_PARALLEL)):
        return [
            Annotation(first_zero, "π/kv", _TOP, line=True),
            Annotation(tau_rot, "τ_rot", 0.85, line=True),
        ]
    return [Annotation(tau_rot, "τ_rot", _TOP, line=True)]


def tube_labels(
    diameter: float | None, motility: Motility, lags: tuple[float, float]
) -> list[Annotation]:
    """A needle feels its tube after d²/(4 D⊥⁰), and has left it after τ₀."""
    if diameter is None:
        return []
    felt, left = diameter**2 / (4 * units.D_PERP), units.disengagement_time(motility.speed)
    if felt >= left:
        return []
    return [
        Annotation(felt, "τ_e", _BOTTOM, line=True),
        Annotation(left, "τ_0", _BOTTOM, line=True),
        *_regimes(
            [lags[0], felt, left, lags[1]], [("free", _TOP), ("caged", _TOP), ("new tubes", 0.2)]
        ),
    ]


def ocf_labels(motility: Motility, lags: tuple[float, float]) -> list[Annotation]:
    tau_rot = motility.tau_rot
    return [
        Annotation(tau_rot, "τ_rot", _TOP, line=True),
        *_regimes([lags[0], tau_rot, lags[1]], [("remembers", 0.1), ("has turned", 0.6)]),
    ]


def loss_labels(motility: Motility, lags: tuple[float, float]) -> list[Annotation]:
    return [Annotation(motility.tau_rot, "τ_rot", _BOTTOM, line=True)]
