"""The Runs view: a visitor's kept runs and sweeps, and a form that starts a sweep."""

from functools import partial
from html import escape
from typing import Any

import panel as pn
import param

from needles.errors import InputError

from ..background import Background
from ..fit.components import Field
from ..fit.job import Job
from ..runner import show_run
from ..server import resources, visits
from ..state import State
from ..ui.component import Component, script
from ..ui.layout import Box, Card, Text
from ..wording import D_EFF, DIFFUSIVITY_UNIT, N_STAR, TAU, TIME_UNIT
from .actions import reopen, start_sweep
from .keeper import keeper
from .record import Record
from .request import TIME_LABEL, Request
from .rows import row

_REFRESH_MS = 1000
_GRID = {"n_star": "16, 64, 256", "pe": "0, 125"}
_SWEEP_FIELDS = [
    Field("name", "Name", "optional"),
    Field("n_star", f"Densities {N_STAR}", _GRID["n_star"]),
    Field("pe", "Activities Pe", _GRID["pe"]),
    Field("quality", "Quality", "Quick", (("precise", "Precise"),)),
    Field("seed", "Seed", "1"),
    Field("time", TIME_LABEL, "chosen for each point"),
]
_COLUMNS = [N_STAR, "Pe", f"{TAU} in {TIME_UNIT}", f"{D_EFF} in {DIFFUSIVITY_UNIT}", "done"]


class RunList(Component):
    rows = param.List(default=None, doc="None until they have been read.")
    columns = param.List(default=_COLUMNS)
    problem = param.String(doc="Plain text.")

    _esm = script("kept/list.js")

    def __init__(self, state: State, owner: str) -> None:
        super().__init__()
        self._state, self._owner = state, owner
        self._job, self._background = Job(on_progress=lambda _: None), Background()
        document: Any = pn.state.curdoc
        document.add_periodic_callback(self.refresh, _REFRESH_MS)
        state.param.watch(self.refresh, ["view", "present"])
        self.refresh()

    def refresh(self, *_: object) -> None:
        if self._state.view == "runs" and (self._state.present or self.rows is None):
            self._background.submit(
                lambda: [row(record) for record in keeper().records_of(self._owner)], self._show
            )

    def _show(self, rows: list[dict[str, Any]]) -> None:
        if rows != self.rows:
            self.rows = rows

    def _handle_msg(self, message: Any) -> None:
        self.problem = ""
        try:
            match message:
                case ["pause" | "resume" as action, record_id]:
                    keeper().set_going(keeper().find(self._owner, record_id), action == "resume")
                case ["delete", record_id]:
                    keeper().delete(keeper().find(self._owner, record_id))
                case ["open", record_id, int(index)]:
                    self._open(keeper().find(self._owner, record_id), index)
                case "live":
                    self._state.view = "live"
        except InputError as error:
            self._refuse(error)
        self.refresh()

    def _open(self, record: Record, index: int) -> None:
        if 0 <= index < len(record.points):
            self._job.start(
                lambda _: reopen(record, record.points[index]),
                lambda run: show_run(self._state, run, view="live", kl=record.kl),
                self._refuse,
            )

    def _refuse(self, error: InputError) -> None:
        self.problem = str(error)


def runs_view(state: State) -> Box:
    visitor = visits.current().visitor
    runs = RunList(state, visitor.key)
    about = Text(_about(visitor.account), kind="about")
    sidebar = Box(_sweep_card(state, visitor.key, runs), about, kind="stack")
    return Box(sidebar, runs, kind="runs-view")


def _sweep_card(state: State, owner: str, runs: RunList) -> Card:
    where = "the cluster" if resources.limits().dask_scheduler else "this server"
    hint = f"Runs every pair of a density and an activity on {where}."
    form = Request(
        _SWEEP_FIELDS,
        lambda answers: partial(start_sweep, owner, float(state.kl), _GRID | answers),
        runs.refresh,
        label="Start the sweep",
        hint=hint,
        kind="request sweep prominent",
    )
    return Card(form, heading="New sweep", hint=hint, kind="settings")


def _about(account: str) -> str:
    document: Any = pn.state.curdoc
    logout = document.session_context.logout_url
    sign_out = f' <a href="{escape(logout)}">Sign out</a>' if logout else ""
    whose = (
        f"They belong to your account, <b>{escape(account)}</b>."
        if account
        else "They belong to this browser, by a cookie: download what you must not lose."
    )
    return (
        "<p><b>Kept runs go on without you.</b> They are saved as they go, so they also outlast a"
        f" restart of the server.</p><p>No other visitor sees them. {whose}{sign_out}</p>"
    )
