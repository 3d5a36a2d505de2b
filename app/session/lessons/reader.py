"""Reads a lesson file. Every complaint names its line. docs/teaching.md describes the format."""

import math
import re
from collections.abc import Callable, Collection
from functools import partial
from typing import Any, TypeVar

from needles.errors import InputError
from needles.parameters import ON_PAGE, RANGES, TABLE, checked

from ..state import PageState, allowed
from .assignments import assignments, known
from .model import SIGHTS, Lesson, LineError, Option, Scene, Step
from .prose import markup
from .quantities import Quantity, read_quantity
from .sections import Section, decode, sections

Result = TypeVar("Result")

_SETTINGS = (*ON_PAGE, "scene", "playback_speed", "rival")
_OPTION = re.compile(r"\s*[-*+]\s+(.*?)\s*(?:\[([^\[\]]*)\])?")
_RANGE = re.compile(r"below\s+(\S+)|above\s+(\S+)|(\S+)\s+to\s+(\S+)", re.IGNORECASE)


def read_lesson(data: bytes) -> Lesson:
    head, *rest = sections(decode(data)) or [Section(0, "", 1)]
    if head.level != 1 or not head.title:
        raise LineError(head.line, "a lesson begins with its title, as in # My lesson")
    _allow(head)
    groups: list[list[Section]] = []
    for section in rest:
        if section.level == 2 and section.title:
            groups.append([section])
        elif section.level == 3 and groups:
            groups[-1].append(section)
        else:
            raise LineError(section.line, "expected a step, as in ## My step")
    if not groups:
        raise LineError(head.line, "the lesson has no step: begin one with ## My step")

    defaults = {name: PageState.param[name].default for name in _SETTINGS}
    scene, steps = Scene(defaults, SIGHTS["needles"]), []
    for group in groups:
        steps.append(_step(group, scene))
        scene = steps[-1].answer_scene
    return Lesson(head.title, _text(head), tuple(steps))


def _step(group: list[Section], before: Scene) -> Step:
    opening, *parts = group
    for section, title in zip(parts, ("Predict", "Answer", ""), strict=False):
        if section.title.lower().rstrip(":") != title.lower() or not title:
            expected = f"### {title}" if title else "a new step, as in ## My step"
            raise LineError(section.line, f"expected {expected}, not ### {section.title[:40]}")
    if len(parts) < 2:
        raise LineError(opening.line, "this step needs a ### Predict and an ### Answer")
    predict, answer = parts
    _allow(opening, "set", "look")
    _allow(predict, "measure")
    _allow(answer, "set", "look")

    scene = _scene(opening, before)
    answer_scene = _scene(answer, scene)
    quantity = partial(read_quantity, settings=answer_scene.settings)
    measure, options = _command(predict, "measure", quantity), _take_options(predict)
    if measure and not options:
        raise LineError(predict.line, "measure: needs options, as in - It grows [above 1]")
    quantities: list[Quantity] = []
    question = _text(predict)
    answer_html = _text(answer, lambda text: quantities.append(quantity(text)))
    for section, html in ((predict, question), (answer, answer_html)):
        if not html:
            raise LineError(section.line, f"### {section.title} has no text")
    return Step(
        title=opening.title,
        html=_text(opening),
        scene=scene,
        question=question,
        options=options,
        measure=measure,
        answer=answer_html,
        quantities=tuple(quantities),
        answer_scene=answer_scene,
    )


def _allow(section: Section, *names: str) -> None:
    for name, (line, _) in section.commands.items():
        if name not in names:
            place = "### Predict" if name == "measure" else "a ## step or its ### Answer"
            raise LineError(line, f"{name}: belongs under {place}")


def _command(section: Section, name: str, read: Callable[[str], Result]) -> Result | None:
    if name not in section.commands:
        return None
    line, text = section.commands[name]
    try:
        return read(text)
    except InputError as error:
        raise LineError(line, error) from None


def _text(section: Section, on_quantity: Callable[[str], None] | None = None) -> str:
    return markup("\n".join(section.lines), section.line + 1, on_quantity)


def _choices(name: str) -> Collection[str]:
    return TABLE[name].choices if name in TABLE else PageState.param[name].objects


def _settings(text: str) -> dict[str, Any]:
    return {
        name: checked(name, value) if name in RANGES else known(value, _choices(name), f"a {name}")
        for name, value in assignments(text, _SETTINGS).items()
    }


def _scene(section: Section, before: Scene) -> Scene:
    settings = (
        _command(section, "set", lambda text: allowed(before.settings, _settings(text))) or {}
    )
    sight = _command(
        section, "look", lambda name: SIGHTS[known(name, SIGHTS, "a thing to look at")]
    )
    return Scene({**before.settings, **settings}, sight or before.sight)


def _take_options(predict: Section) -> tuple[Option, ...]:
    """Takes the list out of the section's text."""
    options: list[Option] = []
    for index, text in enumerate(predict.lines):
        line = predict.line + 1 + index
        if not (item := _OPTION.fullmatch(text)):
            if options and text.strip():
                raise LineError(line, "the options come last, each on one line that begins with -")
            continue
        if ("measure" in predict.commands) != (item[2] is not None):
            raise LineError(
                line,
                "with a measure: line every option ends in a range such as [1 to 2], and without"
                " one none does",
            )
        low, high = (math.nan, math.nan) if item[2] is None else _range(item[2], line)
        if any(low < other.high and other.low < high for other in options):
            raise LineError(line, f"[{item[2]}] overlaps the range of an earlier option")
        options.append(Option(markup(item[1], line, inline=True), low, high))
        predict.lines[index] = ""
    return tuple(options)


def _range(text: str, line: int) -> tuple[float, float]:
    match = _RANGE.fullmatch(text.strip().replace("−", "-"))
    below, above, start, end = match.groups() if match else ("nan",) * 4
    try:
        low, high = float(above or start or "-inf"), float(below or end or "inf")
    except ValueError:
        low = high = math.nan
    if not low < high:
        raise LineError(
            line, f"[{text[:40]}] is not a range like [below 1.5], [1.5 to 3], [above 3]"
        )
    return low, high
