"""The Live view's card for saving its run and for opening a saved one."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import TYPE_CHECKING

from needles.errors import InputError
from needles.figures.model import Figure
from needles.fit.contents import Source
from needles.fit.limits import MAX_BYTES
from needles.runs.run import Run
from needles.runs.runfile import load_run, read_results
from needles.runs.trial import try_out

from ..charts.card import ChartCard
from ..compute import check_plan
from ..fit.components import Intake
from ..fit.job import Job
from ..live.inputs import Inputs
from ..runner import show_run
from ..server import resources
from ..server.memory import run_memory
from ..state import State
from ..ui.component import script
from ..ui.controls import Button
from ..ui.layout import Card, Text
from .charts import figure_of
from .offers import figure_download, run_download, stem

if TYPE_CHECKING:
    from ..live.view import LiveView


class Opener(Intake):
    _esm = script("files/open.js")


def read_upload(files: list[Source]) -> tuple[Run, float]:
    """The run in the one file, if the dashboard can take it, and its wavenumber."""
    if len(files) != 1:
        raise InputError("Open one run file at a time.")
    name, contents = files[0].name or "the file", files[0].data
    try_out(contents, name=name, max_bytes=MAX_BYTES)
    snapshot = read_results(contents, name=name, max_bytes=MAX_BYTES).snapshot
    check_plan(snapshot.plan)
    with resources.memory().reserving(2 * run_memory(snapshot.plan)):
        return load_run(contents, name=name, max_bytes=MAX_BYTES), (*snapshot.kl, 4.0)[0]


def _doubled(run: Run) -> Run:
    with resources.memory().reserving(2 * run_memory(run.plan)):
        return run.lengthened(2 * run.plan.time)


class FilesCard:
    def __init__(self, state: State) -> None:
        self._state = state
        self._job = Job(on_progress=lambda _: None)
        self._message = Text(kind="opened", shown=False)
        self._extend = Button(
            "Run twice as long",
            self._lengthen,
            kind="small",
            hint="Go on from the end of this run, for as long again.",
            shown=False,
        )
        opener = Opener(self._open)
        opener.kind = "opener"
        self.card = Card(
            run_download(state),
            opener,
            self._message,
            self._extend,
            heading="Files",
            hint="Download this run, or go on with one that was saved.",
            kind="files",
        )
        state.param.watch(self._offer_extension, "status")
        state.param.watch(self._forget, "run")

    def _say(self, markup: str) -> None:
        self._message.param.update(html=markup, shown=bool(markup))

    def _forget(self, *_: object) -> None:
        self._job.cancel()
        self._say("")

    def _fail(self, error: InputError) -> None:
        self._say(f'<span class="error" role="alert">{escape(str(error))}</span>')

    def _offer_extension(self, *_: object) -> None:
        status = self._state.status
        self._extend.shown = status is not None and status.phase == "finished"

    def _open(self, files: list[Source]) -> None:
        def opened(found: tuple[Run, float]) -> None:
            run, self._state.kl = found
            show_run(self._state, run)
            self._say(f"Opened <b>{escape(files[0].name)}</b>.")

        self._say("Checking the file…")
        self._job.start(lambda _: read_upload(files), opened, self._fail)

    def _lengthen(self) -> None:
        if (run := self._state.run) is not None and run.finished:
            self._job.start(lambda _: _doubled(run), partial(show_run, self._state), self._fail)


def add_files(view: "LiveView") -> None:
    state = view.state

    def chart_in(card: ChartCard) -> tuple[str, Callable[[], Figure]]:
        run = stem(state.run.parameters) if state.run else "needles"
        return f"{run}_{card.chart.name}", partial(figure_of, card.chart, Inputs.of(state))

    view.sidebar.append(FilesCard(state).card)
    for card in view.charts:
        card.card.tools = [*card.card.tools, figure_download(partial(chart_in, card))]
