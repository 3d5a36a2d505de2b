"""The fields for tracks. Each has the name of an option of `needles.analyse`."""

from needles.reading.options import meanings
from needles.reading.units import LENGTH_UNITS, T_UNITS
from needles.tracks.options import CHOICES, TrackOptions

from ...ui.forms import Field
from .forms import FROM_FILE, KIND, hinted, menu, rare

_FOUND, _HINTS = "as found", meanings(TrackOptions)
_ORIGINS = tuple((name, f"{name[0]} towards {name[1:]}") for name in CHOICES["angle_from"])
_DRIFTS = (("frames", "frame by frame"), ("steady", "as one steady velocity"))

READING = hinted(
    _HINTS,
    Field("frame_rate", "Frame rate (1/s)", FROM_FILE),
    Field("pixel_size", "Pixel size (µm)", FROM_FILE),
    Field("columns", "Columns", "x=3, angle=none"),
    *rare(
        KIND,
        Field("length_unit", "Unit of length", FROM_FILE, menu(LENGTH_UNITS)),
        Field("time_unit", "Unit of time", FROM_FILE, menu(T_UNITS)),
        Field("time_step", "Time step"),
        Field("z_size", "z size (µm)"),
        Field("box", "Periodic box", "10, 10, 10"),
        Field("head", "Head and tail", _FOUND, (("yes", "differ"), ("no", "are alike"))),
        Field("angle_unit", "Unit of the angle", _FOUND, menu(CHOICES["angle_unit"])),
        Field("angle_from", "Angle from", _FOUND, _ORIGINS),
        Field("body_axis", "Body axis", _FOUND, menu(CHOICES["body_axis"])),
        Field("type", "Type of particle"),
        Field("sheet", "Sheet"),
    ),
)
ANALYSIS = hinted(
    _HINTS,
    Field("remove_drift", "Remove drift", "no", _DRIFTS),
    Field("k", "Wave numbers <i>k</i>", "three that decay", hint="Where the ISF is shown: 0.5, 1."),
)
