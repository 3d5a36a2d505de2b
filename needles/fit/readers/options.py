"""What a user can tell the readers of scattering data."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError
from ...reading.options import check_texts, number_list, option, positive, quoted

KINDS = ("isf", "ddm", "g2")
AXES = ("q", "t")


@dataclass(frozen=True)
class ReadOptions:
    """Each overrides what the files say. What is None is taken from them."""

    kind: str | None = option("F(q,t) falls from 1, D(q,t) rises, g2 is 1 + β F².", choices=KINDS)
    rows: str | None = option("The axis that runs down the first column.", choices=AXES)
    q_unit: str | None = option("The file’s unit of q, such as 1/um, 1/nm or 1/pixel.", "U")
    t_unit: str | None = option("The file’s unit of the lags, such as s, ms or frames.", "U")
    frame_rate: float | None = option("Frames per second, for lags in frames.", "HZ")
    pixel_size: float | None = option("In µm, for q in 1/pixel or from the image width.", "UM")
    image_width: float | None = option(
        "In pixels; ring j has q = 2π j / (width × pixel size).", "N"
    )
    q_values: Sequence[float] | None = option("The wave numbers, for a file without them.", "Q,Q,…")
    wavelength: float | None = option("In nm and in vacuum, to turn angles into q.", "NM")
    refractive_index: float | None = option("Of the solvent, to turn angles into q.", "N")
    values_from: str | None = option("The column, variable, sheet or file of the data.", "NAME")
    errors_from: str | None = option("The column, variable, sheet or file of their errors.", "NAME")
    q_from: str | None = option("The column, variable, sheet or file of q.", "NAME")
    t_from: str | None = option("The column, variable, sheet or file of the lags.", "NAME")

    def __post_init__(self) -> None:
        for name, allowed in (("kind", KINDS), ("rows", AXES)):
            value = getattr(self, name)
            if value is not None and value not in allowed:
                raise InputError(f"{name} must be {' or '.join(allowed)}, not {quoted(value)}")
        for name in ("frame_rate", "pixel_size", "image_width", "wavelength", "refractive_index"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, positive(name, getattr(self, name)))
        if self.q_values is not None:
            object.__setattr__(self, "q_values", number_list("q_values", self.q_values))
        check_texts(self, "q_unit", "t_unit", "values_from", "errors_from", "q_from", "t_from")
