"""The fields of the Fit view, and the options that they stand for."""

from collections.abc import Iterable, Mapping
from typing import Any

from needles.fit.fitting import FitOptions
from needles.fit.measurement import Measurement
from needles.fit.models import SPREAD, Model, model_named
from needles.fit.options import Question, ReadOptions, number_list
from needles.fit.units import Q_UNITS, T_UNITS
from needles.notation import number

from ...ui import symbols
from ...ui.forms import Field
from .hints import FIELDS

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
LIMITS = ("q_min", "q_max", "t_min", "t_max")


def explained(fields: Iterable[Field]) -> list[Field]:
    return [field._replace(hint=FIELDS[field.name]) for field in fields]


def menu(values: Iterable[str]) -> tuple[tuple[str, str], ...]:
    return tuple((value, value) for value in values)


FROM_FILE = "as in the file"
_KINDS = (
    ("isf", "ISF F(q,t)"),
    ("ddm", "DDM D(q,t)"),
    ("g2", "g2 or g2 − 1"),
    ("tracks", "tracks"),
)
_READING = [
    Field("kind", "Kind of data", FROM_FILE, _KINDS),
    Field("rows", "First column", FROM_FILE, (("q", "q"), ("t", "lag"))),
    Field("q_unit", "Unit of <i>q</i>", FROM_FILE, menu(Q_UNITS)),
    Field("t_unit", "Unit of the lags", FROM_FILE, menu(T_UNITS)),
    Field("frame_rate", "Frame rate (1/s)", rare=True),
    Field("pixel_size", "Pixel size (µm)", rare=True),
    Field("image_width", "Image width (pixels)", rare=True),
    Field("q_values", "List of <i>q</i>", "0.5, 1, 2", rare=True),
    Field("wavelength", "Wavelength (nm)", rare=True),
    Field("refractive_index", "Refractive index", rare=True),
    Field("values_from", "Data from", "column, variable…", rare=True),
    Field("errors_from", "Errors from", "column, variable…", rare=True),
    Field("q_from", "<i>q</i> from", "column, variable…", rare=True),
    Field("t_from", "Lags from", "column, variable…", rare=True),
]


def kind_field() -> Field:
    return reading_fields()[0]


def reading_fields(question: Question | None = None) -> list[Field]:
    return [
        _for_answer(field, question) if question and field.name == question.option else field
        for field in explained(_READING)
    ]


def _for_answer(field: Field, question: Question) -> Field:
    """The parts of a file become a menu, and a unit that no menu has can be typed."""
    if field.name.endswith("_from"):
        return field._replace(choices=menu(question.choices[:200]), placeholder="choose…")
    return field._replace(choices=(), placeholder="") if examples(question) else field


def examples(question: Question) -> tuple[str, ...]:
    """Of what to type, where the menu of units does not cover the question."""
    beyond_menu = not set(question.choices) <= {*Q_UNITS, *T_UNITS}
    return question.choices if question.option.endswith("_unit") and beyond_menu else ()


def label_of(option: str) -> str:
    return next(field.label for field in _READING if field.name == option)


def read_options(values: Mapping[str, Any]) -> ReadOptions:
    return ReadOptions(**{**values, "q_values": number_list("q_values", values.get("q_values"))})


def units_of(data: Measurement | None) -> tuple[str, str]:
    return (data.length_unit, data.time_unit) if data else ("µm", "s")


def range_fields(data: Measurement | None) -> list[Field]:
    length, time = units_of(data)
    ends = [number(x) for x in (*data.q[[0, -1]], *data.t[[0, -1]])] if data else [""] * 4
    labels = [f"Least <i>q</i> (1/{length})", "Largest <i>q</i>", f"First lag ({time})", "Last lag"]
    fields = [Field(*parts) for parts in zip(LIMITS, map(markup_unit, labels), ends, strict=True)]
    if data and not data.simulated:
        fields.append(Field("all_q", "Wave numbers", "that decay", (("yes", "all"),)))
    if data and data.kind == "isf" and not data.simulated:
        fields.append(Field("normalised", "<i>A</i> and <i>B</i>", "fitted", (("yes", "1 and 0"),)))
    return explained(fields)


def variant_fields(model: str) -> list[Field]:
    """Diffusion has the same F in a plane, and only diffusion takes a spread of sizes."""
    if model == "diffusion":
        return explained([Field("spread", "Spread of sizes", "none", (("yes", "allowed"),))])
    return explained([Field("dimensions", "Dimensions", "3, in space", (("2", "2, in a plane"),))])


def chosen_model(name: str, variant: Mapping[str, Any]) -> Model:
    if name == "diffusion":
        return model_named(name, spread="spread" in variant)
    return model_named(name, 2 if "dimensions" in variant else 3)


def parameter_fields(model: Model, data: Measurement | None) -> list[Field]:
    fields = []
    for parameter in model.parameters:
        unit = markup_unit(parameter.unit(*units_of(data)))
        label = SYMBOLS[parameter.name] + (f" ({unit})" if unit else "")
        fields.append(Field(parameter.name, label, "fitted"))
    return explained(fields)


def fit_options(
    model: Model, data: Measurement, ranges: Mapping[str, Any], fixed: Mapping[str, Any]
) -> FitOptions:
    names = [parameter.name for parameter in model.parameters]
    return FitOptions(
        model.name,
        **{name: ranges[name] for name in LIMITS if name in ranges},
        fixed={name: fixed[name] for name in names if name in fixed},
        normalised=data.kind == "isf" and "normalised" in ranges,
        dimensions=model.dimensions,
        spread=model.has_spread,
        all_q="all_q" in ranges,
    )


def markup_unit(text: str) -> str:
    return text.replace("τ_rot⁰", symbols.TIME_UNIT)
