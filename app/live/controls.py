"""The cards that set the physics and steer the run."""

from html import escape

from ..compute import Status
from ..state import State
from ..ui.controls import Button, Choice, Number
from ..ui.layout import Box, Card, Text
from ..wording import N_STAR, TIME_UNIT, duration, number

_PAPER_PE = [0, 31, 62, 125, 312]
_PE_STOPS = sorted({*range(0, 401, 5), *_PAPER_PE} - {30, 60, 310})
_N_STAR_STOPS = [
    0,
    1,
    2,
    3,
    *(step * 2**power for power in range(9) for step in (4, 5, 6, 7)),
    2048,
]
_KL_STEPS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_KL_STOPS = [*(float(f"{step}e{power}") for power in range(-3, 2) for step in _KL_STEPS), 100]

_PHASES = {
    "compiling": "Compiling",
    "queued": "Waiting",
    "starting": "Starting",
    "burn-in": "Settling in",
    "measuring": "Measuring",
    "finished": "Finished",
    "failed": "Failed",
}


def parameter_card(state: State) -> Card:
    return Card(
        Number(
            state,
            "pe",
            label='Activity <span class="soft">Pe</span>',
            hint="The Péclet number: how much faster a needle swims its length than diffuses it.",
            stops=_PE_STOPS,
            presets=_PAPER_PE,
        ),
        Number(
            state,
            "n_star",
            label=f'Density <span class="soft">{N_STAR}</span>',
            hint="The number of needles in a cube whose side is one needle long; 0 sets them free.",
            stops=_N_STAR_STOPS,
            presets=[0, 16, 64, 256, 1024],
        ),
        Number(
            state,
            "kl",
            label='Wavenumber <span class="soft"><i>kL</i></span>',
            hint="Sets the length 2π/k that the scattering function probes; the run goes on.",
            stops=_KL_STOPS,
            presets=[0.001, 4, 50],
            continuous=True,
        ),
        heading="Parameters",
        kind="controls",
        hint="The buttons under each slider lead to the paper’s cases.",
    )


def run_card(state: State) -> Card:
    def play_or_pause() -> None:
        if state.status is None or state.status.phase == "failed":
            state.param.trigger("restart")
        else:
            state.paused = not state.paused

    def reset() -> None:
        state.param.trigger("reset")

    progress = Text(kind="progress")
    play = Button(
        "Pause",
        play_or_pause,
        kind="primary wide",
        hint="Stop or continue the run and its 3D view.",
    )

    def show(*_: object) -> None:
        status = state.status or Status("starting")
        progress.html = _progress(status, state.paused)
        if status.phase == "failed" or (state.paused and not status.fraction):
            play.param.update(label="Start", icon="play")
        elif state.paused:
            play.param.update(label="Resume", icon="play")
        else:
            play.param.update(label="Pause", icon="pause")

    state.param.watch(show, ["status", "paused"])
    show()
    return Card(
        progress,
        Box(
            play,
            Button("Reset", reset, icon="reset", hint="Go back to the start of this run."),
            kind="row",
        ),
        Choice(
            state,
            "quality",
            {"quick": "Quick", "precise": "Precise"},
            label="Quality",
            hint="Precise measures at several time steps and extrapolates to a step of zero.",
        ),
        Number(
            state,
            "seed",
            label="Seed",
            hint="The same settings and seed always give the same run.",
            kind="long",
        ),
        heading="Run",
        hint="The simulation behind the curves, which grow for as long as it runs.",
        kind="controls run",
    )


def _progress(status: Status, paused: bool) -> str:
    phase, mood, left = _PHASES[status.phase], "busy", ""
    detail = f"{number(status.simulated_time)} of {number(status.total_time)} {TIME_UNIT} simulated"
    if status.phase == "failed":
        mood, detail = "failed", f'<span class="error">{escape(status.error)}</span>'
    elif status.phase == "finished":
        mood = ""
    elif status.phase == "queued":
        mood, detail = "", escape(status.note)
    elif paused:
        phase, mood = "Paused" if status.fraction else "Ready", ""
    elif status.phase == "compiling":
        detail = "Only the first start needs this."
    elif status.seconds_left is not None:
        left = f"{duration(status.seconds_left)} left"
    if status.note and mood == "busy":
        detail += f"<br>{escape(status.note)}"
    percent = round(100 * status.fraction)
    return (
        f'<span class="phase {mood}">{phase}</span><span class="soft">{left}</span>'
        f'<div class="bar" role="progressbar" aria-label="Run" aria-valuenow="{percent}">'
        f'<div style="width: {status.fraction:.3%}"></div></div>'
        f'<span class="soft detail">{detail}</span>'
    )
