"""What a user can tell the readers of scattering data."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError
from ...reading.options import positive, quoted

KINDS = ("isf", "ddm", "g2")
AXES = ("q", "t")


@dataclass(frozen=True)
class ReadOptions:
    """Each overrides what the files say. What is None is taken from them."""

    kind: str | None = None  # "isf" for F(q,t), "ddm" for D(q,t), "g2" for g2 or g2 − 1
    rows: str | None = None  # "q" or "t": the axis that runs down the first column
    q_unit: str | None = None
    t_unit: str | None = None
    frame_rate: float | None = None  # per second, for lags in frames
    pixel_size: float | None = None  # µm
    image_width: float | None = None  # pixels
    q_values: Sequence[float] | None = None
    # Each of these names a column, a variable, a sheet or a file.
    values_from: str | None = None
    errors_from: str | None = None
    q_from: str | None = None
    t_from: str | None = None
    # These two turn scattering angles into q.
    wavelength: float | None = None  # nm, in vacuum
    refractive_index: float | None = None

    def __post_init__(self) -> None:
        for name, allowed in (("kind", KINDS), ("rows", AXES)):
            value = getattr(self, name)
            if value is not None and value not in allowed:
                raise InputError(f"{name} must be {' or '.join(allowed)}, not {quoted(value)}")
        for name in ("frame_rate", "pixel_size", "image_width", "wavelength", "refractive_index"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, positive(name, getattr(self, name)))
