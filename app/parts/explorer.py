"""A live run with its 3D view, plots and controls, as an ordinary Panel `Viewer`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn
import param

from needles.console import in_notebook
from needles.docstrings import with_arguments
from needles.errors import CallError, InputError, refuse_unknown
from needles.parameters import ON_PAGE, RANGES, RUN_SETTINGS, TABLE, checked
from needles.results.run_result import RunResult
from needles.runs.run import Run

from ..server.sizes import check_plan
from ..session.board import Board
from ..session.controls import crowd_card, parameter_card
from ..session.inputs import WATCHED, Inputs
from ..session.runner import Runner, show_run
from ..session.state import DEFAULTS, PageState, allowed
from ..ui.component import Component
from ..ui.layout import Box, Text, alert
from ..ui.viewer.view import NeedleViewer
from ..views.live.estimates import estimates_card
from ..views.live.run_card import run_card
from ..views.live.view import CHARTS
from .guest import Guest
from .internals import extension_is_loaded
from .part import Part

_CHARTS = {chart.name: chart for charts in CHARTS for chart in charts}
_SHARED = (*ON_PAGE, "paused")  # the Explorer and the page may each set them


def _parameter(name: str) -> param.Parameter:
    """Of the kind from which Panel makes the right widget."""
    row = TABLE[name]
    about: Any = {"default": DEFAULTS[name], "label": row.symbol or row.label, "doc": row.hint}
    if row.choices:
        return param.Selector(objects=list(row.choices), **about)
    low, high, whole = RANGES[name]
    kind: Any = param.Integer if whole else param.Number
    return kind(bounds=(low, high), **about)


_Settings: Any = param.parameterized_class(
    "Settings", {name: _parameter(name) for name in ON_PAGE}, bases=(pn.viewable.Viewer,)
)


@with_arguments(
    **{name: replace(TABLE[name], default=DEFAULTS[name]).help for name in ON_PAGE},
    paused="Whether the run stands still (default: False).",
)
class Explorer(_Settings):
    """A live run. Each argument is a param, and changing any but `kl` and `paused` starts anew.

    Show it whole, or lay out its `controls`, `scene`, `estimates` and `plot(name)` apart. It
    simulates while a browser shows one of them, and `result` is then the run so far.

    >>> import panel as pn
    >>> explorer = needles.panel.Explorer(n_star=64, pe=125)
    >>> page = pn.Row(explorer.scene, explorer.plot("ocf"), explorer.param.n_star)
    >>> explorer.n_star = 256
    >>> explorer.close()
    """

    paused = param.Boolean(default=False)
    result = param.ClassSelector(class_=RunResult, constant=True, doc="None until there is one.")

    def __init__(self, **params: Any) -> None:
        refuse_unknown(params, (*_SHARED, "name"))
        given = {name: checked(name, params[name]) for name in ON_PAGE if name in params}
        super().__init__(**params | allowed(DEFAULTS, given))
        if in_notebook() and not extension_is_loaded():
            pn.extension(inline=True)  # so that it works offline
        self._guest, self._parts = Guest.admitted(), dict[str, Part]()
        self._agreed = {name: getattr(self, name) for name in _SHARED}  # with the page
        self._state = PageState(**self._agreed)
        self._guest.call(self._begin)
        self.param.watch(self._to_page, list(_SHARED))

    @classmethod
    def of(cls, result: RunResult) -> "Explorer":
        """Shows a run of `simulate` or `load`. Its needles are simulated again from its seed."""
        if not isinstance(result, RunResult):
            raise CallError(f"an Explorer shows one run, and not a {type(result).__name__}")
        check_plan(result.plan)
        run = result.to_run() if result.resumable else Run(result.parameters, result.plan)
        explorer = cls(kl=result.kl[0], **{n: getattr(result.parameters, n) for n in RUN_SETTINGS})
        explorer._guest.call(show_run, explorer._state, run)
        return explorer

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, checked(name, value) if name in ON_PAGE else value)

    @property
    def controls(self) -> Part:
        """The sliders, the crowd and the run's progress."""

        def build(state: PageState) -> Component:
            return Box(parameter_card(state), crowd_card(state), run_card(state), kind="stack")

        return self._part("controls", build, width=280, sizing_mode=None)

    @property
    def scene(self) -> Part:
        """The needles in 3D."""
        return self._part("scene", NeedleViewer, height=440, min_width=320)

    @property
    def estimates(self) -> Part:
        """The measured values, with the run's warnings."""
        return self._part("estimates", estimates_card, min_width=280)

    def plot(self, name: str) -> Part:
        """A plot that grows with the run, beside the theory: "msd", "ocf", "isf" and others."""
        if str(name) not in _CHARTS:
            raise InputError(f"a plot must be one of {', '.join(_CHARTS)}, not {str(name)[:40]!r}")

        def build(state: PageState) -> Component:
            board = Board(state, "live", [[_CHARTS[name]]], partial(Inputs.of, state), 1)
            state.param.watch(board.redraw, WATCHED)
            return board.cards[0]

        return self._part(name, build, height=340, min_width=280)

    def close(self) -> None:
        """Stops the run for good, and frees its memory. The end of a session does so too."""
        self._guest.close()

    def __panel__(self) -> pn.Row:
        plots = pn.Row(self.plot("msd"), self.plot("ocf"), sizing_mode="stretch_width")
        below = pn.Row(self.plot("isf"), self.estimates, sizing_mode="stretch_width")
        views = pn.Column(self.scene, plots, below, sizing_mode="stretch_width")
        return pn.Row(self.controls, views, sizing_mode="stretch_width")

    def _part(self, name: str, build: Callable[[PageState], Component], **layout: Any) -> Part:
        if name not in self._parts:
            layout = {"sizing_mode": "stretch_width", "margin": 6, **layout}
            self._parts[name] = Part(self._guest, partial(self._with_notice, build), **layout)
        return self._parts[name]

    def _with_notice(self, build: Callable[[PageState], Component]) -> Component:
        state, notice = self._state, Text()

        def show() -> None:
            notice.param.update(
                html=alert(state.notice, "callout failure"), shown=bool(state.notice)
            )

        state.follow(show, "notice")
        return Box(notice, build(state), kind="stack")

    def _begin(self) -> None:
        state, guest = self._state, self._guest
        guest.notify = lambda text: setattr(state, "notice", text)
        Runner(state, guest)
        state.paused = self._agreed["paused"]
        state.param.watch(self._from_page, [*_SHARED, "snapshot"])

    def _to_page(self, *_: object) -> None:
        now = {name: getattr(self, name) for name in _SHARED}
        changes = {name: value for name, value in now.items() if value != self._agreed[name]}
        try:
            changes = allowed(now, changes)
        except InputError:
            self.param.update(**self._agreed)
            raise
        if changes:
            self._agreed |= changes
            self._guest.call(partial(self._state.param.update, **changes))
            self._show(changes)  # with what they entail

    def _from_page(self, *events: Any) -> None:
        changes = {event.name: event.new for event in events if event.name in _SHARED}
        self._guest.on_host(partial(self._take, changes))

    def _take(self, changes: dict[str, Any]) -> None:
        # What the page has set and since replaced must not undo a later change.
        changes = {name: new for name, new in changes.items() if getattr(self._state, name) == new}
        self._agreed |= changes
        self._show(changes)

    def _show(self, changes: dict[str, Any]) -> None:
        """The result is never that of other settings than the params'."""
        snapshot, result = self._state.snapshot, None
        if snapshot and all(
            getattr(snapshot.parameters, n) == self._agreed[n] for n in RUN_SETTINGS
        ):
            result = RunResult.of(replace(snapshot, kl=(self._agreed["kl"],)))
        with param.edit_constant(self):
            self.param.update(**changes, result=result)
