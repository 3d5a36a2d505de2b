"""Makes room for a lesson, which takes the place of the sidebar."""

from ..state import State
from ..ui.component import Component


def follow_lesson(state: State, *parts: Component) -> None:
    """Gives each of `parts` the class `guided` while a lesson is open."""
    kinds = [part.kind for part in parts]

    def arrange(*_: object) -> None:
        for part, kind in zip(parts, kinds, strict=True):
            part.kind = f"{kind} guided" if state.lesson else kind

    state.param.watch(arrange, "lesson")
    arrange()
