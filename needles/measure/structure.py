"""The nematic order and the pressure of rods with a thickness."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .jackknife import student_factor
from .results import Estimate

BLOCKS = 64
SAMPLE_INTERVAL = 0.01
ORDER, VIRIAL = range(2)

ORDERED_ABOVE = 0.3  # over the order that noise alone gives; a nematic begins at about 0.6
DRIFT_TOLERANCE = 0.01


def nematic_order(axes: Floats) -> float:
    """The largest eigenvalue of ⟨3 u u − 1⟩/2."""
    # einsum, since BLAS would start threads of its own beside the simulation's.
    return float(1.5 * np.linalg.eigvalsh(np.einsum("ni,nj->ij", axes, axes))[-1] / len(axes) - 0.5)


def chance_order(needles: int) -> float:
    """The mean order of so many random rods."""
    return 0.81 / math.sqrt(needles)


def _block_length(samples: int) -> int:
    return 1 << (max(samples - 1, 0) // BLOCKS).bit_length()


class StructureLog:
    """One box's samples, summed in blocks. When all are full, pairs of them become one."""

    def __init__(self, dt: float, first: int) -> None:
        """The order is that of the rods from `first` on."""
        self.spacing, self._first = max(1, round(SAMPLE_INTERVAL / dt)), first
        self._blocks, self._virial = np.zeros((BLOCKS, 2)), 0.0

    def observe(self, steps: int, axes: Floats, virial: float) -> None:
        """Call it once after each multiple of `spacing` steps. Other calls do nothing."""
        samples, between = divmod(steps, self.spacing)
        if between:
            return
        excess, self._virial = (virial - self._virial) / (len(axes) * self.spacing), virial
        if not samples:
            return
        blocks, length = self._blocks, _block_length(samples)
        if length > _block_length(samples - 1):
            blocks[: BLOCKS // 2] = blocks[::2] + blocks[1::2]
            blocks[BLOCKS // 2 :] = 0
        blocks[(samples - 1) // length] += nematic_order(axes[self._first :]), excess

    def history(self, steps: int) -> Floats:
        """[block, (order, P/(n kT) − 1)]: the means of the full blocks, oldest first."""
        samples = steps // self.spacing
        length = _block_length(samples)
        return self._blocks[: samples // length] / length

    def export_state(self) -> dict[str, NDArray[Any]]:
        return {"structure": self._blocks.copy(), "sampled_virial": np.array(self._virial)}

    def restore_state(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        self._blocks[:], self._virial = arrays["structure"], float(arrays["sampled_virial"])


def level(histories: Sequence[Floats], factor: float = 1, offset: float = 0) -> Estimate:
    """Of `offset` + `factor` × one quantity. Its error is from quarters, or from whole replicas."""
    if min(map(len, histories)) < 4:
        return Estimate(missing="no samples yet")
    quarters = [part.mean() for one in histories for part in np.array_split(one, 4)]
    error = student_factor(len(quarters)) * np.std(quarters, ddof=1) / math.sqrt(len(quarters))
    wholes = [one.mean() for one in histories]
    # The order wanders slowly, so a replica may keep to a value of its own for a whole run.
    apart = np.std(wholes, ddof=1) / math.sqrt(len(wholes)) if len(wholes) > 1 else 0
    return Estimate(offset + factor * float(np.mean(wholes)), factor * float(max(error, apart)))


def is_steady(orders: Floats) -> bool:
    """Whether the later half of one box's history is level with the quarter before it."""
    if len(orders) < 16:
        return False
    _, before, *later = np.array_split(orders, 4)
    half = np.concatenate(later)
    # A drift would widen the plain scatter, and so excuse itself.
    x = np.arange(len(half))
    wander = np.std(half - np.polyval(np.polyfit(x, half, 1), x))
    return bool(abs(half.mean() - before.mean()) < DRIFT_TOLERANCE + wander)
