"""Rows from a GSD trajectory, as HOOMD-blue and `needles export` write it."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ...arrays import Floats
from ...cautions import Code
from ...errors import InputError
from ...export.trajectory import gsd_hoomd
from ...reading.formats import refusing_damage
from ...reading.limits import check_rows
from ..contents import Boxes, Rows
from ..options import MAX_ROWS

MARK = (0x65DF65DF65DF65DF).to_bytes(8, "little")
_STORED = {"position": ("x", "y", "z"), "orientation": ("qw", "qx", "qy", "qz")}


def read_gsd(data: bytes | Path) -> Rows:
    if isinstance(data, bytes):  # the library only opens files
        with TemporaryDirectory() as folder:
            (path := Path(folder, "tracks.gsd")).write_bytes(data)
            return read_gsd(path)
    hoomd = gsd_hoomd()
    with refusing_damage("a GSD"), hoomd.open(data) as trajectory:
        return _read(trajectory)


def _read(trajectory: Any) -> Rows:
    if not (frames := len(trajectory)):
        raise InputError("it has no frames")
    # Asked first, since reading a frame allocates for as many particles as the file claims.
    stored = trajectory.file.chunk_exists(0, "particles/N")
    count = int(trajectory.file.read_chunk(0, "particles/N")[0]) if stored else 0
    check_rows(frames * count, MAX_ROWS)
    first = trajectory[0]
    is_ours = "needles/time" in first.log
    roles = [*_STORED["position"], *_STORED["orientation"], "type", "time" if is_ours else "step"]
    columns = {role: np.empty((frames, count)) for role in roles}
    edges, counted_images, outside = np.empty((frames, 3, 3)), is_ours, False
    for index, frame in enumerate(trajectory):
        particles = frame.particles
        if count != particles.N:
            raise InputError("its number of particles changes, so they cannot be told apart")
        edges[index] = _edges(frame.configuration.box)
        # A frame without flags of its own repeats the first one's, as HOOMD-blue's do by default.
        counted_images |= not np.array_equal(particles.image, first.particles.image)
        shares = particles.position @ np.linalg.pinv(edges[index])
        outside |= bool((np.abs(shares) > 1.5).any())
        unwrapped = particles.position + particles.image @ edges[index]
        when = frame.log["needles/time"][0] if is_ours else frame.configuration.step
        values = *unwrapped.T, *particles.orientation.T, particles.typeid, when
        for role, value in zip(roles, values, strict=True):
            columns[role][index] = value

    if not is_ours and frames > 1 and count and not np.ptp(columns["step"]):
        del columns["step"]  # it was never set
        columns["frame"] = np.repeat(np.arange(frames, dtype=float), count)
    turns = [columns[role] for role in _STORED["orientation"]]
    is_static = frames > 1 and not any(np.ptp(part, axis=0).any() for part in turns)
    rows = Rows("GSD", {role: values.ravel() for role, values in columns.items()}, simulated=True)
    rows.columns["track"] = np.tile(np.arange(count, dtype=float), frames)
    rows.words["type"] = dict(enumerate(first.particles.types))
    rows.body_axis = _longest_axis(first.particles.type_shapes)
    if is_ours:
        rows.units = {**dict.fromkeys("xyz", "L"), "time": "τ_rot⁰"}
    if is_static and not is_ours and any(np.diff(part[0]).any() for part in turns):
        for role in _STORED["orientation"]:
            del rows.columns[role]
        rows.warnings.add(
            Code.DOUBTFUL_ORIENTATION,
            "Only the first frame has orientations, so they are not used.",
        )
    if first.bonds.N:
        rows.warnings.add(Code.ATOMS, "Each bead is taken as a particle, and not each molecule.")
    if counted_images:
        rows.understood.append("The periodic box was unwrapped by its image flags.")
    elif outside:
        rows.understood.append("Positions lie far outside the box, and are taken as unwrapped.")
    periodic = np.full(3, counted_images or not outside)
    rows.boxes = Boxes(edges, np.zeros((frames, 3)), periodic, np.full(3, not counted_images))
    rows.columns["box"] = np.repeat(np.arange(frames, dtype=float), count)
    return rows


def _edges(box: Floats) -> Floats:
    x, y, z, xy, xz, yz = box.astype(float)
    return np.array([[x, 0, 0], [xy * y, y, 0], [xz * z, yz * z, z]])


def _longest_axis(shapes: list[Any]) -> str | None:
    """If all shapes that have one agree on it."""
    found = set()
    for shape in shapes:
        extent = [shape.get(half_axis, 0) for half_axis in "abc"]
        if shape.get("vertices"):
            extent = list(np.ptp(shape["vertices"], axis=0))
        if max(extent) > 1.05 * sorted(extent)[-2]:
            found.add("xyz"[np.argmax(extent)])
    return found.pop() if len(found) == 1 else None
