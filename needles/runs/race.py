"""Two boxes of swimmers, such as a dilute and a crowded one, simulated side by side on one clock.

The crowded box is small and the step is long, so that the difference shows within seconds.
"""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..engine.system import NeedleSystem
from ..parameters import RANGES, BodyKind, Parameters
from .boxes import FREE_BELOW, side_for
from .plan import make_plan
from .scheduler import SerialJob
from .stage import StepCost, new_system

DILUTE_N_STAR = 1
FEWEST_NEEDLES = 216
TRAILS = 48
ALONE_BELOW = 1e-5  # neighbours are too rare to matter, and too few of a mixed crowd would swim
DURATION = 24.0
BENDING_DURATION = 12.0  # their moves cost more, and their paths tangle sooner
SAMPLE_INTERVAL = 0.05


def _box(system: Parameters) -> float | None:
    if system.n_star < FREE_BELOW:
        return None
    needles = max(FEWEST_NEEDLES, TRAILS / system.swimmer_share + 1)
    return max(RANGES["box"].low, side_for(system.n_star, needles))


class Lane:
    """One box. Rows of `trails` and `distances` below `samples` are final: any thread may read."""

    def __init__(self, system: Parameters, duration: float) -> None:
        dt = 2e-3 if system.pe <= 200 else 1e-3  # a step then swims at most L/45
        if system.n_star < ALONE_BELOW:
            system = replace(system, crowd="swimming", swimmer_share=Parameters.swimmer_share)
        box = _box(system)
        self.parameters = replace(system, quality="quick", box=box, dt=dt, time=duration)
        self.plan = make_plan(self.parameters)
        if system.crowd == "frozen":  # these swimmers ignore each other, so fewer change nothing
            self.plan = replace(self.plan, needles=self.plan.others + FEWEST_NEEDLES)
        length = round(duration / SAMPLE_INTERVAL) + 1
        # Displacements since the start, unwrapped: [sample, swimmer, 3].
        self.trails: Floats = np.zeros((length, TRAILS, 3))
        self.distances: Floats = np.zeros(length)  # root mean square, over all swimmers
        self.samples = 0
        self._pace = StepCost()
        self._system: NeedleSystem | None = None
        self._starts: Floats = np.zeros((0, 3))

    def advance(self) -> None:
        """Goes on for one slice, or to the next sample if that is sooner."""
        plan, stage = self.plan, self.plan.stages[0]
        if self._system is None:
            self._system = new_system(plan, stage, self.parameters)
        system = self._system
        due = stage.burn_in_steps + self.samples * round(SAMPLE_INTERVAL / plan.dt)
        self._pace.advance(system, due)
        if system.steps == due:
            self._sample(system.centres[: plan.swimmers])

    def _sample(self, centres: Floats) -> None:
        if not self.samples:
            self._starts = centres.copy()
        moved = centres - self._starts
        self.trails[self.samples] = moved[:: len(moved) // TRAILS][:TRAILS]
        self.distances[self.samples] = math.sqrt(np.sum(moved**2) / len(moved))
        self.samples += 1


class Race(SerialJob):
    """Without a `rival`, the first lane has all the physics of `crowded`, but for the density."""

    def __init__(
        self, crowded: Parameters, duration: float | None = None, rival: Parameters | None = None
    ) -> None:
        rival = rival or replace(crowded, n_star=DILUTE_N_STAR)
        self.bodies = {rival.body, crowded.body}
        duration = duration or (BENDING_DURATION if BodyKind.FILAMENT in self.bodies else DURATION)
        self.lanes = Lane(rival, duration), Lane(crowded, duration)
        self.length = len(self.lanes[0].distances)

    @property
    def samples(self) -> int:
        """How many samples both lanes have."""
        return min(lane.samples for lane in self.lanes)

    @property
    def finished(self) -> bool:
        return self.samples == self.length

    def advance(self) -> None:
        min(self.lanes, key=lambda lane: lane.samples).advance()
