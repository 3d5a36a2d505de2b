"""Sends a playback's frames to the browser, no faster than the browser draws them."""

import time
from typing import Any

import panel as pn
import param

from needles import units
from needles.runs.playback import Frame

from ..state import State
from ..ui.component import Component, script
from .encoding import encode

_FRAME_SECONDS = 1 / 15  # browsers with a GPU draw the pictures in between
_LONGEST_FRAME_SECONDS = 0.25  # a slower browser sees slow motion, not jumps
_POLL_SECONDS = 0.03
_SERIALS = 2**24  # float32 holds whole numbers up to here
_MESSAGES: dict[str | None, str] = {
    "compiling": "Compiling the simulation. Only the first start on a machine is slow.",
    "failed": "The run has stopped.",
}


def watchable_pace(peclet: float) -> float:
    """Simulated time per second on screen: a swimmer takes a few seconds to pass its own length."""
    return 1 / (30 + units.swim_speed(peclet) / 0.6)


class NeedleViewer(Component):
    frame = param.Bytes(default=b"")
    message = param.String(doc="Plain text, shown over a dimmed picture.")

    _esm = script("viewer/main.js")

    def __init__(self, state: State, **params: Any) -> None:
        super().__init__(**params)
        self._state = state
        self._document: Any = pn.state.curdoc
        self._sent: Frame | None = None
        self._sent_at, self._interval = 0.0, _FRAME_SECONDS
        self._serial = self._run = 0
        self._unacknowledged = self._requested = self._scheduled = False
        state.param.watch(self._change_playback, "playback")
        state.param.watch(self._ask_for_more, ["paused", "present"])
        state.param.watch(self._explain, "status")
        self._change_playback()
        pn.state.onload(self._send_if_new)  # ahead of the plots, which take longer to appear

    def _change_playback(self, *_: object) -> None:
        self._sent, self._requested = None, True  # a playback makes its first frame unasked
        self._run += 1
        self._explain()
        self._ask_for_more()

    def _explain(self, *_: object) -> None:
        phase = self._state.status.phase if self._state.status else None
        self.message = _MESSAGES.get(phase, "Placing the needles…" if self._sent is None else "")

    def _handle_msg(self, message: Any) -> None:
        if message == {"drawn": self._serial}:
            self._unacknowledged = False
            self._ask_for_more()

    def _ask_for_more(self, *_: object) -> None:
        state, playback = self._state, self._state.playback
        if playback is None or self._unacknowledged or (state.paused and self._sent is not None):
            return
        if not self._requested:
            self._requested = True
            steps = watchable_pace(state.pe) * self._interval / playback.dt
            playback.request(max(1, round(steps)))
        if state.present and not self._scheduled:
            self._scheduled = True
            wait = max(self._sent_at + _FRAME_SECONDS - time.monotonic(), _POLL_SECONDS)
            self._document.add_timeout_callback(self._send_if_new, 1000 * wait)

    def _send_if_new(self) -> None:
        self._scheduled = False
        frame = self._state.playback and self._state.playback.frame
        if frame is None or frame is self._sent:
            self._ask_for_more()
            return
        now = time.monotonic()
        self._interval += 0.2 * (min(now - self._sent_at, _LONGEST_FRAME_SECONDS) - self._interval)
        self._sent, self._sent_at = frame, now
        self._unacknowledged, self._requested = True, False
        self._serial = (self._serial + 1) % _SERIALS
        self.frame = encode(frame, self._serial, self._run)
        self._explain()
