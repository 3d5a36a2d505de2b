"""Controls built on native inputs. The browser only proposes a value; the server checks it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import param

from needles.errors import InputError
from needles.parameters import Range, checked

from .component import Component


def within(ranges: Mapping[str, Range]) -> Callable[[str, object], float]:
    """A `check` for a `Number` that is not one of the simulation's parameters."""

    def check(name: str, text: object) -> float:
        with suppress(ValueError):
            if ranges[name].low <= (value := float(str(text))) <= ranges[name].high:
                return value
        raise InputError(f"{name} must be {ranges[name]}, not {str(text)[:40]!r}")

    return check


class _Bound(Component):
    """Shows one parameter of `owner`."""

    label = param.String(doc="Markup.")
    hint = param.String(doc="One plain sentence that explains the control.")

    __abstract = True

    def __init__(self, owner: param.Parameterized, field: str, **params: Any) -> None:
        super().__init__(value=getattr(owner, field), **params)
        self._owner, self._field = owner, field
        owner.param.watch(self._follow, field)

    def _follow(self, event: Any) -> None:
        self.value = event.new


class Number(_Bound):
    """Typed entry, with a slider if there are `stops` and a button for each of `presets`.

    It sets its field, even during a drag. `on_set` and `on_drag` take the values in its place;
    `on_drag` gets None if the slider is let go of without a change.
    """

    value = param.Number()
    stops = param.List(doc="The slider's values, evenly spaced along it.")
    presets = param.List()
    error = param.String()

    script = "ui/number.js"

    def __init__(
        self,
        owner: param.Parameterized,
        field: str,
        check: Callable[[str, object], float] = checked,
        *,
        on_set: Callable[[float], None] | None = None,
        on_drag: Callable[[float | None], None] | None = None,
        **params: Any,
    ) -> None:
        super().__init__(owner, field, **params)
        self._check, self._on_drag = check, on_drag
        self._on_set = on_set or partial(setattr, owner, field)

    def _follow(self, event: Any) -> None:
        self.param.update(value=event.new, error="")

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
            value = self._check(self._field, message)
        except InputError as error:
            self.error = str(error)
        else:
            self.error = ""
            take(value)


class Choice(_Bound):
    """One of a few options, given as {value: markup}."""

    value = param.String()
    options = param.List()

    script = "ui/choice.js"

    def __init__(
        self, owner: param.Parameterized, field: str, options: Mapping[str, str], **params: Any
    ) -> None:
        super().__init__(owner, field, options=[list(pair) for pair in options.items()], **params)
        self._allowed = tuple(options)

    def receive(self, value: Any) -> None:
        if value in self._allowed:
            setattr(self._owner, self._field, value)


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
