"""What a time step is expected to do to an estimate. All is empirical: see docs/accuracy.md."""

import math
from typing import NamedTuple

from ..parameters import Parameters

_FREE_BEND = 2.5  # a free needle turns at a rate that is off by this times dt
PERP_DISORDER = 1.7  # the scatter of D⊥ between frozen crowds, over that of τ_rot


class Expected(NamedTuple):
    mean: float
    spread: float


class Laws(NamedTuple):
    """τ_rot(dt) = τ_rot(0) (1 + c √dt + q dt), and the same for 1/D⊥."""

    slope: float  # c
    doubt: float  # how far the true excess is from the expected one, as a share of it
    perp_doubt: float
    bend: Expected  # q
    perp_bend: Expected
    disorder: float = 0.0  # τ_rot's relative scatter between frozen crowds, times √(their needles)

    def excess(self, dt: float) -> float:
        """τ_rot(dt)/τ_rot(0) − 1."""
        return self.perp_excess(dt) + _FREE_BEND * dt

    def perp_excess(self, dt: float) -> float:
        """D⊥(0)/D⊥(dt) − 1. Without a tube the step leaves D⊥ alone."""
        return self.slope * math.sqrt(dt)

    def disorder_error(self, frozen: int) -> float:
        """Of τ_rot, relative, for so many frozen needles in all replicas. No time lowers it."""
        return self.disorder / math.sqrt(frozen) if frozen else 0.0


def laws_for(parameters: Parameters, speed: float) -> Laws:
    """For the needles that have this speed."""
    n_star = parameters.n_star
    crowding = n_star / (n_star + 64)
    if parameters.crowd == "frozen":  # no partner has to give way, so the step matters less
        bends = Expected(_FREE_BEND, 1 + (5 + speed) * crowding), Expected(0, 1 + 80 * crowding)
        return Laws(2.3 * crowding, 0.5, 1.5, *bends, disorder=0.65 * n_star / (n_star + 128))
    bend = Expected(_FREE_BEND + 7 * crowding, 1 + (3 + speed / 4) * crowding)
    return Laws(0.33 * n_star**0.47, 0.3, 0.5, bend, Expected(10 * crowding, 1 + 20 * crowding))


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


def move_seconds(parameters: Parameters, dt: float) -> float:
    """Roughly, on a recent CPU. It rises with the collisions in a move."""
    thin = 3e-7 + 7e-8 * parameters.n_star * math.sqrt(dt)
    return 2.5 * thin if parameters.thickness else thin
