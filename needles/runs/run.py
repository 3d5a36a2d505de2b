"""A run: independent stages, and what they add up to.

Each stage has its own random numbers and a fixed length, so the result depends neither on the
number of threads nor on how the work is cut into slices.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..measure import ladder
from ..measure.estimates import estimate
from ..measure.jackknife import pool
from ..measure.transport import fit_window
from ..parameters import Parameters
from .plan import Plan, lengthened, make_plan
from .scheduler import Job
from .snapshot import Progress, Snapshot
from .stage import Stage, StageState


class Run(Job):
    def __init__(self, parameters: Parameters, plan: Plan | None = None) -> None:
        """`plan` is for a stored run, which must go on as it began even if defaults change."""
        self.parameters = parameters
        self.plan = plan or make_plan(parameters)
        self.stages = [Stage(self.plan, stage, parameters) for stage in self.plan.stages]
        self._main = [stage for stage in self.stages if stage.plan.dt == self.plan.dt]
        self._claimed: set[Stage] = set()
        self._latest: tuple[list[int], Snapshot] | None = None

    @property
    def finished(self) -> bool:
        return not any(stage.steps_left for stage in self.stages)

    @property
    def yields(self) -> bool:
        """Whether it has measured for long enough to give τ_rot, or is too short ever to."""
        needed = fit_window(self.plan.speed)[1]
        measured = max(stage.totals.steps for stage in self._main) * self.plan.dt
        return measured >= needed or self.plan.time < needed

    def claim(self) -> Callable[[], None] | None:
        """A slice of the stage that has taken the fewest steps, so that the rungs end first."""
        waiting = [s for s in self.stages if s not in self._claimed and s.steps_left]
        if not waiting:
            return None
        stage = min(waiting, key=lambda stage: stage.steps)
        self._claimed.add(stage)

        def advance() -> None:
            try:
                stage.advance()
            finally:
                self._claimed.discard(stage)

        return advance

    def progress(self) -> Progress:
        measured = min(stage.totals.steps for stage in self._main)
        if self.finished:
            phase = "finished"
        elif not any(stage.steps for stage in self.stages):
            phase = "starting"
        elif any(stage.steps < stage.plan.burn_in_steps for stage in self._main):
            phase = "burn-in"
        else:
            phase = "measuring"
        done = sum(stage.steps for stage in self.stages)
        left = sum(stage.steps_left for stage in self.stages)
        costs = [(s.steps_left, s.pace.seconds_per_step) for s in self.stages if s.steps_left]
        known = [steps * cost for steps, cost in costs if cost is not None]
        return Progress(
            phase=phase,
            fraction=done / (done + left),
            simulated_time=min(measured * self.plan.dt, self.plan.time),
            total_time=self.plan.time,
            cpu_seconds_left=sum(known) if len(known) == len(costs) else None,
        )

    def snapshot(self) -> Snapshot:
        """What has been measured so far. The same object as last time if nothing has moved."""
        steps, latest = [stage.steps for stage in self.stages], self._latest
        if latest is None or latest[0] != steps:
            latest = self._latest = steps, self._measure()
        return latest[1]

    def export_state(self) -> list[StageState]:
        """Enough to go on bit for bit, given the parameters and the plan. Safe while running."""
        return [stage.export_state() for stage in self.stages]

    def restore_state(self, states: Sequence[StageState]) -> None:
        for stage, state in zip(self.stages, states, strict=True):
            stage.restore_state(state)

    def lengthened(self, time: float) -> "Run":
        """A run that goes on from here, and ends as if it had been planned for `time` at once."""
        parameters = replace(self.parameters, time=time)
        longer = Run(parameters, lengthened(self.plan, parameters.time or time))
        longer.restore_state(self.export_state())
        return longer

    def _measure(self) -> Snapshot:
        progress, plan = self.progress(), self.plan
        is_rung = {stage.dt: stage.rung for stage in plan.stages}
        pooled = {
            dt: pool([s.totals for s in self.stages if s.plan.dt == dt], plan.needles)
            for dt in is_rung
        }
        others = [stage for dt, stage in pooled.items() if dt != plan.dt and not is_rung[dt]]
        joined = ladder.join([stage for dt, stage in pooled.items() if dt <= plan.dt])
        moves = plan.needles * sum(stage.totals.steps for stage in self._main)
        collisions = sum(stage.work.collisions for stage in self._main)
        seconds = sum(stage.work.cpu_seconds for stage in self._main)
        return Snapshot(
            parameters=self.parameters,
            plan=plan,
            progress=progress,
            curves=ladder.curves(joined),
            estimates=estimate(
                pooled[plan.dt], others, joined, n_star=self.parameters.n_star, speed=plan.speed
            ),
            collisions_per_move=collisions / moves if moves else None,
            moves_per_cpu_second=moves / seconds if seconds else None,
        )
