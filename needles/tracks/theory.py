"""The exact curves for the fitted motility, as they would be seen with the tracks' noise."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..theory import moments
from ..theory.isf import isf
from ..theory.motility import Motility
from ..theory.planar import planar_isf, planar_msd
from .curves import faster
from .motion import Motion


class Theory(NamedTuple):
    """Each curve is None where the tracks do not give what it needs."""

    motion: Motion
    dimensions: int

    def _value(self, name: str) -> float | None:
        values = self.motion.values
        return max(float(values[name][0]), 0) if name in values else None

    def _motility(self, t: Floats) -> Motility | None:
        if (mean := self._value("diffusivity")) is None:
            return None
        given = self._value("d_parallel"), self._value("d_perp")
        along, across = (mean if value is None else value for value in given)
        rate = max(self._value("rate") or 0, 1e-6 / t.max())
        return Motility(self._value("speed") or 0, along, across, 1 / rate)

    def curve(self, name: str, t: Floats) -> Floats | None:
        offset = self.motion.offsets.get(name.removesuffix("2"))
        if offset is None:
            return None
        if name == "msd":
            motility, form = self._motility(t), planar_msd if self.dimensions == 2 else moments.msd
            return form(t, **motility) + offset if motility else None
        if name.startswith("ocf"):
            decay = offset + (self._value("rate") or 0) * t
            return np.exp(-faster(1 + name.endswith("2"), self.dimensions) * decay)
        linear, quadratic = self.motion.seen[name]
        return offset + linear * t + quadratic * t**2

    def isf(self, k: float, t: Floats) -> Floats | None:
        if (motility := self._motility(t)) is None:
            return None
        try:
            exact = (planar_isf if self.dimensions == 2 else isf)(k, t, **motility)
        except InputError:  # k is beyond the largest basis
            return None
        blur = k**2 * self.motion.offsets["msd"] / (2 * self.dimensions)
        return exact * math.exp(-max(blur, -1))
