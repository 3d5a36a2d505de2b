"""How symbols, numbers and errors are written: once as plain text, and from that for each medium.

In plain text `_` starts a subscript, as in `τ_rot` and `D_⊥`, and powers are superscript digits.
"""

import math
import re
from html import escape

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")
# Only these letters take a subscript, so that a file's or a run's name keeps its underscores.
_SUBSCRIPT = re.compile(r"(?<![\w.])(MSD|[τDtL])_(rot|eff|e|p|0|⊥|∥)(?![a-zA-Z_])")
_VARIABLE = re.compile(r"(?<![\w.’'-])(kL|b(?=/L)|[nDFLkqtvλτ])(?![a-zA-Z0-9_’'-])(?!\.\w)")
_POWER = re.compile(r"[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_ON_CANVAS = {"rot": "ᵣₒₜ", "e": "ₑ", "p": "ₚ", "0": "₀", "⊥": "⊥", "∥": "∥", "eff": "_eff"}
_IN_LATEX = {"⊥": r"\perp", "∥": r"\parallel"}


def number(value: float, digits: int = 3) -> str:
    """With a power of ten where zeros would be hard to count."""
    if value and not 1e-3 <= abs(value) < 1e5 and math.isfinite(value):
        mantissa, power = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):g}{_times_ten(int(power))}"
    return f"{float(f'{value:.{digits}g}'):g}"


def with_error(value: float, error: float | None, *, bold: bool = False) -> str:
    """value ± error, with no digit that the error makes meaningless. `bold` gives markup."""

    def strong(text: str) -> str:
        return f"<b>{text}</b>" if bold else text

    if not error or not math.isfinite(error):
        text = strong(number(value))
    else:
        power = _power(value) if value and not 1e-2 <= abs(value) < 1e5 else 0
        value, error = value / 10**power, error / 10**power
        places = -_power(error / 3)  # two digits of an error below 3, one of the others
        shown = [f"{round(x, places):.{max(places, 0)}f}" for x in (value, error)]
        pair = f"{strong(shown[0])} ± {shown[1]}"
        text = f"({pair}){_times_ten(power)}" if power else pair
    return _raised(text) if bold else text


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def as_html(text: str) -> str:
    """Safe for any text."""
    text = _SUBSCRIPT.sub(r"\1<sub>\2</sub>", escape(text, quote=False))
    return _raised(_VARIABLE.sub(r"<i>\1</i>", text))


def on_canvas(text: str) -> str:
    """For Bokeh's axes, which take no markup."""
    return _SUBSCRIPT.sub(lambda found: found[1] + _ON_CANVAS[found[2]], text)


def as_mathtext(text: str) -> str:
    """For matplotlib."""

    def lowered(found: re.Match[str]) -> str:
        index = _IN_LATEX.get(found[2], rf"\mathrm{{{found[2]}}}")
        return f"{found[1]}$_{{{index}}}$"

    return _SUBSCRIPT.sub(lowered, text.replace("$", r"\$")).replace("}$⁰", "}^0$")


def _raised(text: str) -> str:
    return _POWER.sub(lambda found: f"<sup>{found[0].translate(_LOWERED)}</sup>", text)


def _power(value: float) -> int:
    return math.floor(math.log10(abs(value)))


def _times_ten(power: int) -> str:
    return f"×10{str(power).translate(_RAISED)}"
