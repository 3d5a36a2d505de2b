"""Numbers and lists as they are typed into a field, where a comma may be a decimal mark."""

import re

from needles.errors import InputError
from needles.parameters import TABLE, checked

_ONE_COMMA = re.compile(r"\d*,\d+([eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_PADDED = re.compile(r",0\d")  # no value of a list begins like that


def typed_number(text: str) -> str:
    """With a decimal point. Raises InputError with a question if it can be read in two ways."""
    text = text.strip().replace("−", "-")
    if _THOUSANDS.fullmatch(digits := text.lstrip("+-")):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise InputError(f"is {text} meant as {whole} or as {decimal}? Type one of those")
    return text.replace(",", ".") if _ONE_COMMA.fullmatch(digits) else text


def typed_list(name: str, text: str) -> list[str]:
    """Raises InputError with a question if the text can be read in two ways."""
    words = [word for word in re.split(r",?[\s;]+", f"{text} ") if word]
    return [value for word in words for value in _values(name, word, semicolons=";" in text)]


def _values(name: str, word: str, *, semicolons: bool) -> list[str]:
    several, decimal, padded = word.split(","), word.replace(",", "."), _PADDED.search(word)
    if _ONE_COMMA.fullmatch(word):
        can_be_two = not padded and _allowed(name, *several)
        if can_be_two and not _allowed(name, decimal):
            return several
        if (semicolons or not can_be_two) and not _THOUSANDS.fullmatch(word):
            return [decimal]
    elif not padded:
        return several
    raise InputError(
        f"{TABLE[name].label}: is {word[:40]} one value or several? Write one value without a"
        " comma, as in 0.5 or 1024, and put a space after each comma of a list."
    )


def _allowed(name: str, *values: str) -> bool:
    try:
        for value in values:
            checked(name, value)
    except InputError:
        return False
    return True
