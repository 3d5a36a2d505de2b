"""Tells a command with a slip in it from a line of prose."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from needles.parameters import ON_PAGE

from .model import SIGHTS
from .quantities import MEASURES

_SETTINGS = {*ON_PAGE, "n*", "scene", "playback_speed", "rival"}
_ASSIGNMENTS = r"(?:[\s,;]*[\w*]+\s*=\s*[-+\w]+(?:[.,][-+\w]+)?)"
_TERM = rf"\w+{_ASSIGNMENTS}*"
# What may follow each command, and the names of which one begins it.
_ARGUMENTS: dict[str, tuple[str, Collection[str]]] = {
    "set": (rf"{_ASSIGNMENTS}++[,;]?", _SETTINGS),
    "look": (r"\w+", SIGHTS),
    "measure": (rf"(?>{_TERM})(?:\s*/\s*(?>{_TERM}))?", MEASURES),
}
_LINE = re.compile(r"(?P<before>[-*_>#\s]*)(?P<word>[^\W_]+)(?P<mark>[*_\s:;=.：]+)(?P<rest>.*)")
_ENGLISH = ("let", "get", "see", "yet")  # near "set", as in "Let Pe = 62"
_LONGEST = 200


def slip_in(line: str, *, opens_paragraph: bool) -> str:
    """What is wrong with a line that is no command, if it was meant as one."""
    if len(line := line.strip()) > _LONGEST:
        return ""
    if opens_paragraph and _suits("set", line):
        return f"settings need their command, as in set: {line}"
    if not (found := _LINE.fullmatch(line)):
        return ""
    word, rest, colon = found["word"], found["rest"].rstrip("*"), ":" in found["mark"]
    alike = [] if word.lower() in _ENGLISH else get_close_matches(word.lower(), _ARGUMENTS, 1, 0.65)
    if alike and _suits(alike[0], rest):
        return f"{line[:40]!r} is not a command: write {alike[0]}: {rest}"
    if (
        colon
        and word.islower()
        and not found["before"]
        and re.fullmatch(rf"\w+|{_ASSIGNMENTS}++", rest)
    ):
        return f"{word[:40]}: is not a command: use set:, look: or measure:"
    # A line of prose may begin "measures: the", but does not go on with one of our names.
    if colon and alike and _names(alike[0], rest):
        return f"{word[:40]}: is not a command: did you mean {alike[0]}:?"
    return ""


def _names(command: str, text: str) -> bool:
    return re.split(r"[^\w*]", text.lower())[0] in _ARGUMENTS[command][1]


def _suits(command: str, text: str) -> bool:
    return _names(command, text) and bool(re.fullmatch(_ARGUMENTS[command][0], text))
