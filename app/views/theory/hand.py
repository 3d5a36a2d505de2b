"""The four values of the theory, which follow the run until they are moved by hand."""

from typing import NamedTuple

import numpy as np
import param

from needles.figures.laws import free_motility
from needles.parameters import RANGES, Range
from needles.theory.spectrum import Needle, merging_wavenumber

from ...session.inputs import WATCHED, Inputs
from ...session.state import State
from ...ui.controls import Button, Number, within
from ...ui.layout import Card, Text
from ...ui.symbols import D_PARALLEL, D_PERP, TAU


class Slider(NamedTuple):
    label: str
    allowed: Range
    hint: str


_SLIDERS = {
    "tau_rot": Slider(
        f'Rotation time <span class="soft">{TAU}</span>',
        Range(0.01, 3000),
        "How long a needle keeps its direction; a free one has 1.",
    ),
    "d_perp": Slider(
        f'Across <span class="soft">{D_PERP}</span>',
        Range(1e-6, 1),
        "Diffusion across the needle; a free one has 1/24.",
    ),
    "d_parallel": Slider(
        f'Along <span class="soft">{D_PARALLEL}</span>',
        Range(1e-3, 1),
        "Diffusion along the needle; a free one has 1/12.",
    ),
    "speed": Slider(
        'Speed <span class="soft"><i>v</i></span>',
        Range(0, 30),
        "How fast the needle swims; the run has Pe/18.",
    ),
}


def _rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def _stops(allowed: Range) -> list[float]:
    values = np.geomspace(allowed.low or 0.03, allowed.high, 80)
    return sorted({allowed.low, *(_rounded(value, 2) for value in values)})


class Hand(param.Parameterized):
    # What the sliders show.
    tau_rot = param.Number()
    d_perp = param.Number()
    d_parallel = param.Number()
    speed = param.Number()
    motility = param.Dict(doc="The moved values, and the run's own in full for the rest.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._moved: dict[str, float] = {}
        self._following = False
        self._source = Text(kind="soft source")
        check = within({name: slider.allowed for name, slider in _SLIDERS.items()})
        sliders = [
            Number(
                self,
                name,
                check,
                label=slider.label,
                hint=slider.hint,
                stops=_stops(slider.allowed),
                kind="long",
            )
            for name, slider in _SLIDERS.items()
        ]
        self.card = Card(
            *sliders,
            self._source,
            Button(
                "Back to the run’s values",
                self._let_go,
                icon="reset",
                hint="Make all four follow the run again.",
            ),
            heading="Theory by hand",
            hint="These change the theory only, in units of L and the free rotation time.",
            kind="controls run",
        )
        self.to_merger = Button(
            "Go there",
            self._go_to_merger,
            kind="small",
            hint="Set kL to where the two rates merge.",
        )
        self.param.watch(self._move, list(_SLIDERS))
        state.param.watch(self._follow, WATCHED)
        self._follow()

    def _move(self, *events: param.parameterized.Event) -> None:
        if not self._following:
            self._moved |= {event.name: event.new for event in events}
            self._follow()

    def _let_go(self) -> None:
        self._moved = {}
        self._follow()

    def _follow(self, *_: object) -> None:
        inputs = Inputs.of(self._state)
        motility = (inputs.motility or free_motility(inputs.asked.pe)) | self._moved
        shown = {name: _rounded(value) for name, value in motility.items()} | self._moved
        self._following = True
        try:
            self.param.update(motility=motility, **shown)
        finally:
            self._following = False
        origin = (
            "predicted, until measured" if inputs.motility else "a free needle’s, until measured"
        )
        origin = "this run’s measured values" if inputs.measured else origin
        moved = len(self._moved)
        self._source.html = (
            f"{moved} of {len(_SLIDERS)} set by hand." if moved else f"These are {origin}."
        )

    def _go_to_merger(self) -> None:
        if merger := merging_wavenumber(Needle(**self.motility)):
            self._state.kl = min(max(_rounded(merger, 4), RANGES["kl"].low), RANGES["kl"].high)
