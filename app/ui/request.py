"""A form with a button, for a request that takes a while and may be refused."""

from collections.abc import Callable
from functools import partial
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
    """`prepare` takes the filled fields, and gives the work to do off the event loop.

    While the last outcome `stands`, the same request gets that again, and is not done twice.
    """

    label = param.String(doc="Plain text, on the button.")
    hint = param.String()
    message = param.String(doc="Markup, under the button.")

    script = "ui/request.js"

    def __init__(
        self,
        fields: list[Field],
        prepare: Callable[[Answers], Callable[[], Any]],
        on_done: Callable[[Any], None],
        stands: Callable[[Any], bool],
        **params: Any,
    ) -> None:
        super().__init__(fields, **params)
        self._stands, self._outcome = stands, None
        self._done: list[Answers] = []  # as they were sent, and as `on_done` left the form
        self._prepare, self._on_done, self._job = prepare, on_done, Errand(long=True)

    def receive(self, message: Any) -> None:
        match message:
            case {"submit": list(entries)}:
                for entry in entries[: len(self.fields)]:
                    super().receive(entry)
                self._submit()
            case _:
                super().receive(message)

    def forget(self) -> None:
        self.message, self._outcome, self._done = "", None, []

    def _submit(self) -> None:
        if self._job.busy:
            return
        if self.values in self._done and self._stands(self._outcome):
            self._on_done(self._outcome)
            return
        self.message = "Saving…"
        try:
            finish = partial(self._finish, self.values)
            self._job.start(self._prepare(self.values), finish, self._refuse)
        except InputError as error:
            self._refuse(error)

    def _finish(self, answers: Answers, outcome: Any) -> None:
        self.message, typed_meanwhile = "", self.values != answers
        self._on_done(outcome)
        self._outcome, self._done = outcome, [answers, answers if typed_meanwhile else self.values]

    def _refuse(self, error: InputError) -> None:
        self.message = alert(error, "callout failure")
