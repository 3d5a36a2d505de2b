"""A run's or a sweep's results as text to read."""

from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from ..console import spelled
from ..measure.results import Estimate, Estimates, Method
from ..notation import number, with_error
from ..parameters import PHYSICS, describe
from ..quantities import OF_A_THICK_CROWD, OF_EVERY_RUN, QUANTITIES
from ..runs import grid
from ..runs.snapshot import Snapshot
from ..theory.isf import isf

Rows = list[list[str]]

SWEEP_KEY = (
    "Lengths in L, times in τ_rot⁰.  i: inferred from τ_rot.  –: not measurable in this run."
)
_METHODS = {
    Method.EXTRAPOLATED: "extrapolated to dt = 0",
    Method.PROVISIONAL: "provisional, at dt = 0",
    Method.INFERRED: "inferred from τ_rot",
    Method.PREDICTED: "predicted",
}


def heading(snapshot: Snapshot) -> list[str]:
    asked, plan, progress = snapshot.parameters, snapshot.plan, snapshot.progress
    steps = ", ".join(number(dt, 2) for dt in sorted({s.dt for s in plan.stages if not s.settling}))
    bodies = f"filaments of {plan.segments} segments" if plan.segments else "needles"
    crowd = f"{plan.needles:,} {bodies}"
    if plan.others:
        rest = "frozen" if asked.crowd == "frozen" else "passive"
        crowd = f"({plan.swimmers:,} swimmers + {plan.others:,} {rest} {bodies})"
    return [
        describe(asked, (*PHYSICS, "seed")),
        f"{asked.replicas} × {crowd} in a box of {plan.box:g} L,"
        f" measured for {progress.simulated_time:g} τ_rot⁰, with dt = {steps}",
    ]


def _label(name: str) -> str:
    """A symbol without an index would not say what it stands for."""
    title, symbol, _ = QUANTITIES[name]
    return symbol.replace("_∥", "∥").replace("_⊥", "⊥") if "_" in symbol else title


def _row(name: str, estimate: Estimate) -> list[str]:
    """The label, value, unit and remarks, or the label and why there is no value."""
    if estimate.value is None or estimate.error is None:
        return [_label(name), f"not available: {estimate.missing}"]
    notes = [_METHODS[estimate.method]] if estimate.method in _METHODS else []
    if estimate.step_bias:
        notes.append(f"step bias about {estimate.step_bias / estimate.value:+.1%}")
    value = with_error(estimate.value, estimate.error)
    return [_label(name), value, QUANTITIES[name].unit(), ", ".join(notes)]


def estimate_rows(estimates: Estimates) -> Rows:
    return [_row(*entry) for entry in estimates.items()]


def sections(snapshot: Snapshot) -> list[tuple[list[str], Rows]]:
    """The run's estimates, each group under its title. The usual single group has none."""
    found = [(["Swimmers"] if snapshot.others else [], estimate_rows(snapshot.estimates))]
    if snapshot.others:
        found.append((["Passive needles"], estimate_rows(snapshot.others.estimates)))
    if structure := snapshot.structure:
        title = f"The crowd, at a volume fraction of {structure.volume_fraction:.3g}"
        found.append(([title], [_row(n, getattr(structure, n)) for n in OF_A_THICK_CROWD]))
    return found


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
    lines = [*heading(snapshot), ""]
    for title, rows in sections(snapshot):
        lines += [*title, *aligned(rows, "  "), ""]
    return "\n".join([*lines, *remarks(snapshot)])


def sweep_rows(results: Sequence[Snapshot], names: Sequence[str]) -> Rows:
    """The headings, and then a row for each run, which begins with the parameters `names`."""
    cells = [_sweep_cells(result) for result in results]
    labels = list(dict.fromkeys([*map(_label, OF_EVERY_RUN), *(x for run in cells for x in run)]))
    rows = [[*map(grid.heading, names), *labels]]
    for result, found in zip(results, cells, strict=True):
        where = [grid.cell(result.parameters, name) for name in names]
        rows.append([*where, *(found.get(label, "–") for label in labels)])
    return rows


def _sweep_cells(result: Snapshot) -> dict[str, str]:
    cells = {_label(name): _cell(result.estimates[name]) for name in OF_EVERY_RUN}
    if result.others:
        cells["passive τ_rot"] = _cell(result.others.estimates.tau_rot)
    if structure := result.structure:
        cells |= {"P v/kT": _cell(structure.pressure), "order": _cell(structure.order)}
    return cells


def _cell(estimate: Estimate) -> str:
    if estimate.value is None or estimate.error is None:
        return "–"
    value = with_error(estimate.value, estimate.error)
    return f"{value} i" if estimate.method == Method.INFERRED else value


def table(results: Sequence[Snapshot], names: Sequence[str] = ()) -> str:
    """By default it tells the runs by their physics alone."""
    names = names or [
        n for n in grid.identifying_names([r.parameters for r in results]) if n in PHYSICS
    ]
    return "\n".join([*aligned(sweep_rows(results, names)), "", SWEEP_KEY])


def aligned(rows: Rows, indent: str = "") -> list[str]:
    """Spelled first, since that changes the widths. A row's last cell may run on."""
    rows = [[spelled(cell) for cell in row] for row in rows]
    columns = zip_longest(*(row[:-1] for row in rows), fillvalue="")
    widths = [max(map(len, column)) for column in columns]
    padded = ([*map(str.ljust, row[:-1], widths), row[-1]] for row in rows)
    return [indent + "   ".join(cells).rstrip() for cells in padded]
