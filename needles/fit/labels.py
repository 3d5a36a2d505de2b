"""What a heading or a variable's name says: which axis, which quantity, which number and unit."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# Factors to 1/µm and to s. None marks units that no constant converts.
Q_UNITS = {
    "1/µm": 1.0, "1/nm": 1e3, "1/Å": 1e4, "1/mm": 1e-3, "1/cm": 1e-4, "1/m": 1e-6,
    "1/pixel": None, "1/L": None,
}  # fmt: skip
T_UNITS = {
    "s": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0,
    "frames": None, "τ_rot⁰": None,
}  # fmt: skip
UNKNOWN_UNIT = "?"

_LENGTHS = {
    "1/µm": r"um|microns?|micromet(?:er|re)s?|mum",
    "1/nm": r"nm|nanomet(?:er|re)s?",
    "1/Å": r"å|a|angstroms?",
    "1/mm": "mm",
    "1/cm": "cm",
    "1/m": "m",
    "1/pixel": r"px|pix|pixels?",
    "1/L": "l",
}
_TIMES = {
    "τ_rot⁰": r"(?:tau|τ)[ _]?rot[ _]?0",
    "s": r"s|secs?|seconds?",
    "ms": r"ms|msecs?|milliseconds?",
    "µs": r"us|usecs?|microseconds?",
    "ns": "ns",
    "min": r"mins?|minutes?",
    "h": r"h|hours?",
    "frames": r"frames?",
}
# Any character outside ASCII may be a µ in an unknown code page, so it does not start a word.
_START, _END = r"(?<![a-z?\x80-\U0010ffff])", r"(?![^\W\d_])"
_Q_PATTERNS = {
    unit: re.compile(
        rf"{_START}(?:{names}) ?\(?-1(?![\d.])\)?"
        rf"|(?:(?:(?<![\d.])1|rad)? ?/ ?|{_START}(?:per|inv|inverse)[ _]?)(?:{names}){_END}"
    )
    for unit, names in _LENGTHS.items()
}
_T_PATTERNS = {unit: re.compile(rf"{_START}(?:{names}){_END}") for unit, names in _TIMES.items()}

_AXIS_WORDS = {
    "q": r"(?:q|k|kl)(?:s|vals?|values?|vec|list)?|wave(?:number|vector)?s?",
    "t": r"(?:d|δ|delta)?t(?:s|imes?)?|taus?|τ|(?:time|frame)?lags?|lagtimes?|delays?",
}
_QUANTITY_WORDS = {
    "error": r"err(?:or)?s?|sigmas?|σ|std|stdev|stderr|sd|se|sem|uncertainty|uncertainties",
    "ddm": r"ddm\w*|d|dqt|ravs|structure|dicf|iqtau",
    "isf": r"isfs?|f|fqt|fkt|fs|intermediate",
    "value": r"values?|data|signal|y|matrix",
}
_NUMBER = re.compile(r"(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?")
_UNKNOWN_INVERSE = re.compile(r"(?<![\d.,])1 ?/|(?<=[^\We\d]) ?-1(?![\d.,])")


class Label(NamedTuple):
    axes: tuple[str, ...] = ()  # "q" and "t", in the order of mention
    quantity: str | None = None  # "isf", "ddm", "value" or "error"
    number: float | None = None
    q_unit: str | None = None
    t_unit: str | None = None

    @property
    def axis(self) -> str | None:
        """The axis that this is the name of, as "lag (s)" is and "F(q,t)" and "q = 2" are not."""
        named = len(self.axes) == 1 and self.quantity in (None, "value") and self.number is None
        return self.axes[0] if named else None

    @property
    def kind(self) -> str | None:
        return self.quantity if self.quantity in ("isf", "ddm") else None


@lru_cache(maxsize=4096)
def read_label(text: str) -> Label:
    rest = _plain(text[:200])
    q_unit, rest = _take_unit(_Q_PATTERNS, rest)
    t_unit, rest = _take_unit(_T_PATTERNS, rest)
    words = re.findall(r"[^\W\d_]+", _NUMBER.sub(" ", rest))
    found = [axis for word in words for axis in _matching(_AXIS_WORDS, word)]
    axes = tuple(dict.fromkeys(found + ["q"] * bool(q_unit) + ["t"] * bool(t_unit)))
    quantities = {name for word in words for name in _matching(_QUANTITY_WORDS, word)}
    quantity = next((name for name in _QUANTITY_WORDS if name in quantities), None)
    numbers = _NUMBER.findall(_UNKNOWN_INVERSE.sub(" ", rest))
    number = float(numbers[0].replace(",", ".")) if len(numbers) == 1 else None

    if "kl" in words:
        q_unit = "1/L"
    if axes == ("t",) and not (t_unit or quantity) and re.search(r"[(\[/] ?[^\W\d]|\?", rest):
        t_unit = UNKNOWN_UNIT
    # In "F(q=2, t)", the number belongs to the axis before the sign.
    if number is not None and (given := re.search(r"([^\W\d_]+) ?=", rest)):
        axes = tuple(_matching(_AXIS_WORDS, given[1])) or axes
    return Label(axes, quantity, number, q_unit, t_unit)


def read_name(name: str) -> Label:
    """The label of a file or a variable, such as "dtMerge" or "run2_lags.npy"."""
    stem = re.sub(r"\.(?:csv|tsv|txt|dat|npy|xlsx)$", "", name, flags=re.IGNORECASE)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Z]{2})(?=[A-Z][a-z])", " ", stem)
    return read_label(spaced)._replace(number=None)


def unit_named(axis: str, text: str) -> str | None:
    """The unit of `axis` that all of `text` spells."""
    patterns = _Q_PATTERNS if axis == "q" else _T_PATTERNS
    plain = _plain(text).strip("()[] ")
    return next((unit for unit, pattern in patterns.items() if pattern.fullmatch(plain)), None)


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower().replace("\\mu ", "u").replace("\\mu", "u")
    text = re.sub(r"\\mathrm|\*\*|[${}^]", "", text)
    return " ".join(text.translate(str.maketrans("μ−–∆", "u--δ")).split())


def _take_unit(patterns: dict[str, re.Pattern[str]], text: str) -> tuple[str | None, str]:
    for unit, pattern in patterns.items():
        if pattern.search(text):
            return unit, pattern.sub(" ", text)
    return None, text


def _matching(vocabulary: dict[str, str], word: str) -> list[str]:
    return [name for name, pattern in vocabulary.items() if re.fullmatch(pattern, word)]
