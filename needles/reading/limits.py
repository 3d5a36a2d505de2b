"""How much input is accepted. A 256 × 1,000 matrix is an eighth of the smallest limit."""

from ..errors import InputError

MAX_BYTES = 200_000_000  # all files together, and each one unpacked
MAX_CELLS = 8_000_000  # in the tables or arrays of one file
MAX_POINTS = 2_048_000  # wave numbers × lags


def check_bytes(count: float, what: str = "the input") -> None:
    if count > MAX_BYTES:
        raise InputError(f"{what} is larger than the limit of {MAX_BYTES // 10**6} MB")


def check_cells(count: float) -> None:
    if count > MAX_CELLS:
        raise InputError(f"it holds more than the limit of {MAX_CELLS:,} cells")


def check_rows(count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"it has more than the limit of {limit:,} rows")


def check_points(wave_numbers: int, lags: int) -> None:
    if wave_numbers * lags > MAX_POINTS:
        raise InputError(
            f"{wave_numbers:,} wave numbers × {lags:,} lags is more than the limit of "
            f"{MAX_POINTS:,} points"
        )
