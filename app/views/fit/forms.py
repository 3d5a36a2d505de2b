"""The fields of the Fit view, and the options that they stand for."""

from collections.abc import Iterable, Mapping
from typing import Any

from needles.fit.fitting import FitOptions
from needles.fit.measurement import Measurement
from needles.fit.models import Model, model_named
from needles.fit.readers.options import ReadOptions
from needles.notation import as_html, number
from needles.quantities import QUANTITIES
from needles.reading.options import Question, meanings
from needles.reading.units import LENGTH_UNITS, Q_UNITS, T_UNITS
from needles.tracks.choices import Choices
from needles.tracks.options import CHOICES, TrackOptions

from ...ui import symbols
from ...ui.forms import Field


def menu(values: Iterable[str]) -> tuple[tuple[str, str], ...]:
    return tuple((value, value) for value in values)


def rare(*fields: Field) -> list[Field]:
    return [field._replace(rare=True) for field in fields]


FROM_FILE = "as in the file"
_KINDS = (
    ("isf", "ISF F(q,t)"),
    ("ddm", "DDM D(q,t)"),
    ("g2", "g2 or g2 − 1"),
    ("tracks", "tracks"),
)
_PART = "column, variable…"
_HINTS = meanings(ReadOptions, FitOptions)
_TRACK_HINTS = meanings(TrackOptions, Choices)
_LIMITS = ("q_min", "q_max", "t_min", "t_max")


def hinted(hints: Mapping[str, str], *fields: Field) -> list[Field]:
    return [field._replace(hint=field.hint or hints[field.name]) for field in fields]


READING = hinted(
    _HINTS,
    Field("kind", "Kind of data", FROM_FILE, _KINDS),
    Field("rows", "First column", FROM_FILE, (("q", "q"), ("t", "lag"))),
    Field("q_unit", "Unit of <i>q</i>", FROM_FILE, menu(Q_UNITS)),
    Field("t_unit", "Unit of the lags", FROM_FILE, menu(T_UNITS)),
    *rare(
        Field("frame_rate", "Frame rate (1/s)"),
        Field("pixel_size", "Pixel size (µm)"),
        Field("image_width", "Image width (pixels)"),
        Field("q_values", "List of <i>q</i>", "0.5, 1, 2"),
        Field("wavelength", "Wavelength (nm)"),
        Field("refractive_index", "Refractive index"),
        Field("values_from", "Data from", _PART),
        Field("errors_from", "Errors from", _PART),
        Field("q_from", "<i>q</i> from", _PART),
        Field("t_from", "Lags from", _PART),
    ),
)
_ALL_Q, _NORMALISED, _SPREAD, _PLANE = hinted(
    _HINTS,
    Field("all_q", "Wave numbers", "that decay", (("yes", "all"),)),
    Field("normalised", "<i>A</i> and <i>B</i>", "fitted", (("yes", "1 and 0"),)),
    Field("spread", "Spread of sizes", "none", (("yes", "allowed"),)),
    Field("dimensions", "Dimensions", "3, in space", (("2", "2, in a plane"),)),
)
_FOUND = "as found"
_ORIGINS = tuple((name, f"{name[0]} towards {name[1:]}") for name in CHOICES["angle_from"])
_DRIFTS = (("frames", "frame by frame"), ("steady", "as one steady velocity"))
# Each has the name of an option of `needles.analyse`.
TRACK_READING = hinted(
    _TRACK_HINTS,
    Field("frame_rate", "Frame rate (1/s)", FROM_FILE),
    Field("pixel_size", "Pixel size (µm)", FROM_FILE),
    Field("columns", "Columns", "x=3, angle=none"),
    *rare(
        READING[0],  # the kind of data
        Field("length_unit", "Unit of length", FROM_FILE, menu(LENGTH_UNITS)),
        Field("time_unit", "Unit of time", FROM_FILE, menu(T_UNITS)),
        Field("time_step", "Time step"),
        Field("z_size", "z size (µm)"),
        Field("box", "Periodic box", "10, 10, 10"),
        Field("head", "Head and tail", _FOUND, (("yes", "differ"), ("no", "are alike"))),
        Field("angle_unit", "Unit of the angle", _FOUND, menu(CHOICES["angle_unit"])),
        Field("angle_from", "Angle from", _FOUND, _ORIGINS),
        Field("body_axis", "BodyKind axis", _FOUND, menu(CHOICES["body_axis"])),
        Field("type", "Type of particle"),
        Field("sheet", "Sheet"),
    ),
)
TRACK_ANALYSIS = hinted(
    _TRACK_HINTS,
    Field("swimmers_only", "Analyse", "all tracks", (("yes", "the swimmers alone"),)),
    Field("t_min", "First lag to fit", "the shortest"),
    Field("t_max", "Last lag to fit", "as far as it helps"),
    Field("remove_drift", "Remove drift", "no", _DRIFTS),
    Field("k", "Wave numbers <i>k</i>", "three that decay", hint="Where the ISF is shown: 0.5, 1."),
)
_OF_A_FILE = ("values_from", "errors_from", "q_from", "t_from", "sheet", "type")


def for_answer(field: Field, question: Question) -> Field:
    """The parts of a file become a menu, and a unit that no menu has can be typed."""
    if field.name != question.option:
        return field
    if field.name in _OF_A_FILE:
        return field._replace(choices=menu(question.choices[:200]), placeholder="choose…")
    if field.name in ("q_unit", "t_unit") and not set(question.choices) <= {*Q_UNITS, *T_UNITS}:
        return field._replace(choices=(), placeholder="")
    return field


def units_of(data: Measurement | None) -> tuple[str, str]:
    return (data.length_unit, data.time_unit) if data else ("µm", "s")


def range_fields(data: Measurement | None) -> list[Field]:
    length, time = units_of(data)
    ends = [number(x) for x in (*data.q[[0, -1]], *data.t[[0, -1]])] if data else [""] * 4
    labels = [f"Least q (1/{length})", "Largest q", f"First lag ({time})", "Last lag"]
    fields = [
        Field(name, as_html(label), end, hint=_HINTS[name].partition(",")[0] + ".")  # no unit
        for name, label, end in zip(_LIMITS, labels, ends, strict=True)
    ]
    if data and not data.simulated:
        fields += [_ALL_Q, _NORMALISED] if data.kind == "isf" else [_ALL_Q]
    return fields


def variant_fields(model: str) -> list[Field]:
    """Diffusion has the same F in a plane, and only diffusion takes a spread of sizes."""
    return [_SPREAD if model == "diffusion" else _PLANE]


def chosen_model(name: str, variant: Mapping[str, Any]) -> Model:
    if name == "diffusion":
        return model_named(name, spread="spread" in variant)
    return model_named(name, 2 if "dimensions" in variant else 3)


def parameter_fields(model: Model, data: Measurement | None) -> list[Field]:
    fields = []
    for parameter in model.parameters:
        quantity = QUANTITIES[parameter.name]
        unit = as_html(quantity.unit(*units_of(data)))
        label = symbols.symbol(parameter.name) + (f" ({unit})" if unit else "")
        hint = f"The {quantity.title}; type a value to keep it out of the fit."
        fields.append(Field(parameter.name, label, "fitted", hint=hint))
    return fields


def fit_options(
    model: Model, data: Measurement, ranges: Mapping[str, Any], fixed: Mapping[str, Any]
) -> FitOptions:
    names = [parameter.name for parameter in model.parameters]
    return FitOptions(
        model.name,
        **{name: ranges[name] for name in _LIMITS if name in ranges},
        fixed={name: fixed[name] for name in names if name in fixed},
        normalised=data.kind == "isf" and "normalised" in ranges,
        dimensions=model.dimensions,
        spread=model.has_spread,
        all_q="all_q" in ranges,
    )
