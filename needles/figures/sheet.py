"""The size of figures in a file."""

import math
from typing import NamedTuple

from ..errors import InputError

POINTS_PER_MM = 72 / 25.4
# Widths of one plot with its labels, in units of the font size.
_USUAL, _NARROWEST_IN_A_ROW, _NARROWEST = 38.88, 24, 18


class Sheet(NamedTuple):
    width: float | None = None  # in mm, of all plots together
    font_size: float = 10  # in points

    @classmethod
    def checked(cls, width: object, font_size: object) -> "Sheet":
        if font_size is None:
            font_size = 10 if width is None else 8
        size = _within("the font size", font_size, 4, 24, "points")
        if width is None:
            return cls(None, size)
        least = math.ceil(_NARROWEST * size / POINTS_PER_MM)
        return cls(
            _within(f"with a font of {size:g} points, the width", width, least, 600, "mm"), size
        )

    def row(self, plots: int) -> tuple[int, float]:
        """How many of the plots stand side by side, and the width of each in points."""
        most = 2 if plots == 4 else min(plots, 3)
        if self.width is None:
            return most, _USUAL * self.font_size
        width = self.width * POINTS_PER_MM
        columns = min(most, max(1, int(width / (_NARROWEST_IN_A_ROW * self.font_size))))
        return columns, width / columns


def _within(what: str, value: object, low: float, high: float, unit: str) -> float:
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not low <= number <= high:
        raise InputError(f"{what} must be from {low} to {high} {unit}, not {str(value)[:40]!r}")
    return number
