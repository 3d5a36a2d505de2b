"""A sweep on Dask distributed.

A task takes the state of one box, advances it for a while and returns the new state. The client
puts the boxes of a run together and writes its file to its own disk. So workers need no shared
disk, and a lost worker costs one leg of one box at most.
"""

import pickle
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..version import __version__
from .checkpoints import Checkpoints
from .progress import WorkState
from .stage import Stage, StageState
from .sweep import POLL_SECONDS, Sweep, SweepPoint

LEG_SECONDS = 60.0
CONNECT_SECONDS = 15
# Points are opened until each thread has this many boxes to take, which bounds the client's memory.
BOXES_PER_THREAD = 2
CENSUS_SECONDS = 1.0  # between two counts of the cluster's threads


def advance(recipe: bytes, state: StageState, seconds: float, version: str) -> StageState:
    """One leg of one box, on the worker's own thread.

    `recipe` holds the arguments of `Stage`. It stays pickled until the version is known to fit.
    """
    if version != __version__:
        raise InputError(f"a worker has needles {__version__}, but the sweep has {version}")
    stage = Stage(*pickle.loads(recipe))
    stage.restore_state(state)
    end = time.monotonic() + seconds
    while stage.steps_left:
        stage.advance()
        if time.monotonic() > end:
            break
    return stage.export_state()


class _Away:
    """A point whose boxes are on the cluster."""

    def __init__(
        self, point: SweepPoint, checkpoints: Checkpoints, client: Any, seconds: float
    ) -> None:
        self.point = point
        self.legs: dict[int, Any] = {}  # futures, by the index of their stage
        self._checkpoints, self._run = checkpoints, checkpoints.run
        self._client, self._seconds = client, seconds
        self._changed = False  # since the file was first written
        self._torn = False  # an interruption has left the run half changed

    def attend(self) -> None:
        """Takes in the legs that have ended, and sends out the next."""
        for index in [index for index, leg in self.legs.items() if leg.done()]:
            self._collect(index)
        if self._run.finished:
            self._checkpoints.save_last()
            self.point.finish(replace(self._run.snapshot(), kl=self._checkpoints.kl))
            return
        ready = self._run.ready
        for index, stage in enumerate(self._run.stages):
            if stage in ready and index not in self.legs:
                self._submit(index, stage)
        if self._changed:
            self._checkpoints.save_if_due()

    def suspend(self) -> None:
        self.point.status = WorkState.WAITING
        if self._changed and not self._torn:
            self._checkpoints.save_last()

    def _submit(self, index: int, stage: Stage) -> None:
        recipe = pickle.dumps((self._run.plan, stage.plan, self._run.parameters))
        arguments = recipe, stage.export_state(), self._seconds, __version__
        moves_left = self._run.plan.needles * stage.steps_left  # the longest box sets the end
        with warnings.catch_warnings():
            # Sent with the task, the state is kept by the scheduler and outlives any worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            leg = self._client.submit(advance, *arguments, pure=False, priority=moves_left)
        self.legs[index] = leg

    def _collect(self, index: int) -> None:
        try:
            state = self.legs[index].result(timeout=CONNECT_SECONDS)
        except TimeoutError:  # its worker died just now, and another is doing the leg again
            return
        del self.legs[index]
        self._changed = self._torn = True
        self._run.stages[index].restore_state(state)
        self._run.plan_next_round()
        self._torn = False
        self.point.fraction = self._run.progress().fraction


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("a scheduler needs Dask: pip install distributed") from error
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address!r}: {error}") from error


def run_on_dask(
    sweep: Sweep,
    address: str,
    watch: Callable[[Sweep], None] | None = None,
    leg_seconds: float = LEG_SECONDS,
) -> None:
    """As `Sweep.run`, with the same results, on the workers of the scheduler at `address`."""
    waiting = sweep.unfinished()  # taken from the end: the costliest point needs the earliest start
    if not waiting:
        return
    away: list[_Away] = []
    lost = InputError(f"lost the Dask scheduler at {address}: start the sweep again")
    threads, census_due = 0, 0.0
    with _connect(address) as client:
        try:
            while (waiting or away) and not sweep.stopping.is_set():
                if client.status != "running":
                    raise lost
                if waiting and time.monotonic() > census_due:
                    try:
                        threads = sum(client.nthreads().values())
                    except Exception as error:  # of several kinds, as the client shuts down
                        raise lost from error
                    census_due = time.monotonic() + CENSUS_SECONDS
                if waiting and sum(len(held.legs) for held in away) <= BOXES_PER_THREAD * threads:
                    point = waiting.pop()
                    with point.failing_alone():
                        away.append(_Away(point, sweep.start(point), client, leg_seconds))
                else:
                    sweep.stopping.wait(POLL_SECONDS)
                for held in away:
                    with held.point.failing_alone():
                        held.attend()
                    if held.point.status == WorkState.FAILED and client.status != "running":
                        held.point.error = None  # it is the scheduler that has failed
                        raise lost
                    if held.point.status == WorkState.FAILED:
                        client.cancel(list(held.legs.values()))
                away = [held for held in away if held.point.status == WorkState.RUNNING]
                if watch is not None:
                    watch(sweep)
        finally:
            for held in away:
                if held.point.result is None and held.point.error is None:
                    with held.point.failing_alone():
                        held.suspend()
