"""Symbols and numbers as the page writes them."""

import math

TAU = "<i>τ</i><sub>rot</sub>"
TIME_UNIT = f"{TAU}<sup>0</sup>"
DIFFUSIVITY_UNIT = f"<i>L</i>²/{TIME_UNIT}"
D_EFF = "<i>D</i><sub>eff</sub>"
D_PERP = "<i>D</i><sub>⊥</sub>"
D_PARALLEL = "<i>D</i><sub>∥</sub>"
N_STAR = "<i>n</i>*"
PLAIN_TIME_UNIT = "τᵣₒₜ⁰"  # a canvas takes no markup


def number(value: float, digits: int = 3) -> str:
    """Markup, with a power of ten where zeros would be hard to count."""
    if value and not 1e-3 <= abs(value) < 1e5:
        mantissa, power = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):g}{_times_ten(int(power))}"
    return f"{float(f'{value:.{digits}g}'):g}"


def with_error(value: float, error: float | None) -> str:
    """Markup for value ± error, with no digit that the error makes meaningless."""
    if not error or not math.isfinite(error):
        return f"<b>{number(value)}</b>"
    power = _power(value) if value and not 1e-2 <= abs(value) < 1e5 else 0
    value, error = value / 10**power, error / 10**power
    places = -_power(error / 3)  # two digits of an error below 3, one of the others
    shown = [f"{round(x, places):.{max(places, 0)}f}" for x in (value, error)]
    pair = f"<b>{shown[0]}</b> ± {shown[1]}"
    return f"({pair}){_times_ten(power)}" if power else pair


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def _power(value: float) -> int:
    return math.floor(math.log10(abs(value)))


def _times_ten(power: int) -> str:
    return f"×10<sup>{str(power).replace('-', '−')}</sup>"
