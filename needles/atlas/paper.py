"""The figures of Mandal, Kurzthaler, Franosch and Löwen (arXiv:2209.10237), from our own runs."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..figures import curves, laws
from ..figures.curves import CurveKind, LimitingForm
from ..figures.model import SYMBOLS, Axis, Figure, PlottedRun
from ..measure.results import Series
from ..parameters import unhandled_physics
from ..theory import limits, moments
from ..theory.isf import isf
from ..theory.motility import Motility
from . import crowd_figures, other_crowds
from .shipped import AXES, PAPER_DENSITIES, PAPER_PECLETS, atlas_results


class Selection(NamedTuple):
    """The Pe of the figures that vary the density, and the density of those that vary Pe."""

    pe: float = 125
    n_star: float = 1024


class Panel(NamedTuple):
    source: str  # where the paper has it
    figure: Callable[[Sequence[PlottedRun]], Figure]  # of the runs that it `shows`
    fixed: tuple[str, ...] = ()  # the fields of `Selection` that pick those runs
    kl: float | None = None
    any_crowd: bool = False  # or else only the paper's: thin needles that all swim

    def shows(self, result: PlottedRun, chosen: Selection) -> bool:
        if unhandled_physics(result.parameters, AXES) and not self.any_crowd:
            return False
        return all(getattr(result.parameters, f) == getattr(chosen, f) for f in self.fixed)

    def draw(self, results: Sequence[PlottedRun], chosen: Selection) -> Figure:
        figure = self.figure([result for result in results if self.shows(result, chosen)])
        values = [f"{SYMBOLS[field]} = {getattr(chosen, field):g}" for field in self.fixed]
        return figure._replace(title=", ".join([figure.title, *values]))


def paper_results(folder: Path | None = None) -> list[PlottedRun]:
    """The part of the atlas that the figures show: the paper's points, and the other crowds."""
    papers = [
        result
        for result in atlas_results(folder)
        if result.parameters.n_star in PAPER_DENSITIES and result.parameters.pe in PAPER_PECLETS
    ]
    others = other_crowds.points(folder)
    return papers + [PlottedRun(p.parameters, p.estimates, structure=p.structure) for p in others]


def _ballistic(t: Floats, motility: Motility) -> Floats:
    """The first five swings. Later ones are too close together for a log axis."""
    speed = motility.speed
    return np.where(4 * speed * t < 10 * np.pi, limits.ballistic_isf(4, t, speed=speed), np.nan)


_ISF_50 = curves.isf_at(50, (1e-5, 1e1))
_ISF_50_TAIL = _ISF_50._replace(
    y=Axis("F(k, t)", (1e-3, 1.5)),
    lags=(1e-4, 1e2),
    limit=LimitingForm(
        "sliding in a fixed tube, ∝ 1/√t",
        "dashed",
        lambda t, m: limits.sliding_isf(50, t, d_parallel=m.d_parallel, d_perp=0),
        lambda result: result.parameters.pe == 0,
    ),
)
_ISF_4 = curves.isf_at(4, (1e-3, 1e3))._replace(
    limit=LimitingForm(
        "sin(kvt)/(kvt)",
        "dashdot",
        _ballistic,
        lambda result: result.parameters.pe >= 125,
    )
)
_ISF_FAR = curves.isf_at(1e-3, (1e0, 1e6))._replace(
    y=Axis("F(k, t)", (-0.05, 1.05), log=False),
    limit=LimitingForm(
        "exp(−k² D_eff t)",
        "dotted",
        lambda t, m: limits.diffusive_isf(1e-3, t, d_eff=moments.effective_diffusivity(**m)),
        lambda result: result.parameters.n_star in (0, 256, 1024),  # more would hide the colours
    ),
    note="Symbols: simulation. Lines: tube theory.",
    long_reach=math.inf,
)
_ISF_FAR_LOSS = CurveKind(
    "1 − ISF at kL = 0.001",
    Axis("1 − F(k, t)", (1e-8, 2)),
    (1e-1, 1e6),
    lambda found: Series(1 - found.isf(1e-3).value, found.isf(1e-3).error),
    lambda t, motility: 1 - isf(1e-3, t, **motility),
    "The same on log axes, where the start of the decay can be seen.",
    long_reach=math.inf,
)


def _across_densities(source: str, quantity: CurveKind, kl: float | None = None) -> Panel:
    return Panel(source, partial(curves.family, quantity, varied="n_star"), ("pe",), kl)


def _across_peclets(source: str, quantity: CurveKind, kl: float) -> Panel:
    return Panel(source, partial(curves.family, quantity, varied="pe"), ("n_star",), kl)


def _law(source: str, law: laws.Law, *fixed: str) -> Panel:
    return Panel(source, partial(laws.against_density, law), fixed)


def _map(source: str, simulated: bool) -> Panel:
    def figure(results: Sequence[PlottedRun]) -> Figure:
        return curves.isf_map(next(iter(results), None), simulated=simulated)

    return Panel(source, figure, ("n_star", "pe"))


PANELS = {
    "fig1_msd": _across_densities("Fig. 1", curves.MSD),
    "fig1_d_eff": _law("Fig. 1, inset", laws.D_EFF, "pe"),
    "fig2b_tube_diameter": _law("Fig. 2b", laws.DIAMETER),
    "fig2c_tau_rot": _law("Fig. 2c", laws.TAU_ROT),
    "fig2c_collapse": _law("Fig. 2c, inset", laws.COLLAPSE),
    "fig3a_isf": _across_peclets("Fig. 3a", _ISF_50, 50),
    "fig3a_tail": _across_peclets("Fig. 3a, inset", _ISF_50_TAIL, 50),
    "fig3b_isf": _across_peclets("Fig. 3b", _ISF_4, 4),
    "fig3c_isf": _across_densities("Fig. 3c", _ISF_FAR, 1e-3),
    "fig3c_loss": _across_densities("Fig. 3c, magnified", _ISF_FAR_LOSS, 1e-3),
    "supplement_ocf": _across_densities("Supplement", curves.OCF),
    "supplement_msd_perp": _across_densities("Supplement", curves.MSD_PERP),
    "supplement_exponent": _across_densities("Supplement", curves.EXPONENT),
    "map_simulation": _map("Simulation", simulated=True),
    "map_theory": _map("Theory", simulated=False),
    "beyond_crowds": Panel("Our result", crowd_figures.rotation_time, any_crowd=True),
    "beyond_thickness": Panel("Our result", crowd_figures.enhancement, any_crowd=True),
    "beyond_order": Panel("Our result", crowd_figures.order, any_crowd=True),
    "beyond_bending": Panel("Our result", crowd_figures.bending, any_crowd=True),
}
HINTS = {
    "fig1_msd": "The denser the crowd, the longer a needle swims straight before it diffuses.",
    "fig1_d_eff": "How much faster than a free swimmer the crowded ones spread.",
    "fig2b_tube_diameter": "The tube narrows in inverse proportion to the density.",
    "fig2c_tau_rot": "In a tube, the rotation time tends to grow as the density squared.",
    "fig2c_collapse": "The paper’s scaling would bring all activities onto one curve here.",
    "fig3a_isf": "At short distances, sliding along the tube competes with swimming.",
    "fig3a_tail": "The same on log axes, where slow sliding shows as a power law.",
    "fig3b_isf": "At about a needle’s length, straight swimming makes the ISF oscillate.",
    "fig3c_isf": "Over long distances the motion is diffusion, which crowding speeds up.",
    "fig3c_loss": "The start of that decay: swimming at first, and then diffusion.",
    "supplement_ocf": "How well a needle keeps its direction; the decay gives the rotation time.",
    "supplement_msd_perp": "Displacement across the needle; its plateau gives the tube’s diameter.",
    "supplement_exponent": "The slope of that displacement on log axes, which dips at the plateau.",
    "map_simulation": "The simulated ISF, as a colour, at every wavenumber and lag.",
    "map_theory": "The same map from the exact theory, with the run’s measured motility.",
    "beyond_crowds": "How long a swimmer keeps its course among swimming, idle or fixed needles.",
    "beyond_thickness": "How much faster than a free swimmer rods spread, before they line up.",
    "beyond_order": "Thicker rods line up at a lower density, which ends the tube.",
    "beyond_bending": "A filament that bends follows a curved tube, which caps what it can gain.",
}
