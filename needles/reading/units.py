"""Units as people write them, and what turns the numbers of an axis into 1/µm, µm or s."""

import math
import re
import unicodedata
from typing import NamedTuple

# Factors to µm, to 1/µm and to s. None marks units that no constant converts.
LENGTH_UNITS = {
    "µm": 1.0, "nm": 1e-3, "Å": 1e-4, "mm": 1e3, "cm": 1e4, "m": 1e6, "pixel": None, "L": None,
}  # fmt: skip
Q_UNITS = {f"1/{name}": size and 1 / size for name, size in LENGTH_UNITS.items()}
T_UNITS = {
    "s": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15, "min": 60.0,
    "h": 3600.0, "frames": None, "τ_rot⁰": None,
}  # fmt: skip

_LENGTHS = {
    "µm": r"um|microns?|micromet(?:er|re)s?|mum",
    "nm": r"nm|nanomet(?:er|re)s?",
    "Å": r"å|a|aa|ang|[aå]ngstr(?:o|ö|oe)ms?",
    "mm": r"mm|millimet(?:er|re)s?",
    "cm": r"cm|centimet(?:er|re)s?",
    "m": r"m|met(?:er|re)s?",
    "pixel": r"px|pix|pixels?",
    "L": "l",
}
_TIMES = {
    "τ_rot⁰": r"(?:tau|τ)[ _]?rot[ _^]?0",
    "ms": r"ms|msecs?|milli[ -]?sec(?:ond)?s?",
    "µs": r"us|usecs?|mus|micro[ -]?sec(?:ond)?s?",
    "ns": r"ns|nsecs?|nano[ -]?sec(?:ond)?s?",
    "ps": r"ps|psecs?|pico[ -]?sec(?:ond)?s?",
    "fs": r"fs|fsecs?|femto[ -]?sec(?:ond)?s?",
    "s": r"s|secs?|seconds?",
    "min": r"mins?|minutes?",
    "h": r"h|hrs?|hours?",
    "frames": r"frames?",
}
# Any character outside ASCII may be a µ in an unknown code page, so it does not start a word.
_START, _END = r"(?<![a-z?\x80-\U0010ffff])", r"(?![^\W\d_])"
_PER = rf"(?:(?:(?<![\d.])(?<!e-)(?<!e)1|rad(?:ians?)?)? ?/ ?|{_START}(?:1_|per|inv|inverse)[ _]?)"
PATTERNS = {
    "length": {unit: re.compile(rf"{_START}(?:{x}){_END}") for unit, x in _LENGTHS.items()},
    "t": {unit: re.compile(rf"{_START}(?:{x}){_END}") for unit, x in _TIMES.items()},
    "q": {
        f"1/{unit}": re.compile(
            rf"{_START}(?:rad[ *])?(?:{x})(?: ?\^? ?(?:-1|\(-1\))(?![\d.])|_?inv{_END})"
            rf"|{_PER}(?:{x}){_END}(?: ?\^? ?-1(?![\d.]))?"
        )
        for unit, x in _LENGTHS.items()
    },
}
NUMBER = r"(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?"
# A spatial frequency counts whole waves, and q counts radians.
CYCLES = r"(?:cycles?|cyc|cy|lines?|line ?pairs?|lp|periods?|waves|2 ?\*? ?pi)"
LOGARITHMS = {"log10": rf"{_START}(?:log_? ?10|lg){_END}", "ln": rf"{_START}(?:ln|log_?e){_END}"}

_RAISED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_SPELLINGS = {
    r"\\mu ?|μ": "u", r"\\aa": "å", r"\\pi|π": "pi", r"\\tau": "τ", r"\\delta ?|∆": "δ",
    r"\\theta": "θ", r"\\(?:mathrm|text|rm)|[${}]": "", r"\\[,;!]": " ", r"\*\*": "^", "[−–]": "-",
    r"\\times|\\cdot|[×·⋅]": "*",
    # 5 × 10^-3 and x10-3 become 5e-3 and 1e-3.
    r"(\d) ?[x*] ?10 ?(?:\^ ?|(?=-))(?:\(([-+]?\d+)\)|([-+]?\d+))": r"\1e\2\3",
    r"(?:(?<![a-z])x ?)?(?<![\d.,])10 ?(?:\^ ?|(?=-))(?:\(([-+]?\d+)\)|([-+]?\d+))": r"1e\1\2",
    # um^-2 becomes 1/um^2.
    rf"{_START}({'|'.join(_LENGTHS.values())}) ?\^? ?(?:-2|\(-2\))(?![\d.])": r" 1/\1^2",
}  # fmt: skip


class Scale(NamedTuple):
    """What a file says of an axis. A number x stands for form⁻¹(x) × factor, in `unit`."""

    unit: str | None = None
    factor: float = 1.0
    # "squared", "log10", "ln" or "log"; or, in place of q, "degrees", "radians", "angle" or "ring"
    form: str | None = None
    doubt: str | None = None  # the heading, if not all of it was understood

    @property
    def function(self) -> str | None:
        """The form, for numbers that are known not to count rings."""
        return None if self.form == "ring" else self.form

    def otherwise(self, other: "Scale") -> "Scale":
        """With what `other` says, where this does not give the unit."""
        if self.unit or self.doubt:
            return self
        factor = self.factor if self.factor == other.factor else self.factor * other.factor
        return Scale(other.unit, factor, self.form or other.form, other.doubt)

    def __str__(self) -> str:
        factor = {1: "", 2 * math.pi: "2π × "}.get(self.factor, f"{self.factor:g} × ")
        return f"{factor}{self.unit}" + (f" ({self.form})" if self.form else "")


def plain(text: str) -> str:
    """In lower case, with one spelling of each symbol and of powers."""
    text = re.sub("[⁻⁺⁰¹²³⁴-⁹]+", lambda found: "^" + found[0].translate(_RAISED), text)
    text = " ".join(unicodedata.normalize("NFKC", text.replace("º", "°")).lower().split())
    for pattern, spelling in _SPELLINGS.items():
        text = re.sub(pattern, spelling, text)
    return text


def scale_named(axis: str, text: str) -> Scale | None:
    """The unit of "q", "t" or "length" that all of `text` spells, such as "10^-3 s"."""
    rest, form = plain(text[:200]).strip("()[] "), None
    for name, pattern in LOGARITHMS.items():
        if found := re.match(pattern, rest):
            rest, form = rest[found.end() :].strip("()[] "), name
    if axis == "q" and not form and rest.endswith("^2"):
        rest, form = rest[:-2].strip("()[] "), "squared"
    for unit, spelling in PATTERNS[axis].items():
        if not (found := spelling.search(rest)) or found.end() < len(rest):
            continue
        before = rf"(?:[x*]? ?({NUMBER}))??[ *]*({CYCLES if axis == 'q' else '(?!)'})?[ *]*"
        if parts := re.fullmatch(before, rest[: found.start()]):
            factor = float((parts[1] or "1").replace(",", "."))
            factor = math.sqrt(factor) if form == "squared" else factor
            if 0 < factor < math.inf:
                return Scale(unit, factor * (2 * math.pi if parts[2] else 1), form)
    return None


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit's text in "x (µm)", "x [px]", "x / nm", "x in mm" or "time_ms"."""
    text = heading.strip()
    if found := re.fullmatch(r"(.+?)\s*(?:[(\[](.*)[)\]]|(?:/| in )(.+))", text):
        return found[1], (found[2] or found[3] or "").strip()
    found = re.fullmatch(r"(.+)[ _,]+(\S+)", text)
    if found and (scale_named("length", found[2]) or scale_named("t", found[2])):
        return found[1].rstrip(" _,"), found[2]
    return text, ""
