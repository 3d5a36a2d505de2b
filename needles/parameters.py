"""What a user may ask for: the one table of parameters, and the one place that checks them.

A new parameter is a row of `TABLE` and a field of `Parameters`. Its default must give the model
as it was without it, because that is what stored runs and old links are taken to mean.
"""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, fields
from enum import StrEnum, auto
from typing import Any, NamedTuple, cast

from .errors import InputError
from .units import swim_speed, volume_fraction

MOST_FILLED = 0.45  # the volume fraction
THINNEST = 1e-6  # rounding would blur the contacts of thinner rods
# A filament's shape is carried along it, and in one step that may go only a part of a segment.
LONGEST_BENDING_STEP, LONGEST_BENDING_STROKE = 0.005, 0.025  # in τ_rot⁰, and in L


class BodyKind(StrEnum):
    """What a run is made of. Each has kernels of its own."""

    NEEDLE = auto()
    ROD = auto()
    FILAMENT = auto()


class Range(NamedTuple):
    low: float
    high: float
    whole: bool = False

    def __str__(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {self.low:.10g} to {self.high:.10g}"


@dataclass(frozen=True)
class Parameter:
    allowed: Range | tuple[str, ...]
    default: Any
    label: str
    hint: str
    symbol: str = ""
    automatic: str = ""  # how the value is chosen when the default is None
    unset: str = "default"  # stands for that None in text
    stops: tuple[float, ...] = ()  # of its slider
    presets: tuple[float, ...] = ()
    physics: bool = False  # it changes the model, not only how well that is measured
    on_page: bool = False  # the dashboard offers it, and links and lessons hold it
    always_named: bool = False  # descriptions name the others only away from their defaults

    @property
    def choices(self) -> tuple[str, ...]:
        """Empty for a number."""
        return () if isinstance(self.allowed, Range) else self.allowed

    @property
    def requirement(self) -> str:
        if self.physics and self.default is None:
            return f"{self.allowed}, or {self.unset}"
        return " or ".join(self.choices) or str(self.allowed)

    @property
    def help(self) -> str:
        allowed = self.requirement if self.choices else self.requirement.capitalize()
        return f"{self.hint} {allowed} (default: {self.automatic or self.default})."


_PAPER_PE = (0, 31, 62, 125, 312)
_KL_STEPS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)

TABLE: dict[str, Parameter] = {
    "pe": Parameter(
        Range(0, 400),
        default=125,
        label="Activity",
        symbol="Pe",
        hint="The Péclet number: how much faster a needle swims its length than diffuses it.",
        stops=tuple(sorted({*range(0, 401, 5), *_PAPER_PE} - {30, 60, 310})),
        presets=_PAPER_PE,
        physics=True,
        on_page=True,
        always_named=True,
    ),
    "n_star": Parameter(
        Range(0, 2048),
        default=256,
        label="Density",
        symbol="n*",
        hint="The number of needles in a cube whose side is one needle long; 0 sets them free.",
        stops=(0, 1, 2, 3, *(step * 2**power for power in range(9) for step in (4, 5, 6, 7)), 2048),
        presets=(0, 16, 64, 256, 1024),
        physics=True,
        on_page=True,
        always_named=True,
    ),
    "kl": Parameter(
        Range(1e-3, 100),
        default=4,
        label="Wavenumber",
        symbol="kL",
        hint="Sets the length 2π/k that the scattering function probes; the run goes on.",
        stops=(*(float(f"{step}e{power}") for power in range(-3, 2) for step in _KL_STEPS), 100),
        presets=(0.001, 4, 50),
        on_page=True,
    ),
    "seed": Parameter(
        Range(0, 2**32 - 1, whole=True),
        default=1,
        label="Seed",
        hint="The same settings and seed always give the same run.",
        on_page=True,
        always_named=True,
    ),
    "quality": Parameter(
        ("quick", "precise", "auto"),
        default="quick",
        label="Quality",
        hint="Auto converges on the value at a time step of zero. Quick takes one step, and"
        " precise extrapolates from three.",
        on_page=True,
        always_named=True,
    ),
    "crowd": Parameter(
        ("swimming", "mixed", "frozen"),
        default="swimming",
        label="Crowd",
        hint="Whether all neighbours swim, some only diffuse, or none ever moves.",
        physics=True,
        on_page=True,
    ),
    "swimmer_share": Parameter(
        Range(0.02, 1),
        default=0.25,
        label="Swimmer share",
        hint="The share of a mixed crowd that swims.",
        stops=(0.02, *(step / 20 for step in range(1, 21))),
        physics=True,
        on_page=True,
    ),
    "thickness": Parameter(
        Range(0, 0.2),
        default=0,
        label="Thickness",
        symbol="b/L",
        hint="A rod's diameter over its length; 0 is the paper's infinitely thin needle.",
        stops=(
            0,
            *(float(f"{n}e{power}") for power in (-3, -2) for n in _KL_STEPS),
            0.1,
            0.15,
            0.2,
        ),
        presets=(0, 0.002, 0.01, 0.05, 0.2),
        physics=True,
        on_page=True,
    ),
    "persistence_length": Parameter(
        Range(3, 1e6),
        default=None,
        label="Persistence",
        symbol="L_p/L",
        hint="How far a filament that bends keeps its direction, in its own lengths.",
        automatic="rigid",
        unset="rigid",
        presets=(1000, 100, 10, 3),
        physics=True,
        on_page=True,
    ),
    "segments": Parameter(
        Range(2, 32, whole=True),
        default=None,
        label="Segments",
        hint="The number of straight pieces in a filament that bends.",
        automatic="by the density and the persistence length",
    ),
    "box": Parameter(
        Range(1.25, 1000),
        default=None,
        label="Box",
        hint="The side of the periodic box, in L.",
        automatic="at least 1,000 needles",
    ),
    "dt": Parameter(
        Range(1e-8, 0.02),
        default=None,
        label="Time step",
        symbol="dt",
        hint="This one time step, in τ_rot⁰, with no ladder and no extrapolation.",
        automatic="a ladder",
    ),
    "burn_in": Parameter(
        Range(0, 1e4),
        default=None,
        label="Burn-in",
        hint="The time to discard before measuring, in τ_rot⁰.",
        automatic="from the disengagement time",
    ),
    "time": Parameter(
        Range(1e-8, 1e6),
        default=None,
        label="Time",
        hint="The time to measure for, in τ_rot⁰.",
        automatic="enough for τ_rot",
    ),
    "replicas": Parameter(
        Range(1, 256, whole=True),
        default=2,
        label="Replicas",
        hint="The number of independent boxes at each time step.",
    ),
    "error": Parameter(
        Range(0.003, 0.2),
        default=None,
        label="Error",
        hint="Run until τ_rot at dt = 0 has this relative error; the quality is then auto.",
        automatic="no target",
    ),
    "threads": Parameter(
        Range(1, 1024, whole=True),
        default=None,
        label="Threads",
        hint="The number of threads, which never changes the result.",
        automatic="all cores",
    ),
}


@dataclass(frozen=True)
class Parameters:
    """All that decides a run's result. What is None is chosen by `runs.plan`."""

    n_star: float = TABLE["n_star"].default
    pe: float = TABLE["pe"].default
    seed: int = TABLE["seed"].default
    quality: str = TABLE["quality"].default
    box: float | None = TABLE["box"].default
    dt: float | None = TABLE["dt"].default
    burn_in: float | None = TABLE["burn_in"].default
    time: float | None = TABLE["time"].default
    replicas: int = TABLE["replicas"].default
    error: float | None = TABLE["error"].default
    crowd: str = TABLE["crowd"].default
    swimmer_share: float = TABLE["swimmer_share"].default
    thickness: float = TABLE["thickness"].default
    persistence_length: float | None = TABLE["persistence_length"].default
    segments: int | None = TABLE["segments"].default

    def __post_init__(self) -> None:
        for name in OF_A_RUN:
            if (value := getattr(self, name)) is not None or TABLE[name].default is not None:
                object.__setattr__(self, name, checked(name, value))
        if self.error is not None:
            if self.dt is not None or self.quality == "precise":
                fixed = "quality precise" if self.dt is None else "dt"
                raise InputError(
                    f"a run to an error chooses its time steps, but {fixed} fixes them"
                )
            object.__setattr__(self, "quality", "auto")
        if self.crowd != "mixed" and self.swimmer_share != TABLE["swimmer_share"].default:
            raise InputError(f"swimmer_share is for the crowd mixed, not for {self.crowd}")
        if 0 < self.thickness < THINNEST:
            raise InputError(
                f"thickness must be 0 or at least {THINNEST:g}, not {self.thickness:g}"
            )
        if (filled := volume_fraction(self.n_star, self.thickness)) > MOST_FILLED * (1 + 1e-9):
            most = math.floor(100 * self.n_star * MOST_FILLED / filled) / 100
            raise InputError(
                f"rods of thickness {self.thickness:g} would fill {filled:.3g} of the volume at"
                f" n_star {self.n_star:g}, but may fill {MOST_FILLED}:"
                f" n_star must be at most {most:g}"
            )
        self._check_bending()

    def _check_bending(self) -> None:
        if not self.bends:
            if self.segments:
                raise InputError("segments is for filaments that bend: give persistence_length")
        elif self.thickness:
            raise InputError(
                "filaments that bend are infinitely thin: with a persistence length, thickness"
                f" must be 0, not {self.thickness:g}"
            )
        elif self.dt and self.dt > (longest := self.longest_step):
            raise InputError(
                f"dt must be at most {longest:g} for filaments that bend at pe {self.pe:g},"
                f" not {self.dt:g}"
            )

    @property
    def bends(self) -> bool:
        return self.persistence_length is not None

    @property
    def body(self) -> BodyKind:
        if self.bends:
            return BodyKind.FILAMENT
        return BodyKind.ROD if self.thickness else BodyKind.NEEDLE

    @property
    def longest_step(self) -> float:
        if not self.bends:
            return RANGES["dt"].high
        stroke = LONGEST_BENDING_STROKE / max(swim_speed(self.pe), 1)
        return float(f"{min(stroke, LONGEST_BENDING_STEP):.2g}")

    @property
    def converges(self) -> bool:
        """Whether the run chooses its own steps, on its way to dt = 0."""
        return self.quality == "auto" and self.dt is None


OF_A_RUN = tuple(field.name for field in fields(Parameters))
PHYSICS = tuple(name for name in OF_A_RUN if TABLE[name].physics)
ON_PAGE = tuple(name for name, row in TABLE.items() if row.on_page)
RUN_SETTINGS = tuple(name for name in OF_A_RUN if name in ON_PAGE)  # a change starts a new run
RANGES = {name: row.allowed for name, row in TABLE.items() if isinstance(row.allowed, Range)}


def checked(name: str, value: object) -> Any:
    """`value`, which may be text, as one of the numbers or choices that `name` allows."""
    row = TABLE[name]
    if row.physics and row.default is None and str(value).lower() in (row.unset, "none", "inf"):
        return None
    if not isinstance(allowed := row.allowed, Range):
        if isinstance(value, str) and value in allowed:
            return str(value)
    else:
        try:
            number = math.nan if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if allowed.low <= number <= allowed.high and (number.is_integer() or not allowed.whole):
            return int(number) if allowed.whole else number
    raise InputError(f"{name} must be {row.requirement}, not {str(value)[:40]!r}")


def one_or_several(given: object) -> list[object]:
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    scalar = getattr(given, "ndim", None) == 0  # such an array only claims to be iterable
    return list(cast(Iterable[object], given)) if several and not scalar else [given]


def checked_wavenumbers(kl: object) -> tuple[float, ...]:
    """One value of kL or several, without repeats."""
    return tuple(dict.fromkeys(checked("kl", value) for value in one_or_several(kl)))


def changed(parameters: Parameters, names: Iterable[str] = OF_A_RUN) -> tuple[str, ...]:
    """Those of `names` that are not at their defaults."""
    return tuple(name for name in names if getattr(parameters, name) != TABLE[name].default)


def unhandled_physics(parameters: Parameters, handled: Collection[str]) -> tuple[str, ...]:
    """The physics in `parameters` that code which knows only of `handled` would get wrong."""
    return changed(parameters, (name for name in PHYSICS if name not in handled))


def differing_physics(a: Parameters, b: Parameters) -> tuple[str, ...]:
    """Empty if both are runs of the same system, however well each measures it."""
    return tuple(name for name in PHYSICS if getattr(a, name) != getattr(b, name))


def differences(held: Parameters, asked: Parameters) -> tuple[str, ...]:
    """Why a run that was made as `held` cannot be taken further as `asked`. Empty if it can."""
    free = ("time", "error", "quality") if asked.error else ("time",)
    return tuple(n for n in OF_A_RUN if n not in free and getattr(held, n) != getattr(asked, n))


def describe(parameters: Parameters, names: Collection[str] = (*PHYSICS, *RUN_SETTINGS)) -> str:
    """Plain text such as `n* = 256, Pe = 125, seed 1, quick`."""
    away = (*changed(parameters), *(["swimmer_share"] if parameters.crowd == "mixed" else []))
    named = [n for n in OF_A_RUN if n in names and (TABLE[n].always_named or n in away)]
    return ", ".join(_phrase(name, getattr(parameters, name)) for name in named)


def _phrase(name: str, value: Any) -> str:
    row = TABLE[name]
    if row.choices:
        return value if row.always_named else f"{row.label.lower()} {value}"
    text = str(value) if isinstance(value, int) else f"{value:g}"
    return f"{row.symbol} = {text}" if row.symbol else f"{row.label.lower()} {text}"
