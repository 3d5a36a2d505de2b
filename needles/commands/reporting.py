"""A run on the terminal: progress on standard error, and the result on standard output."""

import json
import math
from collections.abc import Callable

import numpy as np
from tqdm import tqdm

from ..measure.results import Estimate
from ..runs.run import Run
from ..runs.simulate import complete
from ..runs.snapshot import Snapshot
from ..theory.isf import isf

_ROWS = (
    ("tau_rot", "τ_rot", "τ_rot⁰"),
    ("d_parallel", "D∥", "L²/τ_rot⁰"),
    ("d_perp", "D⊥", "L²/τ_rot⁰"),
    ("d_eff", "D_eff", "L²/τ_rot⁰"),
    ("tube_diameter", "tube diameter", "L"),
)
_METHODS = {"extrapolated": "extrapolated to dt = 0", "inferred": "inferred from τ_rot"}


def complete_with_bar(
    run: Run, threads: int | None, watch: Callable[[Run], None] | None = None
) -> Snapshot:
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    start = run.progress().fraction
    with tqdm(total=1.0, initial=start, bar_format=layout, leave=False, disable=None) as bar:

        def show(run: Run) -> None:
            progress = run.progress()
            phase = "compiling" if progress.phase == "starting" else progress.phase
            bar.desc = f"{phase:9} t = {progress.simulated_time:.3g} of {progress.total_time:.3g}"
            bar.update(progress.fraction - bar.n)
            bar.refresh()
            if watch is not None:
                watch(run)

        return complete(run, threads, show)


def with_error(value: float, error: float) -> str:
    """Rounded to two digits of the error."""
    decimals = max(0, 1 - math.floor(math.log10(error))) if error > 0 else 3
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def _describe(estimate: Estimate, unit: str) -> str:
    if estimate.value is None or estimate.error is None:
        return f"not available: {estimate.missing}"
    notes = [_METHODS[estimate.method]] if estimate.method in _METHODS else []
    if estimate.step_bias:
        notes.append(f"step bias about {estimate.step_bias / estimate.value:+.1%}")
    return f"{with_error(estimate.value, estimate.error):22}{unit:11}{', '.join(notes)}".rstrip()


def summary(snapshot: Snapshot) -> str:
    asked, plan, curves = snapshot.parameters, snapshot.plan, snapshot.curves
    steps = ", ".join(f"{dt:.2g}" for dt in sorted({stage.dt for stage in plan.stages}))
    lines = [
        f"n* = {asked.n_star:g}, Pe = {asked.pe:g}, seed {asked.seed}",
        f"{asked.replicas} × {plan.needles:,} needles in a box of {plan.box:g} L,"
        f" measured for {snapshot.progress.simulated_time:g} τ_rot⁰, with dt = {steps}",
        "",
        *(
            f"  {label:15}{_describe(getattr(snapshot.estimates, name), unit)}"
            for name, label, unit in _ROWS
        ),
        "",
    ]
    if snapshot.motility is not None:
        for k in snapshot.kl:
            gap = np.abs(curves.isf(k).value - isf(k, curves.t, **snapshot.motility)).max()
            lines.append(f"ISF at kL = {k:g}: at most {gap:.3f} from the tube theory")
    if snapshot.moves_per_cpu_second:
        lines.append(
            f"{snapshot.collisions_per_move:.3g} collisions per move,"
            f" {snapshot.moves_per_cpu_second:,.0f} moves per CPU second"
        )
    return "\n".join(lines)


def report(snapshot: Snapshot, *, as_json: bool) -> None:
    print(json.dumps(snapshot.to_dict(), allow_nan=False) if as_json else summary(snapshot))
