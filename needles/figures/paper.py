"""The figures of Mandal, Kurzthaler, Franosch and Löwen (arXiv:2209.10237), from our own runs."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..theory import limits, moments
from . import curves, laws
from .curves import Limit, Motility, Quantity
from .model import Axis, Figure, Result


class Selection(NamedTuple):
    """The Pe of the figures that vary the density, and the density of those that vary Pe."""

    pe: float = 125
    n_star: float = 1024


class Panel(NamedTuple):
    source: str  # where the paper has it
    draw: Callable[[Sequence[Result], Selection], Figure]


def _ballistic(t: Floats, motility: Motility) -> Floats:
    """The first five swings. Later ones are too close together for a log axis."""
    speed = motility["speed"]
    return np.where(4 * speed * t < 10 * np.pi, limits.ballistic_isf(4, t, speed=speed), np.nan)


_ISF_50 = curves.isf_at(50, (1e-5, 1e1))
_ISF_50_TAIL = _ISF_50._replace(
    y=Axis("F(k, t)", (1e-3, 1.5)),
    lags=(1e-4, 1e2),
    limit=Limit(
        "sliding in a fixed tube, ∝ 1/√t",
        "dashed",
        lambda t, m: limits.sliding_isf(50, t, d_parallel=m["d_parallel"], d_perp=0),
        lambda result: result.parameters.pe == 0,
    ),
)
_ISF_4 = curves.isf_at(4, (1e-3, 1e3))._replace(
    limit=Limit(
        "sin(kvt)/(kvt)",
        "dashdot",
        _ballistic,
        lambda result: result.parameters.pe >= 125,
    )
)
_ISF_FAR = curves.isf_at(1e-3, (1e0, 1e6))._replace(
    y=Axis("F(k, t)", (-0.05, 1.05), log=False),
    limit=Limit(
        "exp(−k² D_eff t)",
        "dotted",
        lambda t, m: limits.diffusive_isf(1e-3, t, d_eff=moments.effective_diffusivity(**m)),
    ),
    note="Symbols: simulation, which ends before F decays. Lines: tube theory.",
)


def _across_densities(source: str, quantity: Quantity) -> Panel:
    def draw(results: Sequence[Result], chosen: Selection) -> Figure:
        figure = curves.family(
            quantity, [r for r in results if r.parameters.pe == chosen.pe], "n_star"
        )
        return figure._replace(title=f"{figure.title}, Pe = {chosen.pe:g}")

    return Panel(source, draw)


def _across_peclets(source: str, quantity: Quantity) -> Panel:
    def draw(results: Sequence[Result], chosen: Selection) -> Figure:
        figure = curves.family(
            quantity, [r for r in results if r.parameters.n_star == chosen.n_star], "pe"
        )
        return figure._replace(title=f"{figure.title}, n* = {chosen.n_star:g}")

    return Panel(source, draw)


def _law(source: str, law: laws.Law) -> Panel:
    return Panel(source, lambda results, _: laws.against_density(law, results))


def _enhancement(results: Sequence[Result], chosen: Selection) -> Figure:
    return laws.against_density(laws.D_EFF, results, chosen.pe)


def _map(simulated: bool) -> Panel:
    def draw(results: Sequence[Result], chosen: Selection) -> Figure:
        there = (r for r in results if (r.parameters.pe, r.parameters.n_star) == chosen)
        return curves.isf_map(next(there, None), simulated=simulated)

    return Panel("Not in the paper", draw)


PANELS = {
    "fig1_msd": _across_densities("Fig. 1", curves.MSD),
    "fig1_d_eff": Panel("Fig. 1, inset", _enhancement),
    "fig2b_tube_diameter": _law("Fig. 2b", laws.DIAMETER),
    "fig2c_tau_rot": _law("Fig. 2c", laws.TAU_ROT),
    "fig2c_collapse": _law("Fig. 2c, inset", laws.COLLAPSE),
    "fig3a_isf": _across_peclets("Fig. 3a", _ISF_50),
    "fig3a_tail": _across_peclets("Fig. 3a, inset", _ISF_50_TAIL),
    "fig3b_isf": _across_peclets("Fig. 3b", _ISF_4),
    "fig3c_isf": _across_densities("Fig. 3c", _ISF_FAR),
    "supplement_ocf": _across_densities("Supplement", curves.OCF),
    "supplement_msd_perp": _across_densities("Supplement", curves.MSD_PERP),
    "supplement_exponent": _across_densities("Supplement", curves.EXPONENT),
    "map_simulation": _map(simulated=True),
    "map_theory": _map(simulated=False),
}
