"""How readers check what a user tells them, and ask for what a file leaves open."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..errors import InputError


class Question(InputError):
    """The files leave something open, which the reading option named `option` settles."""

    def __init__(self, cause: str, option: str, choices: Sequence[str] = ()) -> None:
        self.cause, self.option, self.choices = cause, option, tuple(choices)
        super().__init__(self.naming(option))

    def naming(self, option: str) -> str:
        """The message, with the option as one front end spells it."""
        choices = f" ({', '.join(self.choices[:12])})" if self.choices else ""
        return f"{self.cause}. Settle it with {option}{choices}"


@contextmanager
def about(name: str) -> Iterator[None]:
    """Puts `name` before the message of any error or question."""
    try:
        yield
    except Question as question:
        raise Question(f"{name}: {question.cause}", question.option, question.choices) from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def number(value: object) -> float:
    """`value` as a number, or NaN. Text may have a decimal comma."""
    try:
        return float(value.replace(",", ".") if isinstance(value, str) else value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return math.nan


def number_list(name: str, text: str | None) -> list[float] | None:
    """Numbers between commas, or between semicolons or spaces if they have decimal commas."""
    if text is None:
        return None
    words = re.split(r"[;\s]+|,(?=\s)", text.strip())
    numbers = [number(word) for word in (words if words[1:] else text.split(",")) if word]
    if not numbers or not all(map(math.isfinite, numbers)):
        raise InputError(f"{name} must be a list of numbers, such as 0.5,1,2, not {quoted(text)}")
    return numbers


def positive(name: str, value: object) -> float:
    if not 0 < number(value) < math.inf:
        raise InputError(f"{name} must be a number above 0, not {quoted(value)}")
    return number(value)


def not_a_number(line: int, word: str) -> InputError:
    return InputError(f"line {line}: {quoted(word)} is not a number")


def quoted(value: object) -> str:
    """A user's text, short and without control characters, for a message."""
    return repr(str(value)[:60])
