"""Linear fits to a resampled curve, and the choice of the lags that they use.

Every fit has a free offset, which takes up localisation noise, motion blur and a tube's width.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..measure.jackknife import standard_error
from .curves import Moments

_SPANS = (2, 3, 4, 6, 8, 16, 32, 64)  # the last lag of a window over its first


class Window(NamedTuple):
    """The lags that fits may use."""

    first: float = 0.0
    last: float = math.inf

    def holds(self, t: Floats) -> np.ndarray:
        return np.asarray((t >= 0.999 * self.first) & (t <= 1.001 * self.last))


class Line(NamedTuple):
    terms: Floats  # [term, resample]; the first is the offset
    lags: slice
    settled: bool = True  # whether later windows confirm it


def reliable(moments: Moments, values: Floats) -> np.ndarray:
    """The lags with an error and a fair share of the pairs. Longer ones favour slow particles."""
    known = np.flatnonzero(np.isfinite(values).all(axis=0) & np.isfinite(moments.t).all(axis=0))
    pairs = moments.pairs[known]
    plenty = np.flatnonzero(pairs >= pairs.max(initial=0) / 3)
    return known[: max(plenty.max(initial=0) + 1, 4)]


def significant(resampled: Floats, errors: float = 3) -> bool:
    return bool(resampled[0] > errors * standard_error(resampled))


def differ(one: Floats, other: Floats) -> bool:
    gap = one - other
    return bool(abs(gap[0]) > max(3 * standard_error(gap), 0.02 * abs(one[0])))


def solve(values: Floats, shapes: Sequence[Floats], lags: slice) -> tuple[Floats, Floats]:
    """The offset and the factor of each shape, and the weighted sum of squared residuals."""
    y = values[:, lags]
    weights = 1 / np.maximum(standard_error(y), 1e-9 * np.abs(y[0]).max() + 1e-300)
    weights /= weights.max()
    columns = [np.broadcast_to(shape[..., lags], y.shape) for shape in shapes]
    design = np.stack([np.ones_like(y), *columns], axis=2) * weights[:, None]
    sizes = np.linalg.norm(design[0], axis=0)
    terms = np.einsum("rpl,rl->rp", np.linalg.pinv(design / sizes), y * weights) / sizes
    residuals = np.einsum("rlp,rp->rl", design, terms) - y * weights
    return terms.T, (residuals**2).sum(axis=1)


def early(
    t: Floats, values: Floats, shapes: Sequence[Floats], wanted: int = 1, first: int = 0
) -> Line | None:
    """From the lag `first` on, as far as more lags sharpen the `wanted` term and agree on it."""
    stops = np.searchsorted(t, 1.05 * t[first] * np.array(_SPANS)) if first < len(t) else []
    lines: list[Line] = []
    for stop in np.unique(stops):
        if stop - first > len(shapes):
            lags = slice(first, int(stop))
            line = Line(solve(values, shapes, lags)[0], lags)
            if any(differ(before.terms[wanted], line.terms[wanted]) for before in lines):
                break
            lines.append(line)
    errors = [float(standard_error(line.terms[wanted])) for line in lines]
    return next((x for x, e in zip(lines, errors, strict=True) if e <= 1.15 * min(errors)), None)


def final(t: Floats, values: Floats, shapes: Sequence[Floats]) -> Line | None:
    """From where the slope has stopped falling, as it does once a rod has felt its tube."""
    lines = []
    for first in np.unique(np.searchsorted(t, 0.95 * np.outer(t[:1], 2.0 ** np.arange(40)))):
        if first and t[min(first, len(t) - 1)] * 2.8 > t[-1]:
            break
        stop = int(np.searchsorted(t, 4.2 * t[first])) if first else 0
        lags = slice(int(first), max(stop, first + len(shapes) + 1))
        line = Line(solve(values, shapes, lags)[0], lags) if first else early(t, values, shapes)
        if line is None or lags.stop > len(t):
            break
        lines.append(line)

    def falls_after(index: int) -> bool:
        slope = lines[index].terms[1]
        return any(x.terms[1, 0] < slope[0] and differ(slope, x.terms[1]) for x in lines[index:])

    def falls_short(later: Line) -> bool:
        """A curve that is low by chance has errors that are as much too small."""
        end, (offset, slope) = later.lags.stop - 1, lines[0].terms
        shortfall = max((offset[0] + slope[0] * t[end]) / max(values[0, end], 1e-300), 1)
        return significant(slope - later.terms[1], 4 * shortfall)

    if not lines or not (falls_after(0) and any(map(falls_short, lines[1:]))):
        return lines[0] if lines else None
    # The first window that looks final still has a bias of about the next one's error.
    index = next(index for index in range(len(lines)) if not falls_after(index)) + 1
    return lines[min(index, len(lines) - 1)]._replace(settled=index < len(lines))
