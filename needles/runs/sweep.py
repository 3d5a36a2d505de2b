"""Many runs, each with its own file in one folder. Started again, a sweep goes on where it was."""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..parameters import Parameters, checked, differences
from ..storage.atomic import make_folder
from .checkpoints import Checkpoints
from .names import file_name_of
from .plan import Plan, make_plan, step_seconds
from .progress import WorkState
from .run import Run
from .runfile import load_run, read_results
from .scheduler import Scheduler, Ticket
from .snapshot import Snapshot

POLL_SECONDS = 0.05


def grid(n_stars: Iterable[object], pes: Iterable[object], **options: Any) -> list[Parameters]:
    """Every pair of a density and a Péclet number, once. The options are those of `Parameters`."""
    densities = [checked("n_star", n_star) for n_star in n_stars]
    peclets = [checked("pe", pe) for pe in pes]
    return list(dict.fromkeys(Parameters(n, pe, **options) for pe in peclets for n in densities))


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
        self, points: Iterable[Parameters], folder: Path, kl: Sequence[float] = (4.0,)
    ) -> None:
        self.folder, self.kl = folder, tuple(kl)
        self.points = [
            SweepPoint(asked, folder / file_name_of(asked), relative_cost(asked))
            for asked in points
        ]
        if len({point.path for point in self.points}) < len(self.points):
            raise InputError("a sweep can hold each pair of n_star and pe only once")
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
        values = {name: getattr(held, name) for name in names}
        options = (f"{n} {'by default' if v is None else v}" for n, v in values.items())
        raise InputError(
            f"{point.path} was run with other options ({', '.join(options)}):"
            " use those, or another folder"
        )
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
