"""Least squares over all q at once, from starting values that the data suggest."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from ..arrays import Floats
from ..errors import InputError
from ..quantities import Dimension
from .curves import Curve
from .models import Model, ModelParameter, Values

# Told the fraction that is done, after every curve. It may raise to cancel the fit.
Progress = Callable[[float], object]

_SCOUT_CURVES, _SCOUT_LAGS, _SCOUTS = 8, 60, 4
_LINEAR_BELOW, _CEILING = 1e-3, 1e4  # in units of a parameter's scale
_STEP = 1e-5


class Coordinate(NamedTuple):
    """A parameter as the optimiser sees it: logarithmic where it is large, yet able to reach 0.

    A time is searched as its rate, so that "never" is within reach too.
    """

    parameter: ModelParameter
    scale: float

    @property
    def upper(self) -> float:
        if self.parameter.dimension == Dimension.NONE:
            return 1
        return math.asinh(_CEILING / _LINEAR_BELOW)

    def value(self, x: float) -> float:
        if self.parameter.dimension == Dimension.NONE:
            return float(x)
        relative = _LINEAR_BELOW * math.sinh(x)
        if self.parameter.dimension == Dimension.TIME:
            return self.scale / max(relative, 1e-12)
        return self.scale * relative

    def position(self, relative: float) -> float:
        if self.parameter.dimension == Dimension.NONE:
            return relative
        rate = 1 / relative if self.parameter.dimension == Dimension.TIME else relative
        return math.asinh(rate / _LINEAR_BELOW)


class Solution(NamedTuple):
    curves: list[Curve]  # with the sigmas that the fit ended with
    coordinates: list[Coordinate]
    x: Floats
    values: dict[str, float]
    residuals: Floats
    jacobian: Floats
    converged: bool

    @property
    def reduced_chi_squared(self) -> float:
        amplitudes = sum(0 if curve.normalised else 2 for curve in self.curves)
        freedom = self.residuals.size - amplitudes - self.x.size
        return float(self.residuals @ self.residuals / max(freedom, 1))


class _Problem:
    def __init__(self, model: Model, coordinates: list[Coordinate], fixed: Values) -> None:
        self.model, self.coordinates, self.fixed = model, coordinates, fixed
        self.upper = np.array([coordinate.upper for coordinate in coordinates])
        self.tick: Callable[[], object] = lambda: None

    def values(self, x: Floats) -> dict[str, float]:
        pairs = zip(self.coordinates, x, strict=True)
        return {**self.fixed, **{c.parameter.name: c.value(position) for c, position in pairs}}

    def residuals(self, x: Floats, curves: Sequence[Curve]) -> Floats:
        values, parts = self.values(x), []
        ready = self.model.shortcut([c.q for c in curves], [c.t for c in curves], values)
        for index, curve in enumerate(curves):
            isf = ready[index] if ready else self.model.curve(curve.q, curve.t, values)
            parts.append(curve.residuals(isf))
            self.tick()
        return np.concatenate(parts)

    def cost(self, x: Floats, curves: Sequence[Curve]) -> float:
        return float(np.nan_to_num(np.sum(self.residuals(x, curves) ** 2), nan=np.inf))

    def descend(self, start: Floats, curves: list[Curve], tolerance: float, steps: int) -> Solution:
        latest: dict[bytes, Floats] = {}

        def residuals(x: Floats) -> Floats:
            if x.tobytes() not in latest:
                latest.clear()
                latest[x.tobytes()] = self.residuals(x, curves)
            return latest[x.tobytes()]

        def jacobian(x: Floats) -> Floats:
            shifts = np.diag(np.where(x + _STEP > self.upper, -_STEP, _STEP))
            columns = [(self.residuals(x + s, curves) - residuals(x)) / s.sum() for s in shifts]
            return np.nan_to_num(np.column_stack(columns))

        if not np.isfinite(residuals(start)).all():
            raise InputError("the model cannot be computed here: narrow the range of q or of t")
        if not start.size:
            empty = np.empty((residuals(start).size, 0))
            return Solution(curves, [], start, self.values(start), residuals(start), empty, True)
        found = least_squares(
            residuals, start, jacobian, (0, self.upper), ftol=tolerance, gtol=1e-12, max_nfev=steps
        )
        values = self.values(found.x)
        return Solution(
            curves,
            self.coordinates,
            found.x,
            values,
            found.fun,
            np.asarray(found.jac),
            found.status > 0,
        )


def search(
    model: Model, curves: list[Curve], fixed: Values, reweight: bool, progress: Progress
) -> Solution:
    """Scouts on a few curves from many starts, then fits all of them from the best.

    With `reweight`, each q is weighted by its own scatter about the scouts' fit.
    """
    clear = _clearest(curves)
    scales = _scales(clear)
    free = [parameter for parameter in model.parameters if parameter.name not in fixed]
    coordinates = [Coordinate(parameter, scales[parameter.dimension]) for parameter in free]
    problem = _Problem(model, coordinates, fixed)
    few = [curve.thinned(_SCOUT_LAGS) for curve in clear]
    grid = [[c.position(start) for start in c.parameter.starts] for c in coordinates]
    starts = [np.array(start, dtype=float) for start in itertools.product(*grid)]
    per_step = len(free) + 1

    problem.tick = _stage(progress, 0, 0.4, len(few) * (len(starts) + 12 * _SCOUTS * per_step))
    ranked = sorted(starts, key=lambda start: problem.cost(start, few))
    # Neighbours on the grid lead to the same minimum, so the scouts differ in the first parameter.
    distinct = {tuple(start[:1]): start for start in reversed(ranked)}
    chosen = [start for start in ranked if distinct[tuple(start[:1])] is start][:_SCOUTS]
    reachable = [start for start in chosen if problem.cost(start, few) < np.inf] or chosen[:1]
    scouts = [problem.descend(start, few, 1e-4, 30) for start in reachable]
    best = min(scouts, key=lambda scout: float(scout.residuals @ scout.residuals))

    problem.tick = _stage(progress, 0.4, 1, len(curves) * 8 * per_step)
    if reweight:
        curves = _reweighted(curves, np.nan_to_num(problem.residuals(best.x, curves)))
    # It stops once χ² gains less than this, far below the 1 that a standard error costs.
    gain = 0.05
    return problem.descend(best.x, curves, gain / sum(curve.t.size for curve in curves), 40)


def search_near(model: Model, known: Solution, changes: Values, progress: Progress) -> Solution:
    """Refines the values of a like model on a sample of its points, and gives all residuals."""
    names = {coordinate.parameter.name for coordinate in known.coordinates}
    fixed = {name: value for name, value in known.values.items() if name not in names}
    problem, values = _Problem(model, known.coordinates, fixed), {**known.values, **changes}
    problem.tick = lambda: progress(1)
    # A value that ended at 0 would stay there, since F is flat in most of them.
    start = np.array([c.position(values[c.parameter.name] / c.scale) for c in known.coordinates])
    start = np.clip(start, 0.1 * problem.upper, 0.95 * problem.upper)
    picks = np.unique(np.linspace(0, len(known.curves) - 1, 2 * _SCOUT_CURVES).round().astype(int))
    few = [known.curves[index].thinned(2 * _SCOUT_LAGS) for index in picks]
    return problem.descend(problem.descend(start, few, 1e-3, 25).x, known.curves, 1e-3, 2)


def _stage(progress: Progress, start: float, end: float, expected: int) -> Callable[[], object]:
    """The number of steps is not known beforehand, so progress only approaches the end."""
    count = itertools.count(1)
    return lambda: progress(start + (end - start) * math.tanh(1.3 * next(count) / expected))


def _clearest(curves: list[Curve]) -> list[Curve]:
    """A few curves across the range of q, from those that show more than noise."""
    clarity = np.array([curve.clarity for curve in curves])
    clear = [c for c, x in zip(curves, clarity, strict=True) if x >= min(10, clarity.max() / 2)]
    picks = np.unique(np.linspace(0, len(clear) - 1, _SCOUT_CURVES).round().astype(int))
    return [clear[index] for index in picks]


def _scales(curves: list[Curve]) -> dict[Dimension, float]:
    """The speed and the diffusivity that would each alone explain the decay."""
    q, half = np.array([(curve.q, curve.half_time) for curve in curves]).T
    return {
        Dimension.SPEED: float(np.median(1.9 / (q * half))),  # sin(x)/x = 1/2 at x = 1.9
        Dimension.DIFFUSIVITY: float(np.median(math.log(2) / (q * q * half))),
        Dimension.TIME: float(np.median(half)),
        Dimension.NONE: 1,
    }


def _reweighted(curves: list[Curve], residuals: Floats) -> list[Curve]:
    ends = np.cumsum([curve.t.size for curve in curves])[:-1]
    parts = np.split(residuals, ends)
    typical = max(float(np.median([np.mean(part**2) for part in parts])), 1e-16)
    # A few typical points are added, or a short curve that fits well by luck would take over.
    scatter = [math.sqrt((part @ part + 4 * typical) / (part.size + 2)) for part in parts]
    return [replace(c, sigmas=c.sigmas * s) for c, s in zip(curves, scatter, strict=True)]
