"""The Live view's card for saving its run and for opening a saved one."""

from functools import partial
from html import escape

from needles.errors import InputError
from needles.limits import MB
from needles.reading.limits import MAX_BYTES
from needles.runs.progress import Phase
from needles.runs.run import Run
from needles.runs.runfile import load_run, read_results
from needles.runs.trial import try_out

from ...server import resources
from ...server.errands import Errand
from ...server.sizes import room_to_copy
from ...server.transfers import Upload
from ...session.runner import show_run
from ...session.state import PageState
from ...ui.controls import Button
from ...ui.intake import Intake
from ...ui.layout import Fold, Text, alert
from .offers import run_download

_TRIAL_BYTES = 250 * MB  # the process that tries a file out


def read_upload(files: list[Upload]) -> tuple[Run, float]:
    """The run in the one file, if the dashboard can take it, and its wavenumber."""
    if len(files) != 1:
        raise InputError("Open one run file at a time.")
    name, contents = files[0].name or "the file", files[0].path.read_bytes()
    with resources.memory().reserving(_TRIAL_BYTES):
        try_out(contents, name=name, max_bytes=MAX_BYTES)
    snapshot = read_results(contents, name=name, max_bytes=MAX_BYTES).snapshot
    with room_to_copy(snapshot.plan):
        return load_run(contents, name=name, max_bytes=MAX_BYTES), (*snapshot.kl, 4.0)[0]


def _doubled(run: Run) -> Run:
    with room_to_copy(run.plan):
        return run.lengthened(2 * run.plan.time)


class FilesCard:
    def __init__(self, state: PageState) -> None:
        self._state = state
        self._job = Errand(long=True)
        self._message = Text(kind="opened", shown=False)
        self._extend = Button(
            "Run twice as long",
            self._lengthen,
            kind="small",
            hint="Go on from the end of this run, for as long again.",
            shown=False,
        )
        self.card = Fold(
            run_download(state),
            Intake(self._open, label="Open a run file", accept=".h5,.hdf5", kind="opener"),
            self._message,
            self._extend,
            heading="Files",
            gist="download, open",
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
        self._say(alert(error))

    def _offer_extension(self, *_: object) -> None:
        status = self._state.status
        self._extend.shown = status is not None and status.phase == Phase.FINISHED

    def _open(self, files: list[Upload]) -> None:
        def opened(found: tuple[Run, float]) -> None:
            run, self._state.kl = found
            show_run(self._state, run)
            self._say(f"Opened <b>{escape(files[0].name)}</b>.")

        self._say("Checking the file…")
        self._job.start(lambda: read_upload(files), opened, self._fail)

    def _lengthen(self) -> None:
        if (run := self._state.run) is not None and run.finished:
            self._job.start(lambda: _doubled(run), partial(show_run, self._state), self._fail)
