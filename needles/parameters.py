"""What a user may ask for, and the one place that checks it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, cast

from .errors import InputError


class Range(NamedTuple):
    low: float
    high: float
    whole: bool = False

    def __str__(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {self.low:.10g} to {self.high:.10g}"


RANGES = {
    "n_star": Range(0, 2048),
    "pe": Range(0, 400),
    "kl": Range(1e-3, 100),
    "seed": Range(0, 2**32 - 1, whole=True),
    "box": Range(1.25, 1000),
    "dt": Range(1e-8, 0.02),
    "burn_in": Range(0, 1e4),
    "time": Range(1e-8, 1e6),
    "replicas": Range(1, 256, whole=True),
    "threads": Range(1, 1024, whole=True),
}
QUALITIES = ("quick", "precise")


def checked(name: str, value: object) -> float:
    """`value`, which may be text, as a number in the range of the parameter `name`."""
    allowed = RANGES[name]
    try:
        number = math.nan if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not allowed.low <= number <= allowed.high or (allowed.whole and not number.is_integer()):
        raise InputError(f"{name} must be {allowed}, not {str(value)[:40]!r}")
    return int(number) if allowed.whole else number


def checked_wavenumbers(kl: object) -> tuple[float, ...]:
    """One value of kL or several, without repeats."""
    several = isinstance(kl, Iterable) and not isinstance(kl, str)
    values = cast(Iterable[object], kl) if several else [kl]
    return tuple(dict.fromkeys(checked("kl", value) for value in values))


@dataclass(frozen=True)
class Parameters:
    """All that decides a run's result. What is None is chosen by `runs.plan`."""

    n_star: float = 256
    pe: float = 125
    seed: int = 1
    quality: str = "quick"
    box: float | None = None
    dt: float | None = None
    burn_in: float | None = None
    time: float | None = None
    replicas: int = 2

    def __post_init__(self) -> None:
        optional = [n for n in ("box", "dt", "burn_in", "time") if getattr(self, n) is not None]
        for name in ("n_star", "pe", "seed", "replicas", *optional):
            object.__setattr__(self, name, checked(name, getattr(self, name)))
        if self.quality not in QUALITIES:
            raise InputError(f"quality must be quick or precise, not {str(self.quality)[:40]!r}")
