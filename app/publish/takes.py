"""The simulations behind a recording."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from needles.arrays import Floats
from needles.atlas import other_crowds, shipped
from needles.measure.transport import fit_window
from needles.parameters import RANGES, Parameters
from needles.runs.boxes import FREE_BELOW, side_for
from needles.runs.plan import make_plan, step_seconds
from needles.runs.progress import Phase
from needles.runs.run import Run
from needles.runs.snapshot import Snapshot
from needles.units import swim_speed

_NEEDLES = 800  # at least: fewer than on the dashboard, since each takes time and bytes
_FEWEST_SWIMMERS = 100
_MOST_SECONDS = 3.0  # as the plan expects them. A costlier run ends early, with provisional values
_MOMENTS = 6
_FIRST_MOMENT = 0.02  # of a run
_SECONDS_AGAIN = 3.0  # of CPU time, for the beginning of a run that exists already


class Take(NamedTuple):
    snapshots: list[Snapshot]  # of one run, as it grew
    start: Floats | None  # the pose that rods with a thickness have settled into


def take_at(settings: Mapping[str, Any]) -> Take:
    """A run in a small box, just long enough for τ_rot."""
    run = Run(_small(Parameters(**settings)))
    asked = run.parameters
    # Where the atlas does not stand in, a lesson has only this run to answer from.
    known = shipped.point_of(asked) or other_crowds.point_of(asked)
    share = _MOST_SECONDS / _seconds(run) if known and asked.converges else 1
    snapshots = _grown(run, lambda: run.yields and run.progress().fraction >= share, min(share, 1))
    return Take([*snapshots, run.snapshot()], run.settled_pose())


def take_of(last: Snapshot, start: Floats | None, rest: Callable[[], object]) -> Take:
    """A run that exists already. Its beginning is simulated again, to see its curves grow."""
    run, until = Run(last.parameters, last.plan), time.thread_time() + _SECONDS_AGAIN

    def enough() -> bool:
        rest()
        progress = run.progress()
        if start is None and last.structure and progress.phase in (Phase.STARTING, Phase.SETTLING):
            return last.settling
        return time.thread_time() > until or progress.fraction >= last.progress.fraction / 2

    snapshots = _grown(run, enough, min(_SECONDS_AGAIN / _seconds(run), last.progress.fraction))
    return Take([*snapshots, last], run.settled_pose() if start is None else start)


def _seconds(run: Run) -> float:
    return sum(s.steps_left * step_seconds(run.plan, run.parameters, s.plan.dt) for s in run.stages)


def _small(system: Parameters) -> Parameters:
    mixed = system.crowd == "mixed"
    needles = max(_NEEDLES, _FEWEST_SWIMMERS / system.swimmer_share if mixed else 0)
    box = None
    if system.n_star >= FREE_BELOW and not system.thickness:  # rods that line up need room
        box = max(RANGES["box"].low, side_for(system.n_star, needles))
    system = replace(system, box=box, replicas=1)
    window = fit_window(0 if mixed else swim_speed(system.pe))[1]
    return replace(system, time=min(float(f"{1.2 * window:.2g}"), make_plan(system).time))


def _grown(run: Run, enough: Callable[[], bool], expected: float) -> list[Snapshot]:
    """Snapshots on the way to the `expected` share of the run, evenly spaced like the lags."""
    ratio = (1 / _FIRST_MOMENT) ** (1 / (_MOMENTS - 1))
    snapshots, due = list[Snapshot](), _FIRST_MOMENT * expected
    while not (run.finished or enough()) and (advance := run.claim()):
        advance()
        if (fraction := run.progress().fraction) >= due and len(snapshots) < _MOMENTS - 1:
            snapshots.append(run.snapshot())
            due = ratio * fraction
    return snapshots
