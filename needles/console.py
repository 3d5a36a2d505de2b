"""Where text is shown: in a notebook, or on a stream that lacks our symbols, as on Windows."""

import json
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

_SPELLINGS = {
    "⊥": "_perp", "∥": "_par", "±": "+/-", "×": "x", "·": "*", "−": "-", "–": "-", "—": "-",
    "≈": "~", "≤": "<=", "≥": ">=", "→": "->", "∞": "inf", "√": "sqrt ", "⟨": "<", "⟩": ">",
    "≳": ">~", "≲": "<~", "∝": "~", "′": "'", "°": " deg",
    "µ": "u", "λ": "lambda", "…": "...", "’": "'", "‘": "'", "“": '"', "”": '"',
}  # fmt: skip
# A power is spelled as a whole, since cp1252 has only some of its digits.
_SYMBOL = re.compile(r"(?P<power>[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)|_?(?P<index>[⊥∥])|[^\x00-\x7f]")


def spelled(text: str, stream: TextIO | None = None) -> str:
    """`text`, with what `stream` (standard output) cannot encode written in ASCII."""
    encoding = getattr(stream or sys.stdout, "encoding", None) or "utf-8"

    def spell(found: re.Match[str]) -> str:
        try:
            return found[0].encode(encoding).decode(encoding)
        except UnicodeError:
            if found["power"]:
                return "^" + unicodedata.normalize("NFKC", found[0]).replace("−", "-")
            return _in_ascii(found["index"] or found[0])

    return _SYMBOL.sub(spell, text)


def _in_ascii(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        letter = name.partition("LETTER ")[2].partition(" ")[0] or "?"
        return letter.lower() if character.islower() else letter.title()
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return bare or json.dumps(character)[1:-1]


class _Spelling:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write(spelled(text, self._stream))
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def spelling_out() -> Iterator[None]:
    """Within this block, printing never fails for want of a character."""
    with ExitStack() as stack:
        for stream, redirect in ((sys.stdout, redirect_stdout), (sys.stderr, redirect_stderr)):
            if stream is not None:
                spelling: Any = _Spelling(stream)
                stack.enter_context(redirect(spelling))
        yield


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
