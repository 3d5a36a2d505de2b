"""What one visitor has chosen, and what their run has given so far. Views share nothing else."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import param

from needles.parameters import ON_PAGE, PHYSICS, RUN_SETTINGS, TABLE, Parameters, Range
from needles.runs.names import download_stem

from ..ui.viewer.view import PLAYBACK_SPEEDS, SCENES


class View(NamedTuple):
    title: str
    simulates: bool = False  # whether visiting it starts the visitor's run
    unlinked: str = ""  # what it shows and a link does not hold


class Secret(NamedTuple):
    """What a lesson's question lets the page show while it is open."""

    view: str = "live"  # and no other
    # The run too, while it has these settings. With None it would answer the question anyhow.
    safe: Mapping[str, Any] | None = None


# In the order of their tabs. The key is the view's name in links, and its folder under `views/`.
VIEWS = {
    "live": View("Live", True, "the camera and any zoom"),
    "race": View("Race", unlinked="the camera and the moment of the race"),
    "theory": View("Theory", True, "any zoom"),
    "lessons": View("Lessons"),
    "paper": View("Paper", unlinked="the Pe and n* chosen for the figures"),
    "fit": View("Fit", unlinked="your data, with their settings and results"),
    "runs": View("Runs", unlinked="your kept runs"),
}

DEFAULTS = {name: TABLE[name].default for name in ON_PAGE} | {"quality": "auto"}
# What the folded card holds. At their defaults, these are the paper's model.
CROWD: dict[str, Any] = {
    name: DEFAULTS[name] for name in PHYSICS if name in ON_PAGE and not TABLE[name].always_named
}
# What the Theory view can set by hand.
BY_HAND = {
    "tau_rot": Range(0.01, 3000),
    "d_perp": Range(1e-6, 1),
    "d_parallel": Range(1e-3, 1),
    "speed": Range(0, 30),
}
_Settings: Any = param.parameterized_class(
    "Settings", {name: param.Parameter(default=value) for name, value in DEFAULTS.items()}
)


class PageState(_Settings):
    """It has a parameter for each row of the table that is `on_page`, such as `pe` and `kl`."""

    # Views set these, and those. A change to one of RUN_SETTINGS starts a new run.
    dragged: Any = param.Parameter(default={}, doc="Run settings whose slider is being held.")
    held = param.Boolean(doc="Whether any slider is. The run then leaves the CPU to the plots.")
    view: Any = param.Selector(default="live", objects=list(VIEWS))
    scene: Any = param.Selector(default="box", objects=list(SCENES))
    playback_speed: Any = param.Selector(default="normal", objects=list(PLAYBACK_SPEEDS))
    rival: Any = param.Selector(
        default="dilute", objects=["dilute", *TABLE["crowd"].choices, "floppy"]
    )
    embed: Any = param.Selector(default="0", objects=["0", "1"], doc="1 leaves out the header.")
    lesson = param.String(doc="The name of the lesson in progress. Set by `lessons.steering`.")
    step = param.Integer(default=1, doc="Its step, counted from 1.")
    spotlight = param.String(doc="What that step points at: see `lessons.model.SIGHTS`.")
    guessing = param.Boolean(doc="Whether that step's answer is still to be shown.")
    secret: Any = param.Parameter(default=Secret(), doc="That step's.")
    plots: Any = param.Parameter(default=(), doc="The charts that are shown in place of a first.")
    by_hand: Any = param.Parameter(default={}, doc="Those of BY_HAND that have been set.")
    pins: Any = param.Parameter(default=(), doc="Each `pins.Pin`, oldest first.")
    paused = param.Boolean(default=False)
    restart = param.Event(doc="Trigger it to run the same settings again from the start.")
    reset = param.Event(doc="Like `restart`, but the new run begins paused.")
    opened: Any = param.Parameter(doc="A `Run` for the next `restart` to go on with.")
    notice = param.String(doc="Plain text, shown above every view until it is dismissed.")

    # Views only read these.
    present = param.Boolean(default=True, doc="Whether the page is open and in sight.")
    status: Any = param.Parameter(doc="The run's `compute.Status`; None before the first run.")
    run: Any = param.Parameter(doc="The `Run` itself, for saving it; or None.")
    unusual = param.Boolean(doc="Whether that run is more than its settings say, as from a file.")
    snapshot: Any = param.Parameter(doc="The run's latest `Snapshot`, or None.")
    playback: Any = param.Parameter(doc="The `Playback` that goes with the run, or None.")
    results: Any = param.Parameter(default={}, doc="`Estimates` by `Parameters`, for every run.")

    def follow(self, show: Callable[[], object], *names: str) -> None:
        """Calls `show` now, and whenever any of `names` changes."""
        self.param.watch(lambda *_: show(), list(names))
        show()

    @property
    def asking(self) -> bool:
        """Whether a lesson's question is open. Nothing is then shown but the run."""
        return bool(self.lesson) and self.guessing

    @property
    def veiled(self) -> bool:
        """Whether the run itself would answer an open question, and so is not shown either."""
        safe = self.secret.safe
        return self.asking and (
            safe is None or any(self.dragged.get(n, getattr(self, n)) != safe[n] for n in safe)
        )

    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in RUN_SETTINGS}

    def choose(self, **changes: Any) -> None:
        """For changes that may not go with the other settings, and then raise InputError."""
        self.param.update(**allowed(self.settings(), changes))


# What `asking` and `veiled` read.
SECRECY = ("lesson", "guessing", "secret", "dragged", *ON_PAGE)


def allowed(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`changes` and what they entail, if there is such a run. Or else InputError says why not."""
    if changes.get("crowd", "mixed") != "mixed":
        changes = {"swimmer_share": CROWD["swimmer_share"], **changes}
    Parameters(**{name: changes.get(name, settings[name]) for name in RUN_SETTINGS})
    return dict(changes)


def file_stem(state: PageState) -> str:
    return download_stem(Parameters(**state.settings()))
