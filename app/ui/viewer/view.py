"""Sends a playback's frames to the browser, no faster than the browser draws them."""

import math
import time
from contextlib import suppress
from typing import Any

import param

from needles import units
from needles.errors import InputError
from needles.runs.playback import RECENT_STEPS, Frame

from ...server import visits
from ...server.pace import pace
from ..component import Component
from .encoding import encode

SCENES = ("box", "tube")
PLAYBACK_SPEEDS = ("step", "slow", "normal", "fast", "full")

_FRAME_SECONDS = 1 / 15  # browsers with a GPU draw the pictures in between
_LONGEST_FRAME_SECONDS = 0.25  # a slower browser sees slow motion, not jumps
_POLL_SECONDS = 0.02
_SERIALS = 2**24  # float32 holds whole numbers up to here
# For each speed that plays: its multiple of the watchable pace, and the CPU seconds that a frame
# may take beyond one slice.
_PACES = {"slow": (1 / 8, 0.0), "normal": (1, 0.0), "fast": (3, 0.06), "full": (1e4, 0.1)}
_MESSAGES: dict[str | None, str] = {
    "compiling": "Compiling the simulation. Only the first start on a machine is slow.",
    "queued": "Waiting for a place on the server.",
    "failed": "The run has stopped.",
}


def watchable_pace(peclet: float) -> float:
    """Simulated time per second on screen: a swimmer takes a few seconds to pass its own length."""
    return 1 / (30 + units.swim_speed(peclet) / 0.6)


class NeedleViewer(Component):
    frame = param.Bytes(default=b"")
    message = param.String(doc="Plain text, shown over a dimmed picture.")
    scene = param.String()
    speed = param.String()
    diameter = param.Number(default=0, doc="The run's measured tube diameter, or 0.")
    diameter_missing = param.String(doc="Plain text: why there is none.")
    recent_steps = param.Integer(default=RECENT_STEPS)

    script = "viewer/main.js"

    def __init__(self, state: Any, **params: Any) -> None:
        """`state` is the visitor's."""
        super().__init__(**params)
        self._state = state
        self._visit = visits.current()
        self._sent: Frame | None = None
        self._sent_at, self._interval = 0.0, _FRAME_SECONDS
        self._serial = self._run = self._single_steps = 0
        self._unacknowledged = False
        self._scheduled: Any = None
        state.param.watch(self._change_playback, "playback")
        state.param.watch(self._keep_going, ["paused", "present", "playback_speed"])
        state.param.watch(self._explain, ["status", "snapshot", "scene", "playback_speed"])
        self._change_playback()

    def _change_playback(self, *_: object) -> None:
        self._sent, self._single_steps = None, 0
        self._run += 1
        if self._scheduled:  # on a busy server it may be a second away
            self._scheduled.cancel()
            self._scheduled = None
        self._explain()
        self._keep_going()

    def _explain(self, *_: object) -> None:
        state = self._state
        phase = state.status.phase if state.status else None
        tube = state.snapshot and state.snapshot.estimates.tube_diameter
        self.param.update(
            message=_MESSAGES.get(phase, "Placing the needles…" if self._sent is None else ""),
            scene=state.scene,
            speed=state.playback_speed,
            diameter=(tube and tube.value) or 0,
            diameter_missing=(tube and tube.missing) or "",
        )

    def receive(self, message: Any) -> None:
        state = self._state
        match message:
            case {"drawn": self._serial}:
                self._unacknowledged = False
            case {"scene": scene} if scene in SCENES:
                state.scene = scene
            case {"speed": "step"} if state.playback_speed == "step":
                self._single_steps += 1
            case {"speed": speed} if speed in PLAYBACK_SPEEDS:
                state.playback_speed = speed
            case {"tag": int(needle)} if state.playback:
                with suppress(InputError):  # a click on the last picture of a larger box
                    state.playback.tag(needle)
            case "reduced motion" if state.playback_speed == "normal":
                state.playback_speed = "step"
        self._keep_going()

    def _steps_per_second(self) -> float:
        state = self._state
        if state.paused or state.playback_speed not in _PACES:
            return 0
        return _PACES[state.playback_speed][0] * watchable_pace(state.pe) / state.playback.dt

    def _keep_going(self, *_: object) -> None:
        """Looks again shortly, if a frame is on its way or more are wanted."""
        state, playback = self._state, self._state.playback
        if playback is None or self._unacknowledged or self._scheduled or not state.present:
            return
        rate = self._steps_per_second()
        if rate or self._single_steps or playback.busy or playback.frame is not self._sent:
            spacing = max(_FRAME_SECONDS * pace.slowdown, 1 / (rate or math.inf))
            due = self._sent_at + spacing - time.monotonic() if self._sent else 0
            held_up = state.status is not None and state.status.phase in _MESSAGES
            wait = max(due, 0.25 if held_up else _POLL_SECONDS * pace.slowdown**0.5)
            self._scheduled = self._visit.after(wait, self._send_if_new)

    def _send_if_new(self) -> None:
        self._scheduled = None
        playback = self._state.playback
        if playback is None:
            return
        idle, frame = not playback.busy, playback.frame
        if frame is not None and frame is not self._sent and not self._unacknowledged:
            self._send(frame)
        # The next frame is simulated while the browser draws this one.
        if idle and frame is self._sent:
            if self._single_steps:
                self._single_steps -= 1
                playback.request(1)
            elif rate := self._steps_per_second():
                cpu_seconds = _PACES[self._state.playback_speed][1]
                playback.request(max(1, round(rate * self._interval)), cpu_seconds)
        self._keep_going()

    def _send(self, frame: Frame) -> None:
        now = time.monotonic()
        self._interval += 0.2 * (min(now - self._sent_at, _LONGEST_FRAME_SECONDS) - self._interval)
        self._sent, self._sent_at, self._unacknowledged = frame, now, True
        self._serial = (self._serial + 1) % _SERIALS
        self.frame = encode(frame, self._serial, self._run)
        self._explain()
