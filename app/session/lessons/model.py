"""A lesson, once it has been read."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from needles.errors import InputError

from .quantities import Quantity


class Sight(NamedTuple):
    view: str
    spotlight: str = ""  # the name of a chart, or of another part of the view


# The charts of the Live view.
PLOTS = (
    *("spreading", "msd", "ocf", "ocf_loss", "isf", "finite_tube"),
    *("msd_perp", "msd_parallel", "exponents", "tau_rot_scaling", "d_eff_scaling"),
    *("tau_rot_steps", "d_perp_steps"),
)
# The extrapolation is folded away, so a lesson cannot point at it.
_LIVE_PARTS = ("needles", "estimates", *(name for name in PLOTS if not name.endswith("_steps")))
# What `look:` may name.
SIGHTS = {
    **{name: Sight("live", name) for name in _LIVE_PARTS},
    "eigenvalues": Sight("theory", "eigenvalues"),
    **{view: Sight(view) for view in ("theory", "race", "paper")},
}


class LineError(InputError):
    def __init__(self, line: int, cause: object) -> None:
        super().__init__(f"line {line}: {cause}")


class Scene(NamedTuple):
    """All that a step sets on the page, including what it takes over from earlier steps."""

    settings: Mapping[str, Any]  # parameters of `PageState`
    sight: Sight


class Option(NamedTuple):
    html: str
    low: float  # it is right if the step's `measure` lies from here
    high: float  # up to, but not including, here


class Step(NamedTuple):
    title: str  # plain text
    html: str
    scene: Scene
    question: str  # markup
    options: tuple[Option, ...]
    measure: Quantity | None
    answer: str  # markup, with a gap for each of `quantities`
    quantities: tuple[Quantity, ...]
    answer_scene: Scene


class Lesson(NamedTuple):
    title: str  # plain text
    summary: str  # markup
    steps: tuple[Step, ...]
