"""A kept run for `assets/scripts/kept/list.js`. Only the keys ending in `html` are markup."""

from collections.abc import Sequence
from typing import Any

from needles.limits import MB
from needles.notation import as_html, duration
from needles.parameters import RUN_SETTINGS, Parameters, describe
from needles.runs.grid import cell, fullest, heading, varied
from needles.runs.progress import WorkState

from ...server.kept.keeper import keeper
from ...server.kept.record import Outcome, Record
from ...server.kept.store import size_of
from ...server.kept.worker import Worker
from ...ui.layout import warnings
from ...ui.symbols import D_EFF, TAU, TIME_UNIT, number, precision, unit, with_error

_STATES = {
    WorkState.WAITING: "Queued",
    WorkState.PAUSED: "Paused",
    WorkState.FINISHED: "Finished",
    WorkState.FAILED: "Failed",
}
_ALWAYS = ("n_star", "pe")
_HEADINGS = {"time": f"Time in {TIME_UNIT}", "error": "Target error"}
_RESULTS = [f"{TAU} in {TIME_UNIT}", f"{D_EFF} in {unit('d_eff')}", "done"]


def row(record: Record) -> dict[str, Any]:
    worker = keeper().worker_of(record) if record.state == WorkState.RUNNING else None
    swept = varied(record.points)
    names = [name for name in record.identifying_names if name in (*_ALWAYS, *swept)]
    pairs = zip(record.points, record.outcomes, strict=True)
    return {
        "id": record.id,
        "name": record.name,
        "sweep": record.is_sweep,
        "created": record.created,
        "state": record.state,
        "phase": _phase(record, worker),
        "percent": int(100 * record.fraction + 1e-9),
        "left": _time_left(record, worker),
        "size": f"{size_of(record.folder) / MB:,.0f} MB",
        "problem": record.error or (worker.warning if worker else ""),
        "warnings_html": warnings(record.warnings),
        "settings_html": _settings(record, names),
        "columns_html": [*(_HEADINGS.get(n) or as_html(heading(n)) for n in names), *_RESULTS],
        "points": [point_row(*pair, names) for pair in pairs],
    }


def _phase(record: Record, worker: Worker | None) -> str:
    if worker and worker.address:
        return "Running on the cluster"
    return _STATES.get(record.state, "Compiling" if worker and not worker.compiled else "Running")


def _time_left(record: Record, worker: Worker | None) -> str:
    finished = sum(outcome.fraction == 1 for outcome in record.outcomes)
    parts = [f"{finished} of {len(record.points)} points"] if record.is_sweep else []
    if seconds := worker and worker.seconds_left():
        parts.append(f"{duration(seconds)} left")
    return " · ".join(parts)


def _settings(record: Record, in_table: Sequence[str]) -> str:
    """What all points have in common."""
    one = fullest(record.points)
    parts = describe(one, set(RUN_SETTINGS) - set(in_table)).split(", ")
    if one.time and "time" not in in_table:
        parts.append(f"{number(one.time)} {TIME_UNIT}")
    return " · ".join(filter(None, parts))


def point_row(
    point: Parameters, outcome: Outcome, names: Sequence[str] = _ALWAYS
) -> dict[str, Any]:
    tau_rot, d_eff = (
        with_error(*estimate) if estimate else "–" for estimate in (outcome.tau_rot, outcome.d_eff)
    )
    if outcome.d_eff and outcome.inferred:
        d_eff += " <small>inferred</small>"
    if outcome.provisional:
        tau_rot, d_eff = (f"{text} <small>provisional</small>" for text in (tau_rot, d_eff))
    if outcome.tau_rot and point.error:
        tau_rot += f" <small>{precision(*outcome.tau_rot, point.error)}</small>"
    progress = "failed" if outcome.error else f"{int(100 * outcome.fraction)}%"
    return {
        "cells_html": [*(cell(point, name) for name in names), tau_rot, d_eff, progress],
        "begun": outcome.fraction > 0,
    }
