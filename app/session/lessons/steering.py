"""Puts the page where a lesson's step wants it."""

from typing import Any

from needles.errors import InputError
from needles.parameters import ON_PAGE, PHYSICS

from ..state import PageState, Secret
from .library import load_library
from .model import Scene, Step
from .quantities import Term

# An answer depends on these.
DECIDING = (*(name for name in PHYSICS if name in ON_PAGE), "kl")


def changes_for(scene: Scene) -> dict[str, Any]:
    return {**scene.settings, **scene.sight._asdict()}


def secret_of(step: Step) -> Secret:
    """The run may be seen while the question is about other settings, or about no quantity."""
    before, after = step.scene.settings, step.answer_scene.settings
    safe = {name: before[name] for name in DECIDING if before[name] != after[name]}

    def elsewhere(term: Term) -> bool:
        own = {name: term.kl if name == "kl" else getattr(term.system, name) for name in safe}
        return own != safe

    answered_here = step.measure and not any(map(elsewhere, step.measure))
    return Secret(step.scene.sight.view, None if answered_here else safe)


def open_step(state: PageState, name: str, step: object = 1, *, answered: bool = False) -> None:
    """`step` counts from 1, and may be text."""
    lessons = load_library().lessons
    if name not in lessons:
        raise InputError(f"there is no lesson {name[:40]!r}: see the list under Lessons")
    steps = {str(number): found for number, found in enumerate(lessons[name].steps, start=1)}
    if (found := steps.get(text := str(step))) is None:
        raise InputError(f"step must be from 1 to {len(steps)}, not {text[:40]!r}")
    state.param.update(
        lesson=name,
        step=int(text),
        guessing=not answered,
        secret=secret_of(found),
        by_hand={},
        **changes_for(found.answer_scene if answered else found.scene),
    )


def leave_lesson(state: PageState, **changes: Any) -> None:
    state.param.update(lesson="", spotlight="", **changes)
