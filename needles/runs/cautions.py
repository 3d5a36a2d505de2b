"""What a run warns of, on the page, on the terminal and in its files alike."""

from collections.abc import Iterator

from ..cautions import Caution, Code
from ..measure.results import Estimate, Others, Structure
from ..parameters import Parameters
from ..theory.motility import Reason, can_get_stuck
from .plan import Plan
from .progress import Phase, Progress

_HARDLY_SWIMMING = 31  # Pe


def of_progress(progress: Progress) -> Iterator[Caution]:
    if progress.phase != Phase.FINISHED:
        done = int(100 * progress.fraction)
        yield Caution(Code.UNFINISHED, f"Unfinished: {done}% of this run is done.")
    if progress.phase == Phase.SETTLING:
        yield Caution(
            Code.SETTLING, "The rods are still settling. A full crowd starts out aligned."
        )


def of_crowd(
    parameters: Parameters, plan: Plan, structure: Structure | None, reason: Reason | None
) -> Iterator[Caution]:
    """`structure` is None until the rods have had their time to settle."""
    if reason:
        yield Caution(Code(reason), f"{reason.clause.capitalize()}.")
    if structure and not structure.settled:
        yield Caution(
            Code.NOT_SETTLED,
            f"The crowd has not settled in {plan.burn_in:g} τ_rot⁰: its order may still drift."
            " A longer burn-in gives it more time.",
        )
    if can_get_stuck(parameters):
        yield Caution(
            Code.CAN_GET_STUCK,
            "Thick swimmers get stuck between frozen rods sooner or later, so a longer run"
            " gives a lower speed, and they spread less far than any D_eff says.",
        )


def of_window(
    parameters: Parameters, plan: Plan, tau_rot: Estimate, others: Others | None
) -> Iterator[Caution]:
    """See "The short window" in docs/internals/accuracy.md."""
    passive = [tau_rot] if parameters.pe < _HARDLY_SWIMMING else []
    passive += [others.estimates.tau_rot] if others else []
    fine = any(0 < (found.error or 0) < 0.01 * (found.value or 0) for found in passive)
    if fine and parameters.quality == "auto" and plan.interacting:
        yield Caution(
            Code.SHORT_WINDOW,
            "For needles that hardly swim, an auto run’s short fit window can make τ_rot up to 1%"
            " too short, which its error leaves out. A precise run uses the whole window.",
        )
