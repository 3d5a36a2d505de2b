"""A quench: the swimming stops, and the tubes hold the needles' directions for far longer."""

import numpy as np

import needles

sim = needles.Simulation(n_star=256, pe=125, box=2, dt=1e-3, seed=1)
sim.advance(time=0.3)

for pe in (125, 0):
    sim.pe = pe
    start, before = sim.positions, sim.orientations
    sim.advance(time=0.5)
    distance = np.linalg.norm(sim.positions - start, axis=1).mean()
    ocf = np.vecdot(sim.orientations, before).mean()
    print(f"Pe = {pe}: needles move {distance:.2f} L, and lose {1 - ocf:.3f} of their direction")
