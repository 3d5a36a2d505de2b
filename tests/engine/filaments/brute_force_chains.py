"""A crossing check for filaments that shares nothing with the engine.

It replays the logged flights of the nodes against every segment of every other filament, looks for
changes of side at several times within each flight, and locates them by bisection.
"""

import math

import numpy as np
from numba import njit

from needles.engine.filaments.system import FilamentSystem
from needles.engine.state import LOG_COLUMNS, LOG_DURATION, LOG_NEEDLE, LOG_PARTNER

SAMPLES = 4
MARGIN = 1e-6  # of a flight, at either end: there it really is in contact


@njit(inline="always")
def _node(row, node, t):
    at = LOG_COLUMNS + 6 * node
    return row[at] + row[at + 3] * t, row[at + 1] + row[at + 4] * t, row[at + 2] + row[at + 5] * t


@njit
def _meeting(row, segment, t, p, q):
    """How far the lines are apart, with a sign; and how far from a middle they come closest."""
    a, b = _node(row, segment, t), _node(row, segment + 1, t)
    u, d = (b[0] - a[0], b[1] - a[1], b[2] - a[2]), (p[0] - a[0], p[1] - a[1], p[2] - a[2])
    uu, qq = u[0] ** 2 + u[1] ** 2 + u[2] ** 2, q[0] ** 2 + q[1] ** 2 + q[2] ** 2
    uq = u[0] * q[0] + u[1] * q[1] + u[2] * q[2]
    du, dq = d[0] * u[0] + d[1] * u[1] + d[2] * u[2], d[0] * q[0] + d[1] * q[1] + d[2] * q[2]
    area2 = uu * qq - uq * uq
    own, other = (du * qq - uq * dq) / area2, (uq * du - uu * dq) / area2
    volume = d[0] * (u[1] * q[2] - u[2] * q[1]) + d[1] * (u[2] * q[0] - u[0] * q[2])
    volume += d[2] * (u[0] * q[1] - u[1] * q[0])
    return volume / math.sqrt(area2), max(abs(own - 0.5), abs(other - 0.5))


@njit
def _crossings(row, segment, duration, p, q):
    edge, found = min(max(MARGIN * duration, 1e-11), duration / 2), 0
    stride = (duration - 2 * edge) / (SAMPLES - 1)
    before = _meeting(row, segment, edge, p, q)[0] > 0
    for n in range(1, SAMPLES):
        early, late = edge + (n - 1) * stride, edge + n * stride
        if (_meeting(row, segment, late, p, q)[0] > 0) != before:
            for _ in range(45):
                middle = (early + late) / 2
                if (_meeting(row, segment, middle, p, q)[0] > 0) == before:
                    early = middle
                else:
                    late = middle
            found += _meeting(row, segment, early, p, q)[1] < 0.5
            before = not before
    return found


@njit(inline="always")
def _between(a, b):
    return math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2)


@njit
def audit(nodes, box, flights, ghosts):
    """Counts crossings, hits without a contact, and jumps. Moves `nodes` to the flights' ends.

    The first `ghosts` filaments are nobody's partners.
    """
    crossings = phantoms = jumps = 0
    segments, longest = nodes.shape[1] - 1, 0.0
    for chain in nodes:
        for k in range(segments):
            longest = max(longest, _between(chain[k], chain[k + 1]))
    for row in flights:
        mover, duration, partner = int(row[LOG_NEEDLE]), row[LOG_DURATION], int(row[LOG_PARTNER])
        touched = partner < 0
        for own in range(segments):
            tail = _node(row, own, 0.0)
            reach = _between(tail, _node(row, own + 1, 0.0))
            for node in (own, own + 1):
                reach = max(reach, _between(tail, _node(row, node, duration)))
            reach += longest
            images = int(reach / box + 0.5)  # beyond the nearest
            for j in range(ghosts, len(nodes)):
                for k in range(segments * (j != mover)):
                    x, y, z = nodes[j, k, 0], nodes[j, k, 1], nodes[j, k, 2]
                    q = nodes[j, k + 1, 0] - x, nodes[j, k + 1, 1] - y, nodes[j, k + 1, 2] - z
                    x -= box * np.rint((x - tail[0]) / box)
                    y -= box * np.rint((y - tail[1]) / box)
                    z -= box * np.rint((z - tail[2]) / box)
                    if (x - tail[0]) ** 2 + (y - tail[1]) ** 2 + (z - tail[2]) ** 2 > reach**2:
                        continue
                    for a in range(-images, images + 1):
                        for b in range(-images, images + 1):
                            for c in range(-images, images + 1):
                                p = x + a * box, y + b * box, z + c * box
                                if _between(p, tail) <= reach:
                                    crossings += _crossings(row, own, duration, p, q)
                                    if j == partner:
                                        gap, arm = _meeting(row, own, duration, p, q)
                                        touched |= abs(gap) < 1e-9 and arm < 0.5 + 1e-9
        phantoms += not touched
        for node in range(segments + 1):
            jumps += _between(_node(row, node, 0.0), nodes[mover, node]) > 1e-11
            end = _node(row, node, duration)
            nodes[mover, node, 0], nodes[mover, node, 1], nodes[mover, node, 2] = end
            if node:
                longest = max(longest, _between(end, nodes[mover, node - 1]))
    return crossings, phantoms, jumps


def box_of(n_star, pe, persistence_length, segments, box, dt, seed=7, **options):
    return FilamentSystem(
        persistence_length=persistence_length,
        segments=segments,
        bends=np.random.SeedSequence(seed + 1),
        needles=round(n_star * box**3),
        box=box,
        speed=pe / 18,
        dt=dt,
        seed=np.random.SeedSequence(seed),
        **options,
    )


def audited(system, steps, ghosts=0):
    """What `audit` counts, having checked that the log holds every move in full."""
    count, found = len(system.centres), np.zeros(3, int)
    at_once = max(1, 2000 // count)
    system.log_flights(range(count), 60 * count * at_once)
    for done in range(0, steps, at_once):
        nodes, collisions, taken = (
            system.nodes.copy(),
            system.collisions,
            min(at_once, steps - done),
        )
        system.advance(taken)
        flights = system.take_flights()
        found += audit(nodes, system.box, flights, ghosts)
        flown = np.bincount(flights[:, LOG_NEEDLE].astype(int), flights[:, LOG_DURATION])
        assert np.abs(flown / (taken * system.state.dt) - 1).max() < 1e-9
        assert np.abs(nodes - system.nodes).max() < 1e-11
        assert np.sum(flights[:, LOG_PARTNER] >= 0) == system.collisions - collisions
    return tuple(found)
