"""What a user can tell the readers, and how the readers ask for it."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from ..errors import InputError

KINDS = ("isf", "ddm", "g2")
AXES = ("q", "t")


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


@dataclass(frozen=True)
class ReadOptions:
    """Each overrides what the files say. What is None is taken from them."""

    kind: str | None = None  # "isf" for F(q,t), "ddm" for D(q,t), "g2" for g2 or g2 − 1
    rows: str | None = None  # "q" or "t": the axis that runs down the first column
    q_unit: str | None = None
    t_unit: str | None = None
    frame_rate: float | None = None  # per second, for lags in frames
    pixel_size: float | None = None  # µm
    image_width: float | None = None  # pixels
    q_values: Sequence[float] | None = None
    # Each of these names a column, a variable, a sheet or a file.
    values_from: str | None = None
    errors_from: str | None = None
    q_from: str | None = None
    t_from: str | None = None
    # These two turn scattering angles into q.
    wavelength: float | None = None  # nm, in vacuum
    refractive_index: float | None = None

    def __post_init__(self) -> None:
        for name, allowed in (("kind", KINDS), ("rows", AXES)):
            value = getattr(self, name)
            if value is not None and value not in allowed:
                raise InputError(f"{name} must be {' or '.join(allowed)}, not {quoted(value)}")
        for name in ("frame_rate", "pixel_size", "image_width", "wavelength", "refractive_index"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, positive(name, getattr(self, name)))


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
