"""This project's own results as data: run files, their CSV export, and `needles run --json`."""

import io
import json

import numpy as np

from ...errors import InputError
from ...reading.contents import Table
from ...reading.limits import MAX_BYTES
from ...reading.text import all_rows
from ...reading.units import Scale
from .contents import Points, matrix_points

# A run file gives the ISF at any k. These span the needle's own scales, up to the tube's width.
RUN_WAVE_NUMBERS = 2.0 ** np.arange(-2, 5.5, 0.5)


def is_run_file(data: bytes) -> bool:
    import h5py

    with h5py.File(io.BytesIO(data)) as file:
        return "code_version" in file.attrs and "format_version" in file.attrs


def read_run_file(name: str, data: bytes) -> list[Points]:
    from ...runs.runfile import read_results  # it brings in numba, which other files do not need

    curves = read_results(data, name="it", max_bytes=MAX_BYTES).snapshot.curves
    if not curves.t.size:
        raise InputError("the run was saved before it had measured anything")
    values, errors = np.array([curves.isf(k) for k in RUN_WAVE_NUMBERS]).swapaxes(0, 1)
    points = matrix_points(name, "q", RUN_WAVE_NUMBERS, curves.t, values, errors)
    return [_simulated(points, "the ISF of a run, computed from its displacements")]


def read_run_json(name: str, data: bytes) -> list[Points]:
    run = json.loads(data)
    try:
        curves = run["curves"]
        k, t = np.array(list(curves["isf"]), dtype=float), np.array(curves["t"], dtype=float)
        values, errors = (
            np.array(list(part["isf"].values()), dtype=float).reshape(k.size, t.size)
            for part in (curves, run["curve_errors"])
        )
    except (KeyError, TypeError, ValueError):
        raise InputError("it is JSON, but not the output of `needles run --json`") from None
    return [_simulated(matrix_points(name, "q", k, t, values, errors), "the ISF of a run")]


def isf_rows(table: Table) -> Table:
    """An exported run holds all its quantities in one table. Any other table stays as it is."""
    for index, heading in enumerate(table.rows[:20]):
        names = [str(cell).casefold() for cell in heading.cells]
        if {"n_star", "quantity", "value"} <= set(names):
            column = slice(place := names.index("quantity"), place + 1)
            rows = [
                row for row in all_rows(table)[index:] if row.cells[column] in (["isf"], ["ISF"])
            ]
            if not rows:
                raise InputError("it is an export without an ISF: export one run, not a summary")
            return table._replace(rows=[heading, *rows], bulk=None)
    return table


def _simulated(points: Points, layout: str) -> Points:
    points.layout, points.kind = layout, "isf"
    points.q_scale, points.t_scale = Scale("1/L"), Scale("τ_rot⁰")
    return points
