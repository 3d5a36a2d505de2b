"""The tube model's scaling laws. They fix exponents only: every prefactor is given or fitted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import units
from ..arrays import Floats
from ..errors import InputError
from .checks import non_negative_array

TAU_ROT_EXPONENT = 2
DIAMETER_EXPONENT = -1


class PowerLaw(NamedTuple):
    """A fitted y = prefactor · x^exponent. An error that the points cannot give is None."""

    prefactor: float
    exponent: float
    prefactor_error: float | None
    exponent_error: float | None

    def __call__(self, x: ArrayLike) -> Floats:
        return self.prefactor * np.asarray(x, dtype=np.float64) ** self.exponent


def tube_tau_rot(n_star: ArrayLike, *, prefactor: float) -> Floats:
    """τ_rot = prefactor · n*². The prefactor depends on Pe."""
    return prefactor * non_negative_array("n_star", n_star) ** TAU_ROT_EXPONENT


def tube_diameter(n_star: ArrayLike, *, prefactor: float) -> Floats:
    """d = prefactor / n*, which is infinite for a free needle."""
    with np.errstate(divide="ignore"):
        return prefactor / non_negative_array("n_star", n_star)


def tube_d_eff(n_star: ArrayLike, *, speed: float, prefactor: float) -> Floats:
    """D_eff = D∥⁰/3 + v² τ_rot/3, for D⊥ → 0 and the `prefactor` of `tube_tau_rot`."""
    return (units.D_PARALLEL + speed**2 * tube_tau_rot(n_star, prefactor=prefactor)) / 3


def fit_tube_tau_rot(
    n_star: ArrayLike, tau_rot: ArrayLike, errors: ArrayLike | None = None
) -> PowerLaw:
    """τ_rot ∝ n*² through points of one Pe."""
    return fit_power_law(n_star, tau_rot, errors, exponent=TAU_ROT_EXPONENT)


def fit_tube_diameter(
    n_star: ArrayLike, diameter: ArrayLike, errors: ArrayLike | None = None
) -> PowerLaw:
    """d ∝ 1/n* through the points."""
    return fit_power_law(n_star, diameter, errors, exponent=DIAMETER_EXPONENT)


def fit_power_law(
    x: ArrayLike, y: ArrayLike, errors: ArrayLike | None = None, *, exponent: float | None = None
) -> PowerLaw:
    """A straight line through log y against log x, weighted by the standard `errors` of y.

    With `exponent`, only the prefactor is fitted. The fit's errors follow from the given ones, and
    grow by √(χ²/dof) where the points scatter by more. Without `errors`, the scatter sets them.
    """
    xs, ys = _positive("x", x), _positive("y", y)
    sigmas = ys if errors is None else _positive("errors", errors)
    if not xs.size == ys.size == sigmas.size:
        raise InputError("x, y and errors must have the same length")
    unknowns = 2 if exponent is None else 1
    if np.unique(xs).size < unknowns:
        raise InputError(f"this fit needs {unknowns} or more different values of x")

    weights = ys / sigmas
    design = np.vander(np.log(xs), unknowns, increasing=True) * weights[:, None]
    target = (np.log(ys) - (exponent or 0) * np.log(xs)) * weights
    inverse = np.linalg.pinv(design)
    solution = inverse @ target
    prefactor = float(np.exp(solution[0]))
    slope = float(solution[1] if exponent is None else exponent)

    freedom = xs.size - unknowns
    if errors is None and not freedom:
        return PowerLaw(prefactor, slope, None, None)
    scatter = np.sum((design @ solution - target) ** 2) / max(freedom, 1)
    spread = np.sqrt(np.sum(inverse**2, axis=1) * (scatter if errors is None else max(scatter, 1)))
    slope_error = float(spread[1]) if exponent is None else None
    return PowerLaw(prefactor, slope, prefactor * float(spread[0]), slope_error)


def _positive(name: str, values: ArrayLike) -> Floats:
    array = non_negative_array(name, values).ravel()
    if not array.all():
        raise InputError(f"{name} must be above 0 for a power law")
    return array
