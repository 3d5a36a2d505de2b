"""How one needle moves, and whether the tube theory describes a run by that."""

from enum import StrEnum

from .. import units
from ..parameters import Parameters, unhandled_physics
from .bending import lone_turning_time

# Any other physics is outside the theory, until it has been shown not to be.
DESCRIBED = ("n_star", "pe", "crowd", "swimmer_share", "thickness", "persistence_length")
# Swimmers of which some have stopped spread along their paths far faster than they diffuse.
STUCK_ABOVE = 3 * units.D_PARALLEL
# In a crowd, the theory's MSD is 2% short at this persistence length, and 10% at 3.
FLOPPY_BELOW = 10


class Motility(dict[str, float]):
    """The theory's keyword arguments, as in `isf(k, t, **motility)`. Each is an attribute too."""

    speed: float
    d_parallel: float
    d_perp: float
    tau_rot: float

    def __init__(self, speed: float, d_parallel: float, d_perp: float, tau_rot: float) -> None:
        super().__init__(speed=speed, d_parallel=d_parallel, d_perp=d_perp, tau_rot=tau_rot)

    def __getattr__(self, name: str) -> float:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    @classmethod
    def free(cls, pe: float) -> "Motility":
        return cls(units.swim_speed(pe), units.D_PARALLEL, units.D_PERP, units.TAU_ROT)

    def without_d_perp(self) -> dict[str, float]:
        return {name: value for name, value in self.items() if name != "d_perp"}


def alone(run: Parameters) -> Motility | None:
    """How this run's needle or filament moves at n* = 0, where that is known."""
    if unhandled_physics(run, DESCRIBED):
        return None
    free, stiffness = Motility.free(run.pe), run.persistence_length
    if stiffness is None:
        return free
    speed = free.speed * units.filament_span(stiffness)
    return Motility(speed, free.d_parallel, free.d_perp, lone_turning_time(free.speed, stiffness))


class Reason(StrEnum):
    """Why the tube theory does not describe a run."""

    ORDERED = "ordered"
    STUCK = "stuck"
    FLOPPY = "floppy"
    OTHER_PHYSICS = "other_physics"

    @property
    def clause(self) -> str:
        return f"{_CAUSES[self]}, so the tube theory does not apply"

    @property
    def stops_turning(self) -> bool:
        """Whether the OCF does not decay, so that there is no τ_rot."""
        return self in (Reason.ORDERED, Reason.STUCK)


_CAUSES = {
    Reason.ORDERED: "the crowd is ordered",
    Reason.STUCK: "swimmers get stuck between the frozen rods",
    Reason.FLOPPY: "filaments this floppy do not move as straight needles do",
    Reason.OTHER_PHYSICS: "these are not the needles of the paper",
}


def can_get_stuck(parameters: Parameters) -> bool:
    rods = parameters.thickness * parameters.n_star > 0
    return rods and parameters.crowd == "frozen" and parameters.pe > 0


def outside_theory(parameters: Parameters, ordered: bool, d_parallel: float) -> Reason | None:
    """The one place that decides. A run with a reason has no motility, and so no theory."""
    if ordered:
        return Reason.ORDERED
    if can_get_stuck(parameters) and d_parallel > STUCK_ABOVE:
        return Reason.STUCK
    if parameters.n_star and (parameters.persistence_length or FLOPPY_BELOW) < FLOPPY_BELOW:
        return Reason.FLOPPY
    return Reason.OTHER_PHYSICS if unhandled_physics(parameters, DESCRIBED) else None
