"""Results as text to read."""

from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from ..console import spelled
from ..measure.results import Estimate, Estimates
from ..notation import number, with_error
from ..parameters import PHYSICS, TABLE, changed, describe
from ..runs.snapshot import Snapshot
from ..theory.isf import isf

Rows = list[list[str]]

SWEEP_KEY = (
    "Lengths in L, times in τ_rot⁰.  i: inferred from τ_rot.  –: not measurable in this run."
)
_ESTIMATES = (
    ("tau_rot", "τ_rot", "τ_rot⁰"),
    ("d_parallel", "D∥", "L²/τ_rot⁰"),
    ("d_perp", "D⊥", "L²/τ_rot⁰"),
    ("d_eff", "D_eff", "L²/τ_rot⁰"),
    ("tube_diameter", "tube diameter", "L"),
)
_METHODS = {
    "extrapolated": "extrapolated to dt = 0",
    "provisional": "provisional, at dt = 0",
    "inferred": "inferred from τ_rot",
    "predicted": "predicted",
}


def heading(snapshot: Snapshot) -> list[str]:
    asked, plan, progress = snapshot.parameters, snapshot.plan, snapshot.progress
    steps = ", ".join(number(dt, 2) for dt in sorted({stage.dt for stage in plan.stages}))
    lines = [
        describe(asked, (*PHYSICS, "seed")),
        f"{asked.replicas} × {plan.needles:,} needles in a box of {plan.box:g} L,"
        f" measured for {progress.simulated_time:g} τ_rot⁰, with dt = {steps}",
    ]
    if progress.phase != "finished":
        lines.append(f"Unfinished: {int(100 * progress.fraction)}% of this run is done.")
    return lines


def estimate_rows(estimates: Estimates) -> Rows:
    """The symbol, value, unit and remarks, or the symbol and why there is no value."""
    return [[label, *_cells(getattr(estimates, name), unit)] for name, label, unit in _ESTIMATES]


def estimate_lines(estimates: Estimates) -> list[str]:
    return [f"  {line}" for line in _aligned(estimate_rows(estimates))]


def _cells(estimate: Estimate, unit: str) -> list[str]:
    if estimate.value is None or estimate.error is None:
        return [f"not available: {estimate.missing}"]
    notes = [_METHODS[estimate.method]] if estimate.method in _METHODS else []
    if estimate.step_bias:
        notes.append(f"step bias about {estimate.step_bias / estimate.value:+.1%}")
    return [with_error(estimate.value, estimate.error), unit, ", ".join(notes)]


def remarks(snapshot: Snapshot) -> list[str]:
    lines, curves = [], snapshot.curves
    if snapshot.motility is not None:
        for k in snapshot.kl:
            gap = np.abs(curves.isf(k).value - isf(k, curves.t, **snapshot.motility)).max()
            lines.append(f"ISF at kL = {k:g}: at most {gap:.3f} from the tube theory")
    if snapshot.moves_per_cpu_second and snapshot.collisions_per_move is not None:
        lines.append(
            f"{number(snapshot.collisions_per_move)} collisions per move,"
            f" {snapshot.moves_per_cpu_second:,.0f} moves per CPU second"
        )
    return lines


def summary(snapshot: Snapshot) -> str:
    estimates = estimate_lines(snapshot.estimates)
    return spelled("\n".join([*heading(snapshot), "", *estimates, "", *remarks(snapshot)]))


def sweep_rows(results: Sequence[Snapshot]) -> Rows:
    """The headings, and then a row for each run."""
    varied = {name for result in results for name in changed(result.parameters)}
    names = [name for name in PHYSICS if TABLE[name].always_named or name in varied]
    symbols = [TABLE[name].symbol or TABLE[name].label for name in names]
    rows = [[*symbols, *(label for _, label, _ in _ESTIMATES)]]
    for result in results:
        values = [getattr(result.parameters, name) for name in names]
        where = [f"{value:g}" if isinstance(value, float) else str(value) for value in values]
        rows.append([*where, *(_cell(getattr(result.estimates, name)) for name, *_ in _ESTIMATES)])
    return rows


def _cell(estimate: Estimate) -> str:
    if estimate.value is None or estimate.error is None:
        return "–"
    return with_error(estimate.value, estimate.error) + " i" * (estimate.method == "inferred")


def table(results: Sequence[Snapshot]) -> str:
    return "\n".join([*_aligned(sweep_rows(results)), "", spelled(SWEEP_KEY)])


def _aligned(rows: Rows) -> list[str]:
    """Spelled first, since that changes the widths. A row's last cell may run on."""
    rows = [[spelled(cell) for cell in row] for row in rows]
    columns = zip_longest(*(row[:-1] for row in rows), fillvalue="")
    widths = [max(map(len, column)) for column in columns]
    return ["   ".join([*map(str.ljust, row[:-1], widths), row[-1]]).rstrip() for row in rows]
