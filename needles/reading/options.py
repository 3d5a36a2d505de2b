"""How readers check what a user tells them, and ask for what a file leaves open."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import field, fields
from typing import Any, TypeVar

import numpy as np

from ..errors import CallError, InputError

Options = TypeVar("Options")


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


def number_list(name: str, given: object) -> list[float]:
    """In a text: between commas, or between semicolons or spaces if they have decimal commas."""
    if isinstance(given, str):
        words = re.split(r"[;\s]+|,(?=\s)", given.strip())
        numbers = [number(word) for word in (words if words[1:] else given.split(",")) if word]
    else:
        numbers = [number(one) for one in np.array(given, dtype=object).ravel()]
    if (isinstance(given, str) and not numbers) or not all(map(math.isfinite, numbers)):
        raise InputError(f"{name} must be a list of numbers, such as 0.5,1,2, not {quoted(given)}")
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


def option(meaning: str, value: str = "", default: Any = None, choices: Iterable[Any] = ()) -> Any:
    """A field of a class of options. The command, the page and `help` all show its `meaning`."""
    about = {"meaning": meaning, "value": value, "choices": tuple(choices)}
    return field(default=default, metadata=about)


def taken_from(given: Mapping[str, Any], options: type[Options]) -> Options:
    return options(**{name: given[name] for name in meanings(options) if name in given})


def meanings(*classes: Any) -> dict[str, str]:
    return {one.name: one.metadata["meaning"] for options in classes for one in fields(options)}


def check_texts(options: object, *names: str) -> None:
    for name in names:
        if not isinstance(value := getattr(options, name), str | None):
            raise CallError(f"{name} must be a text, not {quoted(value)}")


def described(*classes: Any) -> dict[str, str]:
    """For `help`: each option's meaning, with its choices and its default."""
    found = {}
    for one in (one for options in classes for one in fields(options)):
        choices = ", ".join(map(str, one.metadata["choices"])) or one.metadata["value"]
        allowed = (
            f" One of {choices.replace('|', ', ')}." if "|" in choices or ", " in choices else ""
        )
        found[one.name] = f"{one.metadata['meaning']}{allowed} Default: {one.default}."
    return found
