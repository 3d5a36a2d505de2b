"""The spheroidal eigenvalues: in the complex plane, and against the wavenumber."""

import math

import numpy as np
from numpy.typing import NDArray

from needles.figures.model import Annotation, Axis, Figure, Trace
from needles.notation import number
from needles.theory.spectrum import merging_wavenumber, slowest_pair, slowest_rates, within_reach

from ...session.board import Chart
from .charts import Trial

_MODES = 6


def _symbols(rates: NDArray[np.complex128], colour: str, label: str) -> Trace:
    texts = [f"is the frequency; {number(rate.real)} is the decay rate" for rate in rates]
    return Trace("symbols", rates.real, rates.imag, colour, label, texts=texts)


def _round_up(value: float) -> float:
    """In few steps, so that the axes hold still while the points move."""
    return 2.0 ** math.ceil(math.log2(value))


def _plane(width: float, height: float, traces: list[Trace], note: str) -> Figure:
    x = Axis("decay rate, Re λ τ_rot", (-0.05 * width, width), log=False)
    return Figure("", x, Axis("frequency, Im λ τ_rot", (-height, height), log=False), traces, note)


def _draw_plane(trial: Trial) -> Figure:
    needle, kl = trial.motility, trial.run.kl
    if not within_reach(kl, needle):
        return _plane(4, 2, [], "Too many modes take part here: lower kL.")
    rates, (k, pair) = slowest_rates(kl, needle, _MODES), slowest_pair(**needle)
    # One line: in along the first rate's path, and out along the second's.
    ahead = slowest_rates(kl, needle, 2)[np.newaxis]
    pair = np.concatenate([pair, ahead]) if kl > k[-1] else pair
    path = np.concatenate([pair[::-1, 0], pair[:, 1]])
    traces = [
        _symbols(rates[:2], "theory", "slowest two"),
        _symbols(rates[2:], "free", "faster ones"),
        Trace("dotted", path.real, path.imag, "theory", "path of the two as kL changes"),
    ]
    note = "The slowest two are real: **the ISF decays smoothly**."
    if rates[0].imag:
        note = "The slowest two are a complex pair: **the ISF oscillates**."
    width, height = max(3.5, 1.1 * rates[2].real), max(1.5, 1.1 * abs(rates[0].imag))
    return _plane(_round_up(width), _round_up(height), traces, note)


def _draw_branches(trial: Trial) -> Figure:
    needle, kl = trial.motility, trial.run.kl
    (k, pair), merger = slowest_pair(**needle), merging_wavenumber(**needle)
    turning = pair[:, 0].imag != 0
    traces = [
        Trace("solid", k, pair[:, 0].real, "theory", "slowest decay rate"),
        Trace("dashed", k, pair[:, 1].real, "free", "the next"),
        Trace("dotted", k[turning], np.abs(pair[turning, 0].imag), "extension", "their frequency"),
    ]
    note = "They do not merge up to kL = 100: the swimming is too weak."
    if merger:
        strength = 2 * merger * needle.speed * needle.tau_rot
        note = f"They merge at kL = **{number(merger)}** (2 k v τ_rot = {strength:.2f})."
    x = Axis("wavenumber kL", (min(k[0], kl / 1.5), max(k[-1], 4 * kl)))
    y, labels = Axis("λ τ_rot", (-0.1, 3), log=False), [Annotation(kl, "your kL", 0.1, line=True)]
    return Figure("", x, y, traces, note, labels=labels)


PLANE = Chart(
    "eigenvalues",
    "Eigenvalues in the complex plane",
    "The ISF is a sum of terms exp(−λt); it starts to oscillate where two of the rates λ merge.",
    _draw_plane,
)
BRANCHES = Chart(
    "merger",
    "Where oscillations begin",
    "The two slowest rates approach as the wavenumber grows, and go on as one with a frequency.",
    _draw_branches,
)
