"""A run's first box, simulated again at the pace of whoever is watching.

It has the run's seed and step, so it is the very trajectory that the run measures. Keeping it apart
lets the picture slow down, or go on after the run has ended, without touching any result.
"""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..engine.state import (
    LOG_COLUMNS,
    LOG_DURATION,
    LOG_FLIGHT,
    LOG_LEVER_ARM,
    LOG_PARTNER,
    LOG_STEP,
    NO_PARTNER,
)
from ..engine.system import NeedleSystem
from ..errors import InputError
from ..parameters import Parameters
from .plan import Plan, make_plan, moving_needles
from .scheduler import SLICE_SECONDS, SerialJob, slice_seconds
from .stage import StageState, StepCost, new_system

TRAIL_POINTS = 400
TRAIL_POINTS_PER_FRAME = 8
RECENT_STEPS = 50
CONTACTS = 1024
LOGGED_FLIGHTS = 4096
CLIPS_REMEMBERED = 6  # a viewer is behind by those that it has yet to play


@dataclass(frozen=True)
class Contacts:
    """The collisions of the tagged needle in its own latest moves, oldest first."""

    time: Floats  # the start of the step
    partner: Floats  # needle indices
    lever_arm: Floats
    point: Floats  # [contact, 3], unwrapped like the tagged needle


@dataclass(frozen=True)
class Frame:
    step: int
    dt: float
    box: float
    centres: Floats  # [needle, 3], unwrapped
    axes: Floats
    tagged: int
    trail: Floats  # [point, 3], unwrapped, oldest first
    recent: Floats  # [step, 6]: its centre and axis after each of the latest steps, oldest first
    contacts: Contacts
    swimmers: int  # so many needles, the first, swim
    movers: int  # and so many are not frozen
    thickness: float
    # Of filaments that bend, unwrapped: [filament, node, 3], and the tagged one's in `recent`.
    nodes: Floats | None = None
    recent_nodes: Floats | None = None


Deliver = Callable[[list[Frame]], object]  # called on a thread of the pool


class _History(NamedTuple):
    """Of the tagged needle."""

    needle: int
    trail: Floats
    recent: Floats  # the pose, and then any nodes
    hits: Floats


_NO_HISTORY = _History(-1, *(np.zeros((0, n)) for n in (3, 6, 6)))


class Playback(SerialJob):
    """Answers a request with a clip, a few frames in order. A new request drops the last one."""

    def __init__(self, parameters: Parameters, plan: Plan | None = None) -> None:
        self.parameters = parameters
        # Set this to the pose that the run's rods have settled into, and it begins anew from there.
        self.start: Floats | None = None
        self._started_from: Floats | None = None
        self.plan = plan or make_plan(parameters)
        self.dt = self.plan.dt
        self._movers = moving_needles(self.plan, parameters)
        self._system: NeedleSystem | None = None
        self._pace = StepCost()
        self._tagged = 0
        self._history = _NO_HISTORY
        self._clip_ends: deque[tuple[int, StageState, _History]] = deque(maxlen=CLIPS_REMEMBERED)
        self._request: Iterator[None] = iter(())
        self._answered: Iterator[None] = self._request

    @property
    def finished(self) -> bool:
        return False

    @property
    def yields(self) -> bool:
        """Once there is a picture, slow motion is better than a run without a result."""
        return bool(self._clip_ends)

    def play(self, steps: int, frames: int, seconds: float, deliver: Deliver) -> None:
        """Up to `frames` frames, spread over the next `steps` or those that fit into `seconds`."""
        self._request = self._playing(steps, frames, seconds, deliver)
        self.wake()

    def seek(self, step: int, deliver: Deliver) -> None:
        """The one frame at `step`, which may lie back in the last few clips."""
        self._request = self._seeking(step, deliver)
        self.wake()

    def tag(self, needle: int) -> None:
        """From the next request on."""
        if not 0 <= needle < self._movers:
            raise InputError(f"needle must be from 0 to {self._movers - 1}, not {needle}")
        self._tagged = int(needle)

    @property
    def idle(self) -> bool:
        return self._request is self._answered

    def advance(self) -> None:
        request, until = self._request, time.thread_time() + slice_seconds()
        for _ in request:
            if time.thread_time() > until:
                return
        self._answered = request

    def _playing(self, steps: int, frames: int, seconds: float, deliver: Deliver) -> Iterator[None]:
        system, clip, deadline = self._following_system(), [], time.monotonic() + seconds
        affordable = seconds / (self._pace.seconds_per_step or SLICE_SECONDS / 2)
        steps = math.ceil(min(steps, affordable))
        for end in sorted({system.steps + -(-steps * (n + 1) // frames) for n in range(frames)}):
            yield from self._advancing(system, end)
            clip.append(self._frame_of(system))
            if time.monotonic() > deadline:
                break
        self._end_clip(system, clip, deliver)

    def _seeking(self, step: int, deliver: Deliver) -> Iterator[None]:
        if self._system and self._clip_ends and step < self._system.steps:
            while len(self._clip_ends) > 1 and self._clip_ends[-1][0] > step:
                self._clip_ends.pop()
            _, state, self._history = self._clip_ends[-1]
            self._system.restore_state(state)
        system = self._following_system()
        yield from self._advancing(system, step)
        self._end_clip(system, [self._frame_of(system)], deliver)

    def _end_clip(self, system: NeedleSystem, clip: list[Frame], deliver: Deliver) -> None:
        self._clip_ends.append((system.steps, system.export_state(), self._history))
        deliver(clip)

    def _advancing(self, system: NeedleSystem, end: int) -> Iterator[None]:
        while system.steps < end:
            self._pace.advance(system, end)
            self._history = _extended(self._history, system.take_flights(), self.dt)
            yield

    def _following_system(self) -> NeedleSystem:
        if self._system is None or self._started_from is not self.start:
            start = self._started_from = self.start
            self._system = new_system(self.plan, self.plan.stages[0], self.parameters, start)
            self._history = _NO_HISTORY
            self._clip_ends.clear()
        system, tagged = self._system, self._tagged
        if system.state.log[:2] != (tagged, tagged + 1):
            system.log_flights(range(tagged, tagged + 1), LOGGED_FLIGHTS)
        if self._history.needle != tagged:
            pose = np.hstack([system.centres[None, tagged], system.axes[None, tagged]])
            nodes = pose[:, :0] if system.nodes is None else system.nodes[tagged].reshape(1, -1)
            self._history = _History(
                tagged, pose[:, :3], np.hstack([pose, nodes]), self._history.hits[:0]
            )
        return system

    def _frame_of(self, system: NeedleSystem) -> Frame:
        (tagged, trail, recent, hits), nodes = self._history, system.nodes
        hits = hits[hits[:, 0] > (system.steps - RECENT_STEPS - 0.5) * self.dt]
        return Frame(
            step=system.steps,
            dt=self.dt,
            box=system.box,
            centres=system.centres.copy(),
            axes=system.axes.copy(),
            tagged=tagged,
            trail=trail,
            recent=recent[:, :6],
            contacts=Contacts(hits[:, 0], hits[:, 1], hits[:, 2], hits[:, 3:]),
            swimmers=self.plan.swimmers,
            movers=self._movers,
            thickness=self.parameters.thickness,
            nodes=None if nodes is None else nodes.copy(),
            recent_nodes=None if nodes is None else recent[:, 6:].reshape(len(recent), -1, 3),
        )


def _extended(history: _History, flights: Floats, dt: float) -> _History:
    centre, axis, velocity, turning = np.hsplit(flights[:, LOG_FLIGHT : LOG_FLIGHT + 12], 4)
    duration = flights[:, LOG_DURATION, None]
    centre, axis = centre + velocity * duration, axis + turning * duration
    axis /= np.linalg.norm(axis, axis=1, keepdims=True)
    hit, last = flights[:, LOG_PARTNER] >= 0, flights[:, LOG_PARTNER] == NO_PARTNER
    point, poses = centre + axis * flights[:, LOG_LEVER_ARM, None], [centre, axis]
    if flights.shape[1] > LOG_COLUMNS:
        places, velocities = np.dsplit(flights[:, LOG_COLUMNS:].reshape(len(flights), -1, 6), 2)
        nodes = places + velocities * duration[:, None]
        along = (flights[:, LOG_LEVER_ARM, None] + 0.5) * (nodes.shape[1] - 1)
        shares = np.maximum(1 - np.abs(along - np.arange(nodes.shape[1])), 0)
        point, poses = np.einsum("fn,fnx->fx", shares, nodes), [*poses, *nodes.swapaxes(0, 1)]

    step_ends = centre[last]
    stride = -(-len(step_ends) // TRAIL_POINTS_PER_FRAME)
    when = flights[:, LOG_STEP] * dt
    hits = np.column_stack([when, flights[:, [LOG_PARTNER, LOG_LEVER_ARM]], point])[hit]
    return _History(
        history.needle,
        np.vstack([history.trail, step_ends[::-stride][::-1]])[-TRAIL_POINTS:],
        np.vstack([history.recent, np.hstack(poses)[last]])[-RECENT_STEPS:],
        np.vstack([history.hits, hits])[-CONTACTS:],
    )
