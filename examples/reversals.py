"""Swimmers that reverse at a rate λ. Alone, their OCF is exactly exp(−t/τ_rot − 2λt)."""

import numpy as np

import needles

N_STAR, RATE, DT = 0, 1.0, 0.005

sim = needles.Simulation(n_star=N_STAR, pe=125, dt=DT, seed=1)
random, start = np.random.default_rng(1), sim.orientations
chance = (1 - np.exp(-2 * RATE * DT)) / 2  # of an odd number of reversals in one step

for _ in range(5):
    for _ in range(20):
        sim.advance(steps=1)
        sim.reverse(random.random(len(start)) < chance)
    cosines = np.vecdot(sim.orientations, start)
    error = cosines.std() / np.sqrt(len(cosines))
    alone = np.exp(-sim.time - 2 * RATE * sim.time)  # a free needle has τ_rot = 1
    print(f"t = {sim.time:.1f}: OCF = {cosines.mean():.3f} +- {error:.3f}, alone {alone:.3f}")
