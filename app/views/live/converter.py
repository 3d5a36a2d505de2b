"""The card that turns a real filament into Pe and n*."""

from functools import partial

from needles.errors import InputError
from needles.parameters import Range

from ...session.state import PageState
from ...ui.controls import Button, Number, within
from ...ui.layout import Box, Card, Text, alert
from ...ui.symbols import N_STAR, TIME_UNIT, number
from .filament import Filament, convert

_MICROTUBULE = Filament(5, 25, speed=2, concentration=1, viscosity=1, temperature=20)
_FIELDS = {
    "length": ("µm", Range(1e-3, 1e4), "The filament’s length L, from end to end."),
    "diameter": ("nm", Range(0.1, 1e6), "Its thickness d, which is the model’s b."),
    "speed": ("µm/s", Range(0, 1e5), "How fast it swims along its own axis."),
    "concentration": ("µm⁻³", Range(0, 1e9), "Filaments per volume; 1 nM is 0.602 per µm³."),
    "viscosity": ("mPa s", Range(1e-3, 1e6), "That of the solvent; water has about 1."),
    "temperature": ("°C", Range(-200, 1000), "It sets the strength of the Brownian motion."),
}


class Converter:
    def __init__(self, state: PageState) -> None:
        self._settings: dict[str, float] = {}
        self._result = Text(kind="conversion")
        self._use = Button(
            "Simulate it",
            lambda: state.param.update(**self._settings),
            icon="play",
            hint="Start a run at this Pe, n* and thickness.",
        )
        self._numbers = {
            name: Number(
                partial(within, allowed, name),
                partial(self._set, name),
                value=getattr(_MICROTUBULE, name),
                label=f'{name.capitalize()} <span class="soft">{unit}</span>',
                hint=hint,
            )
            for name, (unit, allowed, hint) in _FIELDS.items()
        }
        fields = Box(*self._numbers.values(), kind="filament")
        self.card = Card(
            Box(fields, Box(self._result, self._use, kind="converted"), kind="converter"),
            heading="From a real filament",
            hint="Turns laboratory values into Pe, n* and b/L, with the friction of a slender rod.",
            kind="across",
        )
        self._convert()

    def _set(self, name: str, value: float) -> None:
        self._numbers[name].show(value)
        self._convert()

    def _convert(self) -> None:
        try:
            found = convert(Filament(**{name: box.value for name, box in self._numbers.items()}))
        except InputError as error:
            self._result.html, self._use.shown = alert(error), False
            return
        self._settings, self._use.shown = found.settings, True
        self._result.html = (
            f"<p><span>Pe = <b>{number(found.pe)}</b></span> <span>{N_STAR} ="
            f" <b>{number(found.n_star)}</b></span> <span><i>b</i>/<i>L</i> ="
            f" <b>{number(found.settings['thickness'], 2)}</b></span> <span>{TIME_UNIT} ="
            f" <b>{number(found.seconds)}</b> s</span></p>{''.join(map(alert, found.warnings))}"
        )
