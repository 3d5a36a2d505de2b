"""From the bytes of a lesson file to its headings, each with its commands and its text."""

import codecs
import re
from dataclasses import dataclass, field

from .model import LineError
from .slips import slip_in

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_HEADING = re.compile(r"\s*(#{1,3})(?!#)\s*(.*?)[\s#]*")
_COMMAND = re.compile(r"\s*(set|look|measure)\s*:(.*)", re.IGNORECASE)


@dataclass
class Section:
    level: int
    title: str
    line: int
    commands: dict[str, tuple[int, str]] = field(default_factory=dict)  # with their lines
    lines: list[str] = field(default_factory=list)  # a command leaves an empty one


def decode(data: bytes) -> str:
    """A legacy code page is refused: a guess could turn τ or µ into other letters."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise LineError(line, "this is not UTF-8: save the file as UTF-8 text") from None
    text = re.sub(r"\r*\n|\r", "\n", text).removesuffix("\x1a").replace("\ufeff", "")
    if control := re.search(r"[\x00-\x08]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise LineError(line, "this is not plain text: save the file as UTF-8 text")
    return text


def sections(text: str) -> list[Section]:
    found: list[Section] = []
    in_code = False
    for number, line in enumerate(text.split("\n"), start=1):
        in_code ^= line.lstrip().startswith("```")
        if not in_code and (heading := _HEADING.fullmatch(line)):
            found.append(Section(len(heading[1]), " ".join(heading[2].split()), number))
        elif not found:
            if line.strip():
                raise LineError(number, "a lesson begins with its title, as in # My lesson")
        elif not in_code and (command := _COMMAND.fullmatch(line)):
            if (name := command[1].lower()) in found[-1].commands:
                raise LineError(number, f"{name}: is given twice under one heading")
            found[-1].commands[name] = number, command[2].strip()
            found[-1].lines.append("")
        elif not in_code and (slip := slip_in(line, opens_paragraph=not any(found[-1].lines[-1:]))):
            raise LineError(number, slip)
        else:
            found[-1].lines.append(line.rstrip())
    return found
