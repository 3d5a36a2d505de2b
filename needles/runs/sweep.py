"""Many runs, each with its own file in one folder. Started again, a sweep goes on where it was."""

import threading
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import InputError
from ..parameters import Parameters, differences
from ..storage.atomic import make_folder
from .checkpoints import Checkpoints
from .grid import label
from .names import names_in
from .plan import Plan, make_plan, step_seconds
from .progress import WorkState
from .run import Run
from .runfile import load_run, read_results
from .scheduler import Scheduler, Ticket
from .snapshot import Snapshot

POLL_SECONDS = 0.05


def relative_cost(parameters: Parameters) -> float:
    """About its CPU seconds. It orders the points and weighs their progress."""
    try:
        plan = make_plan(parameters)
    except InputError:
        return 0.0
    return sum(
        (stage.burn_in_steps + stage.steps) * step_seconds(plan, parameters, stage.dt)
        for stage in plan.stages
    )


@dataclass(eq=False)
class SweepPoint:
    """One run of a sweep. Any thread may read it."""

    parameters: Parameters
    path: Path
    cost: float
    status: WorkState = WorkState.WAITING
    fraction: float = 0.0
    result: Snapshot | None = None  # once finished
    error: str | None = None  # once failed
    skipped: bool = False  # it was already finished in the folder

    def finish(self, result: Snapshot) -> None:
        self.result, self.fraction, self.status = result, 1.0, WorkState.FINISHED

    @contextmanager
    def failing_alone(self) -> Iterator[None]:
        """Whatever goes wrong in the block is this point's failure, and not the sweep's."""
        try:
            yield
        except Exception as error:
            self.error = str(error) if isinstance(error, InputError) else repr(error)
            self.status = WorkState.FAILED


class Sweep:
    def __init__(
        self,
        points: Sequence[Parameters],
        folder: Path,
        kl: Sequence[float] = (4.0,),
        names: Sequence[str] = (),
    ) -> None:
        """Without the `names` of their files, it looks for the points in the folder."""
        self.folder, self.kl = folder, tuple(kl)
        self.points = [
            SweepPoint(asked, folder / name, relative_cost(asked))
            for asked, name in zip(points, names or names_in(folder, points), strict=True)
        ]
        self.stopping = threading.Event()  # set it, from any thread, to save and return early
        make_folder(folder)

    @property
    def fraction(self) -> float:
        alive = [point for point in self.points if point.status != WorkState.FAILED]
        return sum(p.cost * p.fraction for p in alive) / (sum(p.cost for p in alive) or 1)

    @property
    def results(self) -> list[Snapshot]:
        return [point.result for point in self.points if point.result is not None]

    def unfinished(self) -> list[SweepPoint]:
        """Takes over what the folder holds, and returns the points left to run, cheapest first."""
        for point in self.points:
            if point.status == WorkState.WAITING and point.path.exists():
                with point.failing_alone():
                    _take_over(point)
        waiting = [point for point in self.points if point.status == WorkState.WAITING]
        return sorted(waiting, key=lambda point: point.cost)

    def start(self, point: SweepPoint) -> Checkpoints:
        """The point's run, new or from its file, and saved."""
        run = load_run(point.path) if point.path.exists() else Run(point.parameters)
        run = run.lengthened(*_further(point.parameters, run.parameters, run.plan))
        checkpoints = Checkpoints(run, point.path, self.kl)
        checkpoints.save()
        point.status = WorkState.RUNNING
        return checkpoints

    def run(
        self,
        scheduler: Scheduler,
        watch: Callable[["Sweep"], None] | None = None,
        owner: Hashable = None,
    ) -> None:
        """Blocks until every point has finished or failed, and calls `watch` on the way."""
        waiting = self.unfinished()
        running: dict[SweepPoint, tuple[Checkpoints, Ticket]] = {}
        try:
            while (waiting or running) and not self.stopping.is_set():
                # No more runs in memory than it takes to keep the threads busy.
                stages = sum(bool(s.steps_left) for c, _ in running.values() for s in c.run.stages)
                if waiting and stages <= scheduler.threads:
                    point = waiting.pop(0)
                    with point.failing_alone():
                        checkpoints = self.start(point)
                        running[point] = checkpoints, scheduler.add(checkpoints.run, owner)
                else:
                    self.stopping.wait(POLL_SECONDS)
                for point, (checkpoints, ticket) in list(running.items()):
                    with point.failing_alone():
                        _attend(point, checkpoints, ticket)
                    if point.status != WorkState.RUNNING:
                        running.pop(point)[1].cancel()
                if watch is not None:
                    watch(self)
        finally:
            _suspend(running)


def _take_over(point: SweepPoint) -> None:
    saved, asked = read_results(point.path).snapshot, point.parameters
    held = saved.parameters
    if names := differences(held, asked):
        raise InputError(f"{point.path} holds another run, with {label(held, names)}")
    time, error = _further(asked, held, saved.plan)
    point.fraction = saved.progress.fraction * saved.plan.time / (time or saved.plan.time)
    if error:
        point.fraction *= min(1, error / (held.error or 2 * error)) ** 2
    if saved.finished and not (time or error):
        point.skipped = True
        point.finish(saved)


def _further(asked: Parameters, held: Parameters, plan: Plan) -> tuple[float | None, float | None]:
    """The time and the error that are asked for, where they go beyond those of a stored run."""
    time = asked.time if asked.error else make_plan(asked).time
    return (
        time if time and time > plan.time else None,
        asked.error if asked.error and asked.error < (held.error or 1) else None,
    )


def _attend(point: SweepPoint, checkpoints: Checkpoints, ticket: Ticket) -> None:
    if not ticket.over.is_set():
        point.fraction = checkpoints.run.progress().fraction
        checkpoints.save_if_due()
    elif ticket.error is not None:
        raise ticket.error
    else:
        checkpoints.save_last()
        if checkpoints.run.finished:
            point.finish(replace(checkpoints.run.snapshot(), kl=checkpoints.kl))
        else:  # its scheduler was closed
            point.status = WorkState.WAITING


def _suspend(running: dict[SweepPoint, tuple[Checkpoints, Ticket]]) -> None:
    for _, ticket in running.values():
        ticket.cancel()
    for point, (checkpoints, ticket) in running.items():
        ticket.over.wait()
        with point.failing_alone():
            _attend(point, checkpoints, ticket)
