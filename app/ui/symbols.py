"""Symbols and numbers of `needles.notation`, as markup."""

from needles import notation
from needles.notation import as_html

TAU = as_html("τ_rot")
TIME_UNIT = as_html("τ_rot⁰")
DIFFUSIVITY_UNIT = as_html("L²/τ_rot⁰")
D_EFF = as_html("D_eff")
D_PERP = as_html("D_⊥")
D_PARALLEL = as_html("D_∥")
N_STAR = as_html("n*")


def number(value: float, digits: int = 3) -> str:
    return as_html(notation.number(value, digits))


def with_error(value: float, error: float | None) -> str:
    return notation.with_error(value, error, bold=True)


def precision(value: float | None, error: float | None, target: float) -> str:
    """How far a run to an error has come."""
    reached = f"± {100 * error / value:.2g}%, " if value and error else ""
    return f"{reached}target {100 * target:g}%"
