"""Results as text to read."""

from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from ..console import spelled
from ..measure.results import Estimate, Estimates
from ..notation import number, with_error
from ..parameters import PHYSICS, TABLE, changed, describe
from ..runs.gathering import can_get_stuck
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
_HARDLY_SWIMMING = 31  # Pe
_METHODS = {
    "extrapolated": "extrapolated to dt = 0",
    "provisional": "provisional, at dt = 0",
    "inferred": "inferred from τ_rot",
    "predicted": "predicted",
}


def heading(snapshot: Snapshot) -> list[str]:
    asked, plan, progress = snapshot.parameters, snapshot.plan, snapshot.progress
    steps = ", ".join(number(dt, 2) for dt in sorted({s.dt for s in plan.stages if not s.settling}))
    crowd = f"{plan.needles:,} needles"
    if plan.others:
        rest = "frozen" if asked.crowd == "frozen" else "passive"
        crowd = f"({plan.swimmers:,} swimmers + {plan.others:,} {rest} needles)"
    lines = [
        describe(asked, (*PHYSICS, "seed")),
        f"{asked.replicas} × {crowd} in a box of {plan.box:g} L,"
        f" measured for {progress.simulated_time:g} τ_rot⁰, with dt = {steps}",
    ]
    if progress.phase != "finished":
        lines.append(f"Unfinished: {int(100 * progress.fraction)}% of this run is done.")
    return lines


def estimate_rows(estimates: Estimates) -> Rows:
    """The symbol, value, unit and remarks, or the symbol and why there is no value."""
    rows = [[label, *_cells(getattr(estimates, name), unit)] for name, label, unit in _ESTIMATES]
    return [*rows, ["speed", *_cells(estimates.speed, "L/τ_rot⁰")]] if estimates.speed else rows


def estimate_lines(estimates: Estimates) -> list[str]:
    return [f"  {line}" for line in _aligned(estimate_rows(estimates))]


def sections(snapshot: Snapshot) -> list[tuple[str, Rows]]:
    """The run's estimates, each group under its title. The usual single group has none."""
    swimmers, others = estimate_rows(snapshot.estimates), snapshot.others
    found = [("Swimmers" if others else "", swimmers)]
    if others:
        found.append(("Passive needles", estimate_rows(others.estimates)))
    if structure := snapshot.structure:
        order, pressure = _cells(structure.order, ""), _cells(structure.pressure, "kT/v")
        rows = [["nematic order", *order], ["pressure", *pressure]]
        found.append((f"The crowd, at a volume fraction of {structure.volume_fraction:.3g}", rows))
    return found


def cautions(snapshot: Snapshot) -> list[str]:
    structure, lines = snapshot.structure, []
    if structure and structure.ordered and not snapshot.settling:
        lines.append("The crowd is ordered, so the tube theory no longer applies.")
    if structure and not structure.settled and snapshot.progress.phase != "starting":
        lines.append(
            "The crowd is still settling."
            if snapshot.progress.phase == "settling"
            else f"The crowd has not settled in {snapshot.plan.burn_in:g} τ_rot⁰: its order may"
            " still drift. A longer burn-in gives it more time."
        )
    if can_get_stuck(snapshot.parameters):
        lines.append(
            "Thick swimmers get stuck between frozen rods sooner or later, so a longer run"
            " gives a lower speed, and they spread less far than any D_eff says."
        )
    if _finer_than_its_window(snapshot):
        lines.append(
            "For needles that hardly swim, an auto run’s short fit window can make τ_rot up to 1%"
            " too short, which its error leaves out. A precise run uses the whole window."
        )
    return lines


def _finer_than_its_window(snapshot: Snapshot) -> bool:
    """See "The short window" in docs/accuracy.md."""
    kinds = [snapshot.estimates] if snapshot.parameters.pe < _HARDLY_SWIMMING else []
    kinds += [snapshot.others.estimates] if snapshot.others else []
    fine = any(0 < (kind.tau_rot.error or 0) < 0.01 * (kind.tau_rot.value or 0) for kind in kinds)
    return fine and snapshot.parameters.quality == "auto" and snapshot.plan.interacting


def _cells(estimate: Estimate, unit: str) -> list[str]:
    if estimate.value is None or estimate.error is None:
        return [f"not available: {estimate.missing}"]
    notes = [_METHODS[estimate.method]] if estimate.method in _METHODS else []
    if estimate.step_bias:
        notes.append(f"step bias about {estimate.step_bias / estimate.value:+.1%}")
    return [with_error(estimate.value, estimate.error), unit, ", ".join(notes)]


def remarks(snapshot: Snapshot) -> list[str]:
    lines, curves = cautions(snapshot), snapshot.curves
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
    lines = [*heading(snapshot), ""]
    for title, rows in sections(snapshot):
        lines += [*[title] * bool(title), *(f"  {line}" for line in _aligned(rows)), ""]
    return spelled("\n".join([*lines, *remarks(snapshot)]))


def sweep_rows(results: Sequence[Snapshot]) -> Rows:
    """The headings, and then a row for each run."""
    varied = {name for result in results for name in changed(result.parameters)}
    names = [name for name in PHYSICS if TABLE[name].always_named or name in varied]
    symbols = [TABLE[name].symbol or TABLE[name].label for name in names]
    further = [_further_cells(result) for result in results]
    more = list(dict.fromkeys(label for cells in further for label in cells))
    rows = [[*symbols, *(label for _, label, _ in _ESTIMATES), *more]]
    for result, cells in zip(results, further, strict=True):
        values = [getattr(result.parameters, name) for name in names]
        where = [f"{value:g}" if isinstance(value, float) else str(value) for value in values]
        estimates = [_cell(getattr(result.estimates, name)) for name, *_ in _ESTIMATES]
        rows.append([*where, *estimates, *(cells.get(label, "–") for label in more)])
    return rows


def _further_cells(result: Snapshot) -> dict[str, str]:
    cells = {"passive τ_rot": _cell(result.others.estimates.tau_rot)} if result.others else {}
    if structure := result.structure:
        cells["P v/kT"] = _cell(structure.pressure)
        cells["order"] = _cell(structure.order) + " (not settled)" * (not structure.settled)
    return cells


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
