"""From the values at several time steps to that at dt = 0, by y = y₀ (1 + c √dt + q dt).

Each fit is a weighted sum of the values. The weights follow from the noise that is expected, and
never from the noise that is seen, so they bias nothing and resampling goes straight through.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .step_laws import Expected


class Fit(NamedTuple):
    at_zero: Floats  # resampled
    weights: Floats
    doubt: float  # the relative error that is not noise: that of q, or of the law
    slope: float | None = None  # y₀ c, if it was fitted
    curvature: float = 0.0  # y₀ q


def _arrays(by_step: Mapping[float, Floats]) -> tuple[Floats, Floats]:
    return np.array(list(by_step)), np.array(list(by_step.values()))


def straight_fit(by_step: Mapping[float, Floats], bend: Expected) -> Fit:
    """The plain line in √dt. All that a curvature would do to it is doubt."""
    dt, values = _arrays(by_step)
    weights, slopes = np.linalg.pinv(np.column_stack([np.ones_like(dt), np.sqrt(dt)]))
    doubt = np.hypot(*bend) * abs(weights @ dt)
    return Fit(weights @ values, weights, float(doubt), float(slopes @ values[:, 0]))


def _least_variance(terms: Floats, variances: Floats, unknown: Floats) -> tuple[Floats, Floats]:
    """Generalised least squares, where an `unknown` term has a factor of 0 ± 1.

    Returns the weights for each column of `terms`, and the inverse of the covariance.
    """
    inverse = np.linalg.inv(np.diag(variances) + np.outer(unknown, unknown))
    weights = np.linalg.solve(terms.T @ inverse @ terms, terms.T @ inverse)
    return np.asarray(weights, float), np.asarray(inverse, float)


def best_fit(by_step: Mapping[float, Floats], variances: Floats, bend: Expected) -> Fit:
    """The least total error for two steps or more, whose `variances` are relative to y₀²."""
    dt, values = _arrays(by_step)
    terms, unknown = np.column_stack([1 + bend.mean * dt, np.sqrt(dt)]), bend.spread * dt
    (weights, slopes), inverse = _least_variance(terms, variances, unknown)
    at_zero, slope = weights @ values, slopes @ values[:, 0]
    surprise = unknown @ inverse @ (values[:, 0] - terms @ [at_zero[0], slope])
    curvature = bend.mean * at_zero[0] + bend.spread * surprise
    return Fit(at_zero, weights, float(abs(weights @ unknown)), float(slope), float(curvature))


def fit_by_law(
    by_step: Mapping[float, Floats], variances: Floats, excess: Floats, doubt: float
) -> Fit:
    """For any number of steps, which are taken to raise y by `excess` × (1 ± `doubt`)."""
    unknown = doubt * excess
    (weights,), _ = _least_variance((1 + excess)[:, None], variances, unknown)
    return Fit(weights @ _arrays(by_step)[1], weights, float(abs(weights @ unknown)))


def expected_error(fit: Fit, variances: Floats) -> float:
    return float(np.sqrt(fit.weights**2 @ variances + fit.doubt**2))
