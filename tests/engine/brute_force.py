"""A crossing check that shares nothing with the engine: no lists, no quadratic, no filter.

It replays logged flights against every needle and every periodic image, looks for changes of side
at several times within each flight, and locates them by bisection.
"""

import math

import numpy as np
from numba import njit

SAMPLES = 4
MARGIN = 1e-6  # of a flight, at either end: there it really is in contact


@njit(inline="always")
def _at(row, t):
    centre = row[0] + row[6] * t, row[1] + row[7] * t, row[2] + row[8] * t
    x, y, z = row[3] + row[9] * t, row[4] + row[10] * t, row[5] + row[11] * t
    norm = math.sqrt(x * x + y * y + z * z)
    return centre, (x / norm, y / norm, z / norm)


@njit(inline="always")
def _side(pose, p, q):
    r, u = pose
    return (
        (p[0] - r[0]) * (u[1] * q[2] - u[2] * q[1])
        + (p[1] - r[1]) * (u[2] * q[0] - u[0] * q[2])
        + (p[2] - r[2]) * (u[0] * q[1] - u[1] * q[0])
    )


@njit
def _closest(pose, p, q):
    """How far from their centres two lines come closest, and how close."""
    r, u = pose
    d = p[0] - r[0], p[1] - r[1], p[2] - r[2]
    uq = u[0] * q[0] + u[1] * q[1] + u[2] * q[2]
    du, dq = d[0] * u[0] + d[1] * u[1] + d[2] * u[2], d[0] * q[0] + d[1] * q[1] + d[2] * q[2]
    own, other = (du - uq * dq) / (1 - uq * uq), (uq * du - dq) / (1 - uq * uq)
    return max(abs(own), abs(other)), abs(_side(pose, p, q)) / math.sqrt(1 - uq * uq)


@njit
def _crosses(row, early, late, p, q):
    began = _side(_at(row, early), p, q) > 0
    for _ in range(45):
        middle = (early + late) / 2
        if (_side(_at(row, middle), p, q) > 0) == began:
            early = middle
        else:
            late = middle
    return _closest(_at(row, early), p, q)[0] < 0.5


@njit
def audit(pose, box, flights, ghosts=0):
    """Counts crossings, and hits without a contact. Moves `pose` to the end of the flights.

    The first `ghosts` needles are nobody's partners.
    """
    crossings = phantoms = 0
    for row in flights:
        mover, duration, partner = int(row[12]), row[14], int(row[15])
        # Short flights would otherwise be sampled within rounding of their contacts.
        edge = min(max(MARGIN * duration, 1e-11), duration / 2)
        times = np.linspace(edge, duration - edge, SAMPLES)
        path = _at(row, times[0]), _at(row, times[1]), _at(row, times[2]), _at(row, times[3])
        end = _at(row, duration)
        reach = 1 + duration * math.sqrt(row[6] ** 2 + row[7] ** 2 + row[8] ** 2)
        touched = partner < 0
        for j in range(ghosts, len(pose)):
            if j == mover:
                continue
            q = pose[j, 3], pose[j, 4], pose[j, 5]
            first_x = pose[j, 0] + box * math.ceil((row[0] - reach - pose[j, 0]) / box)
            first_y = pose[j, 1] + box * math.ceil((row[1] - reach - pose[j, 1]) / box)
            first_z = pose[j, 2] + box * math.ceil((row[2] - reach - pose[j, 2]) / box)
            x = first_x
            while x < row[0] + reach:
                y = first_y
                while y < row[1] + reach:
                    z = first_z
                    while z < row[2] + reach:
                        p = x, y, z
                        z += box
                        if (x - row[0]) ** 2 + (y - row[1]) ** 2 + (p[2] - row[2]) ** 2 > reach**2:
                            continue
                        before = _side(path[0], p, q) > 0
                        for n in range(1, SAMPLES):
                            after = _side(path[n], p, q) > 0
                            if after != before:
                                crossings += _crosses(row, times[n - 1], times[n], p, q)
                            before = after
                        if j == partner:
                            arm, gap = _closest(end, p, q)
                            touched |= arm < 0.5 + 1e-9 and gap < 1e-9
                    y += box
                x += box
        phantoms += not touched
        for n in range(3):
            pose[mover, n], pose[mover, n + 3] = end[0][n], end[1][n]
    return crossings, phantoms
