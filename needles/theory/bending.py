"""How a filament that bends weakly turns as it swims: alone, and in a tube that it cannot leave."""

from functools import lru_cache

from numpy.polynomial import Polynomial

from .. import units

_TERMS = 14  # of a series in 24 v/L_p, which is below 180


@lru_cache(maxsize=256)
def lone_turning_time(speed: float, persistence_length: float) -> float:
    """τ_rot without neighbours, to lowest order in the bends.

    Its deflection obeys ∂h/∂t = −D⊥ L_p h⁗ + v h′ + noise. Only the noise changes the direction
    ∫ ψ h ds if D⊥ L_p ψ‴ = −v ψ, with ψ″ = 0 at both ends and ∫ ψ s ds = 1. So D_rot = D⊥ ∫ ψ² ds.
    """
    flexure, s = speed / (units.D_PERP * persistence_length), Polynomial([0, 1])

    def solution(start: Polynomial) -> Polynomial:
        series = start
        for _ in range(_TERMS):
            series = start - flexure * series.integ(3)
        return series

    # ψ″(1) − ψ″(0) is in proportion to ∫ ψ ds, which unlike it also settles ψ at v = 0.
    even, odd = solution(s**0), solution(s)
    weight = odd * even.integ()(1) - even * odd.integ()(1)
    d_rot = units.D_PERP * (weight**2).integ()(1) / (weight * s).integ()(1) ** 2
    return float(units.filament_span(persistence_length) ** 2 / (2 * d_rot))


def tube_turning_time(speed: float, persistence_length: float) -> float:
    """That of a filament that swims and slides along a tube as curved as itself: about L_p/v."""
    return persistence_length / (speed + 2 * units.D_PARALLEL)
