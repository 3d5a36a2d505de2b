"""What a sweep leaves in its folder beside the run files."""

from collections.abc import Sequence
from pathlib import Path

from ..figures import laws
from ..figures.images import image
from ..figures.model import PlottedRun
from ..runs.snapshot import Snapshot
from ..runs.sweep import Sweep
from ..storage.atomic import write_atomically
from .table import summary_csv

SUMMARY_FILES = ("summary.csv", "scaling.png", "scaling.svg")


def write_summary(sweep: Sweep) -> None:
    """Writes SUMMARY_FILES for the points that have finished."""
    write_results(sweep.results, sweep.folder)


def write_results(snapshots: Sequence[Snapshot], folder: Path) -> None:
    table, *images = (folder / name for name in SUMMARY_FILES)
    write_atomically(table, summary_csv(snapshots).encode())
    results = [PlottedRun.of(snapshot) for snapshot in snapshots]
    shown = (laws.TAU_ROT, laws.D_EFF, laws.DIAMETER)
    figures = [laws.against_density(law, results) for law in shown]
    for path in images:
        write_atomically(path, image(figures, path.suffix[1:]))
