"""The panel beside the views that leads through a lesson."""

from functools import partial
from typing import Any

import param

from needles.errors import InputError
from needles.parameters import PHYSICS

from ...server.errands import Errand
from ...session.lessons.library import load_library
from ...session.lessons.model import Scene, Step
from ...session.lessons.steering import changes_for, open_step
from ...session.state import PageState
from ...ui.component import Component
from .answers import Answer, answer

_STEERED = ["view", *PHYSICS, "kl"]


class Guide(Component):
    page = param.Dict(default={}, doc="The step's texts.")
    chosen = param.Integer(default=-1, doc="The index of the predicted option, if not negative.")
    outcome = param.Dict(default={}, doc="The `Answer`, once it has been asked for.")
    strayed = param.Boolean(doc="Whether the page has left what the step set.")

    script = "lessons/guide.js"

    def __init__(self, state: PageState) -> None:
        super().__init__()
        self._state = state
        self._errand = Errand()
        self._step: Step | None = None
        self._revealed = False
        state.follow(self._turn_page, "lesson", "step")
        state.param.watch(self._answer, "snapshot")
        state.param.watch(self._compare, _STEERED)

    def _turn_page(self) -> None:
        state = self._state
        lesson = load_library().lessons.get(state.lesson) if state.lesson else None
        self._step, self._revealed = None, False
        if lesson is None or state.step > len(lesson.steps):
            self.shown = False
            return
        step = self._step = lesson.steps[state.step - 1]
        page = {
            "lesson": lesson.title,
            "number": state.step,
            "count": len(lesson.steps),
            "title": step.title,
            "text": step.html,
            "question": step.question,
            "options": [option.html for option in step.options],
        }
        self.param.update(shown=True, page=page, chosen=-1, outcome={})
        self._compare()

    def _scene(self, step: Step) -> Scene:
        return step.answer_scene if self._revealed else step.scene

    def _compare(self, *_: object) -> None:
        if self._step:
            wanted = changes_for(self._scene(self._step))
            self.strayed = any(getattr(self._state, name) != wanted[name] for name in _STEERED)

    def _answer(self, *_: object) -> None:
        if (step := self._step) and self._revealed:
            work = partial(answer, step, self._state.snapshot)
            self._errand.start(work, partial(self._show_answer, step))

    def _show_answer(self, step: Step, found: Answer) -> None:
        if step is self._step and self._revealed:
            self.outcome = found._asdict()

    def _go(self, by: int) -> None:
        state = self._state
        if state.step + by > self.page["count"]:
            state.param.update(lesson="", spotlight="", view="lessons")
        elif state.step + by >= 1:
            try:
                open_step(state, state.lesson, state.step + by)
            except InputError as error:
                state.param.update(notice=f"The lesson’s file has changed: {error}.", lesson="")

    def _reveal(self, step: Step) -> None:
        self._revealed = True
        before, after = changes_for(step.scene), changes_for(step.answer_scene)
        # What the answer does not depend on stays as the visitor has it.
        names = {*PHYSICS, "kl", *(name for name in after if after[name] != before[name])}
        self._state.param.update(guessing=False, **{name: after[name] for name in names})
        self._compare()
        self._answer()

    def receive(self, message: Any) -> None:
        if (step := self._step) is None:
            return
        match message:
            case {"choose": int(index)} if 0 <= index < len(step.options) and not self._revealed:
                self.chosen = index
            case "proceed" if not self._revealed:
                self._reveal(step)
            case "proceed" if self.outcome:
                self._go(1)
            case "back":
                self._go(-1)
            case "restore":
                self._state.param.update(**changes_for(self._scene(step)))
            case "close":
                self._state.param.update(lesson="", spotlight="")
