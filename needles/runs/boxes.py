"""How large a box is, and who is in it."""

import math
from typing import NamedTuple

from ..errors import InputError
from ..measure.step_laws import laws_for
from ..parameters import Parameters

DEFAULT_NEEDLES = 1000  # at least
FEWEST_NEEDLES, MOST_NEEDLES = 16, 500_000
MOST_IN_ALL_REPLICAS = 1_000_000
# Thinner than this, a needle meets less than one other in 10⁴ τ_rot⁰, and they are taken as free.
FREE_BELOW = 1e-6
FREE_NEEDLES, FREE_BOX = 2048, 8.0
SWIMMERS_IN_A_FROZEN_CROWD = 1000
DEFAULT_SWIMMERS = 100  # at least, in a mixed crowd
FEWEST_SEGMENTS = 4


class PeriodicBox(NamedTuple):
    side: float
    needles: int
    others: int  # how many of them, the last, do not swim
    interacting: bool


def default_box(n_star: float, needles: float = DEFAULT_NEEDLES) -> float:
    """Large enough for so many needles, and by the study in docs/internals/accuracy.md."""
    if n_star < FREE_BELOW:
        return FREE_BOX
    return max(2.0 if n_star < 512 else 1.5, side_for(n_star, needles))


def side_for(n_star: float, needles: float) -> float:
    """The least number of quarter lengths that holds them."""
    return math.ceil(4 * (needles / n_star) ** (1 / 3) - 1e-9) / 4


def segments_for(parameters: Parameters, needles: int) -> int:
    """0 for rigid needles. A filament meets the wall of its tube about (n*² L/L_p)^(1/5) times."""
    if parameters.persistence_length is None:
        return 0
    deflections = (parameters.n_star**2 / parameters.persistence_length) ** 0.2
    segments = parameters.segments or max(FEWEST_SEGMENTS, round(0.75 * deflections))
    if needles * segments > MOST_NEEDLES:
        raise InputError(
            f"{needles:,} filaments of {segments} segments are too many for one box: it may hold"
            f" {MOST_NEEDLES:,} segments"
        )
    return segments


def box_for(parameters: Parameters) -> PeriodicBox:
    n_star, mixed = parameters.n_star, parameters.crowd == "mixed"
    share, interacting = parameters.swimmer_share if mixed else 1, n_star >= FREE_BELOW
    fewest = max(DEFAULT_NEEDLES, DEFAULT_SWIMMERS / share)
    if parameters.error:  # a frozen crowd's own luck may take half of it
        disorder = laws_for(parameters, 0).disorder
        fewest = max(fewest, (2 * disorder / parameters.error) ** 2 / parameters.replicas)
    side = parameters.box or default_box(n_star, fewest)
    needles = round(n_star * side**3) if interacting else FREE_NEEDLES
    if not FEWEST_NEEDLES <= needles <= MOST_NEEDLES:
        raise InputError(
            f"box {side:g} holds {needles:,} needles at n_star {n_star:g}, but it must hold"
            f" from {FEWEST_NEEDLES} to {MOST_NEEDLES:,}"
        )
    others = needles - round(share * needles)
    if needles - others < FEWEST_NEEDLES:
        raise InputError(
            f"box {side:g} holds {needles - others} swimmers at swimmer_share {share:g}, but it"
            f" must hold {FEWEST_NEEDLES} or more"
        )
    if parameters.crowd == "frozen" and interacting:
        needles, others = needles + SWIMMERS_IN_A_FROZEN_CROWD, needles
    if needles * parameters.replicas > MOST_IN_ALL_REPLICAS:
        most = MOST_IN_ALL_REPLICAS // needles
        raise InputError(f"replicas must be from 1 to {most} for a box of {needles:,} needles")
    return PeriodicBox(side, needles, others, interacting)
