"""The card that turns a real filament into Pe and n*."""

from html import escape
from typing import NamedTuple

import param

from needles.errors import InputError
from needles.parameters import RANGES, Range

from ...session.state import State
from ...ui.controls import Button, Number, within
from ...ui.layout import Box, Card, Text
from ...ui.symbols import N_STAR, TIME_UNIT, number
from .filament import Filament, convert


class Field(NamedTuple):
    unit: str
    allowed: Range
    hint: str


_FIELDS = {
    "length": Field("µm", Range(1e-3, 1e4), "The filament’s length L, from end to end."),
    "diameter": Field("nm", Range(0.1, 1e6), "Its thickness d, which the model takes as zero."),
    "speed": Field("µm/s", Range(0, 1e5), "How fast it swims along its own axis."),
    "concentration": Field(
        "µm⁻³", Range(0, 1e9), "Filaments per volume; 1 nM of them is 0.602 per µm³."
    ),
    "viscosity": Field("mPa s", Range(1e-3, 1e6), "That of the solvent; water has about 1."),
    "temperature": Field("°C", Range(-200, 1000), "It sets the strength of the Brownian motion."),
}


class Converter(param.Parameterized):
    # A microtubule in water.
    length = param.Number(default=5)
    diameter = param.Number(default=25)
    speed = param.Number(default=2)
    concentration = param.Number(default=1)
    viscosity = param.Number(default=1)
    temperature = param.Number(default=20)

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._settings: dict[str, float] = {}
        self._result = Text(kind="conversion")
        self._use = Button(
            "Simulate it", self._simulate, icon="play", hint="Start a run at this Pe and n*."
        )
        check = within({name: field.allowed for name, field in _FIELDS.items()})
        numbers = [
            Number(
                self,
                name,
                check,
                label=f'{name.capitalize()} <span class="soft">{field.unit}</span>',
                hint=field.hint,
            )
            for name, field in _FIELDS.items()
        ]
        self.card = Card(
            Box(
                Box(*numbers, kind="filament"),
                Box(self._result, self._use, kind="converted"),
                kind="converter",
            ),
            heading="From a real filament",
            hint="Turns laboratory values into Pe and n*, with the friction of a slender rod.",
            kind="across",
        )
        self.param.watch(self._show, list(_FIELDS))
        self._show()

    def _show(self, *_: object) -> None:
        try:
            found = convert(Filament(**{name: getattr(self, name) for name in _FIELDS}))
        except InputError as error:
            self._settings, figures, warnings = {}, "", [str(error)]
        else:
            self._settings = {
                name: min(float(f"{value:.3g}"), RANGES[name].high)
                for name, value in (("pe", found.pe), ("n_star", found.n_star))
            }
            warnings = list(found.warnings)
            figures = (
                f"<p><span>Pe = <b>{number(found.pe)}</b></span> <span>{N_STAR} ="
                f" <b>{number(found.n_star)}</b></span> <span>{TIME_UNIT} ="
                f" <b>{number(found.seconds)}</b> s</span></p>"
            )
        lines = "".join(f'<p class="error" role="alert">{escape(text)}</p>' for text in warnings)
        self._result.html, self._use.shown = figures + lines, bool(self._settings)

    def _simulate(self) -> None:
        self._state.param.update(**self._settings)
