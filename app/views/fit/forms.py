"""The fields of the Fit view, and the options that they stand for."""

from collections.abc import Iterable, Mapping
from typing import Any

from needles.fit.fitting import FitOptions
from needles.fit.measurement import Measurement
from needles.fit.models import SPREAD, Model, model_named
from needles.fit.readers.options import ReadOptions
from needles.notation import as_html, number
from needles.reading.options import Question, number_list
from needles.reading.units import Q_UNITS, T_UNITS

from ...ui import symbols
from ...ui.forms import Field

SYMBOLS = {
    "speed": "<i>v</i>",
    "d_parallel": symbols.D_PARALLEL,
    "d_perp": symbols.D_PERP,
    "tau_rot": symbols.TAU,
    "speed_spread": "<i>σ</i>/<i>v</i>",
    "motile_fraction": "<i>α</i>",
    "diffusivity": "<i>D</i>",
    SPREAD: "<i>σ</i>/<i>D</i>",
    "tube_diameter": "<i>d</i>",
    "localisation_error": "<i>σ</i>",
}
_LIMITS = {
    "q_min": "Smaller q",
    "q_max": "Larger q",
    "t_min": "Shorter lags",
    "t_max": "Longer lags",
}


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
_ANGLES = "to turn scattering angles into wave numbers."
_KIND = "An ISF falls from 1, DDM data rise, and g2 is the intensity correlation, 1 + β F²."
KIND = Field("kind", "Kind of data", FROM_FILE, _KINDS, hint=_KIND)
READING = [
    KIND,
    Field("rows", "First column", FROM_FILE, (("q", "q"), ("t", "lag")),
          hint="Whether each row of the table is one wave number or one lag."),
    Field("q_unit", "Unit of <i>q</i>", FROM_FILE, menu(Q_UNITS), hint="As the file gives it."),
    Field("t_unit", "Unit of the lags", FROM_FILE, menu(T_UNITS), hint="As the file gives them."),
    *rare(
        Field("frame_rate", "Frame rate (1/s)", hint="Turns lags in frames into seconds."),
        Field("pixel_size", "Pixel size (µm)", hint="Turns pixels into µm."),
        Field("image_width", "Image width (pixels)", hint="Turns a Fourier ring’s index into q."),
        Field("q_values", "List of <i>q</i>", "0.5, 1, 2", hint="If the file does not hold them."),
        Field("wavelength", "Wavelength (nm)", hint=f"Of the light in vacuum, {_ANGLES}"),
        Field("refractive_index", "Refractive index", hint=f"Of the solvent, {_ANGLES}"),
        Field("values_from", "Data from", _PART, hint="The part of the file that holds the data."),
        Field("errors_from", "Errors from", _PART, hint="The part with their standard errors."),
        Field("q_from", "<i>q</i> from", _PART, hint="The part that holds the wave numbers."),
        Field("t_from", "Lags from", _PART, hint="The part that holds the lags."),
    ),
]  # fmt: skip
_ALL_Q = Field("all_q", "Wave numbers", "that decay", (("yes", "all"),),
               hint="Whether to leave out those that show no decay within the lags.")  # fmt: skip
_NORMALISED = Field("normalised", "<i>A</i> and <i>B</i>", "fitted", (("yes", "1 and 0"),),
                    hint="Whether the ISF starts at 1, or needs a fitted amplitude.")  # fmt: skip
_SPREAD = Field("spread", "Spread of sizes", "none", (("yes", "allowed"),),
                hint="Particles of different sizes diffuse at different rates.")  # fmt: skip
_PLANE = Field("dimensions", "Dimensions", "3, in space", (("2", "2, in a plane"),),
               hint="Swimmers at a wall and gliding filaments move in a plane.")  # fmt: skip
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


def read_options(values: Mapping[str, Any]) -> ReadOptions:
    return ReadOptions(**{**values, "q_values": number_list("q_values", values.get("q_values"))})


def units_of(data: Measurement | None) -> tuple[str, str]:
    return (data.length_unit, data.time_unit) if data else ("µm", "s")


def range_fields(data: Measurement | None) -> list[Field]:
    length, time = units_of(data)
    ends = [number(x) for x in (*data.q[[0, -1]], *data.t[[0, -1]])] if data else [""] * 4
    labels = [f"Least q (1/{length})", "Largest q", f"First lag ({time})", "Last lag"]
    fields = [
        Field(name, as_html(label), end, hint=f"{beyond} are left out.")
        for (name, beyond), label, end in zip(_LIMITS.items(), labels, ends, strict=True)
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
        unit = as_html(parameter.unit(*units_of(data)))
        label = SYMBOLS[parameter.name] + (f" ({unit})" if unit else "")
        hint = f"The {parameter.meaning}; type a value to keep it out of the fit."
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
