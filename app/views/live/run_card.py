"""The card that steers the run."""

from html import escape

from needles.notation import duration
from needles.parameters import ON_PAGE, TABLE
from needles.runs.progress import Phase
from needles.runs.snapshot import Snapshot

from ...server.visits import Hindrance
from ...session.compute import Status
from ...session.controls import control
from ...session.state import CROWD, PageState
from ...ui.controls import Button
from ...ui.layout import Box, Card, Fold, Text, bar
from ...ui.symbols import TAU, TIME_UNIT, number, precision

_PHASES = {
    Hindrance.COMPILING: "Compiling",
    Hindrance.QUEUED: "Waiting",
    Phase.STARTING: "Starting",
    Phase.SETTLING: "Settling",
    Phase.BURN_IN: "Settling in",
    Phase.MEASURING: "Measuring",
    Phase.FINISHED: "Finished",
    Hindrance.FAILED: "Failed",
}


def run_card(state: PageState, *folds: Fold) -> Card:
    def play_or_pause() -> None:
        if state.status is None or state.status.phase == Hindrance.FAILED:
            state.param.trigger("restart")
        else:
            state.paused = not state.paused

    progress = Text(kind="progress")
    play = Button(
        "Pause",
        play_or_pause,
        kind="wide",
        hint="Stop or continue the run and its 3D view.",
    )

    def show() -> None:
        status = state.status or Status(Phase.STARTING)
        progress.html = _progress(status, state.paused, state.snapshot)
        if status.phase == Hindrance.FAILED or (state.paused and not status.fraction):
            play.param.update(label="Start", icon="play")
        elif state.paused:
            play.param.update(label="Resume", icon="play")
        else:
            play.param.update(label="Pause", icon="pause")

    state.follow(show, "status", "paused", "snapshot")
    hint = "Go back to the start of this run."
    reset = Button("Reset", lambda: state.param.trigger("reset"), icon="reset", hint=hint)
    return Card(
        progress,
        Box(play, reset, kind="row"),
        Box(_options(state), *folds, kind="folds"),
        heading="Run",
        hint="The simulation behind the curves, which grow for as long as it runs.",
        kind="controls run",
    )


def _options(state: PageState) -> Fold:
    names = [name for name in reversed(ON_PAGE) if not (TABLE[name].stops or name in CROWD)]
    fold = Fold(
        *(control(state, name) for name in names),
        heading="Quality and seed",
        hint="How the run deals with its time step, and which random numbers it draws.",
    )
    state.follow(lambda: fold.param.update(gist=f"{state.quality}, {state.seed}"), *names)
    return fold


def _progress(status: Status, paused: bool, snapshot: Snapshot | None) -> str:
    phase, mood, left = _PHASES[status.phase], "busy", ""
    detail = f"{number(status.simulated_time)} of {number(status.total_time)} {TIME_UNIT} simulated"
    if snapshot and (target := snapshot.parameters.error):
        found = snapshot.estimates.tau_rot
        detail += f"<br>{TAU}: {precision(found.value, found.error, target)}"
    if snapshot and snapshot.parameters.converges and status.fraction and not status.simulated_time:
        detail = "A first look, at a coarse time step"
    if status.phase == Phase.SETTLING:
        detail = "Until the order of the rods stops drifting"
    if status.phase == Hindrance.FAILED:
        mood, detail = "failed", f'<span class="error">{escape(status.error)}</span>'
    elif status.phase == Phase.FINISHED:
        mood = ""
    elif status.phase == Hindrance.QUEUED:
        mood, detail = "", escape(status.note)
    elif paused:
        phase, mood = "Paused" if status.fraction else "Ready", ""
    elif status.phase == Hindrance.COMPILING:
        detail = "Once each for needles, rods and filaments."
    elif status.seconds_left is not None and status.phase != Phase.SETTLING:
        left = f"{duration(status.seconds_left)} left"
    if status.note and mood == "busy":
        detail += f"<br>{escape(status.note)}"
    return (
        f'<span class="phase {mood}">{phase}</span><span class="soft">{left}</span>'
        f'{bar(status.fraction, "Run")}<span class="soft detail">{detail}</span>'
    )
