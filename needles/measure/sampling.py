"""The compiled loop of a measuring stage: take a step, then sample the lags that end on it."""

import numpy as np

from ..arrays import Floats, Integers
from ..engine.compile import entry_point, inlined, outlined
from ..engine.state import AXIS, CENTRE, FORWARD, SIDEWAYS, STEPS, State
from ..engine.step import step
from ..engine.vector import dot, read, subtract
from .accumulators import (
    ADVANCE,
    BIN_SHIFT,
    BINS,
    FIRST_BIN,
    FIRST_SPACING,
    MSD,
    MSD_PARALLEL,
    MSD_PERP,
    ORIGINS_PER_TIER,
    SAMPLES,
    TURN,
    Accumulators,
)


@inlined
def _sample(state: State, pose: Floats, comoving: Floats, sums: Floats, counts: Integers) -> None:
    needles, groups = len(pose), len(sums)
    for group in range(groups):
        first, stop = group * needles // groups, (group + 1) * needles // groups
        msd = turn = msd_perp = advance = msd_parallel = 0.0
        for needle in range(first, stop):
            shift = subtract(read(state.pose, needle, CENTRE), read(pose, needle, CENTRE))
            swing = subtract(read(state.pose, needle, AXIS), read(pose, needle, AXIS))
            side = subtract(
                read(state.comoving, needle, SIDEWAYS), read(comoving, needle, SIDEWAYS)
            )
            forward = state.comoving[needle, FORWARD] - comoving[needle, FORWARD]
            distance2 = dot(shift, shift)
            msd += distance2
            turn += 0.5 * dot(swing, swing)  # does not cancel at short lags
            msd_perp += dot(side, side)
            advance += forward
            msd_parallel += forward * forward
            place = (int(np.float64(distance2).view(np.int64)) >> BIN_SHIFT) - FIRST_BIN
            counts[min(max(place, 0), BINS - 1)] += 1
        sums[group, SAMPLES] += stop - first
        sums[group, MSD] += msd
        sums[group, TURN] += turn
        sums[group, MSD_PERP] += msd_perp
        sums[group, ADVANCE] += advance
        sums[group, MSD_PARALLEL] += msd_parallel


@inlined
def _copy(source: Floats, target: Floats) -> None:
    for row in range(source.shape[0]):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]


@outlined
def _observe(state: State, into: Accumulators) -> None:
    elapsed = state.tally[STEPS] - into.first_step
    for lag in range(len(into.lags)):
        tier, began = into.tiers[lag], elapsed - into.lags[lag]
        spacing = FIRST_SPACING << tier
        if began >= 0 and began % spacing == 0:
            origin = began // spacing % ORIGINS_PER_TIER
            pose, comoving = into.origin_pose[tier, origin], into.origin_comoving[tier, origin]
            _sample(state, pose, comoving, into.sums[lag], into.histogram[lag])
    for tier in range(len(into.origin_pose)):
        spacing = FIRST_SPACING << tier
        if elapsed % spacing == 0:
            origin = elapsed // spacing % ORIGINS_PER_TIER
            _copy(state.pose, into.origin_pose[tier, origin])
            _copy(state.comoving, into.origin_comoving[tier, origin])


@entry_point
def measure_until(state: State, into: Accumulators, steps: int) -> bool:
    """As `engine.step.step_until`, and feeds the accumulators once the burn-in is over."""
    while state.tally[STEPS] < steps:
        if state.tally[STEPS] == into.first_step:
            _observe(state, into)  # only takes the first origins, so a second call does no harm
        if not step(state):
            return False
        if state.tally[STEPS] > into.first_step:
            _observe(state, into)
    return True
