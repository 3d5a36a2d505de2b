"""The card that turns a real filament into the settings of a run."""

from functools import partial
from html import escape

from needles.errors import InputError
from needles.parameters import Range

from ...session.state import PageState
from ...ui.controls import Button, Choice, Number, within
from ...ui.layout import Box, Card, Text, alert
from ...ui.symbols import N_STAR, TAU, TIME_UNIT, number
from .filament import PRESETS, Conversion, Filament, convert

_FIELDS = {
    "length": ("µm", Range(1e-3, 1e4), "The filament’s length L, from end to end."),
    "diameter": ("nm", Range(0.1, 1e6), "Its thickness d, which is the model’s b."),
    "persistence_length": ("µm", Range(1e-3, 1e12), "Its bending stiffness over kT."),
    "speed": ("µm/s", Range(0, 1e5), "How fast it swims along its own axis."),
    "concentration": ("µm⁻³", Range(0, 1e9), "Filaments per volume; 1 nM is 0.602 per µm³."),
    "viscosity": ("mPa s", Range(1e-3, 1e6), "That of the solvent; water has about 1."),
    "temperature": ("°C", Range(-200, 1000), "It sets the strength of the Brownian motion."),
}


class Converter:
    def __init__(self, state: PageState) -> None:
        self._state = state
        self._found: Conversion | None = None
        self._result, self._source = Text(kind="conversion"), Text(kind="soft source")
        self._use = Button(
            "Simulate it",
            self._simulate,
            icon="play",
            hint="Start a run at this Pe and n*, with the bending or the thickness that limits it.",
        )
        self._presets = Choice(
            {name: name.capitalize() for name in PRESETS},
            self._fill,
            label="Example",
            hint="Fills in a measured persistence length, with examples for the rest.",
        )
        self._numbers = {
            name: Number(
                partial(within, allowed, name.replace("_", " ")),
                partial(self._set, name),
                label=f'{name.replace("_", " ").capitalize()} <span class="soft">{unit}</span>',
                hint=hint,
            )
            for name, (unit, allowed, hint) in _FIELDS.items()
        }
        examples = Box(self._presets, self._source, kind="examples")
        fields = Box(examples, *self._numbers.values(), kind="filament")
        self.card = Card(
            Box(fields, Box(self._result, self._use, kind="converted"), kind="converter"),
            heading="From a real filament",
            hint="Turns laboratory values into the model’s, with the friction of a slender rod.",
            kind="across",
        )
        self._fill(self._presets.value)
        for field in self._numbers.values():
            field.param.watch(lambda _: self._convert(), "error")

    def _fill(self, preset: str) -> None:
        for name, value in PRESETS[preset].filament._asdict().items():
            self._numbers[name].param.update(value=value, error="")
        self._source.html = f"Persistence length: {escape(PRESETS[preset].source)}"
        self._convert()

    def _set(self, name: str, value: float) -> None:
        if name in ("diameter", "persistence_length") and value != self._numbers[name].value:
            self._presets.value, self._source.html = "", ""  # it is no longer that filament
        self._numbers[name].show(value)
        self._convert()

    def _convert(self) -> None:
        self._found = None
        try:
            if any(field.error for field in self._numbers.values()):
                raise InputError("Correct the marked value to see the result.")
            self._found = convert(Filament(**{n: box.value for n, box in self._numbers.items()}))
            self._result.html = _markup(self._found)
        except InputError as error:
            self._result.html = alert(error)
        self._use.shown = self._found is not None

    def _simulate(self) -> None:
        try:
            if self._found:
                self._state.choose(**self._found.settings)
        except InputError as error:
            self._result.html = alert(error)


def _markup(found: Conversion) -> str:
    terms = {
        "Pe": number(found.pe),
        N_STAR: number(found.n_star),
        "<i>b</i>/<i>L</i>": number(found.thickness, 2),
        "<i>L</i><sub>p</sub>/<i>L</i>": number(found.persistence_length),
        TIME_UNIT: f"{number(found.seconds)}&nbsp;s",
    }
    values = " ".join(f"<span>{name} = <b>{value}</b></span>" for name, value in terms.items())
    by_bending, by_thickness = (number(ceiling, 1) for ceiling in found.ceilings)
    verdict = (
        f"<strong>Bending limits it.</strong> At any density {TAU} stays near or below"
        f" {by_bending}&nbsp;{TIME_UNIT}, where its thickness would allow about {by_thickness}."
        " It is simulated thin."
        if found.settings["persistence_length"]
        else f"<strong>Thickness limits it.</strong> Its crowd lines up once {TAU} is about"
        f" {by_thickness}&nbsp;{TIME_UNIT}, where its bending would allow about {by_bending}."
        " It is simulated rigid."
    )
    return f"<p>{values}</p><p>{verdict}</p>{''.join(map(alert, found.warnings))}"
