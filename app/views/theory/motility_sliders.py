"""The four values of the theory, which follow the run until they are moved by hand."""

from collections.abc import Callable
from functools import partial

import numpy as np

from needles.parameters import RANGES, Range
from needles.theory.motility import Motility
from needles.theory.spectrum import merging_wavenumber

from ...session.inputs import WATCHED, Inputs
from ...session.state import BY_HAND, PageState
from ...ui.controls import Button, Number, within
from ...ui.layout import Card, Text
from ...ui.symbols import symbol, title

_HINTS = {
    "tau_rot": "How long a needle keeps its direction; a free one has 1.",
    "d_perp": "Diffusion across the needle; a free one has 1/24.",
    "d_parallel": "Diffusion along the needle; a free one has 1/12.",
    "speed": "How fast the needle swims; the run has Pe/18.",
}


def _rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")


def _stops(allowed: Range) -> list[float]:
    values = np.geomspace(allowed.low or 0.03, allowed.high, 80)
    return sorted({allowed.low, *(_rounded(value, 2) for value in values)})


def _short_title(name: str) -> str:
    return title(name).removeprefix("Diffusion ").capitalize()


class MotilitySliders:
    def __init__(self, state: PageState) -> None:
        self._state = state
        self.motility = Motility.free(0)  # the moved values, and the run's own for the rest
        self.on_change: Callable[[], object] = lambda: None  # of those, or of the run
        self._source = Text(kind="soft source")
        self._sliders = {
            name: Number(
                partial(within, allowed, name),
                partial(self._move, name),
                partial(self._move, name, held=True),
                stays=True,
                label=f'{_short_title(name)} <span class="soft">{symbol(name)}</span>',
                hint=_HINTS[name],
                stops=_stops(allowed),
                kind="long",
            )
            for name, allowed in BY_HAND.items()
        }
        hint = "Make all four follow the run again."
        self.card = Card(
            *self._sliders.values(),
            self._source,
            Button("Back to the run’s values", self._let_go, icon="reset", hint=hint),
            heading="Theory by hand",
            hint="These change the theory only, in units of L and the free rotation time.",
            kind="controls sliders run",
        )
        hint = "Set kL to where the two rates merge."
        self.to_merger = Button("Go there", self._go_to_merger, kind="small", hint=hint)
        state.follow(self._follow, *WATCHED, "by_hand")

    def _move(self, name: str, value: float | None, held: bool = False) -> None:
        moved = {} if value is None else {name: value}
        self._state.param.update(by_hand=self._state.by_hand | moved, held=held and bool(moved))

    def _let_go(self) -> None:
        self._state.by_hand = {}

    def _follow(self) -> None:
        inputs, moved = Inputs.of(self._state), self._state.by_hand
        self.motility = Motility(**(inputs.motility or Motility.free(inputs.asked.pe)) | moved)
        for name, value in self.motility.items():
            self._sliders[name].show(moved.get(name, _rounded(value)))
        self.on_change()
        origin = f"{'predicted' if inputs.motility else 'a free needle’s'}, until measured"
        origin = f"this run’s {inputs.method} values" if inputs.measured else origin
        told = f"{len(moved)} of {len(BY_HAND)} set by hand." if moved else f"These are {origin}."
        self._source.html = inputs.void or told

    def _go_to_merger(self) -> None:
        if merger := merging_wavenumber(**self.motility):
            wanted = _rounded(merger, 4)
            kl = self._state.kl = min(max(wanted, RANGES["kl"].low), RANGES["kl"].high)
            if kl != wanted:
                self._state.notice = f"They merge at kL = {wanted:g}, but kL ends at {kl:g}."
