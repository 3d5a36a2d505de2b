"""A run: independent stages, and what they add up to.

Each stage has its own random numbers and a fixed length, so the result depends neither on the
number of threads nor on how the work is cut into slices. A run that settles, or runs to an error,
goes in rounds. It decides on the next only when one has ended, so the same holds for it.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..arrays import Floats
from ..errors import InputError
from ..measure.estimates import transports
from ..measure.limit import with_least_error
from ..measure.results import Method
from ..measure.step_laws import laws_for
from ..measure.transport import NotYetError, fit_window
from ..parameters import Parameters, checked
from . import gathering
from .plan import Plan, converging, error_to_reach, lengthened, make_plan, step_seconds
from .progress import Phase, Progress
from .scheduler import Job
from .settling import settling_further
from .snapshot import Snapshot
from .stage import Stage, StageState

NOISINESS_WITHOUT_RESULT = 4.0


class Run(Job):
    def __init__(self, parameters: Parameters, plan: Plan | None = None) -> None:
        """`plan` is for a stored run, which must go on as it began even if defaults change."""
        self.parameters = parameters
        self.plan = plan or make_plan(parameters)
        self.stages = [Stage(self.plan, stage, parameters) for stage in self.plan.stages]
        self.one_round = threading.RLock()  # while it is held, the plan stays as it is
        self._main = gathering.at_main_step(self.plan, self.stages)
        self._settling = [s for s in self.stages if s.plan.settling]  # until they have ended
        self._claimed: set[Stage] = set()
        self._last_round = parameters.error is None
        self._latest: tuple[object, Snapshot] | None = None

    @property
    def finished(self) -> bool:
        return self._last_round and not any(stage.steps_left for stage in self.stages)

    @property
    def yields(self) -> bool:
        """Whether it has measured for long enough to give τ_rot, or is too short ever to."""
        plan, converges = self.plan, self.parameters.converges
        return gathering.through_window(self.stages if converges else self._main, plan.speed) or (
            not converges and plan.time < fit_window(plan.speed)[1]
        )

    @property
    def ready(self) -> list[Stage]:
        """The stages that have steps left in this round."""
        return [stage for stage in self._settling or self.stages if stage.steps_left]

    def claim(self) -> Callable[[], None] | None:
        waiting = [stage for stage in self.ready if stage not in self._claimed]
        if not waiting:
            return None
        stage = self._most_urgent(waiting)
        self._claimed.add(stage)

        def advance() -> None:
            try:
                stage.advance()
            finally:
                self._claimed.discard(stage)
            self.plan_next_round()

        return advance

    def _most_urgent(self, waiting: Sequence[Stage]) -> Stage:
        """The rungs end first, but for the coarse box that gives an auto run its first result."""
        if self._settling or not self.parameters.converges:
            return min(waiting, key=lambda stage: stage.steps)
        if not self.yields:
            return max(waiting, key=lambda stage: (stage.plan.dt, stage.steps))
        # All steps keep to their shares of the plan, so the error falls as fast as it can.
        return min(waiting, key=lambda stage: (not stage.plan.rung, stage.steps / stage.plan.steps))

    def plan_next_round(self) -> None:
        """If a round has ended, decides what is still needed: to settle, or for the error."""
        if (self._last_round and not self._settling) or self.ready:
            return
        with self.one_round:
            if self._settling and not self.ready:  # unless another thread was first
                self._settle_or_start()
            if self._last_round or self.ready:
                return
            if (noisiness := self._noisiness_if_short()) is None:
                self._last_round = True
            else:
                self._follow(converging(self.plan, self.parameters, noisiness))

    def settled_pose(self) -> Floats | None:
        """Where the first box starts from, once rods with a thickness have settled."""
        box = next((stage for stage in self.stages if stage.plan.settling), None)
        return None if box is None or self._settling else box.export_state()["pose"]

    def _settle_or_start(self) -> None:
        if longer := settling_further(self.plan, self.parameters, self._settling):
            self._follow(longer)
        else:
            self._start_from_settled(self.stages)
            self._settling = []

    def _start_from_settled(self, stages: Sequence[Stage]) -> None:
        for box in (stage for stage in self.stages if stage.plan.settling):
            pose = box.export_state()["pose"]
            for stage in stages:
                if stage.plan.replica == box.plan.replica and not stage.steps:
                    stage.start_from(pose)

    def _follow(self, plan: Plan) -> None:
        self.plan = plan
        added = [Stage(plan, stage, self.parameters) for stage in plan.stages[len(self.stages) :]]
        self._start_from_settled(added)
        for stage, longer in zip(self.stages, plan.stages, strict=False):
            if longer != stage.plan:
                stage.lengthen(longer)
        self.stages += added

    def _noisiness_if_short(self) -> float | None:
        """None if τ_rot has the error that was asked for, or if there is no such thing."""
        asked, plan = self.parameters, self.plan
        structure = gathering.structure(asked, plan, self.stages)
        reason = gathering.why_outside_theory(asked, plan, self.stages, structure)
        if reason and reason.stops_turning:
            return None
        stages = gathering.pooled(asked, plan, [stage for stage in self.stages if stage.plan.long])
        found, laws = transports(stages, plan.speed)[0], laws_for(asked, plan.speed)
        try:
            limit = with_least_error(stages, found, laws, plan.speed, final=True)
        except NotYetError:
            return NOISINESS_WITHOUT_RESULT
        tau_rot = limit.tau_rot
        reached = (tau_rot.error or 0) <= error_to_reach(plan, asked) * (tau_rot.value or 0)
        return None if reached and tau_rot.method == Method.EXTRAPOLATED else limit.noisiness

    def progress(self) -> Progress:
        measured = min(stage.totals.steps for stage in self._main)
        if self.finished:
            phase = Phase.FINISHED
        elif not any(stage.steps for stage in self.stages):
            phase = Phase.STARTING
        elif self._settling:
            phase = Phase.SETTLING
        elif any(stage.steps < stage.plan.burn_in_steps for stage in self._main):
            phase = Phase.BURN_IN
        else:
            phase = Phase.MEASURING
        done = sum(stage.steps for stage in self.stages)
        left = sum(stage.steps_left for stage in self.stages)
        return Progress(
            phase=phase,
            fraction=done / (done + left),
            simulated_time=min(measured * self.plan.dt, self.plan.time),
            total_time=self.plan.time,
            cpu_seconds_left=self._cpu_seconds_left(),
        )

    def _cpu_seconds_left(self) -> float | None:
        """A stage that has not been timed goes by its expected cost, scaled to the others."""
        expected = {s: step_seconds(self.plan, self.parameters, s.plan.dt) for s in self.stages}
        timed = {s: cost for s in expected if (cost := s.pace.seconds_per_step)}
        if not timed:
            return 0.0 if self.finished else None
        scale = sum(timed.values()) / sum(expected[stage] for stage in timed)
        return sum(s.steps_left * timed.get(s, scale * cost) for s, cost in expected.items())

    def snapshot(self) -> Snapshot:
        """What has been measured so far. The same object as last time if nothing has moved."""
        with self.one_round:
            now = [stage.steps for stage in self.stages], self.plan, self.progress().phase
            if self._latest is None or self._latest[0] != now:
                snapshot = gathering.gathered(
                    self.parameters, self.plan, self.stages, self.progress()
                )
                self._latest = now, snapshot
            return self._latest[1]

    def export_state(self) -> list[StageState]:
        """Enough to go on bit for bit, given the parameters and the plan. Safe while running."""
        with self.one_round:
            return [stage.export_state() for stage in self.stages]

    def restore_state(self, states: Sequence[StageState]) -> None:
        """Of this run, or of one that it is a longer version of."""
        for stage, state in zip(self.stages[: len(states)], states, strict=True):
            stage.restore_state(state)
        self.plan_next_round()

    def going_on(self, time: object = None, error: object = None) -> tuple[Parameters, Plan]:
        """The parameters and plan of `lengthened`. The same ones if nothing more is asked for."""
        asked, plan = self.parameters, self.plan
        if time is not None and checked("time", time) not in (plan.time, asked.time):
            asked = replace(asked, time=checked("time", time))
            plan = lengthened(plan, asked)
        if error is not None and (target := checked("error", error)) != asked.error:
            if target > (asked.error or 1):
                raise InputError(
                    f"error must be at most the run's own {asked.error:g}, not {target:g}"
                )
            asked = replace(asked, quality="auto", error=target)
            error_to_reach(plan, asked)  # refuses one that its frozen crowds cannot give
        # A run that has ended knows its error, which is a better guide than what is expected.
        if asked != self.parameters and asked.converges and not (asked.error and self.finished):
            plan = converging(plan, asked)
        return asked, plan

    def lengthened(self, time: object = None, error: object = None) -> "Run":
        """A run that goes on from here, to a longer total `time` or to a smaller `error`.

        Unless it is an auto run, it ends as if it had been planned like that at once.
        """
        with self.one_round:
            parameters, plan = self.going_on(time, error)
            if parameters == self.parameters:
                return self
            states = self.export_state()
        longer = Run(parameters, plan)
        longer.restore_state(states)
        return longer
