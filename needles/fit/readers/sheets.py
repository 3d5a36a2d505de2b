"""Finds the data among the sheets of a workbook, which may also hold settings and fits."""

import re
from collections.abc import Callable

from ...errors import InputError
from ...reading.contents import Table
from ...reading.options import about, quoted
from .contents import Array, Points
from .labels import read_label
from .options import ReadOptions

_COMPUTED = re.compile(r"\b(?:theory|fit|fits|fitted|model|residuals?)\b", re.IGNORECASE)


def read_sheets(
    sheets: list[Table], read: Callable[[Table], Points | Array | None], options: ReadOptions
) -> list[Points | Array]:
    """A mistake in a sheet that looks like data stops the reading. Any other sheet is left out."""
    wanted = {(name or "").casefold() for name in (options.values_from, options.errors_from)}
    data = [sheet for sheet in sheets if _looks_like_data(sheet)] or sheets
    measured = [sheet for sheet in data if not _COMPUTED.search(sheet.name)] or data
    kept = {sheet.name for sheet in measured} | {
        s.name for s in sheets if s.name.casefold() in wanted
    }

    found: list[Points | Array] = []
    left_out = []
    for sheet in sheets:
        try:
            with about(f"sheet {quoted(sheet.name)}"):
                content = read(sheet)
        except InputError:
            if sheet.name in kept and (_names_an_axis(sheet) or not any(map(_names_an_axis, data))):
                raise
            content = None
        is_list = isinstance(content, Array) and content.values.ndim == 1
        if content is not None and (sheet.name in kept or is_list):
            found.append(content)
        elif sheet.rows:
            left_out.append(quoted(sheet.name))
    if left_out and (first := next((x for x in found if isinstance(x, Points)), None)):
        first.notices.append(f"Left out the sheets {', '.join(left_out[:6])}.")
    return found


def _names_an_axis(sheet: Table) -> bool:
    cells = (cell for row in sheet.rows[:30] for cell in row.cells)
    return any(read_label(cell).axes for cell in cells if isinstance(cell, str))


def _looks_like_data(sheet: Table) -> bool:
    rows = [row.cells for row in sheet.rows[:300]]
    numbers = [sum(isinstance(cell, float) for cell in cells) for cells in rows]
    if sum(count >= 2 for count in numbers) < 2:
        return False
    for cells in rows[:30]:
        if {read_label(cell).axis for cell in cells if isinstance(cell, str)} >= {"q", "t"}:
            return True
    # Settings have a name in each row; so has a table of labels such as "q = 0.5", but it is wider.
    named = [any(isinstance(cell, str) for cell in cells) for cells in rows]
    plain = sum(n >= 4 or (n >= 2 and not name) for n, name in zip(numbers, named, strict=True))
    return plain > sum(count > 0 for count in numbers) / 2
