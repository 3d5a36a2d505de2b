"""The compiled loop of a measuring stage: take a step, then sample the lags that end on it."""

import numpy as np

from ..arrays import Floats
from ..engine.compile import entry_point, inlined, outlined
from ..engine.kernels import step
from ..engine.state import AXIS, CENTRE, FORWARD, SIDEWAYS, STEPS, State
from ..engine.vector import dot, read, subtract, write
from .accumulators import (
    ADVANCE,
    BIN_SHIFT,
    BINS,
    CLOSE_LAGS,
    FIRST_BIN,
    FIRST_SPACING,
    GROUPS,
    MSD,
    MSD_PARALLEL,
    MSD_PERP,
    ORIGINS_PER_TIER,
    SAMPLES,
    TURN,
    Accumulators,
)


@inlined
def _sample(state: State, into: Accumulators, lag: int, tier: int, origin: int) -> None:
    pose, comoving = into.origin_pose[tier, origin], into.origin_comoving[tier, origin]
    sums, counts = into.sums[lag], into.histogram[lag]
    for group in range(len(sums)):
        first, stop = into.bounds[group], into.bounds[group + 1]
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
            counts[group // GROUPS * BINS + min(max(place, 0), BINS - 1)] += 1
        sums[group, SAMPLES] += stop - first
        sums[group, MSD] += msd
        sums[group, TURN] += turn
        sums[group, MSD_PERP] += msd_perp
        sums[group, ADVANCE] += advance
        sums[group, MSD_PARALLEL] += msd_parallel


@inlined
def _copy(source: Floats, target: Floats) -> None:
    for row in range(target.shape[0]):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]


@inlined
def _sample_closely(state: State, into: Accumulators, origin: int) -> None:
    axes, sums = into.close_axes, into.close_sums
    for lag in range(min(origin, CLOSE_LAGS)):
        earlier = axes[(origin - lag - 1) % CLOSE_LAGS]
        for group in range(GROUPS):
            first, stop = into.bounds[group], into.bounds[group + 1]
            turn = 0.0
            for needle in range(first, stop):
                swing = subtract(read(state.pose, needle, AXIS), read(earlier, needle, 0))
                turn += 0.5 * dot(swing, swing)
            sums[lag, group, 0] += stop - first
            sums[lag, group, 1] += turn
    for needle in range(axes.shape[1]):
        write(axes[origin % CLOSE_LAGS], needle, 0, read(state.pose, needle, AXIS))


@outlined
def _observe(state: State, into: Accumulators) -> None:
    elapsed = state.tally[STEPS] - into.first_step
    if into.close_spacing and elapsed % into.close_spacing == 0:
        _sample_closely(state, into, elapsed // into.close_spacing)
    for lag in range(len(into.lags)):
        tier, began = into.tiers[lag], elapsed - into.lags[lag]
        spacing = FIRST_SPACING << tier
        if began >= 0 and began % spacing == 0:
            _sample(state, into, lag, tier, began // spacing % ORIGINS_PER_TIER)
    for tier in range(len(into.origin_pose)):
        spacing = FIRST_SPACING << tier
        if elapsed % spacing == 0:
            origin = elapsed // spacing % ORIGINS_PER_TIER
            _copy(state.pose, into.origin_pose[tier, origin])
            _copy(state.comoving, into.origin_comoving[tier, origin])


@entry_point
def measure_until(state: State, into: Accumulators, steps: int) -> bool:
    """As `engine.kernels.step_until`, and feeds the accumulators once the burn-in is over."""
    while state.tally[STEPS] < steps:
        if state.tally[STEPS] == into.first_step:
            _observe(state, into)  # only takes the first origins, so a second call does no harm
        if not step(state, state.filaments):
            return False
        if state.tally[STEPS] > into.first_step:
            _observe(state, into)
    return True
