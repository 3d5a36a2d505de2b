"""What a user can say about a file of tracks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..reading.options import number_list, positive, quoted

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


def numbers(name: str, given: str | float | Sequence[float]) -> list[float]:
    return number_list(name, given) or [] if isinstance(given, str) else np.ravel(given).tolist()


def _one_of(name: str, value: object, allowed: Sequence[str]) -> str:
    """In any case, and shortened as in "deg"."""
    fitting = [choice for choice in allowed if choice.startswith(str(value).strip().lower())]
    if len(fitting) != 1:
        raise InputError(f"{name} must be {' or '.join(allowed)}, not {quoted(value)}")
    return fitting[0]


@dataclass(frozen=True)
class TrackOptions:
    """What is None is taken from the file. docs/tracks.md describes each."""

    columns: str | Mapping[str, object] | None = None
    sheet: str | None = None
    type: str | None = None
    frame_rate: float | None = None  # stored frames per second
    time_step: float | None = None  # of a simulation
    time_unit: str | None = None
    pixel_size: float | None = None  # µm
    z_size: float | None = None  # µm
    length_unit: str | None = None
    box: str | float | Sequence[float] | None = None
    body_axis: str | None = None
    angle_unit: str | None = None
    angle_from: str | None = None
    head: str | bool | None = None
    remove_drift: str | bool | None = None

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
        if self.frame_rate and self.time_step:
            raise InputError("give frame_rate or time_step, and not both")

    @property
    def chosen_columns(self) -> dict[str, str]:
        """By role, from "track=cell,x=3" or from all roles in order, as in "track,frame,-,x,y"."""
        if not isinstance(self.columns, str):
            return {role.lower(): str(name) for role, name in (self.columns or {}).items()}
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
        return [0.0 if side == 0 else positive("box", side) for side in numbers("box", self.box)]
