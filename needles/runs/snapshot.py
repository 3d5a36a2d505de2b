"""An immutable picture of a run, which is all that views and files get to see."""

from dataclasses import asdict, dataclass
from typing import Any

from ..arrays import json_numbers
from ..cautions import Caution, as_json
from ..measure.results import (
    CURVE_NAMES,
    EXPONENT_NAMES,
    Curves,
    Estimates,
    Others,
    Structure,
)
from ..parameters import Parameters
from ..quantities import OF_A_THICK_CROWD, OF_EVERY_RUN
from ..theory.motility import Motility, Reason
from . import cautions
from .plan import Plan
from .progress import Phase, Progress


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
    def motility(self) -> Motility | None:
        """None until it has been measured, and where the tube theory does not apply."""
        return self.estimates.motility_at(self.plan.speed)

    @property
    def finished(self) -> bool:
        return self.progress.phase == Phase.FINISHED

    @property
    def settling(self) -> bool:
        """Whether its rods may still have the order of their start."""
        return self.structure is not None and self.progress.phase in (
            Phase.STARTING,
            Phase.SETTLING,
        )

    @property
    def outside_theory(self) -> Reason | None:
        """Why the tube theory does not apply to the settled crowd, if it does not."""
        return None if self.settling else self.estimates.outside_theory

    @property
    def warnings(self) -> tuple[Caution, ...]:
        asked, plan, structure = (
            self.parameters,
            self.plan,
            None if self.settling else self.structure,
        )
        return (
            *cautions.of_progress(self.progress),
            *cautions.of_crowd(asked, plan, structure, self.outside_theory),
            *cautions.of_window(asked, plan, self.estimates.tau_rot, self.others),
        )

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
            "speed": self.estimates.speed and self.estimates.speed.to_dict(),
            "others": others and _of_kind(others.curves, others.estimates, self.kl),
            "structure": structure
            and asdict(structure) | {n: getattr(structure, n).to_dict() for n in OF_A_THICK_CROWD},
            **as_json(self.warnings),
        }


def _of_kind(curves: Curves, estimates: Estimates, kl: tuple[float, ...]) -> dict[str, Any]:
    measured = {name: getattr(curves, name) for name in CURVE_NAMES}
    isf = {f"{k:.12g}": curves.isf(k) for k in kl}
    return {
        "estimates": {name: estimates[name].to_dict() for name in OF_EVERY_RUN},
        "extrapolation": [
            {"dt": point.dt, "tau_rot": point.tau_rot.to_dict(), "d_perp": point.d_perp.to_dict()}
            for point in estimates.extrapolation.points
        ],
        "curves": {
            "t": json_numbers(curves.t),
            "dt": json_numbers(curves.dt),
            **{name: json_numbers(series.value) for name, series in measured.items()},
            **{name: json_numbers(getattr(curves, name)) for name in EXPONENT_NAMES},
            "isf": {k: json_numbers(series.value) for k, series in isf.items()},
        },
        "curve_errors": {
            **{name: json_numbers(series.error) for name, series in measured.items()},
            "isf": {k: json_numbers(series.error) for k, series in isf.items()},
        },
    }
