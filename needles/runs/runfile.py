"""The run file: one HDF5 file with a run's results and all that it needs to go on.

`storage.schema` has its layout, and docs/internals/formats.md describes it.
"""

import io
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import IO

import h5py
import numpy as np

from ..docstrings import with_arguments
from ..errors import InputError
from ..locations import checked_path
from ..measure.accumulators import BINS, CLOSE_LAGS, ORIGINS_PER_TIER
from ..measure.correlator import lag_ladder
from ..parameters import checked_wavenumbers
from ..storage import hdf, schema
from ..storage.atomic import write_atomically
from ..storage.plain import as_plain, from_plain
from ..version import __version__
from . import checks
from .plan import Plan
from .run import Run
from .snapshot import Snapshot
from .stage import Stage, StageState

FORMAT = "crowded-needles run"
FORMAT_VERSION = schema.NEWEST_VERSION
UNITS = "lengths in L, the length of a needle; times in tau_rot0 = 1/(2 D_rot0)"
MAX_BYTES = 2**35  # unpacked; a server should allow its visitors far less

_SIGNATURE = b"\x89HDF\r\n\x1a\n"

Source = str | os.PathLike[str] | bytes


class RunFileError(InputError):
    """`kind` is unreadable, foreign, truncated, newer, damaged, large or stateless."""

    def __init__(self, message: str, kind: str = "damaged") -> None:
        super().__init__(message)
        self.kind = kind


@dataclass(frozen=True)
class Saved:
    """What a file says about its run."""

    snapshot: Snapshot
    code_version: str
    resumable: bool


def results_bytes(snapshot: Snapshot, states: Sequence[StageState] = ()) -> bytes:
    """The contents of a run file. Without `states` it is small, and cannot be resumed."""
    version = schema.format_version(snapshot.parameters)
    header = {"format": FORMAT, "format_version": version, "code_version": __version__}
    contents = {field.name: as_plain(getattr(snapshot, field.name)) for field in fields(Snapshot)}
    contents["parameters"] = schema.stored_parameters(snapshot.parameters)
    # Built in memory, since HDF5 does not recover from a write that fails.
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", libver=("v110", "v110")) as file:
        for name, value in (header | {"units": UNITS} | contents).items():
            hdf.write(file, name, value)
        for path, kind in (("curves/isf", snapshot), ("others/curves/isf", snapshot.others)):
            if kind is not None:
                isf = {f"{k:.12g}": as_plain(kind.curves.isf(k)) for k in snapshot.kl}
                hdf.write(file, path, isf)
        for index, state in enumerate(states):
            group = file.create_group(f"state/{index}")
            for name, array in state.items():
                if array.ndim:
                    hdf.write_array(group, name, array, compress=name == "histogram")
                else:
                    hdf.write(group, name, array.item())
    return buffer.getvalue()


def run_bytes(run: Run, kl: Sequence[float] = (4.0,)) -> bytes:
    """The contents of `run`'s file. Safe while it runs; the state is then a few slices ahead."""
    with run.one_round:
        snapshot, states = run.snapshot(), run.export_state()
    return results_bytes(replace(snapshot, kl=tuple(kl)), states)


def save_run(run: Run, path: str | os.PathLike[str], kl: Sequence[float] = (4.0,)) -> None:
    """Replaces `path` atomically, or raises `WriteError` and leaves it as it was."""
    write_atomically(Path(path), run_bytes(run, kl))


@with_arguments(
    source="A run file's path, or its contents.",
    name="What messages call the file (default: its path).",
    max_bytes="The most that it may unpack to (default: 32 GiB).",
)
def read_results(source: Source, *, name: str | None = None, max_bytes: int = MAX_BYTES) -> Saved:
    """A run's curves and estimates, without its state.

    >>> needles.simulate(16, dt=0.002, time=0.6).save("run.h5")
    >>> read_results("run.h5").snapshot.progress.phase
    'finished'
    """
    with _opened(source, name, max_bytes) as (file, reader):
        snapshot = _snapshot(file, reader)
        checks.check_results(snapshot)
        return Saved(snapshot, hdf.scalar(file, "code_version", str), hdf.has(file, "state"))


def load_run(source: Source, *, name: str | None = None, max_bytes: int = MAX_BYTES) -> Run:
    """The run, ready to go on bit for bit. Arguments as for `read_results`."""
    with _opened(source, name, max_bytes) as (file, reader):
        saved = _snapshot(file, reader)
        parameters, plan = saved.parameters, saved.plan
        if not hdf.has(file, "state"):
            message = f"{_name(source, name)} holds results only, with no state to go on from"
            raise RunFileError(message, "stateless")
        if state_bytes(plan) > max_bytes:
            raise hdf.TooLargeError
        run, states = Run(parameters, plan), hdf.child(file, "state")
        settling = [stage.export_state() for stage in run.stages if stage.plan.settling][:1]
        for index, stage in enumerate(run.stages):
            state = _stage_state(hdf.child(states, str(index)), reader, stage, *settling)
            checks.check_state(state, plan, stage.plan)
            stage.restore_state(state)
        with np.errstate(divide="raise", invalid="raise", over="raise"):
            checks.check_curves(run.snapshot().curves)
        run.plan_next_round()
        return run


def _snapshot(file: h5py.File, reader: hdf.Reader) -> Snapshot:
    version = hdf.scalar(file, "format_version", int)
    schema.refuse_unknown_parameters(hdf.child(file, "parameters").attrs)
    contents = schema.migrated(reader.members(file, schema.layout_of(version)), version)
    snapshot: Snapshot = from_plain(Snapshot, contents)
    checks.check_plan(snapshot.plan, snapshot.parameters)
    return replace(snapshot, kl=checked_wavenumbers(snapshot.kl))


def state_bytes(plan: Plan) -> int:
    """What the plan makes a run allocate for its correlators, whatever the file holds."""
    ladders = [lag_ladder(stage.steps) for stage in plan.stages]
    origins = sum(int(tiers[-1]) + 1 for _, tiers in ladders) * ORIGINS_PER_TIER
    per_needle = 10 * origins + 3 * CLOSE_LAGS * sum(s.close_spacing > 0 for s in plan.stages)
    bins = BINS * (2 if plan.others else 1)
    return 8 * (per_needle * plan.needles + bins * sum(len(lags) for lags, _ in ladders))


def _stage_state(
    group: h5py.Group, reader: hdf.Reader, stage: Stage, settling: StageState | None = None
) -> StageState:
    """The stored arrays, which must be laid out like those of the fresh `stage`."""
    like = dict(stage.export_state())
    if settling and (hdf.has(group, "pose") or hdf.scalar(group, "steps", int)):
        # A fresh stage has no box until its replica has settled.
        like |= {name: settling[name] for name in schema.SYSTEM_STATE if name in settling}
    if stage.plan.rung and hdf.scalar(group, "steps", int) == stage.steps_left:
        # A rung that has ended keeps its sums only.
        like = {
            name: array[:, :, :0] if name.startswith("origin") else array
            for name, array in like.items()
            if name not in schema.SYSTEM_STATE
        }
    return like | {
        name: reader.array(group, name, array.dtype, array.shape)
        if array.ndim
        else np.array(hdf.scalar(group, name, type(array.item())), array.dtype)
        for name, array in like.items()
        if name in schema.REQUIRED_STATE or hdf.has(group, name)
    }


def _name(source: Source, name: str | None) -> str:
    return name or ("the file" if isinstance(source, bytes) else os.fspath(source))


@contextmanager
def _opened(
    source: Source, name: str | None, max_bytes: int
) -> Iterator[tuple[h5py.File, hdf.Reader]]:
    source = source if isinstance(source, bytes) else checked_path("a run file", source)
    name = _name(source, name)
    try:
        stream = io.BytesIO(source) if isinstance(source, bytes) else source.open("rb")
    except OSError as error:
        raise RunFileError(f"cannot read {name}: {error.strerror}", "unreadable") from error
    try:
        with stream, _as_hdf(stream, name) as file:
            _check_format(file, name)
            yield file, hdf.Reader(max_bytes)
    except (RunFileError, MemoryError):
        raise
    except hdf.TooLargeError as error:
        message = f"{name} is too large: it unpacks to more than {max_bytes / 2**20:,.0f} MB"
        raise RunFileError(message, "large") from error
    except schema.NewerError as error:
        raise RunFileError(f"in {name}, {error}", "newer") from error
    except (hdf.DamagedError, InputError) as error:
        raise RunFileError(f"{name} is damaged: {error}") from error
    except Exception as error:  # h5py reports a broken file by almost any kind of exception
        raise RunFileError(f"{name} is damaged: its contents cannot be read") from error


def _as_hdf(stream: IO[bytes], name: str) -> h5py.File:
    start, size = stream.read(len(_SIGNATURE)), stream.seek(0, os.SEEK_END)
    if not _SIGNATURE.startswith(start):
        raise RunFileError(f"{name} is not a run file: it is not in HDF5 format", "foreign")
    try:
        return h5py.File(stream, "r")
    except OSError as error:
        if size > 100 and "truncated" not in str(error):
            raise
        detail = f"it ends after {size:,} bytes" if size else "it is empty"
        raise RunFileError(f"{name} is truncated: {detail}", "truncated") from error


def _check_format(file: h5py.File, name: str) -> None:
    try:
        hdf.require(hdf.scalar(file, "format", str) == FORMAT, "another format")
    except hdf.DamagedError as error:
        message = f"{name} is not a run file: it is an HDF5 file from another program"
        raise RunFileError(message, "foreign") from error
    version = hdf.scalar(file, "format_version", int)
    hdf.require(version >= 1, f"there is no format version {version}")
    if version > FORMAT_VERSION:
        raise RunFileError(
            f"{name} has the newer format version {version}, and needles {__version__} reads up to"
            f" version {FORMAT_VERSION}: upgrade crowded-needles",
            "newer",
        )
