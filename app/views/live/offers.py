"""The files that a visitor can download."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from needles.errors import InputError
from needles.export.trajectory import DEFAULT_FRAMES, Trajectory
from needles.results.run_result import RunResult
from needles.runs.run import Run
from needles.runs.runfile import run_bytes

from ...server import resources
from ...server.errands import rest
from ...server.sizes import file_bytes
from ...server.transfers import File
from ...session.state import PageState, file_stem
from ...ui.download import Download, Maker, Offer

# A trajectory is simulated again on the shared server, so it is kept to the start of the run.
TRAJECTORY_MOVES = 10_000_000
_GSD_BYTES_PER_NEEDLE = 40


def run_download(state: PageState) -> Download:
    def maker(make: Callable[[Run, float], bytes], ending: str) -> Maker:
        run, kl = state.run, float(state.kl)
        if run is None:
            raise InputError("There is no run to download.")
        name = f"{file_stem(state)}.{ending}"
        return lambda: File(name, make(run, kl))

    return Download(
        {
            "Run file": Offer(
                "The whole run, to open here later or to go on with `needles resume`",
                partial(maker, _run_file, "h5"),
            ),
            "CSV": Offer(
                "Every estimate and curve, with errors and units", partial(maker, _table, "csv")
            ),
            "GSD": Offer(
                "The start of the run as a trajectory for OVITO, simulated again from its seed",
                partial(maker, _trajectory, "gsd"),
            ),
        }
    )


def _run_file(run: Run, kl: float) -> bytes:
    with resources.memory().reserving(2 * file_bytes(run.plan)):
        return run_bytes(run, [kl])


def _table(run: Run, kl: float) -> bytes:
    return RunResult.of(replace(run.snapshot(), kl=(kl,))).to_bytes(".csv")


def _trajectory(run: Run, kl: float) -> bytes:
    snapshot, plan = run.snapshot(), run.plan
    if not snapshot.progress.simulated_time:
        raise InputError("The run has not begun to measure yet.")
    settling = next((stage.steps for stage in plan.stages if stage.settling), 0)
    if (settling + plan.stages[0].burn_in_steps) * plan.needles > 10 * TRAJECTORY_MOVES:
        raise InputError("This run takes long to simulate again: use `needles export`.")
    duration = min(snapshot.progress.simulated_time, TRAJECTORY_MOVES // plan.needles * plan.dt)
    size = 2 * DEFAULT_FRAMES * _GSD_BYTES_PER_NEEDLE * plan.needles
    with resources.memory().reserving(size), tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "trajectory.gsd"
        with Trajectory(snapshot, path, DEFAULT_FRAMES, duration) as trajectory:
            while (next_slice := trajectory.claim()) is not None:
                next_slice()
                rest(trajectory.fraction)
        return path.read_bytes()
