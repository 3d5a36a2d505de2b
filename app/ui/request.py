"""A form with a button, for a request that takes a while and may be refused."""

from collections.abc import Callable
from typing import Any

import param

from needles.errors import InputError

from ..server.errands import Errand
from .forms import Field, Form
from .layout import alert
from .symbols import TIME_UNIT

NAME_FIELD = Field("name", "Name", "optional", hint="What the list under Runs calls it.")
TIME_FIELD = Field(
    "time",
    f"Total time in {TIME_UNIT}",
    "automatic",
    hint="How long to simulate, in rotation times of a free needle.",
)
ERROR_FIELD = Field(
    "error",
    "Target error",
    "none",
    hint="Run at least until the rotation time at dt = 0 has this error: 0.01 is 1%.",
)

Answers = dict[str, str]


class Request(Form):
    """`prepare` takes the filled fields, and gives the work to do off the event loop."""

    label = param.String(doc="Plain text, on the button.")
    hint = param.String()
    message = param.String(doc="Markup, under the button.")

    script = "ui/request.js"

    def __init__(
        self,
        fields: list[Field],
        prepare: Callable[[Answers], Callable[[], Any]],
        on_done: Callable[[Any], None],
        **params: Any,
    ) -> None:
        super().__init__(fields, **params)
        self._prepare, self._on_done, self._job = prepare, on_done, Errand(long=True)

    def receive(self, message: Any) -> None:
        match message:
            case {"submit": list(entries)}:
                for entry in entries[: len(self.fields)]:
                    super().receive(entry)
                self._submit()
            case _:
                super().receive(message)

    def _submit(self) -> None:
        if self._job.busy:
            return
        self.message = "Saving…"
        try:
            self._job.start(self._prepare(self.values), self._finish, self._refuse)
        except InputError as error:
            self._refuse(error)

    def _finish(self, outcome: Any) -> None:
        self.message = ""
        self._on_done(outcome)

    def _refuse(self, error: InputError) -> None:
        self.message = alert(error, "callout failure")
