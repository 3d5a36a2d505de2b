"""An observable of one's own: the non-Gaussian parameter α₂ = 3 ⟨Δr⁴⟩ / (5 ⟨Δr²⟩²) − 1.

It is 0 for diffusion in space, and −2/5 for needles that all swim straight at one speed.
"""

import numpy as np

import needles

sim = needles.Simulation(n_star=128, pe=125, box=2, dt=1e-3, seed=1)
start = sim.positions

for frame in sim.frames(every=0.1, time=0.5):
    if frame.time > 0:
        square = np.sum((frame.positions - start) ** 2, axis=1)
        alpha = 3 * np.mean(square**2) / (5 * np.mean(square) ** 2) - 1
        print(f"t = {frame.time:.1f}: alpha = {alpha:.3f}")
