"""Which tracks are analysed, and which lags are fitted."""

import math
from dataclasses import dataclass

from ..errors import CallError, InputError
from ..reading.options import option, positive, quoted
from .slopes import Window


@dataclass(frozen=True)
class Choices:
    swimmers_only: bool = option("Leaves out the tracks that are not seen to swim.", default=False)
    t_min: float | None = option("The shortest lag to fit, in the tracks’ unit of time.", "T")
    t_max: float | None = option("The longest lag to fit, in the tracks’ unit of time.", "T")

    def __post_init__(self) -> None:
        if self.swimmers_only not in (True, False):
            raise CallError(
                f"swimmers_only must be True or False, not {quoted(self.swimmers_only)}"
            )
        object.__setattr__(self, "swimmers_only", bool(self.swimmers_only))
        for name in ("t_min", "t_max"):
            value = getattr(self, name)
            unlimited = value is None or (name == "t_min" and value in (0, "0"))
            object.__setattr__(self, name, None if unlimited else positive(name, value))
        if self.window.first >= self.window.last:
            raise InputError(f"t_min must be below t_max, not {self.t_min:g} and {self.t_max:g}")

    @property
    def window(self) -> Window:
        return Window(self.t_min or 0, self.t_max or math.inf)
