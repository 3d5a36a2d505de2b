"""What a trace's symbols need on a screen, whichever way they get there."""

from urllib.parse import urlencode

import numpy as np

from ..arrays import Floats
from ..notation import as_html, with_error
from ..parameters import RUN_SETTINGS, Parameters
from .model import Figure, Trace, visible


def symbol_size(trace: Trace, figure: Figure) -> float:
    """In pixels."""
    small = figure.dense or trace.mark == "dots"
    return (4 if small else 8) * (1.5 if trace.marker == "diamond" else 1)


def error_bars(trace: Trace, figure: Figure) -> tuple[Floats, Floats]:
    """One line with a gap after each bar. Those that a symbol would hide are left out."""
    x, y, low, high = visible(trace, figure)
    tall = (high - low) > 0.004 * (y if figure.y.log else np.ptp(figure.y.limits))
    return np.repeat(x[tall], 3), np.column_stack([low, high, y * np.nan])[tall].ravel()


def hover_texts(trace: Trace) -> list[str]:
    """Markup, for each symbol."""
    errors = np.zeros(len(trace.y)) if trace.error is None else trace.error
    return [
        f"{with_error(value, error, bold=True)} {as_html(text).replace('; ', '<br>')}"
        for value, error, text in zip(
            trace.y.tolist(), errors.tolist(), trace.texts or [""] * len(errors), strict=True
        )
    ]


def run_key(run: Parameters) -> str:
    """Its settings, as a link has them."""
    return urlencode(
        {name: value for name in RUN_SETTINGS if (value := getattr(run, name)) is not None}
    )


def run_keys(trace: Trace) -> list[str]:
    return [run_key(run) for run in trace.runs] or [""] * len(trace.y)
