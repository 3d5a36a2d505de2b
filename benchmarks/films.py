"""How often the 95% intervals of `needles fit` cover the truth, over made-up films.

A film is a few dozen blurred spots in a periodic field of view, with camera noise. All its lags and
wave numbers come from the same particles, so their noise is shared.
"""

import argparse
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import fft

import needles
from needles.arrays import Floats

PIXEL, RATE, WIDTH = 0.5, 50.0, 64  # µm, frames a second, pixels
Q_RANGE = 0.7, 3.0
LEAST_SHARE = 34 / 40


class Scene(NamedTuple):
    model: str
    truth: dict[str, float]
    dimensions: int = 3
    particles: int = 60
    frames: int = 600


_SWIMMERS = {"speed": 8.0, "speed_spread": 0.25, "diffusivity": 0.4}
SCENES = {
    "diffusion": Scene("diffusion", {"diffusivity": 0.4}),
    "swimmers": Scene("swimmers", _SWIMMERS),
    "swimmers in a plane": Scene("swimmers", _SWIMMERS, dimensions=2, particles=200),
    "dense diffusion": Scene("diffusion", {"diffusivity": 1.0}, particles=300),
}


class Film(NamedTuple):
    q: Floats
    t: Floats
    values: Floats  # D[q, t]
    errors: Floats  # from the scatter over each ring, as DDM programs give them


def film(scene: Scene, seed: int) -> Film:
    rng = np.random.default_rng(seed)
    k = 2 * np.pi * fft.fftfreq(WIDTH, PIXEL)
    k = k[np.abs(k) < Q_RANGE[1] + k[1]]
    # The Fourier transform of each frame follows from the positions, without drawing it.
    phases = _positions(scene, rng).astype(np.float32)[..., None] * k.astype(np.float32)
    x, y = np.cos(phases) - 1j * np.sin(phases)
    radius = np.hypot(k[:, None], k)
    spectra = x.swapaxes(1, 2) @ y * np.exp(-0.25 * radius**2)
    spectra += 0.2 * (rng.normal(size=spectra.shape) + 1j * rng.normal(size=spectra.shape))
    half = (k[:, None] > 0) | ((k[:, None] == 0) & (k > 0))
    spectra, radius = spectra[:, half], radius[half]

    lags = np.unique(np.geomspace(1, scene.frames // 2, 40).round().astype(int))
    power = np.array([np.mean(np.abs(spectra[n:] - spectra[:-n]) ** 2, axis=0) for n in lags])
    index = (radius / k[1]).round()
    rings = [index == j for j in np.unique(index) if Q_RANGE[0] < j * k[1] < Q_RANGE[1]]
    return Film(
        np.array([radius[ring].mean() for ring in rings]),
        lags / RATE,
        np.array([power[:, ring].mean(axis=1) for ring in rings]),
        np.array([power[:, ring].std(axis=1) / np.sqrt(ring.sum()) for ring in rings]),
    )


def _positions(scene: Scene, rng: np.random.Generator) -> Floats:
    """As [axis, frame, particle]. Swimmers go straight, and are seen from above."""
    count, spread = scene.particles, scene.truth.get("speed_spread", 1)
    heading = rng.normal(size=(scene.dimensions, count))
    heading /= np.linalg.norm(heading, axis=0)
    speeds = scene.truth.get("speed", 0) * rng.gamma(spread**-2, spread**2, count)
    step = np.sqrt(2 * scene.truth["diffusivity"] / RATE)
    steps = (heading[:2] * speeds / RATE)[:, None] + rng.normal(0, step, (2, scene.frames, count))
    return rng.uniform(0, WIDTH * PIXEL, (2, 1, count)) + steps.cumsum(axis=1)


def fits(scene: Scene, films: Iterable[Film], with_errors: bool) -> dict[str, Floats]:
    """For each parameter, its values and errors over the films; NaN where not determined."""
    found = [
        needles.fit_isf(
            *(data if with_errors else data[:3]),
            kind="ddm",
            model=scene.model,
            dimensions=scene.dimensions,
        ).estimates
        for data in films
    ]
    return {name: np.array([x[name][:2] for x in found], dtype=float).T for name in scene.truth}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--films", type=int, default=40)
    parser.add_argument("--scene", choices=SCENES, action="append")
    arguments = parser.parse_args()
    print(
        "| Film | Errors given | Parameter | Covered | Scatter | Median error |\n"
        + "|---" * 6
        + "|"
    )
    passed = True
    for title in arguments.scene or SCENES:
        scene = SCENES[title]
        films = [film(scene, seed) for seed in range(arguments.films)]
        for with_errors in (False, True):
            for name, (values, errors) in fits(scene, films, with_errors).items():
                misses = (values - scene.truth[name])[known := np.isfinite(values)]
                covered = int(np.sum(np.abs(misses) < 1.96 * errors[known]))
                passed &= covered >= LEAST_SHARE * len(films)
                print(
                    f"| {title} | {'yes' if with_errors else 'no'} | `{name}` "
                    f"| {covered} of {len(films)} | {np.sqrt(np.mean(misses**2)):.2g} "
                    f"| {np.median(errors[known]):.2g} |",
                    flush=True,
                )
    return 0 if passed else 1


if __name__ == "__main__":
    raise SystemExit(main())
