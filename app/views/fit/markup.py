"""What the Fit view says. Everything that came from a file or a field is escaped here."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from needles.fit import report
from needles.fit.cautions import MOTION
from needles.fit.measurement import Measurement
from needles.fit.result import FitResult
from needles.fit.uncertainty import Fitted
from needles.notation import as_html
from needles.quantities import QUANTITIES
from needles.reading.options import Question

from ...ui import symbols
from ...ui.forms import Field
from ...ui.layout import bar, warnings

WELCOME = """
<h2>Read motility off your own measurements</h2>
<p>Give it an intermediate scattering function <i>F</i>(<i>q</i>,<i>t</i>), the <i>g</i><sub>2</sub>
of light scattering, or the structure function of differential dynamic microscopy,</p>
<p class="formula"><i>D</i>(<i>q</i>,<i>t</i>) = <i>A</i>(<i>q</i>) [1 −
<i>F</i>(<i>q</i>,<i>t</i>)] + <i>B</i>(<i>q</i>).</p>
<p>It shows how it understood the file, and then fits the exact ISF to all wave numbers at once.
Tables may be wide or long, with or without errors. If the axes are in files of their own, choose
them together with the matrix.</p>
<p>Or give it <b>tracks</b>, from trackpy, TrackMate, a spreadsheet, HOOMD-blue or LAMMPS, and get
the curves of the Live view for your own rods.</p>
"""
OUT_OF_DATE = (
    '<p class="callout question" role="status"><b>Out of date.</b> The model or the range has '
    "changed since this fit. Press Fit again.</p>"
)


def question(asked: Question, field: Field) -> str:
    examples = () if field.choices else asked.choices[:12]
    such_as = f", such as {' or '.join(examples)}" if examples else ""
    answer = f"Answer under “{field.label}”{escape(such_as)}."
    return f'<p class="callout question" role="alert">{escape(asked.cause)}. <b>{answer}</b></p>'


def understood(data: Measurement) -> str:
    kind, _, extent = report.describe(data).partition(": ")
    return description(kind, extent, [*data.understood, *data.notices], data.warnings)


def description(kind: str, extent: str, notes: Sequence[str], doubts: Iterable[str]) -> str:
    items = "".join(f"<li>{as_html(line)}</li>" for line in notes[:40])
    head = f"<p><b>{as_html(kind)}</b><br>{as_html(extent)}</p>"
    return f'{head}<ul class="notes">{items}</ul>{warnings(doubts)}'


def progress(doing: str, done: float) -> str:
    return f'<p class="soft">{doing}… {f"{done:.0%}" if done else ""}</p>{bar(done, doing)}'


def title(result: FitResult) -> str:
    if result.model == "diffusion":  # it is the same in a plane
        return "diffusion, in a plane or in space"
    return f"{result.model} {MOTION[result.dimensions]}"


def estimates(result: FitResult) -> str:
    """One row for each parameter, with its correlations with the others to the right."""
    free = list(result.correlations) if len(result.correlations) > 1 else []
    head = "".join(f"<th>{symbols.symbol(name)}</th>" for name in free)
    caption = "correlation with" if free else ""
    rows = [f'<thead><tr><th></th><th class="caption">{caption}</th>{head}</tr></thead>']
    for name, fitted in result.estimates.items():
        row = result.correlations.get(name, {})
        cells = "".join(_correlation(None if other == name else row.get(other)) for other in free)
        rows.append(estimate_row(name, fitted, cells))
    table = f'<table class="fitted">{"".join(rows)}</table>'
    return table + warnings(result.warnings) + _scope(result)


def values(found: Mapping[str, Fitted]) -> str:
    return f'<table class="fitted">{"".join(estimate_row(*one) for one in found.items())}</table>'


def estimate_row(name: str, fitted: Fitted, cells: str = "") -> str:
    return (
        f'<tr data-parameter="{name}"><th>{symbols.symbol(name)}'
        f"<small>{QUANTITIES[name].title}</small></th>"
        f'<td class="value">{_value(fitted)}</td>{cells}</tr>'
    )


def _scope(result: FitResult) -> str:
    """What was fitted, what was left out, and how other models do."""
    left_out = [f"{one}." for one in report.omissions(result.measurement, result.left_out)]
    parts = {
        "Fitted": [report.scope(result.measurement, result.curves, result.reduced_chi_squared)],
        "Left out": left_out and [*left_out, "To fit them too, set “Wave numbers” to all."],
        "Other models": report.verdicts(result.comparisons),
    }
    items = (
        f"<dt>{name}</dt><dd>{'<br>'.join(map(as_html, lines))}</dd>"
        for name, lines in parts.items()
        if lines
    )
    return f'<dl class="soft scope">{"".join(items)}</dl>'


def _value(fitted: Fitted) -> str:
    if fitted.value is None:
        return f'<span class="soft missing">{as_html(fitted.note or "")}</span>'
    number = symbols.with_error(fitted.value, fitted.error)
    unit = f"{fitted.unit} fixed" if fitted.fixed else fitted.unit
    return f'{number} <span class="soft">{as_html(unit)}</span>'


def _correlation(value: float | None) -> str:
    if value is None:
        return "<td></td>"
    text = f"{value:+.2f}".replace("-", "−")
    return f'<td class="correlation" style="--strength: {abs(value) ** 2:.0%}">{text}</td>'
