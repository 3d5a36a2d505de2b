"""How far a run has come."""

from dataclasses import dataclass
from enum import StrEnum, auto


class Phase(StrEnum):
    STARTING = auto()
    SETTLING = auto()
    BURN_IN = "burn-in"
    MEASURING = auto()
    FINISHED = auto()

    __repr__ = str.__repr__


class WorkState(StrEnum):
    """Of a sweep's point, or of what a server keeps."""

    WAITING = auto()
    RUNNING = auto()
    PAUSED = auto()
    FINISHED = auto()
    FAILED = auto()


@dataclass(frozen=True)
class Progress:
    phase: Phase
    fraction: float
    simulated_time: float  # measured so far at the main step
    total_time: float
    cpu_seconds_left: float | None
