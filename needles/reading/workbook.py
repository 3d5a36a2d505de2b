"""The sheets of an xlsx workbook, as tables."""

import io
import zipfile

from .cells import Cell, decimal_mark, read_cell
from .contents import Row, Table
from .limits import check_bytes, check_cells


def is_workbook(data: bytes) -> bool:
    """Of a zip archive, which is refused if it would unpack to too much."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()), "unpacked, it")
        return "xl/workbook.xml" in archive.namelist()


def read_workbook(name: str, data: bytes) -> list[Table]:
    import openpyxl

    workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    tables, count = [], 0
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # many programs write wrong ones
        lines = []
        for line in sheet.iter_rows(values_only=True):
            check_cells(count := count + len(line) + 1)
            lines.append(line)
        decimal = decimal_mark(cell for line in lines for cell in line if isinstance(cell, str))
        rows = [
            Row(number, [_sheet_cell(cell, decimal) for cell in line], _is_comment(line))
            for number, line in enumerate(lines, start=1)
        ]
        tables.append(Table(sheet.title if len(workbook.worksheets) > 1 else name, rows))
    workbook.close()
    return tables


def _sheet_cell(value: object, decimal: str) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return None if value is None else read_cell(str(value), decimal)


def _is_comment(line: tuple[object, ...]) -> bool:
    return bool(line) and str(line[0]).startswith("# ")
