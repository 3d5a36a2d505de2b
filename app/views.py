"""The top-level views, in the order of their tabs."""

from collections.abc import Callable
from typing import NamedTuple

from panel.viewable import Viewable, Viewer

from .fit.view import FitView
from .kept.view import runs_view
from .lessons.view import LessonsView
from .live.view import LiveView
from .paper.view import PaperView
from .race.view import race_view
from .state import State
from .theory.view import theory_view


class View(NamedTuple):
    title: str
    build: Callable[[State], Viewable | Viewer]  # called on a visitor's first visit
    simulates: bool = False  # whether visiting it starts the visitor's run


# The key is the view's name in links, as in `/?view=live`.
VIEWS = {
    "live": View("Live", LiveView, simulates=True),
    "race": View("Race", race_view),
    "theory": View("Theory", theory_view, simulates=True),
    "lessons": View("Lessons", LessonsView),
    "paper": View("Paper", PaperView),
    "fit": View("Fit", FitView),
    "runs": View("Runs", runs_view),
}
