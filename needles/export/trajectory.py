"""A GSD trajectory of a run's first box.

A run keeps no frames. They are simulated again from its seed, which on the same machine and
version gives the very trajectory that was measured.
"""

import signal
import threading
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ..arrays import Floats
from ..engine.system import NeedleSystem
from ..errors import InputError
from ..parameters import PHYSICS
from ..runs.scheduler import SerialJob
from ..runs.snapshot import Snapshot
from ..runs.stage import StepCost, new_system

DEFAULT_FRAMES = 101
MOST_FRAMES = 1_000_000

# GSD has no cylinder, and some viewers want four vertices or more. So a needle is a sliver of a
# prism along the body's z axis, whose rounding gives it a visible thickness.
_SLIVER = 1e-4


def gsd_hoomd() -> ModuleType:
    """`gsd.hoomd`, without the SIGTERM handler that importing it installs."""
    before = signal.getsignal(signal.SIGTERM)
    try:
        import gsd.hoomd
    except ImportError as error:
        raise InputError("a GSD trajectory needs the package gsd: pip install gsd") from error

    if before is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, before)
    return gsd.hoomd


def needle_shape(n_star: float, thickness: float = 0) -> dict[str, Any]:
    """A rod is to scale, with its caps beyond its length. A thin needle's radius is for the eye."""
    radius = thickness / 2 or min(0.015, 0.12 / max(n_star, 1) ** 0.5)
    half = 0.5 if thickness else 0.5 - radius
    corners = [(_SLIVER, 0), (-_SLIVER, _SLIVER), (-_SLIVER, -_SLIVER)]
    vertices = [[x, y, z] for z in (-half, half) for x, y in corners]
    return {"type": "ConvexPolyhedron", "rounding_radius": radius, "vertices": vertices}


def orientations(axes: Floats) -> Floats:
    """The quaternions (w, x, y, z) that turn the z axis onto each axis."""
    x, y, z = axes.T
    half_tilt, azimuth = np.arctan2(np.hypot(x, y), z) / 2, np.arctan2(y, x)
    sine = np.sin(half_tilt)
    return np.column_stack(
        [np.cos(half_tilt), -sine * np.sin(azimuth), sine * np.cos(azimuth), 0 * z]
    )


def wrapped(centres: Floats, box: float) -> tuple[np.ndarray, np.ndarray]:
    """Positions in [−B/2, B/2), still so as float32, and the images that unwrap them."""
    images, inside = np.divmod(centres, box)
    half = np.float32(box) / 2
    positions = (inside - box / 2).astype(np.float32).clip(-half, np.nextafter(half, -half))
    return positions, images.astype(np.int32)


class Trajectory(SerialJob):
    """Writes evenly spaced frames from the end of the burn-in on. Use it in a `with` block."""

    def __init__(
        self,
        snapshot: Snapshot,
        path: Path,
        frames: int = DEFAULT_FRAMES,
        duration: float | None = None,
    ) -> None:
        """`duration` is at most the time that the run has measured, which is the default."""
        measured, self._stage = snapshot.progress.simulated_time, snapshot.plan.stages[0]
        if not 1 <= frames <= MOST_FRAMES:
            raise InputError(f"frames must be from 1 to {MOST_FRAMES:,}, not {frames}")
        if duration is not None and duration > measured * (1 + 1e-9):
            raise InputError(f"time must be at most the {measured:g} that the run has measured")
        steps = round((measured if duration is None else duration) / self._stage.dt)
        steps = min(steps, self._stage.steps)
        self.frames = min(frames, steps + 1)
        self.stride = steps // max(self.frames - 1, 1)
        self.written = 0
        self._snapshot, self._path = snapshot, path
        self._system: NeedleSystem | None = None
        self._settling = next((s for s in snapshot.plan.stages if s.settling), None)  # until done
        self._pace = StepCost()

    def __enter__(self) -> "Trajectory":
        self._hoomd = gsd_hoomd()
        self._file = self._hoomd.open(self._path, "w")
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    @property
    def finished(self) -> bool:
        return self.written == self.frames

    @property
    def fraction(self) -> float:
        steps = self._system.steps if self._system else 0
        return 0 if self._settling else steps / max(self._step_of(self.frames - 1), 1)

    def _step_of(self, frame: int) -> int:
        return self._stage.burn_in_steps + frame * self.stride

    def advance(self) -> None:
        plan, asked, settling = self._snapshot.plan, self._snapshot.parameters, self._settling
        if self._system is None:
            self._system = new_system(plan, settling or self._stage, asked)
        system, due = self._system, settling.steps if settling else self._step_of(self.written)
        self._pace.advance(system, due)
        if system.steps == due and settling:
            self._system = new_system(plan, self._stage, asked, system.state.pose)
            self._settling = None
        elif system.steps == due:
            self._write(system)
            self.written += 1

    def _write(self, system: NeedleSystem) -> None:
        frame, asked = self._hoomd.Frame(), self._snapshot.parameters
        frame.configuration.step = system.steps
        frame.configuration.box = [system.box] * 3 + [0] * 3
        frame.configuration.dimensions = 3
        particles = frame.particles
        plan, other = self._snapshot.plan, "frozen" if asked.crowd == "frozen" else "passive"
        each, shape = plan.segments + 1, needle_shape(asked.n_star, asked.thickness)
        particles.N = plan.needles * each
        particles.types = ["needle", other][: 1 + bool(plan.others)]
        particles.typeid = np.repeat([0, 1], [plan.swimmers * each, plan.others * each])
        particles.orientation = np.repeat(orientations(system.axes), each, axis=0)
        if system.nodes is None:
            particles.position, particles.image = wrapped(system.centres, system.box)
        else:  # a bead at each node, and a bond for each segment
            particles.position, particles.image = wrapped(system.nodes.reshape(-1, 3), system.box)
            tails = np.arange(particles.N).reshape(-1, each)[:, :-1].ravel()
            frame.bonds.N, frame.bonds.types = len(tails), ["segment"]
            frame.bonds.group = np.column_stack([tails, tails + 1])
            shape = {"type": "Sphere", "diameter": 2 * shape["rounding_radius"]}
            particles.diameter = np.full(particles.N, shape["diameter"])
        particles.type_shapes = [shape] * len(particles.types)
        dt = self._stage.dt
        logged = {"time": self.written * self.stride * dt, "dt": dt}
        logged |= {name: getattr(asked, name) for name in (*PHYSICS, "seed")}
        for name, value in logged.items():
            if value is not None:
                # GSD's log takes numbers only, so a choice is written as the codes of its letters.
                codes = np.frombuffer(value.encode(), np.uint8) if isinstance(value, str) else None
                frame.log[f"needles/{name}"] = np.array([value]) if codes is None else codes
        self._file.append(frame)
