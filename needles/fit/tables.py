"""Gives a block of numbers its meaning from its headings: a long table, a wide one, or neither."""

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from .block import Block, only
from .contents import Array, Points, matrix_points, other_axis
from .labels import Label, read_name
from .options import AXES, Question, ReadOptions, quoted


def interpret(block: Block, options: ReadOptions) -> Points | Array:
    """Points where the headings give both axes, and otherwise the bare numbers."""
    if min(block.numbers.shape) == 1:
        label = next((x for x in block.labels if x.axis), read_name(block.name))
        return Array(block.name, block.numbers.ravel(), _with_units(label, block.title))

    q_column, t_column = (_axis_column(block, axis, options) for axis in AXES)
    if q_column is not None and t_column is not None:
        points = _long(block, q_column, t_column, options)
    elif _numbered(block) and options.q_values is None and options.image_width is None:
        points = _wide(block, q_column if t_column is None else t_column, options)
    else:
        return _bare(block, t_column)
    points.q_unit = points.q_unit or block.title.q_unit
    points.t_unit = points.t_unit or block.title.t_unit
    points.notices += block.notices
    return points


def fill_down(column: Floats) -> Floats:
    """Each blank takes the value above it, as in a spreadsheet's export of merged cells."""
    last_filled = np.maximum.accumulate(np.where(np.isnan(column), 0, np.arange(column.size)))
    return column[last_filled]


def long_points(name: str, q: Floats, t: Floats, values: Floats, errors: Floats | None) -> Points:
    # Only the axis that is mostly blank is abbreviated. A single blank is a missing value.
    q, t = (fill_down(axis) if np.isnan(axis).mean() > 0.4 else axis for axis in (q, t))
    return Points(name, q, t, values, errors)


def _with_units(label: Label, title: Label) -> Label:
    return label._replace(q_unit=label.q_unit or title.q_unit, t_unit=label.t_unit or title.t_unit)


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
    if len(columns) > 1:
        names = [block.headings[index] for index in columns]
        raise Question(f"several columns could be {axis}", option, names)
    return columns[0] if columns else None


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
    points.kind = labels[values].kind
    points.q_unit, points.t_unit = labels[q_column].q_unit, labels[t_column].t_unit
    return points


def _numbered(block: Block) -> list[int]:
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
        "=" in block.headings[i] or block.headings[i][0].isdigit() or block.labels[i].q_unit
        for i in columns
    )
    return columns if stated or not counting else []


def _wide(block: Block, axis_column: int | None, options: ReadOptions) -> Points:
    first = axis_column or 0
    columns = [index for index in _numbered(block) if index != first]
    # An export of a run has columns for other quantities too.
    columns = [index for index in columns if block.labels[index].kind] or columns
    corner, tops = block.labels[first], [block.labels[index] for index in columns]
    across = only({label.axes[0] if len(label.axes) == 1 else None for label in tops})
    named = corner.axes[0] if corner.axes and corner.quantity in (None, "value") else None
    rows = options.rows or (other_axis(across) if across else named)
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
    labels = [corner, *tops]
    for unit in ("q_unit", "t_unit"):
        units = {getattr(label, unit) for label in labels} - {None}
        if len(units) > 1:
            raise InputError(f"its headings mix the units {' and '.join(sorted(units))}")
        setattr(points, unit, only(units))
    points.kind = only({label.kind for label in labels})
    skipped = set(range(len(block.labels))) - {first, *columns, *errors}
    if names := [quoted(block.headings[i]) for i in sorted(skipped) if block.headings[i]]:
        more = f" and {len(names) - 4} more" if len(names) > 4 else ""
        points.notices.append(f"Left out the columns {', '.join(names[:4])}{more}.")
    return points


def _error_column(block: Block, column: int) -> int | None:
    """The column of errors just after `column`, or the one with the same number."""
    wanted = block.labels[column].number
    for index in range(column + 1, len(block.labels)):
        label = block.labels[index]
        beside = index == column + 1 and label.number is None
        if label.quantity == "error" and (beside or label.number == wanted):
            return index
    return None


def _bare(block: Block, t_column: int | None) -> Array:
    label = read_name(block.name)._replace(axes=())
    if t_column == 0:
        kind = only({label.kind for label in block.labels[1:]})
        label = label._replace(axes=("t",), t_unit=block.labels[0].t_unit, quantity=kind)
    return Array(block.name, block.numbers, _with_units(label, block.title))
