"""The fields for tracks. Each has the name of an option of `needles.analyse`."""

from needles.reading.units import LENGTH_UNITS, T_UNITS
from needles.tracks.options import CHOICES

from ...ui.forms import Field
from .forms import FROM_FILE, KIND, menu, rare

_FOUND = "as found"
_ORIGINS = tuple((name, f"{name[0]} towards {name[1:]}") for name in CHOICES["angle_from"])
_DRIFTS = (("frames", "frame by frame"), ("steady", "as one steady velocity"))

_COMMON = [
    Field("frame_rate", "Frame rate (1/s)", FROM_FILE, hint="Turns frames into seconds."),
    Field("pixel_size", "Pixel size (µm)", FROM_FILE, hint="Turns pixels into µm."),
    Field("columns", "Columns", "x=3, angle=none", hint="Each as role=heading or role=number."),
]
_RARE = [
    KIND,
    Field("length_unit", "Unit of length", FROM_FILE, menu(LENGTH_UNITS), hint="Of the positions."),
    Field("time_unit", "Unit of time", FROM_FILE, menu(T_UNITS), hint="Of the times or the step."),
    Field("time_step", "Time step", hint="Of a simulation that counts its steps."),
    Field("z_size", "z size (µm)", hint="The distance of slices, if z counts them."),
    Field("box", "Periodic box", "10, 10, 10", hint="Its sides, to unwrap the positions; or none."),
    Field("head", "Head and tail", _FOUND, (("yes", "differ"), ("no", "are alike")),
          hint="Whether the orientation tells the two ends of a rod apart."),
    Field("angle_unit", "Unit of the angle", _FOUND, menu(CHOICES["angle_unit"]),
          hint="The unit in which the file gives the orientation."),
    Field("angle_from", "Angle from", _FOUND, _ORIGINS,
          hint="The axis from which the angle counts, and in which sense."),
    Field("body_axis", "Body axis", _FOUND, menu(CHOICES["body_axis"]),
          hint="The axis of the body that a quaternion turns onto the rod."),
    Field("type", "Type of particle", hint="Its name or number, or all."),
    Field("sheet", "Sheet", hint="The sheet of the workbook that holds the tracks."),
]  # fmt: skip
ANALYSIS = [
    Field("remove_drift", "Remove drift", "no", _DRIFTS,
          hint="Takes away the motion that all tracks share."),
    Field("k", "Wave numbers <i>k</i>", "three that decay",
          hint="Where the ISF is shown: 0.5, 1, 2."),
]  # fmt: skip
READING = [*_COMMON, *rare(*_RARE)]
