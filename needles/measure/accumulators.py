"""The arrays in which a stage gathers its correlation functions."""

from typing import NamedTuple

from ..arrays import Floats, Integers

# The last index of `Accumulators.sums`. TURN is 1 − u(t)·u(0).
SAMPLES, MSD, TURN, MSD_PERP, ADVANCE, MSD_PARALLEL = range(6)
QUANTITIES = 6

GROUPS = 8  # for each kind of needle: the octants of the box that they start in

# Tier m takes a time origin every 32·2^m steps. Its lags are below twice that, so it keeps two.
FIRST_SPACING = 32
ORIGINS_PER_TIER = 2

# |Δr|² is binned by the leading bits of its float: 64 bins per octave, from 2⁻³⁶ to 2³⁶.
BIN_SHIFT = 52 - 6
FIRST_BIN = (1023 - 36) * 64
BINS = 72 * 64

# The close watch on turning keeps the axes of this many origins, and so has this many lags.
CLOSE_LAGS = 8


class Accumulators(NamedTuple):
    first_step: int  # the end of the burn-in
    bounds: Integers  # group g has the needles from bounds[g] to bounds[g + 1]
    lags: Integers  # in steps
    tiers: Integers  # [lag]
    origin_pose: Floats  # [tier, origin, needle, 6]
    origin_comoving: Floats  # [tier, origin, needle, 4]
    sums: Floats  # [lag, group, quantity]
    histogram: Integers  # [lag, kind × bin]
    # The first kind's turning, from origins much closer than their lags. Off at a spacing of 0.
    close_spacing: int
    close_axes: Floats  # [origin, needle, 3]
    close_sums: Floats  # [lag, group, (samples, turn)], at 1 to CLOSE_LAGS spacings
