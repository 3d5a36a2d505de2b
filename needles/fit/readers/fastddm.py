"""The .ddm files of fastddm: a header of 64 bytes, the arrays, and their offsets at the end."""

import struct

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...reading.units import Scale
from .contents import Points, matrix_points
from .rings import ring_average

_AVERAGE, _ISF, _PLANE = 22, 43, 73
_ORDERS = {b"LL": "<", b"BB": ">"}


def read_fastddm(name: str, data: bytes) -> list[Points]:
    order = _ORDERS[data[:2]]
    what, major, minor, code, *shape = struct.unpack_from(f"{order}HBBcQQQ", data, 2)
    if (major, minor) != (0, 3):
        raise InputError(f"it has version {major}.{minor} of fastddm's format; only 0.3 is read")
    dtype = np.dtype(order + {b"d": "f8", b"f": "f4"}[code])
    count = 7 if what == _PLANE else 5
    offsets = struct.unpack(f"{order}{count}Q", data[-8 * count :])[::-1]
    if offsets[0] != 64:
        raise EOFError

    def array(part: int, *sizes: int) -> Floats:
        size = int(np.prod(sizes, dtype=object))
        return np.frombuffer(data, dtype, size, offsets[part]).reshape(sizes)

    if what == _PLANE:
        lags, rows, columns = shape
        kx, ky, t = array(1, columns), array(2, rows), array(3, lags)
        step = max(abs(kx[1] - kx[0]), abs(ky[1] - ky[0]))
        rings, values = ring_average(np.hypot(ky[:, None], kx) / step, array(0, *shape))
        points = matrix_points(name, "t", t.astype(float), rings * step, values)
        points.layout = "fastddm's image structure function, averaged over rings"
        # Both are 1 until the user sets them, in units of their own choice.
        points.q_scale = Scale("1/pixel" if array(4, 1)[0] == 1 else None)
        points.t_scale = Scale("frames" if array(5, 1)[0] == 1 else None)
    else:
        # The stored errors are the spread over a ring, not the error of its mean.
        rings_count, lags, extra = shape
        values = array(0, rings_count, lags + extra)[:, :lags].astype(float)
        q, t = array(2, rings_count).astype(float), array(3, lags).astype(float)
        points = matrix_points(name, "q", q, t, values)
        points.layout = f"fastddm's {'ISF' if what == _ISF else 'azimuthal average'}"
    points.kind = "isf" if what == _ISF else "ddm"
    return [points]
