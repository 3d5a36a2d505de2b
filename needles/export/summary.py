"""What a sweep leaves in its folder beside the run files."""

from ..figures import laws
from ..figures.images import image
from ..figures.model import Result
from ..runs.sweep import Sweep
from ..storage.atomic import write_atomically
from .table import summary_csv


def write_summary(sweep: Sweep) -> None:
    """Writes summary.csv, scaling.png and scaling.svg for the points that have finished."""
    write_atomically(sweep.folder / "summary.csv", summary_csv(sweep.results).encode())
    results = [Result.of(snapshot) for snapshot in sweep.results]
    shown = (laws.TAU_ROT, laws.D_EFF, laws.DIAMETER)
    figures = [laws.against_density(law, results) for law in shown]
    for kind in ("png", "svg"):
        write_atomically(sweep.folder / f"scaling.{kind}", image(figures, kind))
