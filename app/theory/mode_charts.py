"""The spheroidal eigenvalues: in the complex plane, and against the wavenumber."""

import math

import numpy as np
from numpy.typing import NDArray

from ..charts.model import Axis, Chart, Columns, Drawing, Layer, Mark
from ..wording import TAU, number
from .charts import Trial
from .spectrum import Needle, merging_wavenumber, slowest_pair

_MODES = 6
_KL = "<i>kL</i>"


def _points(rates: NDArray[np.complex128]) -> Columns:
    texts = [
        f"<i>λ</i> {TAU} = {number(rate.real)}"
        + (f" {'−+'[int(rate.imag > 0)]} {number(abs(rate.imag))} i" if rate.imag else "")
        for rate in rates
    ]
    return {"x": rates.real, "y": rates.imag, "error": np.zeros(len(rates)), "text": texts}


def _round_up(value: float) -> float:
    """In few steps, so that the axes hold still while the points move."""
    return 2.0 ** math.ceil(math.log2(value))


def _draw_plane(trial: Trial) -> Drawing:
    needle, kl = Needle(**trial.motility), trial.run.kl
    if not needle.within_reach(kl):
        return Drawing({}, (-0.2, 4), (-2, 2), f"Too many modes take part here: lower {_KL}.")
    rates, (k, pair) = needle.rates(kl, _MODES), slowest_pair(needle)
    # One line: in along the first rate's path, and out along the second's.
    ahead = needle.rates(kl, 2)[np.newaxis]
    pair = np.concatenate([pair, ahead]) if kl > k[-1] else pair
    path = np.concatenate([pair[::-1, 0], pair[:, 1]])
    layers = {
        "slowest": _points(rates[:2]),
        "faster": _points(rates[2:]),
        "path": {"x": path.real, "y": path.imag},
    }
    width = _round_up(max(3.5, 1.1 * rates[2].real))
    height = _round_up(max(1.5, 1.1 * abs(rates[0].imag)))
    note = "The slowest two are real: <b>the ISF decays smoothly</b>."
    if rates[0].imag:
        note = "The slowest two are a complex pair: <b>the ISF oscillates</b>."
    return Drawing(layers, (-0.05 * width, width), (-height, height), note)


def _draw_branches(trial: Trial) -> Drawing:
    needle = Needle(**trial.motility)
    (k, pair), merger, kl = slowest_pair(needle), merging_wavenumber(needle), trial.run.kl
    turning = pair[:, 0].imag != 0
    layers: dict[str, Columns] = {
        "first": {"x": k, "y": pair[:, 0].real},
        "second": {"x": k, "y": pair[:, 1].real},
        "frequency": {"x": k[turning], "y": np.abs(pair[turning, 0].imag)},
    }
    note = f"They do not merge up to {_KL} = 100: the swimming is too weak."
    if merger:
        strength = 2 * merger * needle.speed * needle.tau_rot
        note = f"They merge at {_KL} = <b>{number(merger)}</b> (2<i>kv</i>{TAU} = {strength:.2f})."
    lags = min(k[0], kl / 1.5), max(k[-1], 4 * kl)
    return Drawing(layers, lags, (-0.1, 3), note, [Mark(kl, "your kL", 0.1, line=True)])


PLANE = Chart(
    "eigenvalues",
    "Eigenvalues in the complex plane",
    "Plane",
    "The ISF is a sum of terms exp(−λt); it starts to oscillate where two of the rates λ merge.",
    Axis("decay rate, Re λ τᵣₒₜ", "Re <i>λ</i>", "linear"),
    Axis("frequency, Im λ τᵣₒₜ", "Im <i>λ</i>", "linear"),
    {
        "slowest": Layer("slowest two", "theory", "points"),
        "faster": Layer("faster ones", "free", "points"),
        "path": Layer(f"path of the two as {_KL} changes", "theory", "dotted"),
    },
    _draw_plane,
)
BRANCHES = Chart(
    "merger",
    "Where oscillations begin",
    "Merger",
    "The two slowest rates approach as the wavenumber grows, and go on as one with a frequency.",
    Axis("wavenumber kL", _KL),
    Axis("λ τᵣₒₜ", "<i>λ</i>", "linear"),
    {
        "first": Layer("slowest decay rate", "theory", "solid"),
        "second": Layer("the next", "free", "dashed"),
        "frequency": Layer("their frequency", "extension", "dotted"),
    },
    _draw_branches,
)
