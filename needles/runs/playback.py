"""A run's first box, simulated again at the pace of whoever is watching.

It has the run's seed and step, so it is the very trajectory that the run measures. Keeping it apart
lets the picture slow down, or go on after the run has ended, without touching any result.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..engine.state import LOG_DURATION, LOG_FLIGHT, LOG_LEVER_ARM, LOG_PARTNER, LOG_STEP
from ..engine.system import NeedleSystem
from ..errors import InputError
from ..parameters import Parameters
from .plan import make_plan
from .scheduler import Job
from .stage import Pace, new_system

TRAIL_POINTS = 2000
TRAIL_POINTS_PER_FRAME = 4
CONTACTS = 256
LOGGED_FLIGHTS = 4096


@dataclass(frozen=True)
class Contacts:
    """The latest collisions of the tagged needle during its own moves, oldest first."""

    time: Floats  # the start of the step
    partner: Floats  # needle indices
    lever_arm: Floats
    point: Floats  # [contact, 3], unwrapped like the tagged needle


@dataclass(frozen=True)
class Frame:
    time: float
    box: float
    centres: Floats  # [needle, 3], unwrapped
    axes: Floats
    tagged: int
    trail: Floats  # [point, 3], unwrapped, oldest first
    contacts: Contacts


class Playback(Job):
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.plan = make_plan(parameters)
        self.dt = self.plan.dt
        self.frame: Frame | None = None
        self._system: NeedleSystem | None = None
        self._pace = Pace()
        self._tagged = 0
        self._requests: list[int] = [0]  # a list, whose append and pop need no lock
        self._claimed = False
        self._trail, self._hits = np.zeros((0, 3)), np.zeros((0, 6))

    @property
    def finished(self) -> bool:
        return False

    def request(self, steps: int) -> None:
        """Asks for a frame `steps` later. It comes after fewer if they do not fit in a slice."""
        self._requests.append(steps)
        self.wake()

    def tag(self, needle: int) -> None:
        if not 0 <= needle < self.plan.needles:
            raise InputError(f"needle must be from 0 to {self.plan.needles - 1}, not {needle}")
        self._tagged = int(needle)
        self.request(0)

    def claim(self) -> Callable[[], None] | None:
        if self._claimed or not self._requests:
            return None
        self._claimed = True
        steps = max(self._requests.pop() for _ in range(len(self._requests)))

        def advance() -> None:
            try:
                self.frame = self._next_frame(self._pace.steps(max(steps, 0)))
            finally:
                self._claimed = False

        return advance

    def _next_frame(self, steps: int) -> Frame:
        if self._system is None:
            self._system = new_system(self.plan, self.plan.stages[0], self.parameters.seed)
        system, tagged = self._system, self._tagged
        if self.frame is None or self.frame.tagged != tagged:
            system.log_flights(range(tagged, tagged + 1), LOGGED_FLIGHTS)
            self._trail, self._hits = system.centres[None, tagged].copy(), self._hits[:0]
        if steps:
            began = time.thread_time()
            system.advance(steps)
            self._pace.record(steps, time.thread_time() - began)
            self._follow(system.take_flights())
        hits = self._hits
        return Frame(
            time=system.steps * self.dt,
            box=system.box,
            centres=system.centres.copy(),
            axes=system.axes.copy(),
            tagged=tagged,
            trail=self._trail,
            contacts=Contacts(hits[:, 0], hits[:, 1], hits[:, 2], hits[:, 3:]),
        )

    def _follow(self, flights: Floats) -> None:
        centre, axis, velocity, turning = np.hsplit(flights[:, LOG_FLIGHT : LOG_FLIGHT + 12], 4)
        duration = flights[:, LOG_DURATION, None]
        centre, axis = centre + velocity * duration, axis + turning * duration
        axis /= np.linalg.norm(axis, axis=1, keepdims=True)
        hit = flights[:, LOG_PARTNER] >= 0

        step_ends = centre[~hit]
        stride = -(-len(step_ends) // TRAIL_POINTS_PER_FRAME)
        self._trail = np.vstack([self._trail, step_ends[::-stride][::-1]])[-TRAIL_POINTS:]
        point = centre + axis * flights[:, LOG_LEVER_ARM, None]
        when = flights[:, LOG_STEP] * self.dt
        hits = np.column_stack([when, flights[:, [LOG_PARTNER, LOG_LEVER_ARM]], point])[hit]
        self._hits = np.vstack([self._hits, hits])[-CONTACTS:]
