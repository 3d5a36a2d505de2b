"""The kernels that Python calls, for needles or filaments.

numba compiles each for the one kind when it is first used, and drops the other kind's branch.
"""

from .compile import entry_point, inlined
from .filaments.search import link_segments
from .filaments.state import Filaments
from .filaments.step import step_filaments
from .state import STEPS, State
from .step import link_needles, step_needles


@inlined
def step(state: State, filaments: Filaments | None) -> bool:
    """If False, enlarge the tables and call again to finish."""
    if filaments is None:
        return step_needles(state)
    return step_filaments(state, filaments)


@inlined
def _link(state: State, filaments: Filaments | None) -> bool:
    if filaments is None:
        return link_needles(state)
    return link_segments(state, filaments)


@entry_point
def link_all(state: State) -> bool:
    """Fills empty neighbour tables. False if they are too small."""
    return _link(state, state.filaments)


@entry_point
def step_until(state: State, steps: int) -> bool:
    """Steps until the tally reaches `steps`. False as for `step`."""
    while state.tally[STEPS] < steps:
        if not step(state, state.filaments):
            return False
    return True
