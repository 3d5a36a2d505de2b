"""The normal modes of a weakly bending filament, and what a time step does to them.

With kT = 1 the bending stiffness is L_p, and the friction per length is 1/D⊥ across the axis. The
shape is r(s) = Σ q_m φ_m(s), with the φ_m orthonormal on the segments. So q₀ is the centre, and q₁
lies along the axis. The others are bends across it, with the variances 1/(L_p β⁴) in each direction
and the rates D⊥ L_p β⁴ of a continuous filament, where cos β cosh β = 1.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...units import D_PARALLEL, D_PERP, filament_span

SHIFT, TURN, FIRST_BEND = range(3)
# In a crowd, a step moves no bend by more than this share of its variance. That keeps the variance
# of a stiff one and only slows it, which saves flights.
LONGEST_STRIDE = 1.0


class BendingModes(NamedTuple):
    span: float  # along the axis
    at_nodes: Floats  # [node, mode]: φ
    weights: Floats  # [mode, node]: its inverse
    # A step adds drift · q + noise · (normal numbers) across the axis: [swims, mode, mode].
    drift: Floats
    noise: Floats
    # In a crowd: the variance of a step along the axis and in each mode, and the energy's 1/⟨q²⟩.
    sliding: float
    mobility: Floats
    stiffness: Floats


def wavenumbers(count: int) -> Floats:
    """β of the slowest bends."""
    beta = odd = (np.arange(count) + 1.5) * math.pi
    for _ in range(10):
        beta = odd + np.arcsin(1 / np.cosh(beta)) * (-1) ** np.arange(count)
    return beta


@lru_cache
def _shapes(segments: int) -> tuple[Floats, Floats, Floats]:
    """φ at the nodes, its inverse, and ∫ φ_m φ_k′ ds, which is how swimming mixes the modes."""
    ends, eye = np.r_[0.5, np.ones(segments - 1), 0.5], np.eye(segments + 1)
    above = np.eye(segments + 1, k=1)
    friction = (4 * np.diag(ends) + above + above.T) / (6 * segments)
    root = np.linalg.inv(np.linalg.cholesky(friction))
    hinges = np.diff(eye, 2, axis=0) @ root.T
    at_nodes = root.T @ np.linalg.eigh(hinges.T @ hinges)[1]
    at_nodes[:, SHIFT], at_nodes[:, TURN] = 1, np.linspace(-1, 1, segments + 1) * math.sqrt(3)
    at_nodes *= np.sign(at_nodes[-1])
    tangent = (above - above.T + np.diag(eye[-1] - eye[0])) / 2
    return at_nodes, at_nodes.T @ friction, at_nodes.T @ tangent @ at_nodes


def variances(persistence_length: float, segments: int) -> Floats:
    """Of the bends at rest, in each direction across the axis."""
    return 1 / (persistence_length * wavenumbers(segments - 1) ** 4)


def _free_step(rates: Floats, dt: float) -> tuple[Floats, Floats]:
    """The exact drift and noise of dq = rates · q dt + √(2 D⊥) dW, by doubling a short time."""
    doublings = max(0, math.ceil(math.log2(1e8 * dt * np.abs(rates).max())))
    short, eye = dt / 2**doublings, np.eye(len(rates))
    drift, covariance = rates * short, 2 * D_PERP * short * eye
    for _ in range(doublings):
        covariance = covariance + (eye + drift) @ covariance @ (eye + drift).T
        drift = 2 * drift + drift @ drift
    return drift, np.linalg.cholesky(covariance)


def normal_modes(
    persistence_length: float, segments: int, speed: float, dt: float, interacting: bool
) -> BendingModes:
    """Alone, a step is exact. In a crowd it leaves the bending force to `flight.recoil`."""
    at_nodes, weights, swimming = _shapes(segments)
    stiffness = np.r_[0, 0, 1 / variances(persistence_length, segments)]
    mobility = 1 / np.maximum(1 / (2 * D_PERP * dt), stiffness / LONGEST_STRIDE)
    steps = [
        (v * dt * swimming, np.diag(np.sqrt(mobility)))
        if interacting
        else _free_step(v * swimming - D_PERP * np.diag(stiffness), dt)
        for v in (0, speed)
    ]
    drift, noise = (np.ascontiguousarray(one) for one in zip(*steps, strict=True))
    span, sliding = filament_span(persistence_length), 2 * D_PARALLEL * dt
    return BendingModes(span, at_nodes, weights, drift, noise, sliding, mobility, stiffness)
