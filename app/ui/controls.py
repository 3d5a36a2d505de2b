"""Controls built on native inputs. The browser only proposes a value; the server checks it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import param

from needles.errors import InputError
from needles.parameters import Range

from ..server.typed import typed_number
from .component import Component


def within(allowed: Range, name: str, text: object) -> float:
    """The check for a `Number` that is not one of the simulation's parameters."""
    with suppress(ValueError):
        if allowed.low <= (value := float(str(text))) <= allowed.high:
            return value
    raise InputError(f"{name} must be {allowed}, not {str(text)[:40]!r}")


class Number(Component):
    """Typed entry, with a slider if there are `stops` and a button for each of `presets`.

    `on_set` gets each value that passes `check`, and should `show` it. So it does during a drag,
    unless there is `on_drag`, which also gets None if the slider is let go of without a change.
    With `stays`, a refusal adds that the last good value is still in use.
    """

    label = param.String(doc="Markup.")
    hint = param.String(doc="One plain sentence that explains the control.")
    value: Any = param.Parameter(default=0.0, doc="A number, or a word that stands for none.")
    stops = param.List(doc="The slider's values, evenly spaced along it.")
    presets = param.List()
    error = param.String()

    script = "ui/number.js"

    def __init__(
        self,
        check: Callable[[object], float],
        on_set: Callable[[float], None],
        on_drag: Callable[[float | None], None] | None = None,
        *,
        stays: bool = False,
        **params: Any,
    ) -> None:
        super().__init__(**params)
        self._stays = stays
        self._check, self._on_set, self._on_drag = check, on_set, on_drag

    def show(self, value: float) -> None:
        if value != self.value:
            self.param.update(value=value, error="")

    def receive(self, message: Any) -> None:
        take: Callable[[float], None] = self._on_set
        match message:
            case {"drag": None}:
                if self._on_drag:
                    self._on_drag(None)
                return
            case {"drag": dragged}:
                take, message = self._on_drag or take, dragged
        try:
            value = self._check(typed_number(message) if isinstance(message, str) else message)
        except InputError as error:
            used = self.value if isinstance(self.value, str) else f"{self.value:.12g}"
            self.error = f"{error}. Still using {used}." if self._stays else str(error)
            if take is self._on_set and self._on_drag:  # a drag that ends here changes nothing
                self._on_drag(None)
                self.send("refused")
        else:
            self.error = ""
            take(value)


class Choice(Component):
    """One of a few options, given as {value: markup}: the first, unless there is a `value`."""

    label = param.String(doc="Markup.")
    hint = param.String()
    value = param.String()
    options = param.List()

    script = "ui/choice.js"

    def __init__(
        self, options: Mapping[str, str], on_set: Callable[[str], object], **params: Any
    ) -> None:
        params.setdefault("value", next(iter(options)))
        super().__init__(options=list(options.items()), **params)
        self._on_set = on_set

    def receive(self, value: Any) -> None:
        if any(value == option for option, _ in self.options):
            self.value = value
            self._on_set(value)


class Button(Component):
    """A `kind` of "primary" makes it stand out."""

    label = param.String(doc="Plain text.")
    hint = param.String()
    icon = param.String(doc="A name from `icons.js`.")

    script = "ui/button.js"

    def __init__(self, label: str, on_click: Callable[[], object], **params: Any) -> None:
        super().__init__(label=label, **params)
        self._on_click = on_click

    def receive(self, _: Any) -> None:
        self._on_click()
