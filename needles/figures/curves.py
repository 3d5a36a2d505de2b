"""Correlation functions against the lag: symbols for simulation, and lines for theory."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import units
from ..arrays import Floats
from ..measure.results import Curves, Series
from ..notation import number
from ..theory import moments
from ..theory.isf import isf
from ..theory.motility import Motility
from . import regimes
from .laws import free_d_eff
from .model import INK, SYMBOLS, Axis, Figure, Map, Mark, PlottedRun, Trace, Varied, colours, origin

Theory = Callable[[Floats, Motility], Floats]

LAG = "lag t / τ_rot⁰"
KEY = "Symbols: simulation. Lines: tube theory with each run’s measured motility."
_LINE_POINTS = 400
_FIRST_LONG_LAG = 4  # in steps: from here on there are four lags to the octave


class LimitingForm(NamedTuple):
    """A simpler form of the theory, drawn beside it for the runs to which it `applies`."""

    label: str
    mark: Mark
    theory: Theory
    applies: Callable[[PlottedRun], bool] = lambda _: True


class CurveKind(NamedTuple):
    title: str
    y: Axis
    lags: tuple[float, float]
    series: Callable[[Curves], Series]
    theory: Theory | None
    note: str = KEY
    limit: LimitingForm | None = None
    long_reach: float = 0  # how many τ_rot of a long run to show, if the step suits the quantity
    labels: regimes.Labeller = lambda motility, lags: []

    def dots(self, curves: Curves, colour: str, label: str) -> Trace:
        value, error = self.series(curves)
        return Trace("dots", curves.t, value, colour, label, error, steps=curves.dt)

    def line(self, mark: Mark, motility: Motility, colour: str, label: str = "") -> Trace:
        assert self.theory is not None
        return Trace(mark, *_line(self.theory, self.lags, **motility), colour, label)

    def figure(self, traces: Sequence[Trace], note: str) -> Figure:
        return Figure(self.title, Axis(LAG, self.lags), self.y, traces, note, dense=True)


@lru_cache(maxsize=2048)
def _line(theory: Theory, lags: tuple[float, float], **motility: float) -> tuple[Floats, Floats]:
    """Most redraws of a run have new points beside the same lines."""
    t = np.geomspace(*lags, _LINE_POINTS)
    return t, theory(t, Motility(**motility))


MSD = CurveKind(
    "Mean-square displacement",
    Axis("MSD / L²", (1e-6, 1e9)),
    (1e-5, 1e4),
    lambda curves: curves.msd,
    lambda t, motility: moments.msd(t, **motility),
    long_reach=math.inf,
    labels=regimes.msd_labels,
)
OCF = CurveKind(
    "Orientational correlation",
    Axis("⟨u(t) · u(0)⟩", (-0.05, 1.05), log=False),
    (1e-3, 1e4),
    lambda curves: curves.ocf,
    lambda t, motility: moments.ocf(t, tau_rot=motility.tau_rot),
    "Symbols: simulation. Lines: exp(−t/τ_rot).",
    long_reach=12,  # only noise follows
    labels=regimes.ocf_labels,
)
MSD_PERP = CurveKind(
    "Displacement across the needle",
    Axis("MSD_⊥ / L²", (1e-7, 30)),
    (1e-5, 1e2),
    lambda curves: curves.msd_perp,
    lambda t, motility: moments.msd_perp(t, d_perp=motility.d_perp),
    "Symbols: simulation. Lines: 4 D_⊥ t, for a tube of no width.",
)
EXPONENT = CurveKind(
    "Local exponent across the needle",
    Axis("d ln MSD_⊥ / d ln t", (0, 1.2), log=False),
    (1e-5, 1e1),
    lambda curves: Series(curves.exponent_perp, np.zeros(len(curves.t))),
    None,
    "Simulation. 1 is diffusion and 0 confinement; the minimum marks the tube.",
)


def isf_lags(kl: float, pe: float) -> tuple[float, float]:
    """Whole decades around the free needle's decay, with room for a tube's slower one."""
    swimming = min(kl * units.swim_speed(pe), kl**2 * free_d_eff(pe))
    decade = round(-math.log10(swimming + kl**2 * units.D_MEAN))
    return 10.0 ** min(decade - 2, -2), 10.0 ** (decade + 2 + (kl > 10))


def isf_at(kl: float, lags: tuple[float, float]) -> CurveKind:
    return CurveKind(
        f"ISF at kL = {kl:g}",
        Axis("F(k, t)", (-0.28, 1.05), log=False),
        lags,
        lambda curves: curves.isf(kl),
        lambda t, motility: isf(kl, t, **motility),
        labels=lambda motility, _: regimes.isf_labels(motility, kl),
    )


def family(quantity: CurveKind, results: Sequence[PlottedRun], varied: Varied) -> Figure:
    """One colour for each value of the `varied` parameter."""
    results = [result for result in results if result.curves is not None]
    palette = colours(varied, (getattr(r.parameters, varied) for r in results if not r.own))
    limit = quantity.limit
    if not quantity.long_reach:
        results = [result._replace(long=None) for result in results]
    lines, limits, symbols = [], [], []
    for result in results:
        value = getattr(result.parameters, varied)
        colour, label = INK if result.own else palette[value], f"{SYMBOLS[varied]} = {value:g}"
        symbols.append(
            _symbols(quantity, result, colour, f"your run, {label}" if result.own else label)
        )
        if quantity.theory is not None and (motility := (result.long or result).motility):
            lines.append(quantity.line("solid", motility, colour))
            if limit is not None and limit.applies(result) and not result.own:
                limits.append(
                    Trace(limit.mark, *_line(limit.theory, quantity.lags, **motility), INK)
                )
    if limit is not None and limits:
        limits[0] = limits[0]._replace(label=limit.label)
    y = up_to(quantity.y, lines) if quantity is MSD else quantity.y
    note = " ".join([quantity.note, *_long_run_notes(results, varied)])
    return quantity.figure([*lines, *symbols, *limits], note)._replace(y=y)


def _long_run_notes(results: Sequence[PlottedRun], varied: Varied) -> list[str]:
    """Which step each long curve has, and what that does to it."""
    by_step: dict[float | None, list[float]] = {}
    stretches = []
    for result in results:
        if result.long is not None:
            value = getattr(result.parameters, varied)
            by_step.setdefault(result.long.parameters.dt, []).append(value)
            coarse, true = result.long.estimates.tau_rot.value, result.estimates.tau_rot.value
            stretches += [coarse / true] if coarse and true else []
    if not stretches:
        return []
    steps = " and ".join(
        f"**dt = {dt:g}** for {SYMBOLS[varied]} = {_span(values)}" for dt, values in by_step.items()
    )
    others = any(result.long is None and not result.own for result in results)
    return [
        f"Long runs: {steps}.",
        f"Their lines use that step’s τ_rot, up to {max(stretches):.1f} times the value at dt = 0"
        + (", which the other lines use." if others else "."),
    ]


def _span(values: Sequence[float]) -> str:
    return f"{values[0]:g}" + (f"–{values[-1]:g}" if len(values) > 1 else "")


def up_to(axis: Axis, lines: Sequence[Trace]) -> Axis:
    """The axis, ending at the first power of ten above the ends of these rising lines."""
    top = max((line.y[-1] for line in lines), default=axis.limits[1])
    return axis._replace(limits=(axis.limits[0], 10.0 ** math.ceil(math.log10(top))))


def _measured(quantity: CurveKind, result: PlottedRun) -> Floats:
    """Rows of the lag, the step, the value and its error. A long run takes over where it can."""
    assert result.curves is not None
    rows = np.array([result.curves.t, result.curves.dt, *quantity.series(result.curves)])
    if result.long is None or (motility := result.long.motility) is None:
        return rows
    late = _measured(quantity, result.long)
    start, end = _FIRST_LONG_LAG * late[1, 0], quantity.long_reach * motility.tau_rot
    # The margin keeps two symbols from lying on each other.
    early, taken = rows[0] < start / 1.1, (late[0] >= start) & (late[0] <= end)
    return np.hstack([rows[:, early], late[:, taken]])


def _symbols(quantity: CurveKind, result: PlottedRun, colour: str, label: str) -> Trace:
    t, steps, value, error = _measured(quantity, result)
    # Two symbols to the octave keep a family legible. An oscillating ISF needs all four.
    stride = 1 if quantity.y.limits[0] < -0.1 else 2
    shown = np.flatnonzero((t >= quantity.lags[0]) & (t <= quantity.lags[1]))[::-stride][::-1]
    return Trace(
        "symbols",
        t[shown],
        value[shown],
        colour,
        label,
        error[shown],
        marker="diamond" if result.own else "circle",
        runs=[result.parameters] * len(shown),
        texts=[f"at t = {number(t[i])}, dt = {steps[i]:.2g}; {origin(result)}" for i in shown],
    )


def isf_map(result: PlottedRun | None, *, simulated: bool) -> Figure:
    """F over wavenumber and lag: simulated as far as the run reaches, or the tube theory."""
    x, y = Axis(LAG, (1e-4, 1e3)), Axis("wavenumber kL", (0.1, 100))
    k_edges = np.geomspace(*y.limits, 49)
    wavenumbers = np.sqrt(k_edges[1:] * k_edges[:-1])
    if simulated and result and result.curves and len(result.curves.t) > 1:
        t = result.curves.t
        values = [result.curves.isf(k).value for k in wavenumbers]
        note = "Simulation. It is blank where the run does not reach."
    elif not simulated and result and (motility := result.motility):
        t = np.geomspace(*x.limits, 141)
        values = [isf(k, t, **motility) for k in wavenumbers]
        note = "Tube theory with the run’s measured motility."
    else:
        return Figure("Map of the ISF", x, y, note="No run has measured this point yet.")
    t_edges = np.concatenate([t[:1], np.sqrt(t[1:] * t[:-1]), t[-1:]])
    return Figure(
        "Map of the ISF", x, y, note=note, map=Map(t_edges, k_edges, np.array(values), "F(k, t)")
    )
