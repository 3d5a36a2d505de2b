"""A result's warnings. docs/results.md explains each code, and no code ever changes."""

from collections.abc import Iterable, Sequence
from enum import StrEnum, auto


class Code(StrEnum):
    # Of runs and sweeps
    UNFINISHED = auto()
    FAILED = auto()
    SETTLING = auto()
    NOT_SETTLED = auto()
    ORDERED = auto()
    STUCK = auto()
    FLOPPY = auto()
    OTHER_PHYSICS = auto()
    CAN_GET_STUCK = auto()
    SHORT_WINDOW = auto()
    # Of reading a file
    OVERRIDDEN = auto()
    DOUBTFUL_AXIS = auto()
    DOUBTFUL_KIND = auto()
    DOUBTFUL_ORIENTATION = auto()
    UNCALIBRATED = auto()
    ROWS_LEFT_OUT = auto()
    ATOMS = auto()
    UNWRAPPING = auto()
    # Of fits
    WEAK_SIGNAL = auto()
    NOT_CONVERGED = auto()
    MISFIT = auto()
    BETTER_MODEL = auto()
    SIMPLER_MODEL = auto()
    SIMULATED = auto()
    TWO_DECAYS = auto()
    # Of tracks
    FEW_TRACKS = auto()
    LEAPS = auto()
    DRIFT = auto()
    ANISOTROPIC = auto()
    NO_BODY_FRAME = auto()
    NO_FINAL_SLOPE = auto()
    TAIL_FIRST = auto()
    OFF_AXIS = auto()
    SPEEDS_DIFFER = auto()
    PERSISTENCE = auto()
    TUBE = auto()
    SMOOTHED = auto()
    WALLS = auto()
    LEAVING = auto()
    CIRCLING = auto()
    REVERSALS = auto()
    STUCK_CELLS = auto()
    MIXTURE = auto()
    TURNING_DIFFERS = auto()

    __repr__ = str.__repr__


class Caution(str):
    """A warning: a sentence for people, with a `code` for programs."""

    code: Code

    def __new__(cls, code: Code, sentence: str) -> "Caution":
        caution = super().__new__(cls, sentence)
        caution.code = code
        return caution

    def __getnewargs__(self) -> tuple[Code, str]:  # type: ignore[override]
        return self.code, str(self)


class Cautions(list[Caution]):
    def add(self, code: Code, sentence: str) -> None:
        self.append(Caution(code, sentence))


def as_lines(warnings: Iterable[Caution]) -> list[str]:
    return [f"Warning: {warning}" for warning in warnings]


def as_json(warnings: Sequence[Caution]) -> dict[str, list[str]]:
    codes = [warning.code.value for warning in warnings]
    return {"warnings": [str(warning) for warning in warnings], "warning_codes": codes}


def as_cells(warnings: Sequence[Caution]) -> dict[str, str | None]:
    """For a row of a table."""
    return {key: " ".join(texts) or None for key, texts in as_json(warnings).items()}
