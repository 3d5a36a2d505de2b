"""Errors and correlations of the fitted parameters, and whether the data determine them."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..notation import number
from ..quantities import Dimension
from .noise import Noise
from .search import Coordinate, Solution

_BANDS = 8
UNDETERMINED = "not determined by these data"


class Fitted(NamedTuple):
    """A parameter. Where the data do not determine it, there is a `note` and no number."""

    value: float | None
    error: float | None
    unit: str
    fixed: bool = False
    note: str | None = None


def covariance(solution: Solution, errors_given: bool, noise: Noise | None) -> Floats:
    """Of the coordinates. Without a `noise`, the most that any correlation could cause.

    For the noise that each q has alone, it takes the largest of three estimates: the curvature of
    χ², the `noise`, and a jackknife over bands of q, which also sees a model that suits some q
    better than others. To that it adds the noise that all q share.
    """
    jacobian, residuals = solution.jacobian, solution.residuals
    curvature = jacobian.T @ jacobian
    variance = max(solution.reduced_chi_squared, 1 if errors_given else 1e-6)
    inverse = _inverse(curvature)
    matrix, influence = inverse * variance, jacobian @ inverse
    if noise is None:
        return _widened(matrix, variance * np.abs(influence).sum(axis=0) ** 2)

    alone, shared = noise.along(influence)
    matrix = _widened(matrix, np.diag(alone))
    count = min(_BANDS, len(solution.curves))
    if count < 4:
        return matrix + shared
    sizes = np.array([curve.t.size for curve in solution.curves])
    ends = np.cumsum([band.sum() for band in np.array_split(sizes, count)])[:-1]
    shifts = [
        _inverse(curvature - part.T @ part) @ (part.T @ rest)
        for part, rest in zip(np.split(jacobian, ends), np.split(residuals, ends), strict=True)
    ]
    return _widened(matrix, (count - 1) * np.var(shifts, axis=0)) + shared


def _widened(matrix: Floats, variances: Floats) -> Floats:
    widening = np.sqrt(np.maximum(variances / np.diag(matrix), 1))
    return matrix * np.outer(widening, widening)


def _inverse(curvature: Floats) -> Floats:
    """Huge, but finite, in the directions that the data do not see."""
    norms = np.sqrt(np.maximum(np.diag(curvature), 1e-30))
    scaling = np.outer(norms, norms)
    return np.linalg.inv(curvature / scaling + 1e-11 * np.eye(norms.size)) / scaling


def judged(coordinate: Coordinate, x: float, spread: float, unit: str) -> Fitted:
    """The value with its error, if that error is below half of it (a quarter, for fractions)."""
    value, dimension = coordinate.value(x), coordinate.parameter.dimension
    if dimension == Dimension.NONE:
        if spread < 0.25:
            return Fitted(value, spread, unit)
        return Fitted(None, None, unit, note=UNDETERMINED)

    relative = spread / max(math.tanh(x), 1e-30)
    if relative < 0.5 and x < coordinate.upper - 0.1:
        return Fitted(value, value * relative, unit)
    note = UNDETERMINED
    # F is linear in a small diffusivity or rate, so its error gives a limit. It is not in v.
    limit = math.sinh(x) + 2 * spread * math.cosh(x)
    if dimension != Dimension.SPEED and math.asinh(limit) < coordinate.position(1) + 2:
        side = "above" if dimension == Dimension.TIME else "below"
        note += f": {side} about {number(coordinate.value(math.asinh(limit)), 2)} {unit}"
    return Fitted(None, None, unit, note=note)
