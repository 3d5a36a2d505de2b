"""The crossover times of a run, from its measured motility, and the regimes between them."""

import math
from collections.abc import Callable, Mapping

from needles import units

from ..charts.model import Chart, Drawing, Mark
from ..live.inputs import Inputs

Motility = Mapping[str, float]

TAU_ROT = "τᵣₒₜ"
_BOTTOM, _TOP = 0.05, 0.95
_ROOM = 1 / 7  # the share of an axis that a regime's name needs


def _regimes(edges: list[float], names: list[tuple[str, float]]) -> list[Mark]:
    """Each name, at its height, halfway between two edges on a log axis."""
    room = (edges[-1] / edges[0]) ** _ROOM
    return [
        Mark(math.sqrt(start * end), name, height)
        for start, end, (name, height) in zip(edges[:-1], edges[1:], names, strict=True)
        if end > room * start
    ]


def msd_marks(motility: Motility, lags: tuple[float, float]) -> list[Mark]:
    """Swimming overtakes diffusion where v² t² = 6 D̄ t, and lasts until the needle has turned."""
    speed, tau_rot = motility["speed"], motility["tau_rot"]
    diffusion = 2 * motility["d_parallel"] + 4 * motility["d_perp"]
    if speed**2 * tau_rot <= diffusion:
        return _regimes([*lags], [("diffuses", _TOP)])
    start = diffusion / speed**2
    return [
        Mark(start, "6D/v²", _BOTTOM, line=True),
        Mark(tau_rot, TAU_ROT, _BOTTOM, line=True),
        *_regimes(
            [lags[0], start, tau_rot, lags[1]],
            [("diffuses", _TOP), ("swims", _TOP), ("diffuses", 0.3)],
        ),
    ]


def isf_marks(motility: Motility, kl: float) -> list[Mark]:
    """A straight swimmer gives sin(kvt)/(kvt), unless it turns or diffuses too soon."""
    speed, tau_rot = motility["speed"], motility["tau_rot"]
    first_zero = math.pi / (kl * speed) if speed else math.inf
    if first_zero < min(tau_rot, 3 / (kl**2 * units.D_PARALLEL)):
        return [Mark(first_zero, "π/kv", _TOP, line=True), Mark(tau_rot, TAU_ROT, 0.85, line=True)]
    return [Mark(tau_rot, TAU_ROT, _TOP, line=True)]


def _tube_marks(inputs: Inputs, motility: Motility, lags: tuple[float, float]) -> list[Mark]:
    """A needle feels its tube after d²/(4 D⊥⁰), and has left it after τ₀."""
    diameter = inputs.snapshot.estimates.tube_diameter.value if inputs.snapshot else None
    if diameter is None:
        return []
    felt, left = diameter**2 / (4 * units.D_PERP), units.disengagement_time(motility["speed"])
    if felt >= left:
        return []
    return [
        Mark(felt, "τₑ", _BOTTOM, line=True),
        Mark(left, "τ₀", _BOTTOM, line=True),
        *_regimes(
            [lags[0], felt, left, lags[1]], [("free", _TOP), ("caged", _TOP), ("new tubes", 0.2)]
        ),
    ]


def _ocf_marks(_: Inputs, motility: Motility, lags: tuple[float, float]) -> list[Mark]:
    tau_rot = motility["tau_rot"]
    return [
        Mark(tau_rot, TAU_ROT, _TOP, line=True),
        *_regimes([lags[0], tau_rot, lags[1]], [("remembers", 0.1), ("has turned", 0.6)]),
    ]


_MARKS: dict[str, Callable[[Inputs, Motility, tuple[float, float]], list[Mark]]] = {
    "msd": lambda _, motility, lags: msd_marks(motility, lags),
    "ocf": _ocf_marks,
    "ocf_loss": lambda _, motility, __: [Mark(motility["tau_rot"], TAU_ROT, _BOTTOM, line=True)],
    "isf": lambda inputs, motility, _: isf_marks(motility, inputs.kl),
    "msd_perp": _tube_marks,
}


def with_regimes(chart: Chart) -> Chart:
    if chart.name not in _MARKS:
        return chart

    def draw(inputs: Inputs) -> Drawing:
        drawing, motility = chart.draw(inputs), inputs.motility
        if motility is None:
            return drawing
        return drawing._replace(marks=_MARKS[chart.name](inputs, motility, drawing.x_range))

    return chart._replace(draw=draw)
