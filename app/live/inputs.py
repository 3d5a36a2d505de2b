"""What the Live view's charts are drawn from."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from needles import units
from needles.measure.results import Curves, Estimates
from needles.parameters import Parameters
from needles.runs.snapshot import Snapshot
from needles.theory import moments

from ..state import State

if TYPE_CHECKING:
    from ..compare.pins import Pin


class Inputs(NamedTuple):
    """An immutable copy of the state, which another thread may read."""

    pe: float
    kl: float
    quality: str
    snapshot: Snapshot | None
    results: Mapping[Parameters, Estimates]
    n_star: float = Parameters.n_star
    pins: "Sequence[Pin]" = ()

    @classmethod
    def of(cls, state: State) -> "Inputs":
        return cls(
            state.pe,
            state.kl,
            state.quality,
            state.snapshot,
            state.results,
            state.n_star,
            state.pins,
        )

    @property
    def curves(self) -> Curves | None:
        return self.snapshot.curves if self.snapshot and len(self.snapshot.curves.t) else None

    @property
    def motility(self) -> dict[str, float] | None:
        """The run's measured parameters, as the theory takes them."""
        return self.snapshot.motility if self.snapshot else None


def free_motility(peclet: float) -> dict[str, float]:
    return {
        "speed": units.swim_speed(peclet),
        "d_parallel": units.D_PARALLEL,
        "d_perp": units.D_PERP,
        "tau_rot": units.TAU_ROT,
    }


def free_diffusivity(peclet: float) -> float:
    return moments.effective_diffusivity(**free_motility(peclet))
