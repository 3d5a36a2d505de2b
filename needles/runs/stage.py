"""One box at one time step, advanced in short slices."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import JamError
from ..measure.correlator import Correlator, Totals
from ..measure.structure import StructureLog
from ..parameters import Parameters
from .plan import Plan, StagePlan, kinds_of
from .scheduler import SLICE_SECONDS, slice_seconds

# The kernels are imported on use: numba takes a second, and reading results does not need it.
if TYPE_CHECKING:
    from ..engine.system import NeedleSystem

StageState = Mapping[str, NDArray[Any]]


def new_system(
    plan: Plan, stage: StagePlan, parameters: Parameters, pose: Floats | None = None
) -> "NeedleSystem":
    """Every box is made here, so this is where a new parameter reaches the engine."""
    from ..engine.filaments.system import FilamentSystem
    from ..engine.system import NeedleSystem

    frozen, seed = parameters.crowd == "frozen", parameters.seed
    thickness = parameters.thickness if plan.interacting else 0
    kind: Callable[..., NeedleSystem] = NeedleSystem
    if parameters.persistence_length:
        # A frozen crowd has the same shapes at every step, and a start that is given is straight.
        key = 0 if frozen else stage.stream, stage.replica, 2
        kind = partial(
            FilamentSystem,
            persistence_length=parameters.persistence_length,
            segments=plan.segments,
            bends=np.random.SeedSequence(seed, spawn_key=key) if pose is None else None,
        )
    if frozen and pose is None:
        pose = _frozen_crowd(plan.needles, plan.swimmers, plan.box, thickness, seed, stage.replica)
    return kind(
        needles=plan.needles,
        box=plan.box,
        speed=plan.speed,
        dt=stage.dt,
        seed=np.random.SeedSequence(seed, spawn_key=(stage.stream, stage.replica)),
        interacting=plan.interacting,
        swimmers=plan.swimmers,
        frozen=frozen,
        thickness=thickness,
        pose=pose,
    )


@lru_cache(maxsize=4)  # laying out thick rods can take seconds
def _frozen_crowd(
    needles: int, swimmers: int, box: float, thickness: float, seed: int, replica: int
) -> Floats:
    """The same at every step of a replica, or the crowds' luck would pass for step bias."""
    from ..engine.system import starting_pose
    from ..engine.tables import Crowd

    crowd = Crowd(needles, box, swimmers, True, thickness)
    return starting_pose(crowd, np.random.SeedSequence(seed, spawn_key=(0, replica, 0)))


class StepCost:
    """Learns the cost of a step, so as to fit steps into a slice."""

    def __init__(self) -> None:
        self.seconds_per_step: float | None = None
        self._steps = 1
        self._unclocked = 0  # steps since the clock last moved

    def steps(self, wanted: int) -> int:
        return min(wanted, max(1, round(self._steps * slice_seconds() / SLICE_SECONDS)))

    def advance(self, system: "NeedleSystem", end: int) -> None:
        """Takes `system` towards the step `end`, for one slice at most."""
        if steps := self.steps(end - system.steps):
            began = time.thread_time()
            system.advance(steps)
            self.record(steps, time.thread_time() - began)

    def record(self, steps: int, seconds: float) -> None:
        self._unclocked += steps
        if seconds <= 0:
            # Windows' CPU clock ticks every 15.6 ms, so all we know is that twice as many fit too.
            self._steps = max(self._steps, 2 * steps)
            return
        cost, self._unclocked = seconds / self._unclocked, 0
        known = self.seconds_per_step
        # A much cheaper slice means that the earlier ones paid for compiling or for setting up.
        self.seconds_per_step = (
            cost if known is None or cost < known / 2 else 0.9 * known + 0.1 * cost
        )
        self._steps = max(1, round(SLICE_SECONDS / self.seconds_per_step))


class Work(NamedTuple):
    """What the measured part has cost."""

    collisions: int = 0
    cpu_seconds: float = 0.0


class Stage:
    """`steps`, `work`, `totals` and `history` may be read from any thread."""

    def __init__(self, run_plan: Plan, plan: StagePlan, parameters: Parameters) -> None:
        self.plan = plan
        self.pace = StepCost()
        self.steps = 0  # burn-in included
        self.work = Work()
        self._run_plan, self._parameters = run_plan, parameters
        self._lock = threading.Lock()
        self._system: NeedleSystem | None = None
        self._start: Floats | None = None
        self._waits = not plan.settling and any(stage.settling for stage in run_plan.stages)
        self._jammed = False
        thick = parameters.thickness and run_plan.interacting and not plan.rung
        frozen = parameters.crowd == "frozen"
        self._log = StructureLog(plan.dt, run_plan.swimmers * frozen) if thick else None
        self.history: Floats = np.zeros((0, 2))  # see `StructureLog`
        # Untouched zeros take no memory, so this is cheap until the stage runs.
        self._correlator = self._new_correlator(plan)
        self.totals: Totals = self._correlator.totals(plan.dt, 0)

    @property
    def steps_left(self) -> int:
        return self.plan.burn_in_steps + self.plan.steps - self.steps

    def advance(self, steps: int | None = None) -> None:
        """Takes at most `steps` steps, or else as many as fit a slice."""
        from ..measure.sampling import measure_until

        with self._lock:
            system, accumulators = self._started_system(), self._correlator.accumulators
            if self.pace.seconds_per_step is None:
                system.drive(measure_until, accumulators, 0)  # compiles and sets up, off the clock
            burn_in_left = self.plan.burn_in_steps - self.steps
            wanted = burn_in_left if burn_in_left > 0 else self.steps_left
            steps = self.pace.steps(wanted) if steps is None else min(steps, wanted)
            began, collisions = time.thread_time(), system.collisions
            try:
                for end in self._stops(self.steps + steps):
                    system.drive(measure_until, accumulators, end)
                    if self._log and (measured := end - self.plan.burn_in_steps) >= 0:
                        self._log.observe(measured, system.axes, system.virial)
            except JamError:
                self._jammed = True
                raise
            seconds = time.thread_time() - began
            self.pace.record(steps, seconds)
            if burn_in_left <= 0:
                collisions = self.work.collisions + system.collisions - collisions
                self.work = Work(collisions, self.work.cpu_seconds + seconds)
            self._publish(system.steps)

    def _stops(self, end: int) -> Iterator[int]:
        """The steps at which the structure is due, and then `end`."""
        if self._log:
            first, spacing = self.plan.burn_in_steps, self._log.spacing
            yield from range(
                first + (max(self.steps - first, 0) // spacing + 1) * spacing, end, spacing
            )
        yield end

    def start_from(self, pose: Floats) -> None:
        """For a stage that has waited for its replica to settle."""
        self._start, self._waits = pose, False

    def lengthen(self, plan: StagePlan) -> None:
        """Goes on to the end of this longer plan of the same box."""
        with self._lock:
            gathered, self._correlator = self._correlator, self._new_correlator(plan)
            self._correlator.restore_state(gathered.export_state())
            self.plan = plan
            self._publish(self.steps)

    def export_state(self) -> StageState:
        """Copies of everything, taken between slices."""
        with self._lock:
            done = self.plan.rung and not self.steps_left
            system = {} if done or self._waits else self._started_system().export_state()
            counts = {"steps": self.steps, **self.work._asdict()}
            return (
                system
                | self._correlator.export_state()
                | (self._log.export_state() if self._log else {})
                | {k: np.array(v) for k, v in counts.items()}
            )

    def restore_state(self, arrays: StageState) -> None:
        with self._lock:
            if "pose" in arrays:
                self.start_from(arrays["pose"])
                self._started_system().restore_state(arrays)
            elif arrays["steps"]:  # a rung that has ended
                self._correlator.forget_origins()
            if self._log:
                self._log.restore_state(arrays)
            self._correlator.restore_state(arrays)
            self.work = Work(int(arrays["collisions"]), float(arrays["cpu_seconds"]))
            self._publish(int(arrays["steps"]))

    def _new_correlator(self, plan: StagePlan) -> Correlator:
        swimmers, *others = kinds_of(self._run_plan, self._parameters)
        return Correlator(
            needles=swimmers,
            others=sum(others),
            burn_in_steps=plan.burn_in_steps,
            steps=plan.steps,
            close_spacing=plan.close_spacing,
        )

    def _started_system(self) -> "NeedleSystem":
        if self._jammed:  # in the middle of a step, which can be neither saved nor continued
            raise JamError
        if self._system is None:
            self._system = new_system(self._run_plan, self.plan, self._parameters, self._start)
            self._start = None
        return self._system

    def _publish(self, steps: int) -> None:
        measured = max(steps - self.plan.burn_in_steps, 0)
        self.totals = self._correlator.totals(self.plan.dt, measured)
        if self._log:
            self.history = self._log.history(measured)
        self.steps = steps
        if self.plan.rung and not self.steps_left:  # a rung is never lengthened
            self._system = None
            self._correlator.forget_origins()
