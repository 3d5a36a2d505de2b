"""The card that turns the page's run into a kept one."""

from html import escape
from typing import TYPE_CHECKING

from needles.errors import InputError
from needles.runs.run import Run

from ..fit.components import Field, Form
from ..fit.job import Job
from ..runner import show_run
from ..server import visits
from ..state import State
from ..ui.controls import Button
from ..ui.layout import Card, Text
from ..wording import TIME_UNIT
from .actions import default_name, keep_run
from .record import Record

if TYPE_CHECKING:
    from ..live.view import LiveView

TIME_LABEL = f"Total time in {TIME_UNIT}"


class Message(Text):
    """A line under a form, which takes no room while it is empty."""

    def __init__(self) -> None:
        super().__init__(kind="kept-message", shown=False)

    def say(self, markup: str) -> None:
        self.param.update(html=markup, shown=bool(markup))

    def refuse(self, error: InputError) -> None:
        self.say(f'<p class="callout failure" role="alert">{escape(str(error))}</p>')


class KeepCard:
    def __init__(self, state: State) -> None:
        self._state, self._owner = state, visits.current().visitor.key
        self._job = Job(on_progress=lambda _: None)
        self._form, self._message = Form([], kind="keep"), Message()
        self._busy = False
        hint = "The run goes on after you close this tab, and is listed under Runs."
        button = Button("Keep running", self._keep, hint=hint)
        self.card = Card(
            self._form, button, self._message, heading="Keep", hint=hint, kind="settings keep"
        )
        state.param.watch(self._follow, "run")
        self._follow()

    def _follow(self, *_: object) -> None:
        run: Run | None = self._state.run
        self._message.say("")
        self._form.offer(
            [
                Field("name", "Name", default_name(run.parameters) if run else ""),
                Field("time", TIME_LABEL, f"{run.plan.time:g}" if run else ""),
            ]
        )

    def _keep(self) -> None:
        run, kl, answers = self._state.run, float(self._state.kl), self._form.values
        if self._busy:  # a double click
            return
        if run is None:
            self._refuse(InputError("There is no run to keep."))
            return

        def kept(outcome: tuple[Record, Run]) -> None:
            record, longer = outcome
            self._busy, self._form.values = False, {}
            if longer is not run and self._state.run is run:
                show_run(self._state, longer)
            self._message.say(
                f'<p role="status">Kept as <b>{escape(record.name)}</b>, under Runs.'
                " You can close this tab.</p>"
            )

        self._busy = True
        self._message.say("Saving…")
        self._job.start(lambda _: keep_run(self._owner, run, kl, answers), kept, self._refuse)

    def _refuse(self, error: InputError) -> None:
        self._busy = False
        self._message.refuse(error)


def add_keeping(view: "LiveView") -> None:
    view.sidebar.append(KeepCard(view.state).card)
