"""The data of a fit, one q at a time, with the amplitude and the background solved linearly."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class Curve:
    """At one q, the values are A (1 − F) + B for "ddm", A F + B for "isf", A F² + B for "g2"."""

    q: float
    t: Floats
    values: Floats
    sigmas: Floats
    kind: str
    normalised: bool  # A = 1 and B = 0 are known

    def shape(self, isf: Floats) -> Floats:
        return 1 - isf if self.kind == "ddm" else isf**2 if self.kind == "g2" else isf

    def amplitudes(self, isf: Floats) -> tuple[float, float]:
        """The A ≥ 0 and B that fit best with this F."""
        if self.normalised:
            return 1.0, 0.0
        shape, weights = self.shape(isf), (self.sigmas.min() / self.sigmas) ** 2
        weights /= weights.sum()
        mean_shape, mean_value = weights @ shape, weights @ self.values
        centred = shape - mean_shape
        # The floor stops a huge A from magnifying the rounding of an F that hardly changes.
        slope = (weights * centred) @ self.values / (weights @ centred**2 + 1e-12)
        amplitude = max(float(slope), 0)
        return amplitude, float(mean_value - amplitude * mean_shape)

    def fitted(self, isf: Floats) -> Floats:
        amplitude, background = self.amplitudes(isf)
        return amplitude * self.shape(isf) + background

    def residuals(self, isf: Floats) -> Floats:
        return (self.values - self.fitted(isf)) / self.sigmas

    def thinned(self, count: int) -> "Curve":
        """About `count` lags, evenly spread on a logarithmic axis."""
        kept = log_spread(self.t, count)
        return replace(self, t=self.t[kept], values=self.values[kept], sigmas=self.sigmas[kept])

    def binned(self, count: int) -> tuple[Floats, Floats]:
        """The mean lag and value in up to `count` bins, evenly spread on a logarithmic axis."""
        if self.t.size <= count:
            return self.t, self.values
        starts = np.unique(
            np.searchsorted(self.t, np.geomspace(self.t[0], self.t[-1], count + 1)[:-1])
        )
        sizes = np.diff(starts, append=self.t.size)
        return np.add.reduceat(self.t, starts) / sizes, np.add.reduceat(self.values, starts) / sizes

    @property
    def clarity(self) -> float:
        """The range of the values over their scatter from lag to lag."""
        values = self.thinned(60).values
        return float(np.ptp(values) / (np.median(np.abs(np.diff(values, 2))) + 1e-300))

    @property
    def half_time(self) -> float:
        """About when F has fallen to a half."""
        rising = self.values if self.kind == "ddm" else -self.values
        end = np.median(rising[-max(rising.size // 8, 2) :])
        start = -1 if self.normalised else rising[:2].mean()
        # Counting the lags below the middle is hardly moved by noise, as a first crossing is.
        return float(self.t[min(int(np.sum(rising < (start + end) / 2)), self.t.size - 1)])


class FittedCurve(NamedTuple):
    """The data and the fit at one q. D = A (1 − F) + B, an ISF is A F + B, and g2 = A F² + B."""

    q: float
    t: Floats
    values: Floats
    sigmas: Floats  # the given errors, or else the scatter at this q
    fit: Floats
    amplitude: float
    background: float

    @property
    def residuals(self) -> Floats:
        return (self.values - self.fit) / self.sigmas


def log_spread(values: Floats, count: int) -> np.ndarray:
    """Indices of at most `count` sorted values, evenly spread on a logarithmic axis."""
    if values.size <= count:
        return np.arange(values.size)
    wanted = np.geomspace(values[0], values[-1], count)
    return np.unique(np.searchsorted(values, wanted).clip(max=values.size - 1))
