"""What a time step is expected to do to an estimate. All is empirical: see docs/accuracy.md."""

import math
from typing import NamedTuple

# How far the true excess is from `expected_excess`, as a share of it: for τ_rot, and for 1/D⊥.
EXCESS_DOUBT, PERP_EXCESS_DOUBT = 0.3, 0.5
_FREE_BEND = 2.5  # a free needle turns at a rate that is off by this times dt


class Expected(NamedTuple):
    mean: float
    spread: float


def expected_excess(n_star: float, dt: float) -> float:
    """τ_rot(dt)/τ_rot(0) − 1."""
    return perp_excess(n_star, dt) + _FREE_BEND * dt


def perp_excess(n_star: float, dt: float) -> float:
    """D⊥(0)/D⊥(dt) − 1. Without a tube the step leaves D⊥ alone."""
    return 0.33 * n_star**0.47 * math.sqrt(dt)


def tau_rot_bend(n_star: float, speed: float) -> Expected:
    """q in τ_rot(dt) = τ_rot(0) (1 + c √dt + q dt)."""
    crowding = n_star / (n_star + 64)
    return Expected(_FREE_BEND + 7 * crowding, 1 + (3 + speed / 4) * crowding)


def perp_bend(n_star: float) -> Expected:
    """The same for 1/D⊥."""
    crowding = n_star / (n_star + 64)
    return Expected(10 * crowding, 1 + 20 * crowding)


class Noise(NamedTuple):
    """Of a slope from one needle. Durations are in multiples of the start of the fit window."""

    scale: float
    lost: float  # origins this near to the end give nothing
    shortest: float  # safely beyond the longest lag

    def variance(self, duration: float) -> float:
        """Relative."""
        return self.scale / (duration - self.lost)


def noise(close: bool) -> Noise:
    """With close origins and their short window, or else with the whole fit window."""
    return Noise(3.2, 1.3, 2.5) if close else Noise(6.2, 3.0, 6.1)


def move_seconds(n_star: float, dt: float) -> float:
    """Roughly, on a recent CPU. It rises with the collisions in a move."""
    return 3e-7 + 7e-8 * n_star * math.sqrt(dt)
