"""The Lessons view: the list of lessons, and the page for teachers."""

from functools import cache, partial
from html import escape

from needles.errors import InputError
from needles.locations import ASSETS

from ...session.lessons.library import Library, load_library
from ...session.lessons.model import Lesson
from ...session.lessons.prose import markup
from ...session.lessons.sections import sections
from ...session.lessons.steering import open_step
from ...session.state import PageState
from ...ui.controls import Button
from ...ui.layout import Box, Card, Text

_INTRODUCTION = """<h2>Why is crowded faster?</h2>
<p>Each step sets the controls and asks what you expect. The simulation gives the answer.</p>"""


@cache
def _teachers_page() -> str:
    """Its title is the card's, and each of its sections is one column."""
    _, *parts = sections((ASSETS / "teachers.md").read_text(encoding="utf-8"))
    texts = ("\n".join([f"### {part.title}", *part.lines]) for part in parts)
    return "".join(f"<div>{markup(text)}</div>" for text in texts)


class LessonsView:
    def __init__(self, state: PageState) -> None:
        self._state = state
        self._library: Library | None = None
        self._list, self._problems = Box(kind="lesson-list"), Text(kind="lesson-problems")
        self.layout = Box(
            Text(_INTRODUCTION, kind="lessons-introduction"),
            self._problems,
            self._list,
            Card(
                Text(_teachers_page(), kind="prose teachers"),
                heading="For teachers",
                hint="A script for a lecture, exercises, and what the model leaves out.",
            ),
            kind="stack lessons",
        )
        state.follow(self._show, "view")

    def _show(self) -> None:
        if self._state.view != "lessons" or (library := load_library()) == self._library:
            return
        self._library = library
        self._list.objects = [
            self._card(number, name, lesson)
            for number, (name, lesson) in enumerate(library.lessons.items(), start=1)
        ]
        items = "".join(f"<li>{escape(problem)}</li>" for problem in library.problems)
        self._problems.param.update(
            html=f"<b>Not loaded</b><ul>{items}</ul>", shown=bool(library.problems)
        )

    def _card(self, number: int, name: str, lesson: Lesson) -> Box:
        steps = f"{len(lesson.steps)} step{'s' if len(lesson.steps) > 1 else ''}"
        return Box(
            Text(
                f'<p class="eyebrow">{steps}</p><h3>{escape(lesson.title)}</h3>{lesson.summary}',
                kind="prose lesson-summary",
            ),
            Button(
                f"Start lesson {number}",
                partial(self._start, name),
                icon="play",
                kind="primary",
                hint=f"Begin “{lesson.title}”.",
            ),
            kind="card lesson",
        )

    def _start(self, name: str) -> None:
        try:
            open_step(self._state, name)
        except InputError:  # its file has changed since the list was made
            self._show()


def build(state: PageState) -> Box:
    return LessonsView(state).layout
