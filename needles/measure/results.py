"""What a run has measured so far. Lengths are in L and times in τ_rot⁰."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..quantities import OF_EVERY_RUN
from ..theory.motility import Motility, Reason

CURVE_NAMES = ("msd", "ocf", "msd_parallel", "msd_perp")
EXPONENT_NAMES = ("exponent_parallel", "exponent_perp")


class Series(NamedTuple):
    """A value and its standard error at each lag."""

    value: Floats
    error: Floats


@dataclass(frozen=True)
class Curves:
    """The correlation functions on logarithmic lags. All are empty before the first lag is in."""

    t: Floats
    dt: Floats  # the time step of the stage that each lag came from
    msd: Series
    ocf: Series
    msd_parallel: Series
    msd_perp: Series
    exponent_parallel: Floats  # d ln MSD∥ / d ln t; NaN where a stage has one lag only
    exponent_perp: Floats
    # The distribution of |Δr|: `distance_share[lag, bin]` lies between `distance_edges[bin]` and
    # `distance_edges[bin + 1]`.
    distance_edges: Floats
    distance_share: Floats
    independent_samples: Floats

    def isf(self, k: float) -> Series:
        """The simulated F(k, t) = ⟨sin(k|Δr|) / (k|Δr|)⟩, for any k."""
        phase = k * self.distance_edges
        middle, half_width = (phase[1:] + phase[:-1]) / 2, (phase[1:] - phase[:-1]) / 2
        # Averaged over each bin. At the middle alone, fast oscillations would alias.
        sinc = np.sinc(middle / np.pi) * np.sinc(half_width / np.pi)
        # einsum, since BLAS would start threads of its own beside the simulation's.
        mean = np.einsum("tb,b->t", self.distance_share, sinc)
        square = np.einsum("tb,b->t", self.distance_share, np.sinc(middle / np.pi) ** 2)
        return Series(mean, np.sqrt(np.maximum(square - mean**2, 0) / self.independent_samples))


class Method(StrEnum):
    MEASURED = auto()
    EXTRAPOLATED = auto()  # to dt = 0
    PROVISIONAL = auto()  # taken to dt = 0 with the help of the expected bias
    INFERRED = auto()  # from other estimates, by the theory
    PREDICTED = auto()  # from the atlas

    __repr__ = str.__repr__


@dataclass(frozen=True)
class Estimate:
    """A number with its standard error, or the reason why there is none yet."""

    value: float | None = None
    error: float | None = None
    # Expected (value − value at dt → 0). It is not part of `error`. None where it is not known.
    step_bias: float | None = None
    method: Method = Method.MEASURED
    missing: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"method": None if self.value is None else self.method.value}


@dataclass(frozen=True)
class StepResult:
    """The transport coefficients at one time step: a point of the extrapolation."""

    dt: float
    tau_rot: Estimate
    d_perp: Estimate


@dataclass(frozen=True)
class Extrapolation:
    """Lines in √dt, as (value at 0, slope), through τ_rot and 1/D⊥. Each curvature adds × dt."""

    points: tuple[StepResult, ...] = ()
    tau_rot_line: tuple[float, float] | None = None
    inverse_d_perp_line: tuple[float, float] | None = None
    tau_rot_curvature: float = 0.0
    inverse_d_perp_curvature: float = 0.0


@dataclass(frozen=True)
class LateRatios:
    """A test of the early window, at the main step. Both are 1 if that window is right."""

    tau_rot: Estimate  # from the decay of the OCF, over that from the window
    d_eff: Estimate  # from the final slope of the MSD, over D̄ + v² τ_rot/3


@dataclass(frozen=True)
class Estimates(Mapping[str, Estimate]):
    """Each by its name, as an attribute or as a key."""

    tau_rot: Estimate
    d_parallel: Estimate
    d_perp: Estimate
    d_eff: Estimate
    tube_diameter: Estimate
    extrapolation: Extrapolation = field(default_factory=Extrapolation)
    late: LateRatios | None = None  # once the run has lasted 10 τ_rot
    speed: Estimate | None = None  # at which thick or bent swimmers really advance
    outside_theory: Reason | None = None

    def __iter__(self) -> Iterator[str]:
        return iter([*OF_EVERY_RUN, "speed"] if self.speed else OF_EVERY_RUN)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getitem__(self, name: str) -> Estimate:
        return {known: getattr(self, known) for known in self}[name]

    @property
    def provisional(self) -> bool:
        return self.tau_rot.method == Method.PROVISIONAL

    def motility_at(self, speed: float) -> Motility | None:
        """None until it has been measured, and where the tube theory does not apply."""
        along, across, tau_rot = self.d_parallel.value, self.d_perp.value, self.tau_rot.value
        if along is None or across is None or tau_rot is None or self.outside_theory:
            return None
        swum = speed if self.speed is None else max(self.speed.value or 0, 0)
        return Motility(swum, along, across, tau_rot)


@dataclass(frozen=True)
class Others:
    """The needles of a mixed crowd that do not swim."""

    curves: Curves
    estimates: Estimates

    @property
    def motility(self) -> Motility | None:
        return self.estimates.motility_at(0.0)


@dataclass(frozen=True)
class Structure:
    """Of rods with a thickness."""

    volume_fraction: float
    order: Estimate  # nematic, from 0 to 1
    pressure: Estimate  # P v/kT, with v the volume of a rod
    settled: bool  # whether the order has stopped drifting
    ordered: bool
