"""What a time step is expected to do to an estimate, empirically: see docs/internals/methods.md."""

import math
from typing import NamedTuple

from ..parameters import Parameters
from ..theory.bending import tube_turning_time
from ..units import excluded_volume, filament_span, volume_fraction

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
    overlaps: float = 0.0  # how many rods one would overlap, if it were put anywhere
    felt: float = 1.0  # the share of c that τ_rot has: less, where a tube's curves turn a filament
    span: float | None = None  # of a filament that bends, which advances at this times its speed

    def excess(self, dt: float) -> float:
        """τ_rot(dt)/τ_rot(0) − 1."""
        return self.felt * self.perp_excess(dt) + _FREE_BEND * dt

    def perp_excess(self, dt: float) -> float:
        """D⊥(0)/D⊥(dt) − 1. Without a tube the step leaves D⊥ alone."""
        return self.slope * math.sqrt(dt)

    def disorder_error(self, frozen: int) -> float:
        """Of τ_rot, relative, for so many frozen needles in all replicas. No time lowers it."""
        return self.disorder / math.sqrt(frozen) if frozen else 0.0


def laws_for(parameters: Parameters, speed: float) -> Laws:
    """For the needles that have this speed."""
    thin = _for_thin_needles(parameters, speed)
    if parameters.persistence_length:
        return _for_filaments(thin, parameters.n_star, parameters.persistence_length, speed)
    overlaps = parameters.n_star * excluded_volume(parameters.thickness)
    if not overlaps:
        return thin
    # Rods keep to the needles' c, but less closely, and swimmers that block each other add to q.
    blocking, less_sure = overlaps * (1 + speed / 2), 0.2 * min(overlaps, 1)
    return thin._replace(
        doubt=thin.doubt + less_sure,
        perp_doubt=thin.perp_doubt + less_sure,
        bend=Expected(thin.bend.mean + 0.7 * blocking, thin.bend.spread + blocking),
        perp_bend=Expected(thin.perp_bend.mean, thin.perp_bend.spread + blocking),
        overlaps=overlaps,
    )


def _for_filaments(thin: Laws, n_star: float, persistence_length: float, speed: float) -> Laws:
    """The step matters less where a tube's curves turn a filament, and not its width."""
    rigid = 1 + n_star**2 / (2900 + 1700 * speed)  # τ_rot, roughly
    tilting = 1 / (1 + 0.6 * rigid / tube_turning_time(speed, persistence_length))
    steeper, slowed = 2.3 - 1.3 * tilting, 3 * speed**2 / persistence_length
    return thin._replace(
        span=filament_span(persistence_length),
        slope=thin.slope * steeper,
        felt=(0.35 + 0.65 * tilting) / steeper,
        doubt=thin.doubt + 0.3 * (1 - tilting),
        perp_doubt=thin.perp_doubt + 0.3 * (1 - tilting),
        bend=Expected(tilting * thin.bend.mean, thin.bend.spread + slowed),
        perp_bend=Expected(thin.perp_bend.mean, 2 * thin.perp_bend.spread),
    )


def _for_thin_needles(parameters: Parameters, speed: float) -> Laws:
    n_star = parameters.n_star
    crowding = n_star / (n_star + 64)
    if parameters.crowd == "frozen":  # no partner has to give way, so the step matters less
        bends = Expected(_FREE_BEND, 1 + (5 + speed) * crowding), Expected(0, 1 + 80 * crowding)
        return Laws(2.3 * crowding, 0.5, 1.5, *bends, disorder=0.65 * n_star / (n_star + 128))
    bend = Expected(_FREE_BEND + 7 * crowding, 1 + (3 + speed / 4) * crowding)
    return Laws(0.33 * n_star**0.47, 0.3, 0.5, bend, Expected(10 * crowding, 1 + 20 * crowding))


class SlopeNoise(NamedTuple):
    """Of a slope from one needle. Durations are in multiples of the start of the fit window."""

    scale: float
    lost: float  # origins this near to the end give nothing
    shortest: float  # safely beyond the longest lag

    def variance(self, duration: float) -> float:
        """Relative."""
        return self.scale / (duration - self.lost)


def noise(close: bool) -> SlopeNoise:
    """With close origins and their short window, or else with the whole fit window."""
    return SlopeNoise(3.2, 1.3, 2.5) if close else SlopeNoise(6.2, 3.0, 6.1)


def move_seconds(parameters: Parameters, dt: float, segments: int = 0) -> float:
    """Roughly, on a recent CPU. It rises with the collisions in a move."""
    n_star, thickness = parameters.n_star, parameters.thickness
    if segments:
        return segments * (4e-7 + 9e-8 * n_star * math.sqrt(dt))
    if not thickness:
        return 3e-7 + 7e-8 * n_star * math.sqrt(dt)
    room = 1 - volume_fraction(n_star, thickness) / 0.6
    return 3e-7 + n_star * (2.5e-7 + 9e-6 * thickness / room**2) * math.sqrt(dt)
