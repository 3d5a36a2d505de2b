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
RECENT_STEPS = 50
CONTACTS = 1024
LOGGED_FLIGHTS = 4096


@dataclass(frozen=True)
class Contacts:
    """The collisions of the tagged needle in its own latest moves, oldest first."""

    time: Floats  # the start of the step
    partner: Floats  # needle indices
    lever_arm: Floats
    point: Floats  # [contact, 3], unwrapped like the tagged needle


@dataclass(frozen=True)
class Frame:
    time: float
    dt: float
    box: float
    centres: Floats  # [needle, 3], unwrapped
    axes: Floats
    tagged: int
    trail: Floats  # [point, 3], unwrapped, oldest first
    recent: Floats  # [step, 6]: its centre and axis after each of the latest steps, oldest first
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
        self._followed: int | None = None
        self._requests = [(0, 0.0)]  # a list, whose append and pop need no lock
        self._steps_owed, self._seconds_allowed = 0, 0.0
        self._claimed = False  # for a slice
        self._working = False  # from the first slice of a frame to its last
        self._trail, self._recent, self._hits = (np.zeros((0, n)) for n in (3, 6, 6))

    @property
    def finished(self) -> bool:
        return False

    @property
    def busy(self) -> bool:
        """Whether a frame is on its way. Once this is False, `frame` answers every request."""
        return bool(self._requests or self._working)

    def request(self, steps: int, cpu_seconds: float = 0.0) -> None:
        """Asks for a frame `steps` later. It comes sooner if `cpu_seconds` and a slice run out."""
        self._requests.append((max(steps, 0), cpu_seconds))
        self.wake()

    def tag(self, needle: int) -> None:
        if not 0 <= needle < self.plan.needles:
            raise InputError(f"needle must be from 0 to {self.plan.needles - 1}, not {needle}")
        self._tagged = int(needle)
        self.request(0)

    def claim(self) -> Callable[[], None] | None:
        if self._claimed or not (self._requests or self._steps_owed):
            return None
        self._claimed = self._working = True
        if self._requests:
            waiting = [self._requests.pop() for _ in range(len(self._requests))]
            self._steps_owed, self._seconds_allowed = max(waiting)
        return self._slice

    def _slice(self) -> None:
        try:
            system = self._following_system()
            if steps := self._pace.steps(self._steps_owed):
                began = time.thread_time()
                system.advance(steps)
                seconds = time.thread_time() - began
                self._pace.record(steps, seconds)
                self._follow(system.take_flights())
                self._seconds_allowed -= seconds
                self._steps_owed = self._steps_owed - steps if self._seconds_allowed > 0 else 0
            if not self._steps_owed:
                self.frame, self._working = self._frame_of(system), False
        finally:
            self._claimed = False

    def _following_system(self) -> NeedleSystem:
        if self._system is None:
            self._system = new_system(self.plan, self.plan.stages[0], self.parameters.seed)
        system, tagged = self._system, self._tagged
        if self._followed != tagged:
            system.log_flights(range(tagged, tagged + 1), LOGGED_FLIGHTS)
            self._recent = np.hstack([system.centres[None, tagged], system.axes[None, tagged]])
            self._followed, self._trail, self._hits = tagged, self._recent[:, :3], self._hits[:0]
        return system

    def _frame_of(self, system: NeedleSystem) -> Frame:
        hits = self._hits[self._hits[:, 0] > (system.steps - RECENT_STEPS - 0.5) * self.dt]
        return Frame(
            time=system.steps * self.dt,
            dt=self.dt,
            box=system.box,
            centres=system.centres.copy(),
            axes=system.axes.copy(),
            tagged=system.state.log.first,
            trail=self._trail,
            recent=self._recent,
            contacts=Contacts(hits[:, 0], hits[:, 1], hits[:, 2], hits[:, 3:]),
        )

    def _follow(self, flights: Floats) -> None:
        centre, axis, velocity, turning = np.hsplit(flights[:, LOG_FLIGHT : LOG_FLIGHT + 12], 4)
        duration = flights[:, LOG_DURATION, None]
        centre, axis = centre + velocity * duration, axis + turning * duration
        axis /= np.linalg.norm(axis, axis=1, keepdims=True)
        hit = flights[:, LOG_PARTNER] >= 0

        step_ends = centre[~hit]
        self._recent = np.vstack([self._recent, np.hstack([centre, axis])[~hit]])[-RECENT_STEPS:]
        stride = -(-len(step_ends) // TRAIL_POINTS_PER_FRAME)
        self._trail = np.vstack([self._trail, step_ends[::-stride][::-1]])[-TRAIL_POINTS:]
        point = centre + axis * flights[:, LOG_LEVER_ARM, None]
        when = flights[:, LOG_STEP] * self.dt
        hits = np.column_stack([when, flights[:, [LOG_PARTNER, LOG_LEVER_ARM]], point])[hit]
        self._hits = np.vstack([self._hits, hits])[-CONTACTS:]
