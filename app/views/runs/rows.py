"""A kept run for `assets/scripts/kept/list.js`. Only the keys ending in `html` are markup."""

from typing import Any

from needles.limits import MB
from needles.notation import duration
from needles.parameters import RUN_SETTINGS, Parameters, describe
from needles.runs.sweep import relative_cost

from ...server import resources, startup
from ...server.kept.keeper import keeper
from ...server.kept.record import Outcome, Record
from ...server.kept.store import size_of
from ...server.kept.worker import Worker
from ...ui.symbols import TIME_UNIT, number, with_error

_STATES = {"waiting": "Queued", "paused": "Paused", "finished": "Finished", "failed": "Failed"}


def row(record: Record) -> dict[str, Any]:
    worker = keeper().worker_of(record) if record.state == "running" else None
    costs = [relative_cost(point) for point in record.points]
    done = sum(cost * point.fraction for cost, point in zip(costs, record.outcomes, strict=True))
    return {
        "id": record.id,
        "name": record.name,
        "sweep": record.is_sweep,
        "created": record.created,
        "state": record.state,
        "phase": _phase(record, worker),
        "percent": int(100 * done / (sum(costs) or 1) + 1e-9),
        "left": _time_left(record, worker),
        "size": f"{size_of(record.folder) / MB:,.0f} MB",
        "problem": record.error or (worker.warning if worker else ""),
        "settings_html": _settings(record),
        "points": [_point(*pair) for pair in zip(record.points, record.outcomes, strict=True)],
    }


def _phase(record: Record, worker: Worker | None) -> str:
    if worker and worker.address:
        return "Running on the cluster"
    return _STATES.get(record.state, "Running" if startup.kernels.done() else "Compiling")


def _time_left(record: Record, worker: Worker | None) -> str:
    if record.is_sweep:
        finished = sum(outcome.fraction == 1 for outcome in record.outcomes)
        return f"{finished} of {len(record.points)} points"
    run = worker and worker.run_at(record.path_of(record.points[0]))
    seconds = run and resources.scheduler().seconds_for(run, run.progress().cpu_seconds_left)
    return f"{duration(seconds)} left" if seconds else ""


def _settings(record: Record) -> str:
    first = record.points[0]
    parts = describe(first, set(RUN_SETTINGS) - {"n_star", "pe"}).split(", ")
    return " · ".join(parts + ([f"{number(first.time)} {TIME_UNIT}"] if first.time else []))


def _point(point: Parameters, outcome: Outcome) -> dict[str, Any]:
    tau_rot, d_eff = (
        with_error(*estimate) if estimate else "–" for estimate in (outcome.tau_rot, outcome.d_eff)
    )
    if outcome.d_eff and outcome.inferred:
        d_eff += " <small>inferred</small>"
    progress = "failed" if outcome.error else f"{int(100 * outcome.fraction)}%"
    return {
        "cells_html": [f"{point.n_star:g}", f"{point.pe:g}", tau_rot, d_eff, progress],
        "begun": outcome.fraction > 0,
    }
