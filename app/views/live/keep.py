"""The card that turns the page's run into a kept one."""

from collections.abc import Callable
from html import escape

from needles.errors import InputError
from needles.runs.run import Run

from ...server import visits
from ...server.kept.actions import keep_run
from ...server.kept.keeper import keeper
from ...server.kept.record import Record
from ...session.runner import show_run
from ...session.state import PageState
from ...ui.layout import Fold
from ...ui.request import ERROR_FIELD, NAME_FIELD, TIME_FIELD, Answers, Request

_HINT = "The run goes on after you close this tab, and is listed under Runs."


def keep_card(state: PageState) -> Fold:
    def prepare(answers: Answers) -> Callable[[], tuple[Run, Record, Run]]:
        run, kl, owner = state.run, float(state.kl), visits.current().visitor.as_owner()
        if run is None:
            raise InputError("There is no run to keep.")
        return lambda: (run, *keep_run(owner, run, kl, answers))

    def kept(outcome: tuple[Run, Record, Run]) -> None:
        run, record, longer = outcome
        if longer is not run and state.run is run:
            show_run(state, longer)
        message = f"Kept as <b>{escape(record.name)}</b>, under Runs. You can close this tab."
        form.param.update(values={}, message=message)

    def offer() -> None:
        time = f"{state.run.plan.time:g}" if state.run else ""
        error = ERROR_FIELD
        if state.run and state.run.parameters.error:
            error = error._replace(placeholder=f"{state.run.parameters.error:g}")
        form.forget()
        form.offer([NAME_FIELD, TIME_FIELD._replace(placeholder=time), error])

    def stands(outcome: tuple[Run, Record, Run]) -> bool:
        return outcome[2] is state.run and keeper().has(outcome[1])

    form = Request([], prepare, kept, stands, label="Keep running", hint=_HINT, kind="request keep")
    state.follow(offer, "run")
    return Fold(form, heading="Keep", gist="on the server", hint=_HINT, kind="settings keep")
