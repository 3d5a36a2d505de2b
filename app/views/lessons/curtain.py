"""What stands in for every other view while a lesson's question is open."""

from ...session.lessons.steering import leave_lesson
from ...session.state import PageState
from ...ui.controls import Button
from ...ui.layout import Box, Card, Text

_TEXT = """<h2>A question is open</h2>
<p>This view might give the answer away. It opens once you have shown the answer.</p>"""


def build(state: PageState) -> Card:
    back = Button(
        "Back to the question",
        lambda: state.param.update(view=state.secret.view),
        kind="primary",
        hint="Go to the view that this step is about.",
    )
    leave = Button("End the lesson", lambda: leave_lesson(state), hint="Open this view now.")
    text = Text(_TEXT, kind="stack tight introduction")
    return Card(Box(text, Box(back, leave, kind="row"), kind="stack"), kind="welcome")
