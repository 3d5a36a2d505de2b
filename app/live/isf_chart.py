"""The intermediate scattering function: simulated, exact, and for a tube of finite width."""

import math
from functools import lru_cache

import numpy as np

from needles import units
from needles.arrays import Floats
from needles.theory.finite_tube import finite_tube_isf
from needles.theory.isf import isf

from ..charts.model import Axis, Chart, Columns, Drawing, Layer
from .inputs import Inputs, free_diffusivity, free_motility
from .moment_charts import AWAITING_THEORY, LAG, LAYERS, measured

_POINTS = 320


def lag_range(kl: float, peclet: float) -> tuple[float, float]:
    """Whole decades around the free needle's decay, with room for a tube's slower one."""
    swimming = min(kl * units.swim_speed(peclet), kl**2 * free_diffusivity(peclet))
    decade = round(-math.log10(swimming + kl**2 * units.D_MEAN))
    return 10.0 ** min(decade - 2, -2), 10.0 ** (decade + 2 + (kl > 10))


@lru_cache(maxsize=256)
def _free(kl: float, peclet: float) -> tuple[Floats, Floats]:
    t = np.geomspace(*lag_range(kl, peclet), _POINTS)
    return t, isf(kl, t, **free_motility(peclet))


def _gap(size: float) -> str:
    return f"{size:.4f}" if size >= 1e-4 else "&lt; 0.0001"


def _draw(inputs: Inputs) -> Drawing:
    kl, curves, motility = inputs.kl, inputs.curves, inputs.motility
    grid, free = _free(kl, inputs.pe)
    layers: dict[str, Columns] = {"free": {"x": grid, "y": free}}
    note = AWAITING_THEORY
    if curves:
        simulated = curves.isf(kl)
        layers["simulation"] = measured(curves, simulated)
    if curves and motility:
        t = np.union1d(grid, curves.t)
        exact = isf(kl, t, **motility)
        without_d_perp = {name: value for name, value in motility.items() if name != "d_perp"}
        finite = finite_tube_isf(kl, curves.t, curves.msd_perp.value, **without_d_perp)
        layers["theory"] = {"x": t, "y": exact}
        layers["finite"] = {"x": curves.t, "y": finite}
        gap, finite_gap = (
            np.abs(simulated.value - theory).max()
            for theory in (exact[np.searchsorted(t, curves.t)], finite)
        )
        note = f"Largest gap: theory <b>{_gap(gap)}</b>, finite tube <b>{_gap(finite_gap)}</b>"
    bottom = -0.28 if inputs.pe else -0.05
    return Drawing(layers, lag_range(kl, inputs.pe), (bottom, 1.05), note)


ISF = Chart(
    "isf",
    "Intermediate scattering function",
    "ISF",
    "How much of a density wave of wavenumber k is left after a time t; swimming makes it ring.",
    LAG,
    Axis("ISF = F(k, t)", "<i>F</i>", "linear"),
    LAYERS | {"finite": Layer("finite tube (this project’s extension)", "extension", "dotted")},
    _draw,
)
