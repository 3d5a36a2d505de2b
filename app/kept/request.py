"""A form with a button, for a request that takes a while and may be refused."""

from collections.abc import Callable
from html import escape
from typing import Any

import param

from needles.errors import InputError

from ..fit.components import Field, Form
from ..fit.job import Job
from ..ui.component import script
from ..wording import TIME_UNIT

TIME_LABEL = f"Total time in {TIME_UNIT}"

Answers = dict[str, str]


class Request(Form):
    """`prepare` takes the filled fields, and gives the work to do off the event loop."""

    label = param.String(doc="Plain text, on the button.")
    hint = param.String()
    message = param.String(doc="Markup, under the button.")

    _esm = script("kept/request.js")

    def __init__(
        self,
        fields: list[Field],
        prepare: Callable[[Answers], Callable[[], Any]],
        on_done: Callable[[Any], None],
        **params: Any,
    ) -> None:
        super().__init__(fields, **params)
        self._prepare, self._on_done = prepare, on_done
        self._job, self._busy = Job(on_progress=lambda _: None), False

    def _handle_msg(self, message: Any) -> None:
        match message:
            case {"submit": list(entries)}:
                for entry in entries[: len(self.fields)]:
                    super()._handle_msg(entry)
                self._submit()
            case _:
                super()._handle_msg(message)

    def _submit(self) -> None:
        if self._busy:
            return
        self._busy, self.message = True, "Saving…"
        try:
            work = self._prepare(self.values)
        except InputError as error:
            self._refuse(error)
        else:
            self._job.start(lambda _: work(), self._finish, self._refuse)

    def _finish(self, outcome: Any) -> None:
        self._busy, self.message = False, ""
        self._on_done(outcome)

    def _refuse(self, error: InputError) -> None:
        self._busy, self.message = False, f'<p class="callout failure">{escape(str(error))}</p>'
