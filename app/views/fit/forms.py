"""The fields of the Fit view, and the options that they stand for."""

from collections.abc import Iterable, Mapping
from typing import Any

from needles.fit.fitting import FitOptions
from needles.fit.labels import Q_UNITS, T_UNITS
from needles.fit.measurement import Measurement
from needles.fit.models import MODELS
from needles.fit.options import Question, ReadOptions, number_list
from needles.fit.report import rounded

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
}
LIMITS = ("q_min", "q_max", "t_min", "t_max")


def explained(fields: Iterable[Field]) -> list[Field]:
    return [field._replace(hint=FIELDS[field.name]) for field in fields]


def _menu(values: Iterable[str]) -> tuple[tuple[str, str], ...]:
    return tuple((value, value) for value in values)


_FROM_FILE = "as in the file"
_READING = [
    Field("kind", "Kind of data", _FROM_FILE, (("isf", "ISF F(q,t)"), ("ddm", "DDM D(q,t)"))),
    Field("rows", "First column", _FROM_FILE, (("q", "q"), ("t", "lag"))),
    Field("q_unit", "Unit of <i>q</i>", _FROM_FILE, _menu(Q_UNITS)),
    Field("t_unit", "Unit of the lags", _FROM_FILE, _menu(T_UNITS)),
    Field("frame_rate", "Frame rate (1/s)", rare=True),
    Field("pixel_size", "Pixel size (µm)", rare=True),
    Field("image_width", "Image width (pixels)", rare=True),
    Field("q_values", "List of <i>q</i>", "0.5, 1, 2", rare=True),
    Field("values_from", "Data from", "column, variable…", rare=True),
    Field("errors_from", "Errors from", "column, variable…", rare=True),
    Field("q_from", "<i>q</i> from", "column, variable…", rare=True),
    Field("t_from", "Lags from", "column, variable…", rare=True),
]


def reading_fields(question: Question | None = None) -> list[Field]:
    """A question about which part to take turns its field into a menu of the parts."""
    return [
        field._replace(choices=_menu(question.choices[:200]), placeholder="choose…")
        if question and field.name == question.option and field.name.endswith("_from")
        else field
        for field in explained(_READING)
    ]


def label_of(option: str) -> str:
    return next(field.label for field in _READING if field.name == option)


def read_options(values: Mapping[str, Any]) -> ReadOptions:
    return ReadOptions(**{**values, "q_values": number_list("q_values", values.get("q_values"))})


def units_of(data: Measurement | None) -> tuple[str, str]:
    return (data.length_unit, data.time_unit) if data else ("µm", "s")


def range_fields(data: Measurement | None) -> list[Field]:
    length, time = units_of(data)
    ends = [rounded(x) for x in (*data.q[[0, -1]], *data.t[[0, -1]])] if data else [""] * 4
    labels = [f"Least <i>q</i> (1/{length})", "Largest <i>q</i>", f"First lag ({time})", "Last lag"]
    fields = [Field(*parts) for parts in zip(LIMITS, map(markup_unit, labels), ends, strict=True)]
    if data and data.kind == "isf" and not data.simulated:
        fields.append(Field("normalised", "<i>A</i> and <i>B</i>", "fitted", (("yes", "1 and 0"),)))
    return explained(fields)


def parameter_fields(model: str, data: Measurement | None) -> list[Field]:
    fields = []
    for parameter in MODELS[model].parameters:
        unit = markup_unit(parameter.unit(*units_of(data)))
        label = SYMBOLS[parameter.name] + (f" ({unit})" if unit else "")
        fields.append(Field(parameter.name, label, "fitted"))
    return explained(fields)


def fit_options(
    model: str, data: Measurement, ranges: Mapping[str, Any], fixed: Mapping[str, Any]
) -> FitOptions:
    names = [parameter.name for parameter in MODELS[model].parameters]
    return FitOptions(
        model,
        **{name: ranges[name] for name in LIMITS if name in ranges},
        fixed={name: fixed[name] for name in names if name in fixed},
        normalised=data.kind == "isf" and "normalised" in ranges,
    )


def markup_unit(text: str) -> str:
    return text.replace("τ_rot⁰", symbols.TIME_UNIT)
