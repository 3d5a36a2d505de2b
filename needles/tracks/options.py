"""What a user can say about a file of tracks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import CallError, InputError
from ..reading.options import check_texts, number_list, option, positive, quoted

Wavenumbers = str | float | Sequence[float] | None

MAX_ROWS = 12_000_000

# "y+x" counts an angle from the y axis towards +x.
ANGLE_ORIGINS = ("x+y", "x-y", "y+x", "y-x")
CHOICES = {
    "body_axis": ("x", "y", "z"),
    "angle_unit": ("radians", "degrees"),
    "angle_from": ANGLE_ORIGINS,
    "head": ("yes", "no"),
    "remove_drift": ("frames", "steady"),
}
_NUMBERS = ("frame_rate", "time_step", "pixel_size", "z_size")
_SWITCHES = {"head": ("no", "yes"), "remove_drift": (None, "frames")}


def _one_of(name: str, value: object, allowed: Sequence[str]) -> str:
    """In any case, and shortened as in "deg"."""
    fitting = [choice for choice in allowed if choice.startswith(str(value).strip().lower())]
    if len(fitting) != 1:
        raise InputError(f"{name} must be {' or '.join(allowed)}, not {quoted(value)}")
    return fitting[0]


def _choice(name: str, meaning: str) -> Any:
    return option(meaning, "|".join(CHOICES[name]))


@dataclass(frozen=True)
class TrackOptions:
    """What is None is taken from the file. docs/track-files.md describes each."""

    columns: str | Mapping[str, object] | None = option(
        "Each as role=heading or role=number.", "LIST"
    )
    sheet: str | None = option("The sheet of the workbook that holds the tracks.", "NAME")
    type: str | None = option("The name or number of the particles’ type, or all.", "NAME")
    frame_rate: float | None = option("Stored frames per second.", "HZ")
    time_step: float | None = option("Of a simulation that counts its steps, in time_unit.", "DT")
    time_unit: str | None = option("Of the times or the step, such as s, ms or frames.", "U")
    pixel_size: float | None = option("In µm, for positions in pixels.", "UM")
    z_size: float | None = option("The distance of slices in µm, if z counts them.", "UM")
    length_unit: str | None = option("Of the positions, such as um, nm or pixel.", "U")
    box: str | float | Sequence[float] | None = option(
        "The sides of a periodic box in the file’s unit, to unwrap; or none.", "X,Y,Z"
    )
    body_axis: str | None = _choice("body_axis", "The one that a quaternion turns onto the rod.")
    angle_unit: str | None = _choice("angle_unit", "The unit of the file’s orientation.")
    angle_from: str | None = _choice("angle_from", "y+x counts from the y axis towards +x.")
    head: str | bool | None = _choice("head", "Whether the orientation tells a rod’s ends apart.")
    remove_drift: str | bool | None = _choice(
        "remove_drift", "Subtracts the mean step of each frame, or one steady velocity."
    )

    def __post_init__(self) -> None:
        for name in _NUMBERS:
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, positive(name, value))
        for name, allowed in CHOICES.items():
            value = getattr(self, name)
            if isinstance(value, bool) and name in _SWITCHES:
                object.__setattr__(self, name, _SWITCHES[name][value])
            elif value is not None:
                object.__setattr__(self, name, _one_of(name, value, allowed))
        check_texts(self, "sheet", "time_unit", "length_unit")
        if not isinstance(self.columns, str | Mapping | None):
            raise CallError(f"columns must be a text or a dict, not {quoted(self.columns)}")
        if self.frame_rate and self.time_step:
            raise InputError("give frame_rate or time_step, and not both")

    @property
    def chosen_columns(self) -> dict[str, str]:
        """By role, from "track=cell,x=3" or from all roles in order, as in "track,frame,-,x,y"."""
        if not isinstance(self.columns, str):
            return {str(role).lower(): str(name) for role, name in (self.columns or {}).items()}
        chosen = {}
        for place, entry in enumerate(re.split(r"[,;](?![^(]*\))", self.columns), start=1):
            role, named, name = (part.strip() for part in entry.partition("="))
            if role not in ("", "-"):
                chosen[role.lower()] = name if named else str(place)
        return chosen

    @property
    def box_sides(self) -> list[float] | None:
        """Empty for "none", which says that the positions are not wrapped."""
        if self.box is None:
            return None
        if str(self.box).lower() == "none":
            return []
        return [
            0.0 if side == 0 else positive("box", side) for side in number_list("box", self.box)
        ]


def wavenumbers(k: Wavenumbers) -> tuple[float, ...]:
    return () if k is None else tuple(positive("k", value) for value in number_list("k", k))
