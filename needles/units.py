"""The bare needle, with lengths in L and times in τ_rot⁰ = 1/(2 D_rot⁰)."""

import math

D_ROT = 1 / 2
D_PERP = 1 / 24
D_PARALLEL = 1 / 12
D_MEAN = (D_PARALLEL + 2 * D_PERP) / 3
TAU_ROT = 1 / (2 * D_ROT)
# This ratio keeps collisions from moving energy between rotation and translation on average.
MASS_OVER_INERTIA = D_ROT / D_PERP


def swim_speed(peclet: float) -> float:
    """v, from Pe = v L / D̄⁰."""
    return peclet * D_MEAN


def disengagement_time(speed: float) -> float:
    """The time to leave a tube by sliding or swimming: 1/τ₀ = D∥⁰/L² + v/L."""
    return 1 / (D_PARALLEL + speed)


def filament_span(persistence_length: float) -> float:
    """How far a filament that bends weakly reaches along its axis."""
    return 1 - 1 / (6 * persistence_length)


def volume_fraction(n_star: float, thickness: float) -> float:
    """Of spherocylinders with this diameter, whose cap centres are L apart."""
    return n_star * math.pi * thickness**2 * (1 / 4 + thickness / 6)


def excluded_volume(thickness: float) -> float:
    """Of two rods, as a mean over their angles."""
    return math.pi * thickness * (1 / 2 + 2 * thickness + 4 / 3 * thickness**2)
