"""The compiled loops: sums over the pairs of points of each track, and the rod's own frame."""

import math

import numpy as np

from ..arrays import Floats, Integers
from ..engine.compile import entry_point
from ..measure.accumulators import BIN_SHIFT, BINS, FIRST_BIN

# The last index of the sums. FIRST is the change of the first coordinate, with its sign.
COUNT, LAG, LAG_SQUARED, FIRST, SQUARE, FOURTH = range(6)
QUANTITIES = 6


@entry_point
def add_pairs(
    values: Floats,
    ticks: Floats,
    starts: Integers,
    groups: np.ndarray,
    lag: float,
    tolerance: float,
    sums: Floats,
    histogram: np.ndarray,
    per_square: float,
) -> None:
    """Pairs each point with the one of its track that is nearest to `lag` later.

    Adds to `sums[group, quantity]`, and unless `per_square` is 0 to `histogram[group, bin]`.
    """
    # Unsigned indices spare the loop numba's checks for negative ones.
    one, columns = np.uint64(1), np.uint64(values.shape[1])
    for track in range(len(starts) - 1):
        other, last = np.uint64(starts[track]), np.uint64(starts[track + 1] - 1)
        for row in range(other, last):
            wanted = ticks[row] + lag
            if wanted - tolerance > ticks[last]:
                break
            if other < last and ticks[other + one] == wanted:  # as it is without gaps
                other += one
            else:
                other = max(other, row + one)
                while other < last and ticks[other + one] - wanted < wanted - ticks[other]:
                    other += one
                if abs(ticks[other] - wanted) > tolerance:
                    continue
            square = 0.0
            for column in range(columns):
                square += (values[other, column] - values[row, column]) ** 2
            if math.isnan(square):
                continue
            group, elapsed = groups[row], ticks[other] - ticks[row]
            sums[group, COUNT] += 1
            sums[group, LAG] += elapsed
            sums[group, LAG_SQUARED] += elapsed * elapsed
            sums[group, FIRST] += values[other, 0] - values[row, 0]
            sums[group, SQUARE] += square
            sums[group, FOURTH] += square * square
            if per_square:
                bits = int(np.float64(square * per_square).view(np.int64))
                histogram[group, min(max((bits >> BIN_SHIFT) - FIRST_BIN, 0), BINS - 1)] += 1


@entry_point
def follow_axis(
    positions: Floats, axes: Floats, linked: np.ndarray, forward: Floats, sideways: Floats
) -> None:
    """Adds up the parts of each `linked` step along and across its middle axis, as a run does."""
    for row in range(len(linked)):
        if not linked[row]:
            continue
        along = length = 0.0
        for column in range(positions.shape[1]):
            middle = axes[row, column] + axes[row + 1, column]
            along += (positions[row + 1, column] - positions[row, column]) * middle
            length += middle * middle
        along /= max(length, 1e-12)
        forward[row + 1, 0] = forward[row, 0] + along * math.sqrt(length)
        for column in range(positions.shape[1]):
            shift = positions[row + 1, column] - positions[row, column]
            middle = axes[row, column] + axes[row + 1, column]
            sideways[row + 1, column] = sideways[row, column] + shift - along * middle
