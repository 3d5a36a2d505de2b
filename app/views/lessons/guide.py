"""The panel beside the views that leads through a lesson."""

from functools import partial
from typing import Any

import param

from needles.errors import InputError

from ...server.errands import Errand
from ...session.lessons.library import load_library
from ...session.lessons.model import Scene, Step
from ...session.lessons.steering import DECIDING, changes_for, leave_lesson, open_step
from ...session.state import PageState
from ...ui.component import Component
from .answers import Answer, answer

_STEERED = ["view", *DECIDING]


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
        state.follow(self._turn_page, "lesson", "step")
        state.follow(self._answer, "snapshot", "guessing", "lesson", "step")
        state.param.watch(self._compare, [*_STEERED, "guessing"])

    @property
    def _revealed(self) -> bool:
        return not self._state.guessing

    def _turn_page(self) -> None:
        state = self._state
        lesson = load_library().lessons.get(state.lesson) if state.lesson else None
        self._step = None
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

    def _answer(self) -> None:
        if not self._revealed:
            self.param.update(chosen=-1 if self.outcome else self.chosen, outcome={})
        elif step := self._step:
            work = partial(answer, step, self._state.snapshot)
            self._errand.start(work, partial(self._show_answer, step))

    def _show_answer(self, step: Step, found: Answer) -> None:
        unmarks = found.right is None and self.outcome.get("right") is not None
        if step is self._step and self._revealed and not unmarks:
            self.outcome = found._asdict()

    def _go(self, by: int) -> None:
        state = self._state
        if state.step + by > self.page["count"]:
            leave_lesson(state, view="lessons")
        elif state.step + by >= 1:
            try:
                open_step(state, state.lesson, state.step + by)
            except InputError as error:
                leave_lesson(state, notice=f"The lesson’s file has changed: {error}.")

    def _reveal(self, step: Step) -> None:
        before, after = changes_for(step.scene), changes_for(step.answer_scene)
        # What the answer does not depend on stays as the visitor has it.
        names = {*DECIDING, "view", *(name for name in after if after[name] != before[name])}
        self._state.param.update(guessing=False, **{name: after[name] for name in names})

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
                leave_lesson(self._state)
