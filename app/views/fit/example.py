"""Synthetic data, for trying the view without a file."""

import numpy as np

from needles.reading.contents import Source
from needles.theory.isf import isf

MOTILITY = {"speed": 4.0, "d_parallel": 0.3, "d_perp": 0.04, "tau_rot": 30.0}
NAME = "synthetic example"
NOTE = (
    "Not a measurement: the exact ISF with 0.5% noise, for v = {speed:g} µm/s, "
    "D∥ = {d_parallel:g} µm²/s, D⊥ = {d_perp:g} µm²/s and τ_rot = {tau_rot:g} s."
).format(**MOTILITY)


def example() -> Source:
    q, t = np.geomspace(0.01, 4, 36), np.geomspace(0.01, 1000, 80)
    amplitude = 2000 / (1 + q**2)
    isfs = np.array([isf(k, t, **MOTILITY) for k in q]).T
    values = np.random.default_rng(1).normal(amplitude * (1 - isfs) + 40, 0.005 * amplitude)
    rows = [["lag (s)", *(f"D(q={k:.6g} 1/µm)" for k in q)]]
    rows += [[f"{x:.6g}" for x in row] for row in np.column_stack([t, values])]
    return Source(NAME, "".join("\t".join(row) + "\n" for row in rows).encode())
