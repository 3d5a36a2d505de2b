"""The card that turns the page's run into a kept one."""

from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING

from needles.errors import InputError
from needles.runs.run import Run

from ..fit.components import Field
from ..runner import show_run
from ..server import visits
from ..ui.layout import Card
from .actions import keep_run
from .record import Record
from .request import TIME_LABEL, Answers, Request

if TYPE_CHECKING:
    from ..live.view import LiveView

_HINT = "The run goes on after you close this tab, and is listed under Runs."


def add_keeping(view: "LiveView") -> None:
    state, owner = view.state, visits.current().visitor.key

    def prepare(answers: Answers) -> Callable[[], tuple[Run, Record, Run]]:
        run, kl = state.run, float(state.kl)
        if run is None:
            raise InputError("There is no run to keep.")
        return lambda: (run, *keep_run(owner, run, kl, answers))

    def kept(outcome: tuple[Run, Record, Run]) -> None:
        run, record, longer = outcome
        if longer is not run and state.run is run:
            show_run(state, longer)
        message = f"Kept as <b>{escape(record.name)}</b>, under Runs. You can close this tab."
        form.param.update(values={}, message=message)

    def follow(*_: object) -> None:
        time = f"{state.run.plan.time:g}" if state.run else ""
        form.message = ""
        form.offer([Field("name", "Name", "optional"), Field("time", TIME_LABEL, time)])

    form = Request([], prepare, kept, label="Keep running", hint=_HINT, kind="request keep")
    state.param.watch(follow, "run")
    follow()
    view.sidebar.append(Card(form, heading="Keep", hint=_HINT, kind="settings keep"))
