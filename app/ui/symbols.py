"""Symbols and numbers of `needles.notation`, as markup."""

import re

from needles import notation
from needles.notation import as_html
from needles.quantities import QUANTITIES


def title(quantity: str) -> str:
    return QUANTITIES[quantity].title.capitalize()


def symbol(quantity: str) -> str:
    plain = QUANTITIES[quantity].symbol
    return as_html(plain) if "_" in plain else re.sub(r"\w+", r"<i>\g<0></i>", plain)


def unit(quantity: str) -> str:
    return as_html(QUANTITIES[quantity].unit())


TAU, D_EFF, TIME_UNIT = symbol("tau_rot"), symbol("d_eff"), unit("tau_rot")
N_STAR = as_html("n*")


def number(value: float, digits: int = 3) -> str:
    return as_html(notation.number(value, digits))


def factor(ratio: float) -> str:
    return f"{ratio:.{0 if ratio >= 20 else 1 if ratio >= 2 else 2}f}×"


def with_error(value: float, error: float | None) -> str:
    return notation.with_error(value, error, bold=True)


def precision(value: float | None, error: float | None, target: float) -> str:
    """How far a run to an error has come."""
    reached = f"± {100 * error / value:.2g}%, " if value and error else ""
    return f"{reached}target {100 * target:g}%"
