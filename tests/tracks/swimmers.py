"""Free active rods in plain NumPy, which shares nothing with the engine or the analysis."""

import numpy as np
import pandas as pd

TRUTH = {"speed": 5.0, "tau_rot": 2.0, "d_parallel": 0.6, "d_perp": 0.3}
UNITS = {"frame_rate": 20, "pixel_size": 1}


def swim(dimensions=2, tracks=60, frames=120, seed=1, step=0.05, parts=8, **changes):
    """Positions and axes, [track, frame, coordinate]."""
    speed, tau_rot, along, across = (TRUTH | changes).values()
    random, dt = np.random.default_rng(seed), step / parts
    position = random.uniform(0, 100, (tracks, dimensions))
    axis = random.normal(size=position.shape)
    axis /= np.linalg.norm(axis, axis=1, keepdims=True)
    stored = []
    for index in range(frames * parts):
        if index % parts == 0:
            stored.append((position, axis))
        kick, turn = random.normal(size=(2, *position.shape)) * np.sqrt(2 * dt)
        forward = axis * (kick * axis).sum(axis=1, keepdims=True)
        kick = np.sqrt(along) * forward + np.sqrt(across) * (kick - forward)
        position = position + speed * dt * axis + kick
        turn -= axis * (turn * axis).sum(axis=1, keepdims=True)
        size = np.linalg.norm(turn, axis=1, keepdims=True)
        angle = size / np.sqrt((dimensions - 1) * tau_rot)
        axis = np.cos(angle) * axis + np.sin(angle) * turn / size
    return np.transpose(stored, (1, 2, 0, 3))


def table(positions, axes=None):
    """With trackpy's headings."""
    track, frame = np.indices(positions.shape[:2]).reshape(2, -1)
    columns = {"particle": track, "frame": frame}
    for prefix, values in (("", positions), ("u", axes)):
        if values is not None:
            columns |= {prefix + x: v.ravel() for x, v in zip("xyz", values.T.swapaxes(1, 2))}  # noqa: B905
    return pd.DataFrame(columns)


def with_angle(rods, angle="angle", convert=lambda radians: radians):
    turned = rods.assign(**{angle: convert(np.arctan2(rods.uy, rods.ux))})
    return turned.drop(columns=["ux", "uy"])


def assert_gives_back(result, truth=TRUTH, within=0.15):
    for name, true in truth.items():
        value, error, *_ = result.estimates[name]
        assert abs(value - true) < 3.5 * error, name
        assert error < within * true, name


def warns(result, words):
    return any(words in warning for warning in result.warnings)
