"""What a page asks of the keeper. Each takes a while, so it runs as a task."""

import math

from needles.errors import InputError
from needles.parameters import PHYSICS, Parameters, describe
from needles.runs.grid import grid
from needles.runs.run import Run
from needles.runs.runfile import load_run, read_results

from ..sizes import room_to_copy
from ..typed import typed_list, typed_number
from .keeper import keeper
from .record import Record

MOST_POINTS = 64


def keep_run(owner: str, run: Run, kl: float, answers: dict[str, str]) -> tuple[Record, Run]:
    """The run that is kept is another object if it had to be made longer."""
    further = [typed_number(answers[n]) if n in answers else None for n in ("time", "error")]
    with room_to_copy(run.going_on(*further)[1]):
        run = run.lengthened(*further)
        name = answers.get("name") or describe(run.parameters, PHYSICS)[:80]
        return keeper().keep(owner, name, [run.parameters], kl, run), run


def start_sweep(owner: str, kl: float, answers: dict[str, str]) -> Record:
    lists = {name: typed_list(name, text) for name, text in answers.items() if name != "name"}
    count = math.prod(map(len, lists.values()))
    if count <= MOST_POINTS**2:  # else it is not worth finding out how many are the same
        count = len(points := grid(**lists))
    if count > MOST_POINTS:
        raise InputError(f"A sweep may have {MOST_POINTS} points here, not {count:,}.")
    return keeper().keep(owner, answers.get("name") or "Sweep", points, kl)


def reopen(record: Record, point: Parameters) -> Run:
    """The very run if it is in memory, and else a copy from its last checkpoint."""
    path, worker = record.path_of(point), keeper().worker_of(record)
    if worker and (run := worker.run_at(path)):
        return run
    if not path.exists():
        raise InputError("That point has not begun yet.")
    with room_to_copy(read_results(path, name=path.name).snapshot.plan):
        return load_run(path, name=path.name)
