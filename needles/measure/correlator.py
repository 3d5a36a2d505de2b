"""Streaming correlation functions on logarithmic lags, four to the octave."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Integers
from .accumulators import (
    BIN_SHIFT,
    BINS,
    CLOSE_LAGS,
    FIRST_BIN,
    FIRST_SPACING,
    GROUPS,
    ORIGINS_PER_TIER,
    QUANTITIES,
    Accumulators,
)

DISTANCE_EDGES = np.sqrt(((FIRST_BIN + np.arange(BINS + 1)) << BIN_SHIFT).view(np.float64))

_ORIGINS = ("origin_pose", "origin_comoving")
_CLOSE = ("close_axes", "close_sums")


class Totals(NamedTuple):
    """What one box has gathered, in the layout of `Accumulators`."""

    dt: float
    steps: int
    lags: Integers
    sums: Floats
    # Not a copy: it is large, and since each row is normalised by its own sum, a reader that meets
    # a half-added sample still sees a valid distribution.
    histogram: Integers
    close_spacing: int = 0
    close_sums: Floats = np.zeros((CLOSE_LAGS, GROUPS, 2))

    def of_kind(self, kind: int) -> "Totals":
        return self._replace(
            sums=self.sums[:, kind * GROUPS : (kind + 1) * GROUPS],
            histogram=self.histogram[:, kind * BINS : (kind + 1) * BINS],
            close_spacing=0 if kind else self.close_spacing,
        )


def lag_ladder(steps: int) -> tuple[Integers, Integers]:
    """Lags for a stage this long, and their tiers. The last tier has no sample by the end."""
    last_tier = (steps // FIRST_SPACING).bit_length()
    lags = [1, 2, 3, *(lag << octave for octave in range(last_tier + 4) for lag in (4, 5, 6, 7))]
    tiers = [max((lag // FIRST_SPACING).bit_length() - 1, 0) for lag in lags]
    return np.array(lags, np.int64), np.array(tiers, np.int64)


class Correlator:
    def __init__(
        self,
        *,
        needles: int,
        burn_in_steps: int,
        steps: int,
        close_spacing: int = 0,
        others: int = 0,
    ) -> None:
        """Follows the first `needles`, and as a kind of their own the `others` that come next."""
        kinds, eighths = 2 if others else 1, np.arange(GROUPS + 1)
        bounds = np.append(eighths * needles // GROUPS, needles + eighths[1:] * others // GROUPS)
        lags, tiers = lag_ladder(steps)
        origins = (tiers[-1] + 1, ORIGINS_PER_TIER, needles + others)
        self.accumulators = Accumulators(
            burn_in_steps,
            bounds.astype(np.int64),
            lags,
            tiers,
            np.zeros((*origins, 6)),
            np.zeros((*origins, 4)),
            np.zeros((len(lags), kinds * GROUPS, QUANTITIES)),
            np.zeros((len(lags), kinds * BINS), np.int64),
            close_spacing,
            np.zeros((CLOSE_LAGS, needles if close_spacing else 0, 3)),
            np.zeros((CLOSE_LAGS, GROUPS, 2)),
        )
        self._close = _CLOSE if close_spacing else ()

    def totals(self, dt: float, steps: int) -> Totals:
        held = self.accumulators
        close = held.close_spacing, held.close_sums.copy()
        return Totals(dt, steps, held.lags, held.sums.copy(), held.histogram, *close)

    def forget_origins(self) -> None:
        """Frees most of the memory. Nothing can be sampled afterwards."""
        empty = {name: getattr(self.accumulators, name)[:, :, :0].copy() for name in _ORIGINS}
        self.accumulators = self.accumulators._replace(**empty)

    def export_state(self) -> dict[str, NDArray[Any]]:
        names = ("sums", "histogram", *_ORIGINS, *self._close)
        return {name: getattr(self.accumulators, name).copy() for name in names}

    def restore_state(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        """Takes over from a correlator that was made for as many steps, or for fewer."""
        held = self.accumulators
        for name in ("sums", "histogram", *self._close):
            getattr(held, name)[: len(arrays[name])] = arrays[name]
        for name in _ORIGINS:
            # The old last tier holds just the origin at time 0, which is all that a new one needs.
            getattr(held, name)[:] = arrays[name][-1]
            getattr(held, name)[: len(arrays[name])] = arrays[name]
