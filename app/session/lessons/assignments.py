"""Reads `pe=125, n_star=256`."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from needles.errors import InputError

_SPELLINGS = {"n*": "n_star"}


def known(name: str, names: Collection[str], what: str) -> str:
    """`name` in lower case, if it is one of `names`."""
    if (lower := _SPELLINGS.get(name.lower(), name.lower())) in names:
        return lower
    guesses = get_close_matches(lower, names, n=1)
    advice = f"did you mean {guesses[0]}?" if guesses else f"use {', '.join(names)}"
    raise InputError(f"{name[:40]!r} is not {what}: {advice}")


def assignments(text: str, names: Collection[str]) -> dict[str, str]:
    if comma := re.search(r"\d+,\d+", text):
        raise InputError(f"write {comma[0]} with a decimal point, or without the comma")
    found = {}
    for word in re.findall(r"[^\s,;]+", re.sub(r"\s*=\s*", "=", text)):
        name, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"expected name=value, not {word[:40]!r}")
        if (name := known(name, names, "a setting here")) in found:
            raise InputError(f"{name} is given twice")
        found[name] = value
    return found
