"""What a run takes up, and the largest that a page may ask for."""

from contextlib import AbstractContextManager

from needles.errors import InputError
from needles.limits import MB
from needles.runs.plan import Plan
from needles.runs.runfile import state_bytes

from . import resources

_BYTES_PER_NEEDLE = 2400  # its pose and neighbour tables, in the densest box at a coarse step
_BYTES_PER_ROD = 3100  # with a thickness, in a crowd that moves
_BYTES_PER_SEGMENT = 2800  # of a filament that bends
_MOST_BOXES = 64


def check_plan(plan: Plan) -> None:
    most = resources.limits().max_needles
    if plan.needles > most or len(plan.stages) > _MOST_BOXES:
        raise InputError(
            f"This run is too large for the dashboard: it has {len(plan.stages)} boxes of"
            f" {plan.needles:,} needles, and this server allows {_MOST_BOXES} of {most:,}."
            " The command line has no such limit."
        )


def box_bytes(plan: Plan) -> int:
    if plan.segments:
        return plan.needles * plan.segments * _BYTES_PER_SEGMENT
    thick = any(stage.settling for stage in plan.stages)
    return plan.needles * (_BYTES_PER_ROD if thick else _BYTES_PER_NEEDLE)


def run_memory(plan: Plan) -> int:
    """The most that a run holds. It takes that up only as it goes."""
    return state_bytes(plan) + len(plan.stages) * box_bytes(plan)


def room_to_copy(plan: Plan) -> AbstractContextManager[None]:
    """For loading or lengthening a run, which holds its state twice for a moment."""
    check_plan(plan)
    return resources.memory().reserving(2 * run_memory(plan))


def file_bytes(plan: Plan) -> int:
    """The most that a run's file takes: its correlators, its poses and its curves."""
    return state_bytes(plan) + len(plan.stages) * box_bytes(plan) // 4 + 2 * MB
