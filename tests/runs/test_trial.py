import io

import h5py
import numpy as np
import pytest

from needles.parameters import Parameters
from needles.runs import trial
from needles.runs.run import Run
from needles.runs.runfile import RunFileError, load_run, run_bytes


def test_needles_that_all_touch_are_refused_and_a_real_run_is_not(monkeypatch):
    """The engine would take minutes to give up on so many, and the trial ends it long before."""
    monkeypatch.setattr(trial, "CPU_SECONDS", 1.5)
    buffer = io.BytesIO(run_bytes(Run(Parameters(n_star=2048, box=1.25, dt=1e-3, replicas=1))))
    trial.try_out(buffer.getvalue(), name="real.h5", max_bytes=10**8)

    with h5py.File(buffer, "r+") as file:
        pose = file["state/0/pose"][()]
        pose[:, 2], pose[:, 5] = 0.3, 0  # all in one plane
        pose[:, 3:] /= np.linalg.norm(pose[:, 3:], axis=1, keepdims=True)
        file["state/0/pose"][...] = pose
    assert not load_run(buffer.getvalue()).finished
    with pytest.raises(RunFileError, match=r"flat\.h5 is damaged: a trial"):
        trial.try_out(buffer.getvalue(), name="flat.h5", max_bytes=10**8)


def test_overlapping_rods_are_refused_and_real_ones_are_not():
    run = Run(Parameters(n_star=16, box=1.25, dt=1e-3, replicas=1, thickness=0.05))
    buffer = io.BytesIO(run_bytes(run))
    trial.try_out(buffer.getvalue(), name="real.h5", max_bytes=10**8)

    with h5py.File(buffer, "r+") as file:
        pose = file["state/1/pose"]
        pose[1::2, :3] = pose[:-1:2, :3] + 0.01
    with pytest.raises(RunFileError, match="a trial"):
        trial.try_out(buffer.getvalue(), name="pairs.h5", max_bytes=10**8)


def test_a_crash_stays_in_the_trial(monkeypatch, tmp_path):
    (tmp_path / "h5py.py").write_text("import os; os._exit(139)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(RunFileError, match="a trial"):
        trial.try_out(bytes(10**6), name="odd.h5", max_bytes=10**8)
