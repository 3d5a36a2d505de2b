"""What one visitor has chosen, and what their run has given so far. Views share nothing else."""

from typing import Any

import param

from needles.parameters import QUALITIES, RANGES, Parameters

from .theme import PALETTES

RUN_SETTINGS = ("n_star", "pe", "seed", "quality")
SCENES = ("box", "tube")
PLAYBACK_SPEEDS = ("step", "slow", "normal", "fast", "full")


def _bounds(name: str) -> Any:
    return RANGES[name].low, RANGES[name].high


class State(param.Parameterized):
    # Views set these. A change to one of RUN_SETTINGS starts a new run.
    pe = param.Number(default=Parameters.pe, bounds=_bounds("pe"))
    n_star = param.Number(default=Parameters.n_star, bounds=_bounds("n_star"))
    kl = param.Number(default=4, bounds=_bounds("kl"))
    seed = param.Integer(default=Parameters.seed, bounds=_bounds("seed"))
    quality: Any = param.Selector(default=Parameters.quality, objects=list(QUALITIES))
    view = param.String(default="live")
    scene: Any = param.Selector(default="box", objects=list(SCENES))
    playback_speed: Any = param.Selector(default="normal", objects=list(PLAYBACK_SPEEDS))
    embed: Any = param.Selector(default="0", objects=["0", "1"], doc="1 leaves out the header.")
    lesson = param.String(doc="The name of the lesson in progress. Set by `lessons.steering`.")
    step = param.Integer(default=1, doc="Its step, counted from 1.")
    spotlight = param.String(doc="What that step points at: see `lessons.model.SIGHTS`.")
    pins: Any = param.Parameter(default=(), doc="Each `compare.pins.Pin`, oldest first.")
    theme: Any = param.Selector(default="light", objects=list(PALETTES))
    paused = param.Boolean(default=False)
    restart = param.Event(doc="Trigger it to run the same settings again from the start.")
    reset = param.Event(doc="Like `restart`, but the new run begins paused.")
    opened: Any = param.Parameter(doc="A `Run` for the next `restart` to go on with.")
    notice = param.String(doc="Plain text, shown above every view until it is dismissed.")

    # Views only read these.
    present = param.Boolean(default=False, doc="Whether the page is open and in sight.")
    status: Any = param.Parameter(doc="The run's `compute.Status`; None before the first run.")
    run: Any = param.Parameter(doc="The `Run` itself, for saving it; or None.")
    snapshot: Any = param.Parameter(doc="The run's latest `Snapshot`, or None.")
    playback: Any = param.Parameter(doc="The `Playback` that goes with the run, or None.")
    results: Any = param.Parameter(default={}, doc="`Estimates` by `Parameters`, for every run.")
