"""The dashboard's page, with its run on offer as a file under Share."""

from dataclasses import replace

from needles.errors import InputError
from needles.limits import MB
from needles.runs.names import download_stem

from ..server import resources
from ..server.errands import rest
from ..server.sizes import run_memory
from ..server.transfers import File
from ..ui.component import Children, Component
from ..ui.download import Download, Maker, Offer
from ..views.shell import Shell

_RECORDING_BYTES = 80 * MB  # the frames, before they are made small


class SharedPage(Component):
    script = "ui/share.js"
    parts = Children(doc="The shell, and what joins its dialog.")

    def __init__(self, shell: Shell) -> None:
        self._state = shell._state
        hint = "This run so far, with its needles and curves, as one file that opens in any browser"
        download = Download({"Download as a page": Offer(hint, self._maker)})
        super().__init__(parts=[shell, download])

    def _maker(self) -> Maker:
        state = self._state
        run, kl = state.run, float(state.kl)
        if run is None:
            raise InputError("There is no run yet: open the Live view first.")
        if state.lesson and state.guessing:
            raise InputError("The file would give the answer away: show that first.")

        def make() -> File:
            from .single import run_page  # which no page needs before

            snapshot = replace(run.snapshot(), kl=(kl,))
            if not len(snapshot.curves.t):
                raise InputError("The run has not begun to measure yet.")
            with resources.memory().reserving(run_memory(run.plan) + _RECORDING_BYTES):
                page = run_page(snapshot, run.settled_pose(), rest)
            return File(f"{download_stem(run.parameters)}.html", page)

        return make
