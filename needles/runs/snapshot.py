"""An immutable picture of a run, which is all that views and files get to see."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from ..arrays import Floats
from ..measure.results import Curves, Estimate, Estimates, Others, Structure
from ..parameters import Parameters
from .plan import Plan

ESTIMATE_NAMES = ("tau_rot", "d_parallel", "d_perp", "d_eff", "tube_diameter")
STRUCTURE_NAMES = ("order", "pressure")
# Run files store these as the reason why τ_rot is missing.
ORDERED = "the crowd is ordered, so the tube theory does not apply"
STUCK = "swimmers get stuck between the frozen rods, so the tube theory does not apply"


@dataclass(frozen=True)
class Progress:
    phase: str  # "starting", "settling", "burn-in", "measuring" or "finished"
    fraction: float
    simulated_time: float  # measured so far at the main step
    total_time: float
    cpu_seconds_left: float | None


@dataclass(frozen=True)
class Snapshot:
    parameters: Parameters
    plan: Plan
    progress: Progress
    curves: Curves
    estimates: Estimates
    # Both are for the measured part at the main step.
    collisions_per_move: float | None
    moves_per_cpu_second: float | None
    kl: tuple[float, ...] = (4.0,)  # the wavenumbers that `to_dict` reports
    others: Others | None = None  # of a mixed crowd; the rest is then of its swimmers
    structure: Structure | None = None  # with a thickness

    @property
    def motility(self) -> dict[str, float] | None:
        """The keyword arguments of the theory's functions, once they have been measured."""
        return self.estimates.motility_at(self.plan.speed)

    @property
    def settling(self) -> bool:
        """Whether its rods may still have the order of their start."""
        return self.structure is not None and self.progress.phase in ("starting", "settling")

    @property
    def without_tubes(self) -> str:
        """Why the tube theory does not apply to the settled crowd, if it does not."""
        reason = self.estimates.tau_rot.missing or ""
        return reason if reason in (ORDERED, STUCK) and not self.settling else ""

    def to_dict(self) -> dict[str, Any]:
        """What `needles run --json` prints."""
        plan, others, structure = self.plan, self.others, self.structure
        chosen = {"box": plan.box, "dt": plan.dt, "burn_in": plan.burn_in, "time": plan.time}
        return {
            "parameters": asdict(self.parameters) | chosen | {"kl": list(self.kl)},
            "needles": plan.needles,
            "swimmers": plan.swimmers,
            "simulated_time": self.progress.simulated_time,
            "collisions_per_move": self.collisions_per_move,
            "moves_per_cpu_second": self.moves_per_cpu_second,
            **_of_kind(self.curves, self.estimates, self.kl),
            "speed": self.estimates.speed and _plain(self.estimates.speed),
            "others": others and _of_kind(others.curves, others.estimates, self.kl),
            "structure": structure
            and asdict(structure) | {n: _plain(getattr(structure, n)) for n in STRUCTURE_NAMES},
        }


def _of_kind(curves: Curves, estimates: Estimates, kl: tuple[float, ...]) -> dict[str, Any]:
    measured = {name: getattr(curves, name) for name in ("msd", "ocf", "msd_perp", "msd_parallel")}
    isf = {f"{k:.12g}": curves.isf(k) for k in kl}
    return {
        "estimates": {name: _plain(getattr(estimates, name)) for name in ESTIMATE_NAMES},
        "extrapolation": [
            {"dt": point.dt, "tau_rot": _plain(point.tau_rot), "d_perp": _plain(point.d_perp)}
            for point in estimates.extrapolation.points
        ],
        "curves": {
            "t": _numbers(curves.t),
            "dt": _numbers(curves.dt),
            **{name: _numbers(series.value) for name, series in measured.items()},
            "exponent_perp": _numbers(curves.exponent_perp),
            "exponent_parallel": _numbers(curves.exponent_parallel),
            "isf": {k: _numbers(series.value) for k, series in isf.items()},
        },
        "curve_errors": {
            **{name: _numbers(series.error) for name, series in measured.items()},
            "isf": {k: _numbers(series.error) for k, series in isf.items()},
        },
    }


def _plain(estimate: Estimate) -> dict[str, Any]:
    return asdict(estimate) | ({"method": None} if estimate.value is None else {})


def _numbers(values: Floats) -> list[float | None]:
    return [float(value) if math.isfinite(value) else None for value in values]
