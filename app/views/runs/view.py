"""The Runs view: a visitor's kept runs and sweeps, and a form that starts a sweep."""

from collections.abc import Callable
from functools import partial
from html import escape
from itertools import combinations
from typing import Any

import param

from needles.errors import InputError
from needles.parameters import RUN_SETTINGS, TABLE

from ...server import resources, visits
from ...server.errands import Errand
from ...server.kept.actions import reopen, start_sweep
from ...server.kept.keeper import keeper
from ...server.kept.record import Record
from ...session.controls import options_of
from ...session.runner import show_run
from ...session.state import CROWD, DEFAULTS, PageState
from ...ui.component import Component
from ...ui.forms import Field
from ...ui.layout import Box, Card, Text
from ...ui.request import ERROR_FIELD, NAME_FIELD, TIME_FIELD, Answers, Request
from ...ui.symbols import N_STAR
from .rows import row

_REFRESH_SECONDS = 1
_LISTS = "Each number may be a list, with a comma and a space between its values."
_UNASKED = {"n_star": "16, 64, 256", "pe": "0, 125", "quality": DEFAULTS["quality"]}


def _setting(name: str) -> Field:
    """A menu has each choice, and then each set of them."""
    row, choices = TABLE[name], list(options_of(name)) if TABLE[name].choices else []
    sets = [", ".join(some) for n in range(len(choices)) for some in combinations(choices, n + 1)]
    default, *others = sets or [row.unset if row.default is None else str(row.default)]
    menu = tuple((some, some.capitalize()) for some in others)
    return Field(name, row.label, default.capitalize(), menu, name in CROWD, row.hint)


_SWEEP_FIELDS = [
    NAME_FIELD,
    Field("n_star", f"Densities {N_STAR}", _UNASKED["n_star"], hint=_LISTS),
    Field("pe", "Activities Pe", _UNASKED["pe"], hint="The activities to run at each density."),
    *(_setting(name) for name in reversed(RUN_SETTINGS) if name not in ("n_star", "pe", *CROWD)),
    TIME_FIELD,
    ERROR_FIELD,
    *map(_setting, CROWD),
]


class RunList(Component):
    rows = param.List(default=None, doc="None until they have been read.")
    problem = param.String(doc="Plain text.")

    script = "kept/list.js"

    def __init__(self, state: PageState) -> None:
        super().__init__()
        self._state, self._visit = state, visits.current()
        self._job, self._errand = Errand(long=True), Errand()
        self._visit.every(_REFRESH_SECONDS, self.refresh)
        state.follow(self.refresh, "view", "present")

    @property
    def _owner(self) -> str:
        """A new visitor's key is settled only once their page has connected."""
        return self._visit.visitor.key

    def refresh(self, *_: object) -> None:
        if self._state.view == "runs" and (self._state.present or self.rows is None):
            self._errand.start(
                lambda: [row(record) for record in keeper().records_of(self._owner)],
                lambda rows: self.param.update(rows=rows),
            )

    def receive(self, message: Any) -> None:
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
                lambda: reopen(record, record.points[index]),
                lambda run: show_run(self._state, run, view="live", kl=record.kl),
                self._refuse,
            )

    def _refuse(self, error: InputError) -> None:
        self.problem = str(error)


def build(state: PageState) -> Box:
    runs = RunList(state)
    about = Text(_about(visits.current().visitor.account), kind="about")
    sidebar = Box(_sweep_card(state, runs), about, kind="stack")
    return Box(sidebar, runs, kind="runs-view")


def _sweep_card(state: PageState, runs: RunList) -> Card:
    def prepare(answers: Answers) -> Callable[[], Record]:
        owner = visits.current().visitor.as_owner()
        return partial(start_sweep, owner, float(state.kl), _UNASKED | answers)

    def started(record: Record) -> None:
        form.message = f"<b>{escape(record.name)}</b> is in the list."
        runs.refresh()

    where = "the cluster" if resources.limits().dask_scheduler else "this server"
    hint = f"Runs every combination of these values on {where}."
    form = Request(
        _SWEEP_FIELDS,
        prepare,
        started,
        lambda record: keeper().has(record) and record.kl == state.kl,
        label="Start the sweep",
        hint=hint,
        kind="request sweep prominent",
    )
    lists = Text("Any number may be a list, such as 0, 0.5, 2.", kind="soft lists")
    return Card(lists, form, heading="New sweep", hint=hint, kind="settings")


def _about(account: str) -> str:
    whose = (
        f"They belong to your account, <b>{escape(account)}</b>."
        if account
        else "They belong to this browser, by a cookie: download what you must not lose."
    )
    return (
        "<p><b>Kept runs go on without you.</b> They are saved as they go, so they also outlast a"
        f" restart of the server.</p><p>No other visitor sees them. {whose}</p>"
    )
