"""What a run would measure at dt = 0, from a smooth surface through the atlas."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, cast

import numpy as np
from numpy.polynomial.polynomial import polyvander2d
from numpy.typing import ArrayLike

from .. import units
from ..arrays import Floats
from ..docstrings import with_arguments
from ..measure.results import Estimate, Estimates, Method
from ..parameters import TABLE, Parameters, checked, unhandled_physics
from ..theory.moments import effective_diffusivity
from ..theory.motility import Motility
from . import shipped

# Logarithms of n* and Pe, softened by these, are what the coefficients are nearly straight in.
_SOFTENING = 130.0, 65.0
_DEGREES = 3, 2
# No point counts as more exact than this: its error leaves out the finite box.
_LEAST_ERROR = 0.005
_NEIGHBOURHOOD = 0.7  # over which misses are averaged, in those logarithms
_FREE = {"tau_rot": units.TAU_ROT, "d_perp": units.D_PERP}


@dataclass(frozen=True, kw_only=True)
class Prediction(Estimates):
    """A run's `estimates`, each with the method "predicted"."""

    n_star: float
    pe: float

    @property
    def estimates(self) -> "Prediction":
        """So that a prediction can stand in for a run."""
        return self

    @property
    def motility(self) -> Motility:
        return cast(Motility, self.motility_at(units.swim_speed(self.pe)))

    def to_dict(self) -> dict[str, Any]:
        """What `needles predict --json` prints."""
        return {
            "parameters": {"n_star": self.n_star, "pe": self.pe},
            "estimates": {
                n: found.to_dict() | {"method": "predicted"} for n, found in self.items()
            },
            "motility": dict(self.motility),
        }


class Surface:
    """A polynomial for the logarithm of one estimate, by weighted least squares.

    `misses` are its logarithmic errors at each point of the atlas when that point is left out.
    """

    def __init__(self, name: str) -> None:
        self._free = _FREE.get(name)
        self.points = [
            (point.parameters.n_star, point.parameters.pe, found.value, found.error)
            for point in shipped.points()
            if point.parameters.n_star and (found := getattr(point.estimates, name)).value
        ]
        n_star, pe, values, errors = np.array(self.points).T
        self._places = _places(n_star, pe)
        weights = 1 / np.hypot(errors / values, _LEAST_ERROR)
        design, logs = self._terms(self._places), np.log(values / (self._free or 1))
        solver = np.linalg.pinv(design * weights[:, None]) * weights
        self._coefficients = solver @ logs
        leverage = np.einsum("pc,cp->p", design, solver)
        self.misses: Floats = (design @ self._coefficients - logs) / (1 - leverage)

    def values(self, n_star: ArrayLike, pe: float) -> Floats:
        return (self._free or 1) * np.exp(self._terms(_places(n_star, pe)) @ self._coefficients)

    def estimate(self, n_star: float, pe: float) -> Estimate:
        place, value = _places(n_star, pe), float(self.values(n_star, pe)[0])
        nearness = np.exp(-0.5 * np.sum((self._places - place) ** 2, axis=1) / _NEIGHBOURHOOD**2)
        miss = math.sqrt(np.average(self.misses**2, weights=nearness))
        if self._free:  # exact for a free needle
            miss *= min(place[0, 0] / self._places[:, 0].min(), 1)
        return Estimate(value, float(value * miss), method=Method.PREDICTED)

    def _terms(self, places: Floats) -> Floats:
        terms = np.asarray(polyvander2d(places[:, 0], places[:, 1], _DEGREES), dtype=float)
        return terms * places[:, :1] if self._free else terms


def _places(n_star: ArrayLike, pe: ArrayLike) -> Floats:
    return np.log1p(np.column_stack(np.broadcast_arrays(n_star, pe)) / _SOFTENING)


@cache
def surface(name: str) -> Surface:
    return Surface(name)


@with_arguments(**{name: TABLE[name].help for name in shipped.AXES})
def predict(n_star: float = 256, pe: float = 125) -> Prediction:
    """A run's `estimates` and `motility` at dt = 0, in L and τ_rot⁰, without simulating.

    >>> round(needles.predict(n_star=256, pe=125).tau_rot.value)
    7
    """
    return _predict(checked("n_star", n_star), checked("pe", pe))


def prediction_for(parameters: Parameters) -> Prediction | None:
    """None for physics that the atlas does not have."""
    if unhandled_physics(parameters, shipped.AXES):
        return None
    return _predict(parameters.n_star, parameters.pe)


@lru_cache(maxsize=1024)
def _predict(n_star: float, pe: float) -> Prediction:
    tau_rot, d_perp = (surface(name).estimate(n_star, pe) for name in _FREE)
    speed = units.swim_speed(pe)
    d_eff = effective_diffusivity(
        speed=speed,
        d_parallel=units.D_PARALLEL,
        d_perp=d_perp.value or 0,
        tau_rot=tau_rot.value or 0,
    )
    d_eff_error = math.hypot(speed**2 * (tau_rot.error or 0), 2 * (d_perp.error or 0)) / 3
    return Prediction(
        tau_rot,
        Estimate(units.D_PARALLEL, 0.0, method=Method.PREDICTED),  # no contact acts along a needle
        d_perp,
        Estimate(d_eff, d_eff_error, method=Method.PREDICTED),
        _tube_diameter(n_star, pe),
        n_star=n_star,
        pe=pe,
    )


def _tube_diameter(n_star: float, pe: float) -> Estimate:
    """There is a tube where the atlas has one at this density or less, and at this Pe or more."""
    diameters = surface("tube_diameter")
    if any(density <= n_star and peclet >= pe for density, peclet, *_ in diameters.points):
        return diameters.estimate(n_star, pe)
    return Estimate(method=Method.PREDICTED, missing="no tube: MSD⊥ has no plateau")
