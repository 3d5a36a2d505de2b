"""An overlap check that shares nothing with the engine: no lists, no slab, no filter.

It replays logged flights against every rod and every periodic image. Wherever two could touch, it
measures their distance several times in a flight, and at least four times per thickness travelled.
"""

import math

import numpy as np
from numba import njit

from tests.engine.brute_force import _at

SAMPLES = 8
ROUNDING = 1e-8


@njit(inline="always")
def _dot(a, b):
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@njit
def distance(r, u, p, q):
    """Between two unit segments: the least over the four edges and the inside of their square."""
    d = p[0] - r[0], p[1] - r[1], p[2] - r[2]
    uq, du, dq = _dot(u, q), _dot(d, u), _dot(d, q)
    sine2 = max(1 - uq * uq, 1e-300)
    least = math.inf
    for s, t in (
        (0.5, 0.5 * uq - dq),
        (-0.5, -0.5 * uq - dq),
        (du + 0.5 * uq, 0.5),
        (du - 0.5 * uq, -0.5),
        ((du - uq * dq) / sine2, (uq * du - dq) / sine2),
    ):
        s, t = min(max(s, -0.5), 0.5), min(max(t, -0.5), 0.5)
        gap = d[0] + t * q[0] - s * u[0], d[1] + t * q[1] - s * u[1], d[2] + t * q[2] - s * u[2]
        least = min(least, _dot(gap, gap))
    return math.sqrt(least)


@njit
def overlaps(row, duration, p, q, thickness):
    speed = math.sqrt(_dot(row[6:9], row[6:9])) + math.sqrt(_dot(row[9:12], row[9:12])) / 2 + 1e-99
    finest, time = min(duration / SAMPLES, thickness / 4 / speed), 0.0
    while True:
        gap = distance(*_at(row, time), p, q) - thickness
        if gap < -ROUNDING:
            return True
        if time == duration or gap > speed * (duration - time):
            return False
        time = min(time + max(gap / speed, finest), duration)


@njit
def audit(pose, box, thickness, flights, ghosts):
    """As `brute_force.audit`, but counts overlaps in place of crossings."""
    found = phantoms = 0
    for row in flights:
        mover, duration, partner = int(row[12]), row[14], int(row[15])
        end, touched = _at(row, duration), partner < 0
        reach = 1 + thickness + duration * math.sqrt(_dot(row[6:9], row[6:9]))
        for j in range(ghosts, len(pose)):
            if j == mover:
                continue
            q = pose[j, 3], pose[j, 4], pose[j, 5]
            for x in _images(pose[j, 0] - row[0], reach, box):
                for y in _images(pose[j, 1] - row[1], reach, box):
                    for z in _images(pose[j, 2] - row[2], reach, box):
                        p = pose[j, 0] + x * box, pose[j, 1] + y * box, pose[j, 2] + z * box
                        d = p[0] - row[0], p[1] - row[1], p[2] - row[2]
                        if _dot(d, d) < reach**2:
                            found += overlaps(row, duration, p, q, thickness)
                            if j == partner:
                                touched |= abs(distance(*end, p, q) - thickness) < ROUNDING
        phantoms += not touched
        for n in range(3):
            pose[mover, n], pose[mover, n + 3] = end[0][n], end[1][n]
    return found, phantoms


@njit(inline="always")
def _images(offset, reach, box):
    return range(math.ceil((-reach - offset) / box), math.floor((reach - offset) / box) + 1)


def overlaps_at_rest(pose, box, thickness, ghosts=0):
    flights = np.zeros((len(pose), 17))
    flights[:, :6], flights[:, 12], flights[:, 15] = pose, range(len(pose)), -1
    return audit(pose.copy(), box, thickness, flights, ghosts)[0]
