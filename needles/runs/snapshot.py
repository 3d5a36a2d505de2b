"""An immutable picture of a run, which is all that views and files get to see."""

from dataclasses import asdict, dataclass
from typing import Any

from ..arrays import json_numbers
from ..cautions import Caution, Cautions, Code, as_json
from ..measure.results import CURVE_NAMES, EXPONENT_NAMES, Curves, Estimates, Others, Structure
from ..parameters import Parameters
from ..quantities import OF_A_THICK_CROWD, OF_EVERY_RUN
from ..theory.motility import Motility, Reason, can_get_stuck
from .plan import Plan
from .progress import Phase, Progress

_HARDLY_SWIMMING = 31  # Pe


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
        early = self.progress.phase in (Phase.STARTING, Phase.SETTLING)
        return early and self.structure is not None

    @property
    def outside_theory(self) -> Reason | None:
        """Why the tube theory does not apply to the settled crowd, if it does not."""
        return None if self.settling else self.estimates.outside_theory

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """The same on the page, on the terminal and in the run's files."""
        found = Cautions()
        if not self.finished:
            done = int(100 * self.progress.fraction)
            found.add(Code.UNFINISHED, f"Unfinished: {done}% of this run is done.")
        if self.progress.phase == Phase.SETTLING:
            found.add(
                Code.SETTLING, "The rods are still settling. A full crowd starts out aligned."
            )
        if reason := self.outside_theory:
            found.add(Code(reason), f"{reason.clause.capitalize()}.")
        if self.structure and not (self.settling or self.structure.settled):
            found.add(
                Code.NOT_SETTLED,
                f"The crowd has not settled in {self.plan.burn_in:g} τ_rot⁰: its order may still"
                " drift. A longer burn-in gives it more time.",
            )
        if can_get_stuck(self.parameters):
            found.add(
                Code.CAN_GET_STUCK,
                "Thick swimmers get stuck between frozen rods sooner or later, so a longer run"
                " gives a lower speed, and they spread less far than any D_eff says.",
            )
        if self._window_matters():
            found.add(
                Code.SHORT_WINDOW,
                "For needles that hardly swim, an auto run’s short fit window can make τ_rot up to"
                " 1% too short, which its error leaves out. A precise run uses the whole window.",
            )
        return tuple(found)

    def _window_matters(self) -> bool:
        """See "The short window" in docs/internals/accuracy.md."""
        passive = [self.estimates.tau_rot] if self.parameters.pe < _HARDLY_SWIMMING else []
        passive += [self.others.estimates.tau_rot] if self.others else []
        fine = any(0 < (found.error or 0) < 0.01 * (found.value or 0) for found in passive)
        return fine and self.parameters.quality == "auto" and self.plan.interacting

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
