"""Sends a playback to the browser in clips, two a second, each once it has room for another."""

import math
import time
from contextlib import suppress
from typing import Any

import param

from needles import units
from needles.errors import InputError
from needles.parameters import PHYSICS, describe
from needles.runs.names import download_stem
from needles.runs.playback import RECENT_STEPS, Deliver, Frame
from needles.runs.progress import Phase

from ...server import startup, visits
from ...server.pace import pace
from ...server.visits import Hindrance
from ..component import Component
from .encoding import encode

SCENES = ("box", "tube")
PLAYBACK_SPEEDS = ("step", "slow", "normal", "fast", "full")

CLIP_SECONDS = 0.5
_PACES = {"slow": 1 / 8, "normal": 1, "fast": 3, "full": 1e4}  # multiples of the watchable pace
_MOST_STEPS_AHEAD = 100  # presses of Step that have yet to be answered
_MESSAGES: dict[str | None, str] = {
    Hindrance.COMPILING: startup.COMPILING,
    Hindrance.QUEUED: "Waiting for a place on the server.",
    Hindrance.FAILED: "The run has stopped.",
}


def watchable_pace(peclet: float) -> float:
    """Simulated time per second on screen: a swimmer takes a few seconds to pass its own length."""
    return 1 / (30 + units.swim_speed(peclet) / 0.6)


class NeedleViewer(Component):
    clip = param.Dict(doc="See `assets/scripts/viewer/reel.js`.")
    moving = param.Boolean()
    message = param.String(doc="Plain text, shown over a dimmed picture.")
    scene = param.String()
    speed = param.String()
    diameter = param.Number(default=0, doc="The run's measured tube diameter, or 0.")
    diameter_missing = param.String(doc="Plain text: why there is none.")
    longest_glide = param.Number(doc="States further apart in time get no pictures in between.")
    recent_steps = param.Integer(default=RECENT_STEPS)
    caption = param.String(doc="Plain text, for a video.")
    file_stem = param.String()

    script = "viewer/main.js"

    def __init__(self, state: Any, **params: Any) -> None:
        """`state` is the visitor's."""
        super().__init__(**params)
        self._state = state
        self._visit = visits.current()
        self._serial = self._run = 0  # count the requests, and the playbacks
        self._step: int | None = None  # the last that was sent
        self._played_at = 0.0
        self._wanted = False  # whether the browser has asked for the next clip
        self._scheduled: Any = None
        state.param.watch(self._keep_going, ["paused", "present", "playback_speed"])
        explained = ["status", "snapshot", "scene", "playback_speed", "guessing"]
        state.param.watch(self._explain, explained)
        state.follow(self._change_playback, "playback")

    def _change_playback(self) -> None:
        self._run, self._step = self._run + 1, None
        deliver = self._expect_clip()
        if playback := self._state.playback:
            playback.seek(0, deliver)
            # In this time no needle turns far, or gets anywhere near half way across a box.
            self.longest_glide = 0.2 / max(playback.plan.speed, 5)
            self.caption = describe(playback.parameters, PHYSICS)
            self.file_stem = download_stem(playback.parameters)
        self._explain()
        self._keep_going()

    def _explain(self, *_: object) -> None:
        state = self._state
        phase = state.status.phase if state.status else None
        tube = not state.veiled and state.snapshot and state.snapshot.estimates.tube_diameter
        self.param.update(
            message=_MESSAGES.get(phase, "Placing the needles…" if self._step is None else ""),
            scene=state.scene,
            speed=state.playback_speed,
            diameter=(tube and tube.value) or 0,
            diameter_missing=(tube and phase != Phase.SETTLING and tube.missing) or "",
        )

    def receive(self, message: Any) -> None:
        state = self._state
        match message:
            case {"drawn": self._serial} if self.clip and self.clip["serial"] == self._serial:
                self._wanted = True
            case {"scene": scene} if scene in SCENES:
                state.scene = scene
            case {"speed": speed} if speed in PLAYBACK_SPEEDS:
                state.playback_speed = speed
            case {"run": self._run, "seek": int(step), "tag": int(tag)} if self._step is not None:
                with suppress(InputError):
                    state.playback.tag(tag)
                state.playback.seek(min(step, self._step + _MOST_STEPS_AHEAD), self._expect_clip())
            case "reduced motion" if state.playback_speed == "normal":
                state.playback_speed = "step"
        self._keep_going()

    def _keep_going(self, *_: object) -> None:
        state = self._state
        self.moving = state.present and not state.paused and state.playback_speed in _PACES
        if self.moving and self._wanted and not self._scheduled:
            due = self._played_at + CLIP_SECONDS * pace.slowdown
            self._scheduled = self._visit.after(max(due - time.monotonic(), 0), self._play)

    def _play(self) -> None:
        self._scheduled = None
        if not self.moving:
            return
        playback, speed = self._state.playback, self._state.playback_speed
        rate = _PACES[speed] * watchable_pace(playback.parameters.pe) / playback.dt
        # The rattling in the tube needs more real states than the drift of the whole box.
        frames = 8 if self.scene == "tube" or speed == "full" else 4
        deliver = self._expect_clip(rate)
        playback.play(math.ceil(rate * CLIP_SECONDS), frames, CLIP_SECONDS, deliver)

    def _expect_clip(self, rate: float = 0) -> Deliver:
        """Forgets any that is under way. With a `rate`, in steps a second, it is to be played."""
        if self._scheduled:
            self._scheduled.cancel()
        self._serial, self._wanted, self._scheduled = self._serial + 1, False, None
        # A still picture is played on from at once, but for the delay of a crowded server: the
        # first clip sets a box up, which is wasted on a visitor who is about to move a slider.
        self._played_at = time.monotonic() - (0 if rate else CLIP_SECONDS)
        serial = self._serial

        def deliver(frames: list[Frame]) -> None:
            self._visit.call(self._send, serial, rate, encode(frames))

        return deliver

    def _send(self, serial: int, rate: float, clip: dict[str, Any]) -> None:
        if serial != self._serial:
            return
        before, self._step = self._step, clip["frames"][-1]["step"]
        if rate:
            seconds = max(CLIP_SECONDS * pace.slowdown, time.monotonic() - self._played_at)
            rate = min(rate, (clip["frames"][-1]["step"] - before) / seconds)
            clip |= {"follows": before, "rate": rate, "seconds": seconds}
        self.clip = {"serial": serial, "run": self._run, **clip}
        if before is None:
            self._explain()
