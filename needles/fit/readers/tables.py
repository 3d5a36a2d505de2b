"""Gives a block of numbers its meaning from its headings: a long table, a wide one, or neither."""

import re

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...reading.options import Question, quoted
from ...reading.units import Scale
from .block import Block, only
from .contents import Array, Points, matrix_points, other_axis
from .labels import HINTS, Label, read_label, read_name, scale_of_words
from .options import AXES, ReadOptions

_CORNER = re.compile(r"[\\/|,;:→↓]|\b(?:vs|versus|by|across|down|rows?)\b")  # as in "t \\ q"
_NAMELESS = re.compile(r"\W*|x|nan|unnamed.*", re.IGNORECASE)


def interpret(block: Block, options: ReadOptions) -> Points | Array:
    """Points where the headings give both axes, and otherwise the bare numbers."""
    if min(block.numbers.shape) == 1:
        label = next((x for x in block.labels if x.axis), read_name(block.name))
        return Array(block.name, block.numbers.ravel(), _with_units(label, block.title))

    q_column, t_column = (_axis_column(block, axis, options) for axis in AXES)
    if (q_column is None) != (t_column is None):
        q_column = _odd_axis_column(block, "q") if q_column is None else q_column
        t_column = _odd_axis_column(block, "t") if t_column is None else t_column
    if q_column is not None and t_column is not None:
        points = _long(block, q_column, t_column, options)
    elif _numbered(block, options):
        points = _wide(block, q_column if t_column is None else t_column, options)
    elif t_column is not None and (q := _single_q(block, options)):
        points = _long(_with_q(block, q), len(block.headings), t_column, options)
    else:
        return _bare(block, q_column, t_column, options)
    points.q_scale = points.q_scale.otherwise(block.title.q)
    points.t_scale = points.t_scale.otherwise(block.title.t)
    points.hint = points.hint or hint([read_name(block.name), block.title])
    points.notices += block.notices
    return points


def hint(labels: list[Label]) -> str | None:
    quantities = {label.quantity for label in labels}
    return next((quantity for quantity in HINTS if quantity in quantities), None)


def check_unaltered(label: Label, name: str) -> None:
    if label.altered:
        raise InputError(
            f"{quoted(name)} names a function of the data, such as their logarithm: "
            "give F(q,t), D(q,t) or g2 itself"
        )


def fill_down(column: Floats) -> Floats:
    """Each blank takes the value above it, as in a spreadsheet's export of merged cells."""
    last_filled = np.maximum.accumulate(np.where(np.isnan(column), 0, np.arange(column.size)))
    return column[last_filled]


def repeats(column: Floats) -> bool:
    """As an axis of a long table does."""
    return np.unique(column).size <= 0.6 * column.size


def long_points(name: str, q: Floats, t: Floats, values: Floats, errors: Floats | None) -> Points:
    # Only the axis that is mostly blank is abbreviated. A single blank is a missing value.
    q, t = (fill_down(axis) if np.isnan(axis).mean() > 0.4 else axis for axis in (q, t))
    return Points(name, q, t, values, errors)


def _with_units(label: Label, title: Label) -> Label:
    return label._replace(q=label.q.otherwise(title.q), t=label.t.otherwise(title.t))


def _column_named(block: Block, name: str | None) -> int | None:
    headings = [heading.casefold() for heading in block.headings]
    wanted = (name or "").strip().casefold()
    return headings.index(wanted) if wanted and wanted in headings else None


def _axis_column(block: Block, axis: str, options: ReadOptions) -> int | None:
    option = f"{axis}_from"
    if (chosen := _column_named(block, getattr(options, option))) is not None:
        return chosen
    columns = [index for index, label in enumerate(block.labels) if label.axis == axis]
    # Beside a column t, a column dt is the time step of a simulation.
    exact = [i for i in columns if block.headings[i].casefold().split()[:1] == [axis]]
    columns = exact or columns
    # Angles, ring numbers and frames are often listed beside the axis that follows from them.
    scales = {index: block.labels[index].scale(axis) for index in columns}
    direct = [i for i, x in scales.items() if not (x.form or x.doubt or x.unit == "frames")]
    columns = direct or columns
    paired = len({block.headings[i] for i in columns}) == 1 and _numbered(block, options)
    if len(columns) > 1 and not paired:
        names = [block.headings[index] for index in columns]
        raise Question(f"several columns could be {axis}", option, names)
    return columns[0] if columns else None


def _single_q(block: Block, options: ReadOptions) -> float | None:
    """Of a table that holds one curve."""
    listed = [] if options.q_values is None else list(options.q_values)
    curves = sum(label.quantity != "error" and not label.axis for label in block.labels)
    if len(listed) > 1 or (curves > 1 and not options.values_from):
        return None
    return block.title.number or next(iter(listed), None)


def _with_q(block: Block, q: float) -> Block:
    return block._replace(
        numbers=np.column_stack([block.numbers, np.full(len(block.numbers), q)]),
        headings=[*block.headings, f"q = {q:g}"],
        labels=[*block.labels, Label(("q",))],
    )


def _odd_axis_column(block: Block, axis: str) -> int | None:
    """The column of a long table whose heading holds a number, such as "t (100 ms)"."""
    labels = block.labels
    odd = [i for i, x in enumerate(labels) if x.axes == (axis,) and x.quantity is None]
    others = [label for label in labels if label.number is None and not label.axis]
    return odd[0] if len(odd) == 1 and any(x.quantity != "error" for x in others) else None


def _scale_of(block: Block, column: int, axis: str) -> Scale:
    """Of a column that is known to hold an axis. Its heading must not say anything else."""
    label, heading = block.labels[column], block.headings[column]
    scale = label.scale(axis)
    if label.axes:
        name, bracket = re.split(r"[(\[]|$", heading)[:2]
        odd_unit = bool(bracket) and scale == Scale() and read_label(name).axis == axis
        product = len(label.axes) > 1 and not label.quantity and not _CORNER.search(heading)
        doubtful = label.number is not None or odd_unit or product
    else:
        doubtful = not (label.quantity or label.number is not None or _NAMELESS.fullmatch(heading))
    return scale._replace(doubt=heading) if doubtful else scale


def _long(block: Block, q_column: int, t_column: int, options: ReadOptions) -> Points:
    labels, numbers = block.labels, block.numbers
    others = [
        index
        for index, heading in enumerate(block.headings)
        if heading and index not in (q_column, t_column) and np.isfinite(numbers[:, index]).any()
    ]
    errors = _column_named(block, options.errors_from)
    if errors is None:
        candidates = [index for index in others if labels[index].quantity == "error"]
        if len(candidates) > 1:
            names = [block.headings[index] for index in candidates]
            raise Question("several columns could be the errors", "errors_from", names)
        errors = candidates[0] if candidates else None

    values = _column_named(block, options.values_from)
    if values is None:
        others = [i for i in others if i != errors and labels[i].quantity != "error"]
        others = [index for index in others if not labels[index].axis] or others
        others = [index for index in others if not labels[index].altered] or others
        candidates = (
            [index for index in others if options.kind and labels[index].kind == options.kind]
            or [index for index in others if labels[index].quantity]
            or others
        )
        if not candidates:
            raise InputError("it has columns for q and the lag, but none with values")
        if len(candidates) > 1:
            names = [block.headings[index] for index in candidates]
            raise Question("several columns could be the data", "values_from", names)
        values = candidates[0]

    q, t, data = numbers[:, [q_column, t_column, values]].T
    points = long_points(block.name, q, t, data, None if errors is None else numbers[:, errors])
    roles = {"q": q_column, "lag": t_column, "values": values, "errors": errors}
    named = [f"{role} in {quoted(block.headings[i])}" for role, i in roles.items() if i is not None]
    points.layout = f"a long table with {', '.join(named)}"
    check_unaltered(labels[values], block.headings[values])
    points.kind, points.hint = labels[values].kind, hint([labels[values]])
    if re.fullmatch("f_?2", block.headings[values], re.IGNORECASE):  # the second F, or F²
        points.kind, points.hint = None, "correlation"
    points.q_scale = _scale_of(block, q_column, "q")
    points.t_scale = _scale_of(block, t_column, "t")
    return points


def _numbered(block: Block, options: ReadOptions) -> list[int]:
    """The columns whose headings give a value of the other axis."""
    first = 0 if any(label.axis for label in block.labels[1:]) else 1
    columns = [
        index
        for index, label in enumerate(block.labels)
        if index >= first and label.number is not None and label.quantity != "error"
    ]
    # "q1, q2, q3" and "Column 2, Column 3" count the columns, and are not their values.
    numbers = [block.labels[index].number or 0 for index in columns]
    counting = all(np.diff(numbers) == 1) and all(x in (0, 1, 2) for x in numbers[:1])
    stated = any(
        "=" in block.headings[i]
        or block.headings[i][0].isdigit()
        or block.labels[i].q != Scale()
        or block.labels[i].t.unit
        or (options.image_width and block.labels[i].axes == ("q",))
        for i in columns
    )
    return columns if stated or not counting else []


def _wide(block: Block, axis_column: int | None, options: ReadOptions) -> Points:
    first = axis_column or 0
    columns = [index for index in _numbered(block, options) if index != first]
    # An export of a run has columns for other quantities too.
    columns = [index for index in columns if block.labels[index].kind] or columns
    corner, tops = block.labels[first], [block.labels[index] for index in columns]
    across = only({label.axes[0] if len(label.axes) == 1 else None for label in tops})
    named = corner.axes[0] if corner.axes and corner.quantity in (None, "value") else None
    rows = options.rows or (other_axis(across) if across else named)
    if rows is None and (options.q_values is not None or options.image_width):
        rows = "t"
    if rows is None:
        raise Question("nothing says whether q or the lag runs down the rows", "rows", AXES)

    errors = [_error_column(block, index) for index in columns]
    points = matrix_points(
        block.name,
        rows,
        block.numbers[:, first],
        np.array([label.number for label in tops], dtype=float),
        block.numbers[:, columns],
        None if None in errors else block.numbers[:, np.array(errors)],
    )
    # Each curve may come with a column of its own for the axis.
    copies = [i for i, x in enumerate(block.headings) if x == block.headings[first] and corner.axis]
    if len(copies) > 1:
        owners = [max((i for i in copies if i < index), default=first) for index in columns]
        setattr(points, rows, block.numbers[:, owners].ravel())
    labels = [corner, *tops]
    own, shared = _scale_of(block, first, rows), corner.scale(other_axis(rows))
    stated = _common(tops, other_axis(rows)).otherwise(shared)
    if not any(label.axes for label in tops):
        words = scale_of_words(block.headings[columns[0]])
        if words.form and rows == "t":
            stated = words
        elif words != Scale() and stated == Scale():
            stated = Scale(doubt=block.headings[columns[0]])
    scales = {rows: own, other_axis(rows): stated}
    points.q_scale, points.t_scale = (scales[x].otherwise(_common(tops, x)) for x in AXES)
    for index in columns:
        check_unaltered(block.labels[index], block.headings[index])
    points.kind, points.hint = only({label.kind for label in labels}), hint(labels)
    skipped = set(range(len(block.labels))) - {first, *copies, *columns, *errors}
    if names := [quoted(block.headings[i]) for i in sorted(skipped) if block.headings[i]]:
        more = f" and {len(names) - 4} more" if len(names) > 4 else ""
        points.notices.append(f"Left out the columns {', '.join(names[:4])}{more}.")
    return points


def _common(labels: list[Label], axis: str) -> Scale:
    scales = [scale for label in labels if (scale := label.scale(axis)) != Scale()]
    if doubtful := [scale for scale in scales if scale.doubt]:
        return doubtful[0]
    if len(set(scales)) > 1:
        raise InputError(
            f"its headings mix the units {' and '.join(sorted(set(map(str, scales))))}"
        )
    return scales[0] if scales else Scale()


def _error_column(block: Block, column: int) -> int | None:
    """The column of errors just after `column`, or the one with the same number."""
    wanted = block.labels[column].number
    for index in range(column + 1, len(block.labels)):
        label = block.labels[index]
        beside = index == column + 1 and label.number is None
        if label.quantity == "error" and (beside or label.number == wanted):
            return index
    return None


def _bare(block: Block, q_column: int | None, t_column: int | None, options: ReadOptions) -> Array:
    named = read_name(block.name)
    label = named._replace(axes=(), altered=False)
    repeating = [i for i in range(len(block.headings))[:12] if repeats(block.numbers[:, i])]
    if options.rows and repeating[:2] == [0, 1] and t_column != 0:
        for column, axis in enumerate([options.rows, other_axis(options.rows)]):
            label = label.scaled(axis, _scale_of(block, column, axis))
    elif len(repeating) > 1 and (q_column in repeating or t_column in repeating):
        axis = "t" if t_column is None else "q"
        names = [block.headings[i] for i in repeating if i not in (q_column, t_column)]
        if options.q_values is None and options.image_width is None:
            raise Question(f"no heading is understood as {axis}", f"{axis}_from", names)
    if t_column == 0:
        tops = block.labels[1:]
        quantity = only({top.kind for top in tops}) or hint([*tops, named])
        altered = any(top.altered for top in tops)
        label = Label(("t",), quantity, None, named.q, _scale_of(block, 0, "t"), altered)
    label = label._replace(quantity=label.quantity or block.title.quantity)
    return Array(block.name, block.numbers, _with_units(label, block.title))
