"""A periodic box of filaments."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats
from .. import lanes
from ..state import LOG_COLUMNS
from ..system import NeedleSystem
from ..tables import CapsuleShape, Crowd, Tables, empty_tables
from .modes import FIRST_BEND, normal_modes, variances
from .state import Filaments, Flying, Shortlists


def capsule_shape(segments: Crowd, speed: float, dt: float) -> CapsuleShape:
    """As `tables.capsule_shape`. It holds the longest segment, with room to spare."""
    density = max(segments.partners / segments.box**3 * segments.length, 1)
    step_factor = min(max((dt / 4e-4) ** 0.12, 0.7), 1.2)
    radius = min(0.13, 1.7 * density**-0.55) * step_factor
    lead = (0.02 + 0.25 * math.sqrt(speed * dt)) * speed / (speed + 1)
    reach = segments.length / 2 + lead - radius / 2 + 0.035
    return CapsuleShape(radius, max(reach, 0.01), lead, 20 / density)


class FilamentSystem(NeedleSystem):
    """Takes the arguments of thin needles too. Without a seed for `bends` they start straight.

    Thin lines exclude no volume, so uncorrelated bends are the equilibrium of a passive crowd.
    """

    def __init__(
        self,
        *,
        persistence_length: float,
        segments: int,
        bends: np.random.SeedSequence | None,
        **needles: Any,
    ) -> None:
        self._segments, self._longest = segments, 1 / segments
        self._log_columns = LOG_COLUMNS + 6 * (segments + 1)
        super().__init__(**needles)
        state, count = self.state, segments + 1
        modes = normal_modes(persistence_length, segments, state.speed, state.dt, state.interacting)
        along = np.linspace(-0.5, 0.5, count)[:, None] * modes.span
        nodes = self.centres[:, None] + along * self.axes[:, None]
        if bends is not None:
            drawn = np.random.default_rng(bends).standard_normal((len(nodes), segments - 1, 3))
            drawn -= np.vecdot(drawn, self.axes[:, None])[..., None] * self.axes[:, None]
            shapes = modes.at_nodes[:, FIRST_BEND:] * variances(persistence_length, segments) ** 0.5
            nodes += np.einsum("nm,fmx->fnx", shapes, drawn)
        flying, shortlists = Flying(*np.zeros((2, count, 6))), self._shortlists()
        self.state = state._replace(
            kicks=np.zeros((len(state.kicks), 3 * count)),
            filaments=Filaments(segments, nodes.reshape(-1, 3), modes, flying, shortlists),
        )
        self._clear_tables()

    @property
    def _filaments(self) -> Filaments:
        assert self.state.filaments is not None
        return self.state.filaments

    @property
    def nodes(self) -> Floats:
        return self._filaments.nodes.reshape(-1, self._segments + 1, 3)

    def reverse(self, mask: NDArray[np.bool_]) -> None:
        self.nodes[mask] = self.nodes[mask, ::-1]
        super().reverse(mask)

    def _lasting(self) -> dict[str, NDArray[Any]]:
        return super()._lasting() | {"nodes": self.nodes}

    def _empty_tables(self, speed: float, dt: float) -> Tables:
        needles, box, swimmers, frozen, *_ = self._crowd
        each = self._segments
        segments = Crowd(each * needles, box, each * swimmers, frozen, 0.0, self._longest)
        shape = self._shape or capsule_shape(segments, speed, dt)
        return empty_tables(segments, shape, self._headroom)

    def _shortlists(self) -> Shortlists:
        segments, slots = self._segments, self.state.neighbours.links.shape[1] + lanes.WIDTH
        return Shortlists(
            self.state.shortlist.widest_sleeve,
            sleeves=np.zeros((segments, 8)),
            size=np.zeros(segments, np.int32),
            links=np.zeros((segments, slots), np.int32),
            partners=np.zeros((segments * slots, 6)),
            outgrown_by=np.zeros(1),
        )

    def _enlarge_tables(self) -> None:
        if length := self._filaments.shortlists.outgrown_by[0]:
            self._longest = 1.05 * max(length, self._longest)
            self._clear_tables()
        else:
            super()._enlarge_tables()

    def _clear_tables(self) -> None:
        longest = np.linalg.norm(np.diff(self.nodes, axis=1), axis=2).max()
        self._longest = max(self._longest, float(longest))
        super()._clear_tables()
        filaments = self._filaments._replace(shortlists=self._shortlists())
        self.state = self.state._replace(filaments=filaments)
