"""Puts the page where a lesson's step wants it."""

from typing import Any

from needles.errors import InputError

from ..state import PageState
from .library import load_library
from .model import Scene


def changes_for(scene: Scene) -> dict[str, Any]:
    return {**scene.settings, **scene.sight._asdict()}


def open_step(state: PageState, name: str, step: object = 1) -> None:
    """`step` counts from 1, and may be text."""
    lessons = load_library().lessons
    if name not in lessons:
        raise InputError(f"there is no lesson {name[:40]!r}: see the list under Lessons")
    steps = {str(number): found for number, found in enumerate(lessons[name].steps, start=1)}
    if (text := str(step)) not in steps:
        raise InputError(f"step must be from 1 to {len(steps)}, not {text[:40]!r}")
    state.param.update(lesson=name, step=int(text), guessing=True, **changes_for(steps[text].scene))
