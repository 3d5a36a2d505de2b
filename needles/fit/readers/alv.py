"""The .ASC files of ALV correlators: g2 − 1 against lags in ms, under the scattering geometry."""

import math
import re

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...reading.cells import read_cell
from ...reading.options import not_a_number, number
from ...reading.units import Scale
from .axes import from_angles
from .contents import Points, matrix_points

_HEADER = re.compile(r'\W*ALV\b.*?^\W*"?Correlation\b[^\n]*\n', re.DOTALL | re.MULTILINE)


def is_alv(start: str) -> bool:
    return bool(re.match(r"\W*ALV\b", start) and re.search(r"^Wavelength \[", start, re.MULTILINE))


def read_alv(name: str, text: str) -> Points:
    if not (header := _HEADER.match(text)):
        raise InputError("it is an ALV file without a correlation function")
    angles = _settings(header[0], r"Angle ?(?:\(\d+\))? ?\[[^\]\n]*\]", "angle")
    wavelength = _settings(header[0], r"Wavelength \[nm\]", "wavelength")[0]
    index = _settings(header[0], "Refractive Index", "refractive index")[0]
    if not (angles.any() and wavelength > 0 and index > 0):
        raise InputError("its angle, wavelength or refractive index is 0, so q is not known")

    table = _table(text[header.end() :], header[0].count("\n") + 1)
    lags, channels = table[:, 0], table[:, 1:]
    used = np.nan_to_num(channels).any(axis=0)  # a channel that is off holds zeros
    if not used.any():
        raise InputError("all its correlation channels are empty")
    if angles.size == 1:
        channels = channels[:, used].mean(axis=1, keepdims=True)
    elif angles.size == channels.shape[1]:
        angles, channels = angles[used], channels[:, used]
    else:
        raise InputError(f"it has {angles.size} angles, but {channels.shape[1]} channels")
    # Lags beyond the duration of a run are filled with −1.
    channels = np.where(channels <= -1, np.nan, channels)
    q = from_angles(np.radians(angles), wavelength, index)
    points = matrix_points(name, "t", lags, q, channels)
    points.layout = f"an ALV correlator at {', '.join(f'{angle:g}°' for angle in angles)}"
    points.kind, points.q_scale, points.t_scale = "g2", Scale("1/µm"), Scale("ms")
    return points


def _settings(header: str, key: str, what: str) -> Floats:
    found = re.findall(rf"^{key}\s*:[ \t]*(\S*)", header, re.MULTILINE)
    values = np.array([number(word) for word in found])
    if not values.size or not np.isfinite(values).all():
        raise InputError(f"it is an ALV file, but does not state its {what}")
    return values


def _table(text: str, first_line: int) -> Floats:
    """The rows up to the next section."""
    rows: list[list[float]] = []
    for line, words in enumerate(map(str.split, text.split("\n")), start=first_line):
        cells = [read_cell(word, "," if "," in word else ".") for word in words]
        numbers = [cell for cell in cells if isinstance(cell, float)]
        if not numbers or words[0].startswith('"'):
            if rows and words:
                break
            continue
        if len(numbers) < len(cells):
            raise not_a_number(line, next(cell for cell in cells if isinstance(cell, str)))
        if rows and len(numbers) != len(rows[0]):
            raise InputError(
                f"line {line} has {len(numbers)} of {len(rows[0])} cells: it is truncated"
            )
        rows.append(numbers)
    return np.array(rows or [[math.nan]])
